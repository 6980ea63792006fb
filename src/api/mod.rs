//! The public types, which `lib.rs` exports. They speak in IRIs and horned-owl's model, and keep
//! the identifiers of the internal logic to themselves.

mod digest;
mod editing;
mod error;
mod explanation;
pub mod files;
mod hierarchy;
mod individuals;
mod inferences;
mod inspection;
mod kept;
mod lexicon;
mod links;
mod loading;
mod omissions;
mod ontology;
mod options;
mod page;
mod pipeline;
mod profiles;
mod questions;
mod realization;
mod reasoner;
mod relatives;
mod release;
mod revision;
mod rules;
mod snapshot;
mod stack;
#[cfg(test)]
mod tests;
mod warning;
mod writing;

pub use digest::Digest;
pub use error::{Error, ExpressionError, Gate, Violation};
pub use explanation::why_not::{self, WhyNot};
pub use explanation::{
    Diagnosis, Explainer, Explanation, Justification, Premise, Repair, RootCause, SharedAxiom,
};
pub use hierarchy::{Group, Hierarchy};
pub use inferences::Inferences;
pub use inspection::{DocumentInfo, Inspection, Profile};
pub use lexicon::{Lexicon, functional_syntax};
pub use links::{Links, Parent};
pub use loading::Source;
pub use ontology::Ontology;
pub use options::Options;
pub use page::Page;
pub use pipeline::{
    AnnotateOptions, MaterializeOptions, MergeOptions, Pipeline, ReduceOptions, RelaxOptions, Tally,
};
pub use profiles::OwlProfile;
pub use questions::{Entailment, QueryResult};
pub use realization::{PropertyAssertions, Realization};
pub use reasoner::Reasoner;
pub use relatives::Classes;
pub use release::{Contents, Equivalences, Generator, Release, ReleaseOptions, Tautologies};
pub use revision::Revision;
pub use snapshot::{Changes, Diff, Snapshot, SnapshotError};
pub use warning::{Warning, WarningKind};

/// An axiom, declaration, import or header of horned-owl's model, with its annotations.
pub type Axiom = horned_owl::model::AnnotatedComponent<horned_owl::model::ArcStr>;

/// A class expression of horned-owl's model.
pub type ClassExpression = horned_owl::model::ClassExpression<horned_owl::model::ArcStr>;

/// Whether the axiom says something that may or may not follow: it is no declaration, header or
/// plain annotation. The annotations that declare closures and role unions count.
pub fn is_logical(axiom: &Axiom) -> bool {
    crate::translate::is_claim(axiom)
}

/// The IRIs of the entities in the axiom, its annotations aside, in order and each once.
pub fn signature(axiom: &Axiom) -> Vec<&str> {
    stack::on_deep_stack(|| {
        let mut iris = std::collections::BTreeSet::new();
        crate::owl::axiom_signature(&axiom.component, &mut |_, iri| _ = iris.insert(&**iri));
        iris.into_iter().collect()
    })
}

/// `1 axiom`, `2 axioms`, `2 classes`, `2 properties`.
pub(crate) fn count(n: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if n == 1 => format!("1 {noun}"),
        Some(stem) => format!("{n} {stem}ies"),
        None if noun.ends_with('s') => format!("{n} {noun}es"),
        None => format!("{n} {noun}s"),
    }
}
