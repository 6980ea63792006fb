//! Reasoning services: the only code that chooses an engine.

mod classification;
mod derived;
mod disjointness;
mod engines;
mod entailment;
pub(crate) mod explanation;
mod gaps;
mod hierarchy;
mod individuals;
pub(crate) mod inspect;
mod kept;
mod links;
mod properties;
mod query;
mod realization;
mod rebuild;
mod session;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use entailment::Question;
pub(crate) use hierarchy::Hierarchy;
pub(crate) use kept::{Kept, Workshop};
pub(crate) use links::Vocabulary;
pub(crate) use query::{Placement, Taxonomy, Wanted};
pub(crate) use rebuild::Services;
pub use session::Engine;
pub(crate) use session::{Session, Settings};

pub(crate) use crate::monitor::Stop;
pub(crate) use crate::stats::Stats;
pub use crate::tableau::Blocking;

/// The value of `cell`, which is left empty if `make` fails.
pub(crate) fn cached<T, E>(
    cell: &std::sync::OnceLock<T>,
    make: impl FnOnce() -> Result<T, E>,
) -> Result<&T, E> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
