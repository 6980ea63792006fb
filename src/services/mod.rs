//! Reasoning services: the only code that chooses an engine.

mod classification;
mod derived;
mod engines;
mod entailment;
pub(crate) mod explanation;
mod gaps;
mod hierarchy;
mod individuals;
pub(crate) mod inspect;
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
pub(crate) use rebuild::Services;
pub use session::Engine;
pub(crate) use session::{Session, Settings};

pub(crate) use crate::monitor::Stop;
pub(crate) use crate::stats::Stats;
pub use crate::tableau::Blocking;
