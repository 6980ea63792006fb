//! Groups of elements, each given by atoms that its elements have and atoms that they lack.
//!
//! Invariant: in every model of the case, each element that has no name is in exactly one unnamed
//! group, and each named group describes the element with that name. Two named groups may describe
//! the same element.

use rustc_hash::{FxHashMap, FxHashSet};

use super::crowd::Crowds;
use super::theory::Theory;
use crate::dl::{Atom, Individual, Roles, Test};

/// With more individuals than this, only the nominals and that of the test take part. Any two may
/// be equal, so the inequalities grow with the square. Leaving some out can only lose refutations,
/// and the checker then accepts no model.
const MAX_NAMES: usize = 64;

pub(super) type GroupId = usize;

/// That a group's elements have an atom, which is neither known nor ruled out.
pub(super) type Doubt = (GroupId, Atom);

#[derive(Clone, Default)]
pub(super) struct Group {
    /// Set if it is the one element with this name.
    pub name: Option<Atom>,
    /// The atoms that all its elements have. It is closed under unit propagation.
    pub label: Vec<Atom>,
    known: FxHashMap<Atom, bool>,
    /// The clauses whose bodies hold, and that left a choice when they were last looked at.
    open: Vec<u32>,
}

impl Group {
    pub fn has(&self, atom: Atom) -> bool {
        self.known.get(&atom) == Some(&true)
    }

    pub fn lacks(&self, atom: Atom) -> bool {
        self.known.get(&atom) == Some(&false)
    }

    /// An atom to choose, if its label alone breaks a clause. A rough count chooses no nominal.
    pub fn choice(&self, theory: &Theory, is_rough: bool) -> Option<Atom> {
        let open = self
            .open
            .iter()
            .filter(|&&it| !(is_rough && theory.is_enumeration(it)));
        let mut heads = open.map(|&it| &theory.form.clauses[it as usize].head);
        let unmet = heads.find(|head| !head.iter().any(|&atom| self.has(atom)))?;
        unmet.iter().copied().find(|&atom| !self.lacks(atom))
    }

    /// The enumerations that its elements are in, by clause, unless it is known which member they are.
    pub fn enumerations(&self, theory: &Theory) -> impl Iterator<Item = u32> {
        (self.open.iter().copied()).filter(|&clause| theory.is_enumeration(clause))
    }

    /// Whether no model has `n` elements with these atoms, by unit propagation and an enumeration.
    pub fn has_fewer(theory: &Theory, atoms: &[Atom], n: u32) -> bool {
        let literals = atoms.iter().chain([&Atom::TOP]).map(|&atom| (atom, true));
        Self::default().with(theory, literals).is_none_or(|group| {
            let size = |clause: u32| theory.form.clauses[clause as usize].head.len();
            group.enumerations(theory).any(|it| size(it) < n as usize)
        })
    }

    /// Those of its elements that also have (`true`) and lack these atoms; `None` if there are none.
    fn with(
        &self,
        theory: &Theory,
        literals: impl IntoIterator<Item = (Atom, bool)>,
    ) -> Option<Self> {
        let (mut group, mut next) = (self.clone(), self.label.len());
        (literals.into_iter()).try_for_each(|(atom, holds)| group.set(atom, holds))?;
        for clause in std::mem::take(&mut group.open) {
            group.apply(theory, clause)?;
        }
        while let Some(&atom) = group.label.get(next) {
            next += 1;
            for &clause in theory.clauses(atom) {
                let body = &theory.form.clauses[clause as usize].body;
                if body.iter().all(|&atom| group.has(atom)) {
                    group.apply(theory, clause)?;
                }
            }
        }
        Some(group)
    }

    fn set(&mut self, atom: Atom, holds: bool) -> Option<()> {
        let before = self.known.insert(atom, holds);
        self.label
            .extend((holds && before.is_none()).then_some(atom));
        (before != Some(!holds)).then_some(())
    }

