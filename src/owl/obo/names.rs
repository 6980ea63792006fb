//! The IRIs of OBO identifiers and tags (section 5.9 of the OBO 1.4 specification).

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::owl::vocabulary::{STANDARD_PREFIXES, Term};

pub(in crate::owl) const OBO: &str = "http://purl.obolibrary.org/obo/";
pub(in crate::owl) const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";
pub(in crate::owl) const DEFINITION: &str = "http://purl.obolibrary.org/obo/IAO_0000115";

#[derive(Default)]
pub(in crate::owl) struct Names {
    /// The `ontology` of the header.
    pub ontology: Option<String>,
    pub idspaces: FxHashMap<String, String>,
}

pub(in crate::owl) fn is_url(id: &str) -> bool {
    ["http:", "https:", "ftp:", "urn:", "file:"]
        .iter()
        .any(|scheme| id.starts_with(scheme))
}

/// The cross-reference whose IRI a relation takes: its first to RO. Without one, a relation whose
/// identifier has no prefix takes its last to BFO, or else its first.
pub(super) fn naming_xref<'x>(id: &str, xrefs: &'x [impl AsRef<str>]) -> Option<&'x str> {
    let all = || (xrefs.iter().map(AsRef::as_ref)).filter(|it| *it != id && !it.is_empty());
    let is_standard = |it: &&str| it.starts_with("BFO") || it.starts_with("RO");
    let shorthand = all().rfind(is_standard).or(all().next());
    let xref = all().find(|it| it.starts_with("RO:"));
    xref.or(shorthand.filter(|_| !id.contains(':')))
}

/// The tag that replaced this one of OBO 1.0, or else the tag itself.
pub(super) fn modern(tag: &str) -> &str {
    match tag {
        "xref_analog" | "xref_unk" | "xref_unknown" => "xref",
        "inverse_of_on_instance_level" => "inverse_of",
        "instance_level_is_transitive" => "is_transitive",
        tag => tag,
    }
}

/// The logical tag that this unknown one is a slip for. Any unknown tag is an annotation.
pub(super) fn likely_tag(tag: &str) -> Option<&'static str> {
    const LOGICAL: &str = "is_a relationship intersection_of union_of equivalent_to disjoint_from \
        instance_of domain range inverse_of transitive_over holds_over_chain equivalent_to_chain \
        is_transitive is_reflexive is_symmetric is_asymmetric is_functional is_inverse_functional";
    let lower = Some(tag).filter(|it| it.len() < 30)?.to_lowercase();
    let edits = LOGICAL
        .split(' ')
        .map(|it| (strsim::osa_distance(&lower, it), it));
    let (edits, likely) = edits.min()?;
    (edits <= 1 && likely != tag).then_some(likely)
}

impl Names {
    /// Spells the IRI of the identifier into `iri`.
    pub fn spell(&self, id: &str, iri: &mut String) {
        iri.clear();
        let colon = id.bytes().position(|byte| byte == b':');
        let local = match colon.map(|at| (&id[..at], &id[at + 1..])) {
            _ if is_url(id) => return iri.push_str(id),
            None => {
                iri.extend([OBO, self.ontology.as_deref().unwrap_or("TEMP"), "#"]);
                id
            }
            Some((prefix, local)) => {
                let standard = || {
                    STANDARD_PREFIXES
                        .iter()
                        .find(|it| it.0 == prefix)
                        .map(|it| it.1)
                };
                if let Some(expansion) = self
                    .idspaces
                    .get(prefix)
                    .map(String::as_str)
                    .or_else(standard)
                {
                    return iri.extend([expansion, local]);
                }
                if local.bytes().all(|byte| byte.is_ascii_digit()) {
                    return iri.extend([OBO, prefix, "_", local]);
                }
                // The last underscore must tell where the prefix ends.
                iri.extend([OBO, prefix, if local.contains('_') { "_#" } else { "_" }]);
                local
            }
        };
        for byte in local.bytes() {
            match byte {
                b' ' => iri.push('_'),
                b'.' | b'-' | b'*' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                    iri.push(char::from(byte))
                }
                _ => _ = write!(iri, "%{byte:02X}"),
            }
        }
    }

    /// The IRI of the annotation property of a tag or qualifier, and the label that it is given.
    pub fn property<'t>(&self, tag: &'t str) -> (String, Option<&'t str>) {
        let builtin = |term: Term| (term.iri().to_owned(), None);
        match TAGS.iter().find(|it| it.0 == tag) {
            Some(&(_, name, label)) => {
                let namespace = if name.starts_with("IAO_") {
                    OBO
                } else {
                    OBO_IN_OWL
                };
                ([namespace, name].concat(), Some(label))
            }
            None if tag == "name" => builtin(Term::Label),
            None if tag == "comment" || tag == "remark" => builtin(Term::Comment),
            None if tag == "is_obsolete" => builtin(Term::Deprecated),
            None if tag.contains(':') => {
                let mut iri = String::new();
                self.spell(tag, &mut iri);
                (iri, None)
            }
            None => {
                let is_macro =
                    tag.starts_with("treat-xrefs-as-") || tag == "logical-definition-view-relation";
                ([OBO_IN_OWL, tag].concat(), is_macro.then_some(tag))
            }
        }
    }
}

/// Tags, the local names of their properties, and the labels of those.
const TAGS: [(&str, &str, &str); 24] = [
    ("def", "IAO_0000115", "definition"),
    ("replaced_by", "IAO_0100001", "term replaced by"),
    (
        "expand_expression_to",
        "IAO_0000424",
        "expand expression to",
    ),
    ("expand_assertion_to", "IAO_0000425", "expand assertion to"),
    ("is_anti_symmetric", "IAO_0000427", "antisymmetric property"),
    ("id", "id", "id"),
    ("alt_id", "hasAlternativeId", "has_alternative_id"),
    ("namespace", "hasOBONamespace", "has_obo_namespace"),
    ("subset", "inSubset", "in_subset"),
    ("xref", "hasDbXref", "database_cross_reference"),
    ("consider", "consider", "consider"),
    ("created_by", "created_by", "created by"),
    ("creation_date", "creation_date", "creation date"),
    ("shorthand", "shorthand", "shorthand"),
    ("EXACT", "hasExactSynonym", "has_exact_synonym"),
    ("NARROW", "hasNarrowSynonym", "has_narrow_synonym"),
    ("BROAD", "hasBroadSynonym", "has_broad_synonym"),
    ("RELATED", "hasRelatedSynonym", "has_related_synonym"),
    ("has_synonym_type", "hasSynonymType", "has_synonym_type"),
    ("scope", "hasScope", "has_scope"),
    ("subsetdef", "SubsetProperty", "subset_property"),
    (
        "synonymtypedef",
        "SynonymTypeProperty",
        "synonym_type_property",
    ),
    (
        "format-version",
        "hasOBOFormatVersion",
        "has_obo_format_version",
    ),
    ("namespace-id-rule", "NamespaceIdRule", "namespace-id-rule"),
];
