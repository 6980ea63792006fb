//! The most general changes of a diff: those about the classes that the most others lie below.

use std::cmp::Reverse;

use horned_owl::model::{ClassExpression, Component};
use rustc_hash::{FxHashMap, FxHashSet};

use super::taxonomy::Taxonomy;
use super::{Changes, Diff, Snapshot};
use crate::api::Axiom;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// About a property, a complex class or the top, and so about anything.
    Universal,
    /// About a class: the numbers of the groups below it and above it.
    Class(Reverse<usize>, usize),
    Individual,
}

struct Ranks<'a> {
    versions: [(&'a Taxonomy, FxHashMap<&'a str, Vec<&'a str>>); 2],
    known: FxHashMap<String, Rank>,
}

impl Diff {
    /// The `limit` most general changes, with each list in that order. Axioms about properties or
    /// complex classes come first, then those about the classes with the most subclasses in either
    /// version, and those about individuals last.
    #[must_use]
    pub fn most_general(&self, limit: usize, old: &Snapshot, new: &Snapshot) -> Self {
        let mut ranks = Ranks {
            versions: [old, new].map(|it| (&it.classes, it.classes.children())),
            known: FxHashMap::default(),
        };
        let mut all = Vec::new();
        for (side, changes) in [&self.gained, &self.lost].into_iter().enumerate() {
            for (list, (_, axioms)) in changes.sections().iter().enumerate() {
                let places = axioms.iter().enumerate();
                all.extend(places.map(|(place, it)| (ranks.of(it), list, side, place)));
            }
        }
        all.sort_unstable();
        all.truncate(limit);
        let of_side =
            |side| Vec::from_iter(all.iter().filter(|it| it.2 == side).map(|it| (it.1, it.3)));
        Self {
            gained: self.gained.select(&of_side(0)),
            lost: self.lost.select(&of_side(1)),
        }
    }
}

impl Changes {
    /// The entries at these places of these [`Self::sections`].
    fn select(&self, chosen: &[(usize, usize)]) -> Self {
        fn pick<T: Clone>(all: &[T], list: usize, chosen: &[(usize, usize)]) -> Vec<T> {
            let own = chosen.iter().filter(|it| it.0 == list);
            own.map(|it| all[it.1].clone()).collect()
        }
        Self {
            unsatisfiable: pick(&self.unsatisfiable, 0, chosen),
            equivalences: pick(&self.equivalences, 1, chosen),
            subsumptions: pick(&self.subsumptions, 2, chosen),
            types: pick(&self.types, 3, chosen),
            links: pick(&self.links, 4, chosen),
            properties: pick(&self.properties, 5, chosen),
            same_individuals: pick(&self.same_individuals, 6, chosen),
            assertions: pick(&self.assertions, 7, chosen),
            axioms: pick(&self.axioms, 8, chosen),
            undecided: pick(&self.undecided, 9, chosen),
        }
    }
}

impl Ranks<'_> {
    fn of(&mut self, axiom: &Axiom) -> Rank {
        use Component as C;
        let subjects = match &axiom.component {
            C::SubClassOf(it) => std::slice::from_ref(&it.sub),
            C::EquivalentClasses(all) => &all.0,
            C::DisjointClasses(all) => &all.0,
            C::HasKey(it) => std::slice::from_ref(&it.ce),
            C::DisjointUnion(it) => return self.of_class(&it.0.0),
            C::ClassAssertion(_)
            | C::SameIndividual(_)
            | C::DifferentIndividuals(_)
            | C::ObjectPropertyAssertion(_)
            | C::DataPropertyAssertion(_)
            | C::NegativeObjectPropertyAssertion(_)
            | C::NegativeDataPropertyAssertion(_) => return Rank::Individual,
            _ => &[],
        };
        let ranks = subjects.iter().filter_map(|it| match it {
            ClassExpression::Class(class) => Some(self.of_class(&class.0)),
            _ => None,
        });
        ranks.min().unwrap_or(Rank::Universal)
    }

    fn of_class(&mut self, class: &str) -> Rank {
        let rank_in = |(taxonomy, children): &(&Taxonomy, FxHashMap<&str, Vec<&str>>)| {
            let head = taxonomy.head(class);
            if head == taxonomy.top() {
                return Some(Rank::Universal);
            }
            let (mut below, mut pending) = (FxHashSet::default(), vec![head]);
            while let Some(next) = pending.pop() {
                let children = children.get(next).into_iter().flatten();
                pending.extend(children.filter(|&&it| below.insert(it)));
            }
            let above = taxonomy
                .climb(vec![head], &mut FxHashSet::default())
                .count()
                - 1;
            // A version that gives the class no place, or lacks it, tells nothing.
            (below.len() + above > 0).then_some(Rank::Class(Reverse(below.len()), above))
        };
        *self.known.entry(class.to_owned()).or_insert_with(|| {
            let ranks = self.versions.iter().filter_map(rank_in);
            ranks.min().unwrap_or(Rank::Class(Reverse(0), 0))
        })
    }
}
