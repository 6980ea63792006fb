//! The two annotations that declare closures and role unions.

use std::collections::BTreeMap;

use horned_owl::model::{
    AnnotationAssertion, AnnotationSubject, AnnotationValue, ArcStr, Component, IRI,
};

use super::names::Names;
use crate::dl::{Axiom, KnowledgeBase, Role};
use crate::owl::Statement;
use crate::owl::vocabulary::GLAUX;

const CLOSURE: &str = "transitiveClosureOf";
const UNION: &str = "subPropertyOfUnionOf";
/// What output says of the axioms that were skipped. It has no logical meaning.
const LEFT_OUT: &str = "leftOut";
/// A name that takes more edits than this is more likely another name than a slip.
const MAX_TYPOS: usize = 3;

/// A statement that uses the extension vocabulary wrongly. The input is then unreadable, whatever
/// else may be skipped.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Mistake {
    pub statement: u32,
    message: String,
}

/// One of the two annotations, well formed.
struct Declared {
    statement: u32,
    term: &'static str,
    subject: IRI<ArcStr>,
    value: IRI<ArcStr>,
}

/// The term that `iri` is, or what is wrong with it; `None` if it cannot be meant as one.
fn term(iri: &str) -> Option<Result<&'static str, String>> {
    let local = iri.strip_prefix(GLAUX).filter(|&local| local != LEFT_OUT)?;
    let distance = |term: &str| strsim::levenshtein(term, local);
    let nearest = if distance(CLOSURE) <= distance(UNION) {
        CLOSURE
    } else {
        UNION
    };
    Some(if local == nearest {
        Ok(nearest)
    } else {
        Err(format!(
            "<{iri}> is not a term of the glaux vocabulary. Did you mean <{GLAUX}{nearest}>?"
        ))
    })
}

fn misplaced(term: &str) -> String {
    format!("<{GLAUX}{term}> must be an annotation property, and must annotate an object property")
}

fn declaration(
    statement: u32,
    term: &'static str,
    assertion: &AnnotationAssertion<ArcStr>,
) -> Result<Declared, String> {
    let AnnotationSubject::IRI(subject) = &assertion.subject else {
        return Err(misplaced(term));
    };
    let found = match &assertion.ann.av {
        AnnotationValue::IRI(value) => {
            return Ok(Declared {
                statement,
                term,
                subject: subject.clone(),
                value: value.clone(),
            });
        }
        AnnotationValue::Literal(literal) => format!("the literal {:?}", literal.literal()),
        AnnotationValue::AnonymousIndividual(_) => "a blank node".to_owned(),
    };
    Err(format!(
        "the value of {term} on <{subject}> is {found}, but must be the IRI of an object property \
         (in Protégé, choose it under \"Entity IRI\")"
    ))
}

/// What the statements so far do with the vocabulary.
#[derive(Default)]
pub(super) struct Annotations {
    declared: Vec<Declared>,
    mistakes: Vec<Mistake>,
}

impl Annotations {
    /// Notes what the statement with this index does with the vocabulary.
    pub fn read(&mut self, index: u32, statement: &Statement) {
        let out_of_place = |iri: &str| Some(term(iri)?.map_or_else(|message| message, misplaced));
        let fault = match &statement.component {
            Component::AnnotationAssertion(assertion) => {
                term(&assertion.ann.ap.0).and_then(|term| {
                    let read = term.and_then(|term| declaration(index, term, assertion));
                    read.map(|one| self.declared.push(one)).err()
                })
            }
            Component::DeclareAnnotationProperty(property) => {
                term(&property.0.0).and_then(Result::err)
            }
            Component::OntologyAnnotation(annotation) => out_of_place(&annotation.0.ap.0),
            Component::DeclareObjectProperty(property) => out_of_place(&property.0.0),
            Component::DeclareDataProperty(property) => out_of_place(&property.0.0),
            Component::DataPropertyAssertion(assertion) => out_of_place(&assertion.dp.0),
            Component::ObjectPropertyAssertion(assertion) => assertion
                .ope
                .as_property()
                .and_then(|property| out_of_place(&property.0)),
            _ => None,
        };
        let fault = fault.or_else(|| statement.ann.iter().find_map(|one| out_of_place(&one.ap.0)));
        self.mistakes.extend(fault.map(|message| Mistake {
            statement: index,
            message,
        }));
    }

    /// The axioms of the annotations, each with its statement, and the mistakes in order. Every
    /// object property must be known. All the values on one property make one union, whose
    /// statement is the first of theirs.
    pub fn finish(
        mut self,
        names: &mut Names,
        kb: &mut KnowledgeBase,
    ) -> (Vec<(Axiom, u32)>, Vec<Mistake>) {
        let unknown = self.declared.iter().filter_map(|one| one.unknown(names));
        self.mistakes.extend(unknown);
        self.mistakes.sort_by_key(|mistake| mistake.statement);
        let mut axioms = Vec::new();
        let mut unions: BTreeMap<Role, (u32, Vec<Role>)> = BTreeMap::new();
        for one in &self.declared {
            let [subject, value] =
                [&one.subject, &one.value].map(|iri| names.roles.intern(iri, || kb.new_role()));
            if one.term == CLOSURE {
                let (closure, step) = (subject, value);
                axioms.push((Axiom::Closure { closure, step }, one.statement));
            } else {
                let union = unions.entry(subject).or_insert((one.statement, Vec::new()));
                union.1.push(value);
            }
        }
        for (role, (statement, mut members)) in unions {
            members.sort_unstable();
            members.dedup();
            axioms.push((Axiom::RoleUnion(role, members.into()), statement));
        }
        (axioms, self.mistakes)
    }
}

impl Declared {
    /// The mistake, if the subject or the value is no object property.
    fn unknown(&self, names: &Names) -> Option<Mistake> {
        let mut iris = [&self.subject, &self.value].into_iter();
        let iri = iris.find(|iri| names.roles.id(iri).is_none())?;
        let mut message = format!(
            "{} relates two object properties, but <{iri}> is neither declared nor used as one. Declare it",
            self.term
        );
        let known = (names.roles.iter()).map(|(_, name)| (strsim::levenshtein(name, iri), name));
        if let Some((_, nearest)) = known.min().filter(|&(distance, _)| distance <= MAX_TYPOS) {
            message += &format!(", or write <{nearest}> if that was meant");
        }
        Some(Mistake {
            statement: self.statement,
            message,
        })
    }
}
