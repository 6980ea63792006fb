//! The propositions that the engine reasons with, and *sequents*: clauses over them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::dl::{Atom, Individual, Role};

/// An element: an individual, the centre of a neighbourhood, or the parent that asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place(u32);

impl Place {
    pub const CENTRE: Self = Self(u32::MAX);
    pub const PARENT: Self = Self(u32::MAX - 1);

    pub fn of(individual: Individual) -> Self {
        Self(individual.0)
    }

    pub fn is_individual(self) -> bool {
        self < Self::PARENT
    }

    /// The number of the individual that this is.
    pub fn index(self) -> usize {
        debug_assert!(self.is_individual());
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Proposition {
    Has(Place, Atom),
    /// The role is never an inverse.
    Edge(Place, Role, Place),
    /// The smaller place is first.
    Same(Place, Place),
}

impl Proposition {
    pub fn centre(atom: Atom) -> Self {
        Self::Has(Place::CENTRE, atom)
    }

    pub fn edge(from: Place, role: Role, to: Place) -> Self {
        if role.is_inverse() {
            Self::Edge(to, role.inverse(), from)
        } else {
            Self::Edge(from, role, to)
        }
    }

    pub fn same(one: Place, other: Place) -> Self {
        Self::Same(one.min(other), one.max(other))
    }

    pub fn places(self) -> [Place; 2] {
        match self {
            Self::Has(place, _) => [place; 2],
            Self::Edge(one, _, other) | Self::Same(one, other) => [one, other],
        }
    }

    /// Whether it speaks of the centre alone.
    pub fn is_central(self) -> bool {
        let [one, other] = self.places();
        one == Place::CENTRE && other == Place::CENTRE
    }

    /// The same proposition with `place` for the centre.
    pub fn at(self, place: Place) -> Self {
        let moved = |old| if old == Place::CENTRE { place } else { old };
        match self {
            Self::Has(one, atom) => Self::Has(moved(one), atom),
            Self::Edge(one, role, other) => Self::Edge(moved(one), role, moved(other)),
            Self::Same(one, other) => Self::same(moved(one), moved(other)),
        }
    }
}

/// If all of the body holds, some of the head does, whichever elements the centre and the parent are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sequent {
    pub body: Vec<Proposition>,
    /// In the order in which to try them.
    pub head: Vec<Proposition>,
}

impl Sequent {
    pub fn new(
        body: impl IntoIterator<Item = Proposition>,
        head: impl IntoIterator<Item = Proposition>,
    ) -> Self {
        Self {
            body: body.into_iter().collect(),
            head: head.into_iter().collect(),
        }
    }

    pub fn propositions(&self) -> impl Iterator<Item = Proposition> {
        self.body.iter().chain(&self.head).copied()
    }

    pub fn require(&mut self, proposition: Proposition) {
        if !self.body.contains(&proposition) {
            self.body.push(proposition);
        }
    }

    pub fn allow(&mut self, proposition: Proposition) {
        if !self.head.contains(&proposition) {
            self.head.push(proposition);
        }
    }

    /// Takes in the propositions of `other`, and says whether any was new.
    pub fn widen(&mut self, other: &Self) -> bool {
        let before = self.body.len() + self.head.len();
        other
            .body
            .iter()
            .for_each(|&proposition| self.require(proposition));
        other
            .head
            .iter()
            .for_each(|&proposition| self.allow(proposition));
        self.body.len() + self.head.len() > before
    }
}

/// Sequents, found by the propositions of their bodies.
#[derive(Default)]
pub(super) struct Sequents(FxHashMap<Proposition, Vec<Arc<Sequent>>>);

impl Sequents {
    /// Files `sequent` under each proposition of its body that a search can derive.
    pub fn add(&mut self, sequent: &Arc<Sequent>, derivable: impl Fn(Proposition) -> bool) {
        for &proposition in sequent
            .body
            .iter()
            .filter(|&&proposition| derivable(proposition))
        {
            self.0
                .entry(proposition)
                .or_default()
                .push(Arc::clone(sequent));
        }
    }

    pub fn with(&self, proposition: Proposition) -> &[Arc<Sequent>] {
        self.0.get(&proposition).map_or(&[], Vec::as_slice)
    }
}