    /// Unit propagation on a clause whose body holds.
    fn apply(&mut self, theory: &Theory, clause: u32) -> Option<()> {
        let head = &theory.form.clauses[clause as usize].head;
        if !head.iter().any(|&atom| self.has(atom)) {
            let mut possible = head.iter().copied().filter(|&atom| !self.lacks(atom));
            match (possible.next()?, possible.next()) {
                (only, None) => self.set(only, true)?,
                _ => self.open.push(clause),
            }
        }
        Some(())
    }
}

/// The groups of one case.
#[derive(Clone)]
pub(super) struct Partition {
    /// The named ones come first. One that is empty, or part of another, leaves a gap.
    groups: Vec<Option<Group>>,
    /// It is for the first count, by crowds.
    pub is_rough: bool,
    /// Edges that would leave the element at their far end no way to meet its bounds.
    pub impossible: FxHashSet<(GroupId, Roles, GroupId)>,
}

impl std::ops::Index<GroupId> for Partition {
    type Output = Group;

    fn index(&self, id: GroupId) -> &Group {
        self.groups[id].as_ref().expect("the group was removed")
    }
}

/// The individual whose atoms a test speaks of. For any element it is a fresh one.
pub(super) fn subject(theory: &Theory, test: Test) -> Individual {
    let fresh = Individual::at(theory.form.assertions.individual_count);
    test.individual.unwrap_or(fresh)
}

/// The individuals that get a group, in order.
fn cast(theory: &Theory, test: Test, crowds: Option<&Crowds>) -> Vec<Individual> {
    let count = theory.form.assertions.individual_count;
    let mut cast = match test.involves_abox(&theory.form) {
        true if let Some(crowds) = crowds => crowds.cast.clone(),
        true if count <= MAX_NAMES => Vec::from_iter((0..count).map(Individual::at)),
        true if theory.nominals.len() <= MAX_NAMES => theory.nominals.clone(),
        _ => Vec::new(),
    };
    // A domain is never empty.
    if cast.is_empty() || test.literals().next().is_some() {
        cast.push(subject(theory, test));
    }
    cast.sort_unstable();
    cast.dedup();
    cast
}

impl Partition {
    /// A group for each individual, and one for all other elements. `None` if that is a refutation.
    /// With `crowds` only their cast has groups, and the enumerations are never split.
    pub fn new(theory: &Theory, test: Test, crowds: Option<&Crowds>) -> Option<Self> {
        let cast = cast(theory, test, crowds);
        let takes_part = |individual: &Individual| cast.binary_search(individual).is_ok();
        let anything = [(Atom::TOP, true), (Atom::BOTTOM, false)];
        let anything = Group::default().with(theory, anything)?;
        let mut groups = Vec::new();
        // A group may be empty if it can equal an earlier one, so those that cannot go first.
        let lists = theory.form.assertions.different.iter();
        let longest = lists.max_by_key(|list| list.len()).map_or(&[][..], |it| it);
        let mut order = cast.clone();
        order.sort_by_cached_key(|individual| !longest.contains(individual));
        for individual in order {
            let asserted = theory.asserted.row(individual.index()).iter();
            let asserted = asserted.filter(|(_, other)| other.iter().all(takes_part));
            let mut literals = Vec::from_iter(asserted.map(|&(atom, _)| (atom, true)));
            literals.push((theory.name(individual), true));
            literals.extend(test.observed.map(|_| (theory.form.observer, true)));
            if let Some(Crowds { sizes, links, .. }) = crowds {
                let own = links
                    .iter()
                    .filter(|link| link.0 == individual)
                    .map(|link| link.1);
                let sizes = sizes.iter().copied().filter(|_| groups.is_empty());
                literals.extend(own.chain(sizes).map(|atom| (atom, true)));
            }
            if individual == subject(theory, test) {
                literals.extend(test.literals());
            }
            for list in &theory.form.assertions.different {
                if let Some(own) = list.iter().position(|&it| it == individual) {
                    let others = list[..own].iter().chain(&list[own + 1..]);
                    let others = others.filter(|it| takes_part(it));
                    literals.extend(others.map(|&other| (theory.name(other), false)));
                }
            }
            groups.push(Some(Group {
                name: Some(theory.name(individual)),
                ..anything.with(theory, literals)?
            }));
        }
        groups.push(anything.with(theory, cast.iter().map(|&it| (theory.name(it), false))));
        let mut partition = Self {
            groups,
            is_rough: crowds.is_some(),
            impossible: FxHashSet::default(),
        };
        partition.join_equals(theory).map(|()| partition)
    }

