//! An element of the ABox, as the search over the individuals has it now.

use std::collections::BTreeMap;

use super::graph::Children;
use super::propositions::Place;
use crate::dl::{Atom, Role};

/// The propositions about one individual, kept in step with the search.
#[derive(Clone, Default)]
pub(super) struct Element {
    /// Sorted.
    pub label: Vec<Atom>,
    pub edges: BTreeMap<Place, Vec<Role>>,
    /// Sorted.
    pub same: Vec<Place>,
    /// The lists of different individuals that it is in.
    pub different: Vec<usize>,
    pub children: Children,
}

impl Element {
    pub fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }
}
