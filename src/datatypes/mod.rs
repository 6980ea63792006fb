//! Value spaces, facets, and satisfiability of data constraints.
//!
//! The datatype map is that of the OWL 2 Structural Specification, section 4, with the other
//! date, time and duration types of XML Schema 1.1. A data range is a
//! Boolean combination of simple tests ([`Ranges`]). The tests that matter to a question cut the
//! data domain into regions whose values they cannot tell apart, and the size of each region is
//! known exactly (`partition`). Whether a node's restrictions can be met is then a matter of
//! counting ([`Solver`]).
//!
//! A datatype outside the map is a set of which nothing is known, and its literals are unknown
//! members of it. Whatever follows from that follows under every reading of the datatype.

mod allocation;
mod automaton;
mod builtins;
mod calendar;
mod canonical;
mod duration;
pub(crate) mod integer_program;
mod lexical;
mod map;
mod number;
mod partition;
mod pattern;
mod problem;
mod ranges;
mod region;
mod relations;
mod solver;
#[cfg(test)]
mod tests;
mod time;
mod value;
mod words;
mod xml;

pub(crate) use builtins::{Evaluator, Unevaluable};
pub(crate) use map::Facet;
pub(crate) use partition::Partition;
pub(crate) use ranges::Ranges;
pub(crate) use relations::{Relation, Relations};
pub(crate) use solver::Solver;

use self::map::MAX_DIGITS;
use crate::monitor::{Interrupted, Stop};

/// Why a question about data values has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unsolved {
    #[error("interrupted")]
    Interrupted,
    /// What is named would take too much memory.
    #[error("{0} would take too much memory")]
    TooLarge(&'static str),
}

impl From<Interrupted> for Unsolved {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl From<Unsolved> for Stop {
    fn from(unsolved: Unsolved) -> Self {
        match unsolved {
            Unsolved::Interrupted => Self::Interrupted,
            Unsolved::TooLarge(_) => Self::Undecided(unsolved.to_string()),
        }
    }
}

/// The most entries that any one table may have.
const MAX_TABLE: usize = 1 << 24;

/// What is wrong with a literal, or with the facet whose value it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Malformed {
    #[error("is ill-typed: its datatype has no value that is written this way")]
    IllTyped,
    #[error("has more than {MAX_DIGITS} digits")]
    TooLong,
    #[error("is not a value that this facet of this datatype can have")]
    FacetValue,
    #[error("cannot be used as a pattern: {0}")]
    Pattern(&'static str),
}
