//! The `leftOut` annotations, by which a release says what took no part in reasoning.

use horned_owl::model::Component;

use crate::api::inferences::left_out;
use crate::api::{Axiom, Warning};
use crate::owl::vocabulary::GLAUX;

/// The notes that a run is to leave. The input may be the output of an earlier run.
#[derive(Clone, Debug)]
pub(in crate::api) struct Notes(Vec<Axiom>);

impl Notes {
    pub fn new(warnings: &[Warning], are_wanted: bool) -> Self {
        Self(left_out(if are_wanted { warnings } else { &[] }).0)
    }

    /// Whether the statement is a note that no longer holds, or the declaration that only such
    /// notes needed.
    pub fn outdate(&self, statement: &Axiom) -> bool {
        let is_property = |iri: &str| iri.strip_prefix(GLAUX) == Some("leftOut");
        match &statement.component {
            Component::OntologyAnnotation(it) => {
                is_property(&it.0.ap) && !self.0.contains(statement)
            }
            Component::DeclareAnnotationProperty(it) => is_property(&it.0) && self.0.is_empty(),
            _ => false,
        }
    }

    pub fn missing_from<'a>(&self, kept: impl Iterator<Item = &'a Axiom> + Clone) -> Vec<Axiom> {
        let missing = (self.0.iter()).filter(|&note| kept.clone().all(|it| it != note));
        missing.cloned().collect()
    }
}
