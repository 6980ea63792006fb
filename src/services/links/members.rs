//! The classes and the links that have been found, each with its bounds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{Bounds, Member};

/// The knowledge base's classes, and after them the links that subsume a satisfiable one.
pub(super) struct Members {
    pub members: Vec<Member>,
    pub places: FxHashMap<Member, usize>,
    /// By place. `None` while there is no upper bound.
    pub bounds: Vec<Option<Bounds>>,
    /// What step 2 found of the links that are no members yet.
    pub prospects: FxHashMap<Member, Bounds>,
}

impl Members {
    /// Adds the links that are certain of a class. What is above them is above it.
    pub fn add_links(&mut self) {
        for place in 0..self.members.len() - self.places.len() {
            let Some(own) = self.bounds[place].take() else {
                continue;
            };
            for &link in own.certain.iter().filter(|it| it.role.is_some()) {
                self.places.entry(link).or_insert_with(|| {
                    let known = self.prospects.remove(&link);
                    let bounds = known.map_or_else(|| own.above(link), |it| it.within(&own));
                    self.members.push(link);
                    self.bounds.push(Some(bounds));
                    self.members.len() - 1
                });
            }
            self.bounds[place] = Some(own);
        }
    }

    /// The links within the bounds of any member, each once.
    pub fn possible_links(&self) -> Vec<Member> {
        let all = self.bounds.iter().flatten();
        distinct_links(
            all.flat_map(|it| it.certain.iter().chain(&it.doubts))
                .copied(),
        )
    }

    pub fn narrow(&mut self, places: &[usize], found: Vec<Option<Bounds>>) {
        for (&place, found) in places.iter().zip(found) {
            match (&mut self.bounds[place], found) {
                (Some(own), Some(found)) => own.narrow(&found),
                (own @ None, found) => *own = found,
                (_, None) => {}
            }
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
        distinct_links(self.doubts(places))
    }

    pub fn at(&self, places: &[usize]) -> Vec<Member> {
        Vec::from_iter(places.iter().map(|&at| self.members[at]))
    }

    pub fn doubts(&self, places: &[usize]) -> impl Iterator<Item = Member> {
        let bounds = places.iter().flat_map(|&at| &self.bounds[at]);
        bounds.flat_map(|it| it.doubts.iter().copied())
    }
}

fn distinct_links(members: impl Iterator<Item = Member>) -> Vec<Member> {
    Vec::from_iter(FxHashSet::from_iter(members.filter(|it| it.role.is_some())))
}
