//! IRIs that were meant as terms of OWL, RDF, RDFS, XML Schema or SWRL, but are none: a wrong
//! letter (`owl:maxcardinality`), the wrong vocabulary (`rdf:subClassOf`), or a namespace that is
//! nearly right (`https://www.w3.org/2002/07/owl#`).
//!
//! They are read as they are written, and reported with the term that was likely meant.

use super::Kind;
use super::vocabulary::{self, OWL, RDF, RDFS, SWRL, Term, XSD};

const VOCABULARIES: [(&str, &str); 5] = [
    ("owl", OWL),
    ("rdf", RDF),
    ("rdfs", RDFS),
    ("xsd", XSD),
    ("swrl", SWRL),
];

/// The standard terms that no reader needs to know by name.
const FURTHER_TERMS: [(&str, &str); 4] = [
    (OWL, "onProperties"),
    (
        RDF,
        "value subject predicate object Statement Bag Seq Alt JSON langRange CompoundLiteral \
         language direction dirLangString reifies RDF ID about resource nodeID datatype parseType li",
    ),
    (
        RDFS,
        "Resource Container member ContainerMembershipProperty Proposition",
    ),
    (
        XSD,
        "decimal integer nonPositiveInteger positiveInteger negativeInteger long int short byte \
         unsignedLong unsignedInt unsignedShort unsignedByte double float normalizedString token \
         language Name NCName NMTOKEN NMTOKENS hexBinary base64Binary dateTime dateTimeStamp date \
         time gYear gYearMonth gMonth gMonthDay gDay duration yearMonthDuration dayTimeDuration \
         QName NOTATION ID IDREF IDREFS ENTITY ENTITIES anyType anySimpleType anyAtomicType length \
         minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive \
         totalDigits fractionDigits enumeration whiteSpace explicitTimezone",
    ),
];

/// The term that an IRI was likely meant as.
#[derive(Clone, Copy, Debug)]
pub(super) struct Likely {
    namespace: &'static str,
    name: &'static str,
    /// Whether an axiom is lost or changed for want of it. A misspelt datatype is an unknown one,
    /// and whether that costs an inference is judged with the others.
    pub is_logical: bool,
}

impl Likely {
    /// The sentence that reports `iri`.
    pub fn report(self, iri: &str) -> String {
        let short = |iri: &str| {
            let mut all = VOCABULARIES.iter();
            all.find_map(|it| Some(format!("{}:{}", it.0, iri.strip_prefix(it.1)?)))
        };
        let likely = [self.namespace, self.name].concat();
        let short_likely = short(&likely).unwrap_or_default();
        match short(iri) {
            Some(name) => {
                format!("`{name}` is not a standard term; did you mean `{short_likely}`?")
            }
            None => format!(
                "<{iri}> is not in a standard namespace; did you mean <{likely}> (`{short_likely}`)?"
            ),
        }
    }
}

fn is_logical(term: Term) -> bool {
    use Term as T;
    let says_nothing = matches!(
        term,
        T::Ontology | T::VersionIri | T::Description | T::Property | T::List | T::Nil
    ) || matches!(
        term,
        T::DeprecatedClass | T::DeprecatedProperty | T::AnnotationProperty | T::OntologyProperty
    );
    !says_nothing
        && !term.iri().starts_with(XSD)
        && !matches!(term.kind(), Some(Kind::AnnotationProperty | Kind::Datatype))
}

fn terms() -> impl Iterator<Item = Likely> {
    let read = Term::ALL.iter().map(|&term| {
        let iri = term.iri();
        let (namespace, name) = iri.split_at(iri.find('#').map_or(0, |at| at + 1));
        Likely {
            namespace,
            name,
            is_logical: is_logical(term),
        }
    });
    let further = FURTHER_TERMS.into_iter().flat_map(|(namespace, names)| {
        names.split(' ').map(move |name| Likely {
            namespace,
            name,
            is_logical: namespace == OWL,
        })
    });
    read.chain(further)
}

/// Whether a logical term has this local name.
pub(super) fn is_logical_name(name: &str) -> bool {
    terms().any(|term| term.is_logical && term.name == name && term.namespace != SWRL)
}

/// What was likely meant, if the IRI is not a standard term but close to one.
#[inline]
pub(super) fn likely(iri: &str) -> Option<Likely> {
    // Where the host's `w3` lies, with or without the `s` of the scheme and a `www.`.
    let host = iri.as_bytes().get(7..14)?;
    let is_w3 = [0, 1, 4, 5].iter().any(|&at| host[at..].starts_with(b"w3"));
    // No term is nearly this long.
    (is_w3 && iri.len() < 120).then(|| nearest(iri))?
}

fn nearest(iri: &str) -> Option<Likely> {
    if vocabulary::modern(iri).is_some() {
        return None;
    }
    let mut own = VOCABULARIES.iter();
    match own.find_map(|it| Some((it.1, iri.strip_prefix(it.1)?))) {
        Some((namespace, name)) => nearest_name(namespace, name),
        None => nearest_namespace(iri),
    }
}

fn nearest_name(namespace: &str, name: &str) -> Option<Likely> {
    if name.starts_with('_') || terms().any(|it| it.namespace == namespace && it.name == name) {
        return None;
    }
    let lower = name.to_lowercase();
    let limit = (name.len() / 4).min(2);
    let near = terms()
        .filter(|it| (it.namespace == SWRL) == (namespace == SWRL))
        .filter(|it| it.name.len().abs_diff(name.len()) <= limit)
        .map(|it| (strsim::osa_distance(&lower, &it.name.to_lowercase()), it))
        .filter(|it| it.0 <= limit);
    let best = near.min_by_key(|(edits, it)| (*edits, it.namespace != namespace, it.name != name));
    best.map(|it| it.1)
}

/// A term whose name ends the IRI, and whose namespace is a few edits from the rest, or ends alike.
fn nearest_namespace(iri: &str) -> Option<Likely> {
    let path = |iri: &str| {
        let rest = iri.split_once("//").map_or(iri, |it| it.1);
        rest.strip_prefix("www.").unwrap_or(rest).to_lowercase()
    };
    let own = path(iri);
    let is_candidate = (own.starts_with("w3.org/") || own.starts_with("w3c.org/"))
        && ["owl", "rdf", "xmlschema", "swrl#"]
            .iter()
            .any(|it| own.contains(it));
    terms().take_while(|_| is_candidate).find(|term| {
        iri.strip_suffix(term.name).is_some_and(|written| {
            let (written, right) = (path(written), path(term.namespace));
            let is_whole_name = written.ends_with(['#', '/']) || right.starts_with(&written);
            is_whole_name && strsim::osa_distance(&written, &right) <= 3
                || written.rsplit('/').next() == right.rsplit('/').next()
        })
    })
}
