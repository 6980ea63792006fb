//! The classes and the links that have been found, each with its bounds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{Bounds, Member};

/// The knowledge base's classes, and after them the links that subsume a satisfiable one.
pub(super) struct Members {
    pub members: Vec<Member>,
    pub places: FxHashMap<Member, usize>,
    /// By place. `None` while there is no upper bound.
    pub bounds: Vec<Option<Bounds>>,
    /// What is known of some links that are no members, in case they turn out to be.
    pub prospects: FxHashMap<Member, Bounds>,
}

impl Members {
    /// Adds the links that are certain of the member at `place`. What is above them is above it.
    fn add_links(&mut self, place: usize) {
        let Some(own) = self.bounds[place].take() else {
            return;
        };
        for &link in own.certain.iter().filter(|it| it.role.is_some()) {
            self.places.entry(link).or_insert_with(|| {
                let mut bounds = own.above(link);
                if let Some(known) = self.prospects.remove(&link) {
                    bounds.narrow(&known);
                }
                self.members.push(link);
                self.bounds.push(Some(bounds));
                self.members.len() - 1
            });
        }
        self.bounds[place] = Some(own);
    }

    pub fn narrow(&mut self, places: &[usize], found: Vec<Option<Bounds>>) {
        for (&place, found) in places.iter().zip(found) {
            match (&mut self.bounds[place], found) {
                (Some(own), Some(found)) => own.narrow(&found),
                (own @ None, found) => *own = found,
                (_, None) => {}
            }
            self.add_links(place);
        }
    }

    pub fn places(&self, is_sought: impl Fn(Option<&Bounds>) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.members.len()).filter(|&at| is_sought(self.bounds[at].as_ref())))
    }

    pub fn doubtful(&self) -> Vec<usize> {
        self.places(|bounds| bounds.is_some_and(|it| !it.doubts.is_empty()))
    }

    /// The links among the doubts at these places, each once.
    pub fn doubtful_links(&self, places: &[usize]) -> Vec<Member> {
        let links = FxHashSet::from_iter(self.doubts(places).filter(|it| it.role.is_some()));
        Vec::from_iter(links)
    }

    pub fn at(&self, places: &[usize]) -> Vec<Member> {
        Vec::from_iter(places.iter().map(|&at| self.members[at]))
    }

    pub fn doubts(&self, places: &[usize]) -> impl Iterator<Item = Member> {
        let bounds = places.iter().flat_map(|&at| &self.bounds[at]);
        bounds.flat_map(|it| it.doubts.iter().copied())
    }
}
