//! The public types, which `lib.rs` exports. They speak in IRIs and horned-owl's model, and keep
//! the identifiers of the internal logic to themselves.

#[cfg(test)]
mod agreement;
#[cfg(test)]
mod digest_tests;
#[cfg(test)]
mod editing_tests;
mod error;
mod explanation;
mod hierarchy;
mod inspection;
mod ontology;
mod options;
mod questions;
mod realization;
mod reasoner;
mod release;
mod snapshot;
mod warning;

pub use error::{Error, ExpressionError, Violation};
pub(crate) use explanation::links_nothing;
pub use explanation::{Explainer, Explanation, Justification, Premise, RootCause};
pub use hierarchy::{Group, Hierarchy};
pub use inspection::{DocumentInfo, Inspection, Profile};
pub use ontology::Ontology;
pub use options::Options;
pub use questions::{Entailment, QueryResult};
pub use realization::{PropertyAssertions, Realization};
pub use reasoner::Reasoner;
pub(crate) use reasoner::Work;
pub use release::{Contents, Equivalences, Gate, Generator, Release, ReleaseOptions, Tautologies};
pub use snapshot::{Changes, Diff, Snapshot, SnapshotError};
pub use warning::{Warning, WarningKind};

/// An axiom, declaration, import or header of horned-owl's model, with its annotations.
pub type Axiom = horned_owl::model::AnnotatedComponent<horned_owl::model::ArcStr>;

/// A class expression of horned-owl's model.
pub type ClassExpression = horned_owl::model::ClassExpression<horned_owl::model::ArcStr>;

/// `1 axiom`, `2 axioms`, `2 classes`, `2 properties`.
pub(crate) fn count(n: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if n == 1 => format!("1 {noun}"),
        Some(stem) => format!("{n} {stem}ies"),
        None if noun.ends_with('s') => format!("{n} {noun}es"),
        None => format!("{n} {noun}s"),
    }
}
