//! Value spaces, facets, and satisfiability of data constraints.

mod ranges;

pub(crate) use ranges::Ranges;