    /// One more than the largest [`GroupId`].
    pub fn bound(&self) -> usize {
        self.groups.len()
    }

    pub fn groups(&self) -> impl Iterator<Item = (GroupId, &Group)> {
        let all = self.groups.iter().enumerate();
        all.filter_map(|(id, group)| Some((id, group.as_ref()?)))
    }

    /// The named groups, with their names.
    pub fn named(&self) -> impl Iterator<Item = (GroupId, Atom)> {
        (self.groups()).map_while(|(id, group)| Some((id, group.name?)))
    }

    /// Takes out groups that have no element, and says whether the case still stands.
    pub fn remove(&mut self, empty: &[GroupId]) -> bool {
        let mut removed = empty.iter().filter_map(|&id| self.groups[id].take());
        removed.all(|group| group.name.is_none())
    }

    /// Settles some of the doubts. Says whether this case still stands, and gives a second one if it
    /// had to be divided.
    ///
    /// An unnamed group is split in two, which loses nothing. A named element has the atom or else
    /// lacks it, so that takes two cases, and is done only when nothing else is left.
    pub fn refine(&mut self, theory: &Theory, doubts: &[Doubt]) -> (bool, Option<Self>) {
        let mut unnamed = Vec::from_iter(doubts.iter().filter(|it| self[it.0].name.is_none()));
        unnamed.sort_by_key(|doubt| doubt.0);
        unnamed.dedup_by_key(|doubt| doubt.0);
        if unnamed.is_empty() {
            let (id, atom) = doubts[0];
            let mut other = self.clone();
            let other = other.assume(theory, id, atom, false).map(|()| other);
            return (self.assume(theory, id, atom, true).is_some(), other);
        }
        for &&(id, atom) in &unnamed {
            let halves = [true, false].map(|holds| self[id].with(theory, [(atom, holds)]));
            let mut halves = halves.into_iter().flatten();
            self.groups[id] = halves.next();
            self.groups.extend(halves.map(Some));
        }
        let atoms = FxHashSet::from_iter(unnamed.into_iter().map(|doubt| doubt.1));
        let mut probes = atoms.into_iter().map(|atom| self.probe(theory, atom));
        (probes.all(|it| it.is_some()), None)
    }

    /// Notes the groups that cannot have `atom`. Each would otherwise cost a round.
    fn probe(&mut self, theory: &Theory, atom: Atom) -> Option<()> {
        for id in 0..self.groups.len() {
            if let Some(group) = &self.groups[id]
                && !group.known.contains_key(&atom)
                && group.with(theory, [(atom, true)]).is_none()
            {
                self.assume(theory, id, atom, false)?;
            }
        }
        Some(())
    }

    /// Narrows a group, none of whose other elements exist in this case. `None` if the case falls.
    fn assume(&mut self, theory: &Theory, id: GroupId, atom: Atom, holds: bool) -> Option<()> {
        let narrower = self[id].with(theory, [(atom, holds)]);
        if self[id].name.is_none() {
            self.groups[id] = narrower;
            return Some(());
        }
        self.groups[id] = Some(narrower?);
        self.join_equals(theory)
    }

    /// Makes one group of any two of which one has the other's name.
    fn join_equals(&mut self, theory: &Theory) -> Option<()> {
        loop {
            let named = Vec::from_iter(self.named());
            let mut pairs =
                (named.iter()).flat_map(|one| named.iter().map(move |other| (one, other)));
            let equal = pairs.find(|(one, other)| one.0 != other.0 && self[one.0].has(other.1));
            let Some((one, other)) = equal else {
                return Some(());
            };
            let (first, second) = (one.0.min(other.0), one.0.max(other.0));
            let known = self.groups[second].take()?.known;
            self.groups[first] = Some(self[first].with(theory, known)?);
        }
    }
}
