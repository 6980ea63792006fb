//! Why an edge cannot be laid, and the unions that keep such reasons for the elimination engine.
//!
//! An edge from `x` to `y` can be added to a graph unless a universal forbids it: `x` has its atom
//! and `y` lacks its filler, or the other way round for the inverse. That is a *reason* against it.

use super::{Atom, Path};

/// The two ends of a pair, as indices.
pub(crate) const NEAR: usize = 0;
pub(crate) const FAR: usize = 1;

/// The end `from` has `source`, and the other lacks `filler`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reason {
    pub from: usize,
    pub source: Atom,
    pub filler: Atom,
}

/// A union with too many picks of reasons to state beforehand.
#[derive(Clone, Debug)]
pub(crate) struct WideUnion {
    /// The far end of each of its pairs has this atom, which means [`Long`](super::Meaning::Long).
    pub far: Atom,
    /// From the far end back to the near end.
    pub back: Path,
    /// For each way to put a pair in a member, the reasons against it.
    pub against: Vec<Vec<Reason>>,
}
