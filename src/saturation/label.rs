//! The rules that act within one context.

use fixedbitset::FixedBitSet;

use super::data::Data;
use super::idle::{Idle, Spares};
use crate::datatypes::Solver;
use crate::dl::{Atom, Bound, Index, Meaning, Role, RoleSet, Watched};

/// One thread's working copy of the label of the context that it is running. A context stores
/// only a list; the bit set that makes membership quick is filled on entry and cleared on exit.
///
/// Invariant: the lists from `waiting` to `loops` account for exactly `atoms[..done]`.
pub(super) struct Label<'a> {
    pub rules: &'a Index,
    idle: &'a Idle,
    /// The masks of the roles that can lead to a successor.
    downward: u64,
    present: FixedBitSet,
    pub atoms: Vec<Atom>,
    /// The rules have run on the atoms up to here.
    done: usize,
    /// Clauses whose watched atom is present, and that have not fired.
    waiting: Vec<Watched>,
    /// Disjunctions whose body is present.
    pub disjunctions: Vec<u32>,
    pub data: Data<'a>,
    pub at_least: Vec<(Atom, Bound)>,
    pub at_most: Vec<Bound>,
    /// Those of its atoms' universals that may reach a successor.
    pub universals: Vec<(RoleSet, Atom)>,
    /// The roles of the node's edges to itself, both ways.
    pub loops: Vec<Role>,
    /// So many of them have been followed for so many atoms.
    looped: (usize, usize),
    /// It has an atom whose meaning only another engine can meet.
    pub is_foreign: bool,
}

impl<'a> Label<'a> {
    pub fn new(rules: &'a Index, idle: &'a Idle, downward: u64, solver: Solver<'a>) -> Self {
        Self {
            rules,
            idle,
            downward,
            present: FixedBitSet::with_capacity(rules.atom_count()),
            atoms: Vec::new(),
            done: 0,
            waiting: Vec::new(),
            disjunctions: Vec::new(),
            data: Data::new(solver),
            at_least: Vec::new(),
            at_most: Vec::new(),
            universals: Vec::new(),
            loops: Vec::new(),
            looped: (0, 0),
            is_foreign: false,
        }
    }

    #[inline]
    pub fn has(&self, atom: Atom) -> bool {
        self.present.contains(atom.index())
    }

    #[inline]
    pub fn add(&mut self, atom: Atom) {
        if !self.present.put(atom.index()) {
            self.atoms.push(atom);
        }
    }

    /// Starts on a stored label. Only [`Self::has`] and [`Self::add`] work until [`Self::resume`].
    pub fn load(&mut self, atoms: &[Atom]) {
        debug_assert!(self.atoms.is_empty());
        self.atoms.extend_from_slice(atoms);
        for atom in atoms {
            self.present.insert(atom.index());
        }
    }

    /// Takes the first `closed` atoms to be closed under `A ⊑ B` and along loops already.
    pub fn resume(&mut self, closed: usize) {
        (0..closed).for_each(|index| self.note(self.atoms[index]));
        (self.done, self.looped) = (closed, (self.loops.len(), closed));
    }

    pub fn clear(&mut self) {
        for atom in self.atoms.drain(..) {
            self.present.remove(atom.index());
        }
        self.waiting.clear();
        self.disjunctions.clear();
        self.data.restrictions.clear();
        self.at_least.clear();
        self.at_most.clear();
        self.universals.clear();
        self.loops.clear();
        (self.done, self.looped, self.is_foreign) = (0, (0, 0), false);
    }

    /// Files an atom in the lists that the rules read.
    #[inline(always)]
    fn note(&mut self, atom: Atom) {
        let traits = self.rules.traits(atom);
        if traits.is_watched {
            for watch in self.rules.watches(atom) {
                if !self.has(watch.head) {
                    self.waiting.push(*watch);
                }
            }
        }
        if traits.reach & self.downward != 0 {
            for &universal in self.rules.universals(atom) {
                self.universals.push(universal);
            }
        }
        if !traits.has_meaning {
            return;
        }
        match self.rules.meaning(atom) {
            Meaning::Plain => {}
            Meaning::AtLeast(bound) => self.at_least.push((atom, bound)),
            Meaning::AtMost(bound) => self.at_most.push(bound),
            Meaning::Loop(role) => self.loops.extend([role, role.inverse()]),
            Meaning::Data(restriction) => self.data.restrictions.push(restriction),
            Meaning::Nominal(_) | Meaning::Long => self.is_foreign = true,
        }
    }

