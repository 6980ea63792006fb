//! Finding all pairs of disjoint classes, without a test for each pair.
//!
//! One element refutes every pair of its classes. So the test of a pair takes all the other open
//! classes as extras (`tableau/extras.rs`), and what the element has is kept for all of them. General
//! classes go first: what is disjoint from one is disjoint from all below it.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use parking_lot::Mutex;

use super::{Hierarchy, Session, Stop};
use crate::dl::Class;
use crate::monitor::Phase;
use crate::tableau::{Prover, Test};

/// What is known of the pairs. A set of groups has a bit for each, by its place in `groups`.
struct Pairs<'a> {
    classes: &'a Hierarchy,
    /// The satisfiable groups below `owl:Thing`, each after those above it.
    groups: Vec<Class>,
    /// By class, its place there, if it has one.
    places: Vec<Option<usize>>,
    /// By place, the places above it.
    above: Vec<Vec<usize>>,
    /// By place, all that is disjoint from it, once it is finished. An empty set has no length.
    disjoint: Vec<OnceLock<FixedBitSet>>,
    /// The groups of each element that was found.
    elements: boxcar::Vec<FixedBitSet>,
    /// By place, the elements that have it.
    memberships: Vec<Mutex<Vec<usize>>>,
}

impl Session {
    /// Each pair of disjoint groups, the lesser first. `classes` is the session's hierarchy.
    pub fn disjoint_groups(&self, classes: &Hierarchy) -> Result<Vec<(Class, Class)>, Stop> {
        let Some(model) = self.model()? else {
            return Ok(Vec::new());
        };
        let pairs = Pairs::new(classes);
        self.monitor.enter(Phase::Entailing, pairs.groups.len());
        self.with_provers(model, pairs.groups.len(), |prover, place| {
            self.monitor.take_up_class(pairs.groups[place].0);
            let disjoint = self.disjoint_from(prover, &pairs, place)?;
            let is_empty = disjoint.is_clear();
            pairs.disjoint[place].get_or_init(|| {
                if is_empty {
                    FixedBitSet::new()
                } else {
                    disjoint
                }
            });
            Ok(())
        })?;
        let mut found = Vec::new();
        for (&class, disjoint) in pairs.groups.iter().zip(&pairs.disjoint) {
            let others = disjoint.get().into_iter().flat_map(FixedBitSet::ones);
            let greater = others.map(|at| pairs.groups[at]).filter(|&it| it > class);
            found.extend(greater.map(|other| (class, other)));
        }
        found.sort_unstable();
        Ok(found)
    }

    fn disjoint_from(
        &self,
        prover: &mut Prover,
        pairs: &Pairs,
        place: usize,
    ) -> Result<FixedBitSet, Stop> {
        let (mut open, mut disjoint) = pairs.unknown(place);
        while let Some(other) = open.minimum() {
            self.monitor.check()?;
            let test = Test {
                has: &[place, other].map(|at| pairs.groups[at].atom()),
                extras: &pairs.companions(other, &open, &disjoint),
                ..Test::default()
            };
            if let Some(reading) = self.ask(prover, test)? {
                open.remove(other);
                pairs.keep(reading.certain.iter().chain(&reading.possible));
                pairs.drop_met(place, &mut open);
            } else {
                let below = pairs.classes.descendants(pairs.groups[other]);
                disjoint.extend(below.iter().filter_map(|&it| pairs.place(it)));
                disjoint.insert(other);
                open.difference_with(&disjoint);
            }
        }
        Ok(disjoint)
    }
}

impl<'a> Pairs<'a> {
    fn new(classes: &'a Hierarchy) -> Self {
        let groups = classes.descendants(Class::THING);
        let mut places = vec![None; groups.last().map_or(0, |last| last.index() + 1)];
        let mut groups = Vec::from_iter(groups.into_iter().map(|it| (it, classes.ancestors(it))));
        groups.sort_by_key(|(_, ancestors)| ancestors.len());
        for (place, (group, _)) in groups.iter().enumerate() {
            places[group.index()] = Some(place);
        }
        let above = groups.iter().map(|(_, ancestors)| {
            Vec::from_iter(ancestors.iter().filter_map(|it| places[it.index()]))
        });
        Self {
            classes,
            above: above.collect(),
            places,
            disjoint: vec![OnceLock::new(); groups.len()],
            elements: boxcar::Vec::new(),
            memberships: groups.iter().map(|_| Mutex::default()).collect(),
            groups: groups.into_iter().map(|it| it.0).collect(),
        }
    }

    fn place(&self, class: Class) -> Option<usize> {
        *self.places.get(class.index())?
    }

    fn empty_set(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.groups.len())
    }

    /// The groups that must be tested against one, and those known to be disjoint from it.
    fn unknown(&self, place: usize) -> (FixedBitSet, FixedBitSet) {
        let (mut open, mut disjoint) = (self.empty_set(), self.empty_set());
        for (other, finished) in self.disjoint.iter().enumerate() {
            match finished.get() {
                Some(theirs) => disjoint.set(other, theirs.contains(place)),
                None => open.insert(other),
            }
        }
        let above = self.above[place].iter();
        (above.filter_map(|&at| self.disjoint[at].get())).for_each(|it| disjoint.union_with(it));
        open.difference_with(&disjoint);
        self.drop_met(place, &mut open);
        open.remove(place);
        (open, disjoint)
    }

    /// Drops the groups that share an element with this one.
    fn drop_met(&self, place: usize, open: &mut FixedBitSet) {
        for &element in self.memberships[place].lock().iter() {
            open.difference_with(&self.elements[element]);
        }
    }

    /// The groups to try beside `other` and a group that is `open` with these. Those that are open with
    /// `other` follow, so that they need not each find the same element again.
    fn companions(&self, other: usize, open: &FixedBitSet, disjoint: &FixedBitSet) -> Vec<Class> {
        let (mut theirs, excluded) = self.unknown(other);
        theirs.difference_with(open);
        theirs.difference_with(disjoint);
        let places = open.difference(&excluded).chain(theirs.ones());
        places.map(|at| self.groups[at]).collect()
    }

    /// Notes the classes of an element.
    fn keep<'c>(&self, classes: impl Iterator<Item = &'c Class>) {
        let mut groups = self.empty_set();
        groups.extend(classes.filter_map(|&class| self.place(class)));
        let number = self.elements.push(groups);
        let element = &self.elements[number];
        for place in element
            .ones()
            .filter(|&at| self.disjoint[at].get().is_none())
        {
            self.memberships[place].lock().push(number);
        }
    }
}
