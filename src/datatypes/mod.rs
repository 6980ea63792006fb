//! Value spaces, facets, and satisfiability of data constraints.