    /// Applies the rules that need no other context, until none adds an atom.
    pub fn close(&mut self) {
        let rules = self.rules;
        loop {
            // A ⊑ B
            while let Some(&atom) = self.atoms.get(self.done) {
                self.done += 1;
                for &implied in rules.implications(atom) {
                    self.add(implied);
                }
                self.note(atom);
            }
            // A1 ⊓ … ⊓ An ⊑ B
            let mut next = 0;
            while let Some(&watch) = self.waiting.get(next) {
                let has_rest = || {
                    rules
                        .clause(watch.clause)
                        .body
                        .iter()
                        .all(|&it| self.has(it))
                };
                if !(self.has(watch.partner) && (watch.is_pair || has_rest())) {
                    next += 1;
                    continue;
                }
                self.waiting.swap_remove(next);
                if watch.is_horn {
                    self.add(watch.head);
                } else {
                    self.disjunctions.push(watch.clause);
                }
            }
            self.follow_loops();
            if self.done == self.atoms.len() {
                self.check_data();
            }
            if self.done == self.atoms.len() {
                return;
            }
        }
    }

    /// `∃R.Self ⊓ ∀R.B ⊑ B`
    fn follow_loops(&mut self) {
        let (rules, end) = (self.rules, self.atoms.len());
        let (old, followed) = std::mem::replace(&mut self.looped, (self.loops.len(), end));
        for index in 0..self.loops.len() {
            let (role, is_new) = (self.loops[index], index >= old);
            for index in if is_new { 0 } else { followed }..end {
                for atom in rules.sent(self.atoms[index], role) {
                    self.add(atom);
                }
            }
            if !is_new {
                continue;
            }
            for &atom in rules.ranges(role).iter().chain(rules.loop_triggers(role)) {
                self.add(atom);
            }
            if self.loops.iter().any(|&it| rules.are_disjoint(role, it)) {
                self.add(Atom::BOTTOM);
            }
        }
    }

    /// Lets `work` add to a closed label, and then puts all back as it was.
    pub fn suppose<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (known, waiting) = (self.atoms.len(), self.waiting.clone());
        let (at_least, at_most) = (self.at_least.len(), self.at_most.len());
        let (disjunctions, universals) = (self.disjunctions.len(), self.universals.len());
        let (restrictions, looped) = (self.data.restrictions.len(), self.looped);
        let flags = (
            self.is_foreign,
            self.data.is_met,
            self.data.meets_disjunctions,
        );
        debug_assert_eq!((self.done, looped), (known, (self.loops.len(), known)));
        let result = work(self);
        for atom in self.atoms.drain(known..) {
            self.present.remove(atom.index());
        }
        (self.done, self.waiting, self.looped) = (known, waiting, looped);
        self.at_least.truncate(at_least);
        self.at_most.truncate(at_most);
        self.disjunctions.truncate(disjunctions);
        self.universals.truncate(universals);
        self.data.restrictions.truncate(restrictions);
        self.loops.truncate(looped.0);
        (
            self.is_foreign,
            self.data.is_met,
            self.data.meets_disjunctions,
        ) = flags;
        result
    }

    pub fn waiting(&self) -> &[Watched] {
        &self.waiting
    }

    pub fn meets(&self, clause: u32) -> bool {
        self.rules.meets(clause, &self.atoms, |atom| self.has(atom))
    }

    /// The disjunctions that call for a choice. Goals and spare clauses are left to `settling`.
    pub fn open_disjunctions(&self) -> impl Iterator<Item = u32> {
        self.disjunctions.iter().copied().filter(|&index| {
            let head = &self.rules.clause(index).head;
            !(self.meets(index)
                || self.idle.is_spare(index)
                || self.rules.goals.by_clause(index).is_some()
                || self.data.meets_disjunctions && self.rules.idle_limit(head).is_some())
        })
    }

    /// The spare clauses that it has yet to meet.
    pub fn spares(&self) -> Spares {
        let all = self.disjunctions.iter().copied();
        (all.filter(|&index| self.idle.is_spare(index) && !self.meets(index))).collect()
    }

    /// Whether the observer would make some clause fire that the label does not meet.
    pub fn is_open_if_observed(&self) -> bool {
        let (rules, observer) = (self.rules, self.rules.form.observer);
        let holds = |&atom: &Atom| atom == observer || self.has(atom);
        let is_unmet = |watch: &Watched| {
            holds(&watch.partner)
                && rules.clause(watch.clause).body.iter().all(holds)
                && !self.meets(watch.clause)
        };
        let mut clauses = self.waiting.iter().chain(rules.watches(observer));
        rules.observes && (clauses.any(is_unmet) || !rules.implications(observer).iter().all(holds))
    }
}
