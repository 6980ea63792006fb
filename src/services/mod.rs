//! Reasoning services: the only code that chooses an engine.

mod classification;
mod hierarchy;
#[cfg(test)]
mod invariance_tests;
mod realization;
mod session;

pub(crate) use hierarchy::Hierarchy;
pub use session::Engine;
pub(crate) use session::{Session, Settings};

pub(crate) use crate::monitor::Stop;
pub(crate) use crate::stats::Stats;
pub use crate::tableau::Blocking;
