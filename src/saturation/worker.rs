//! The rules that act within one context.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::data::Data;
use super::network::{ContextId, Link, Message, Network};
use crate::datatypes::Solver;
use crate::dl::{Atom, Bound, Index, Meaning, Role};
use crate::stats::Stats;

/// One thread's working copy of the context that it is running. A context stores only a list;
/// the bit set that makes membership quick is filled on entry and cleared on exit.
pub(super) struct Worker<'a> {
    pub rules: &'a Index,
    pub network: &'a Network,
    /// The role masks of the at-least atoms: a universal outside it never reaches a successor.
    downward: u64,
    present: FixedBitSet,
    pub label: Vec<Atom>,
    /// The rules have run on the label up to here.
    done: usize,
    /// Clauses whose watched atom is present, and whose body is not.
    waiting: Vec<u32>,
    /// Disjunctions whose body is present.
    pub disjunctions: Vec<u32>,
    pub data: Data<'a>,
    pub at_least: Vec<(Atom, Bound)>,
    pub at_most: Vec<Bound>,
    pub senders: Vec<Atom>,
    loops: Vec<Role>,
    needs_tableau: bool,
    pub links: Vec<Link>,
    pub widened: Vec<(Atom, Role)>,
    /// The links account for the senders up to here.
    pub linked_senders: usize,
    pub is_outdated: bool,
    pub needs_links: bool,
    pub told: FxHashMap<(Atom, Atom), bool>,
    pub outbox: Vec<(ContextId, Atom, Message)>,
    /// Contexts that this worker made, to be run at once.
    pub created: Vec<ContextId>,
    /// Contexts that this worker woke, to be run in the next round.
    pub woken: Vec<ContextId>,
    /// Contexts that became outdated, each with whether it has been specialised before.
    pub outdated: Vec<(ContextId, bool)>,
    /// What the senders send along each role, as far as that was needed for the current links.
    pub sent: Vec<(Role, std::ops::Range<usize>)>,
    pub sent_atoms: Vec<Atom>,
    pub stats: Stats,
}

impl<'a> Worker<'a> {
    pub fn new(rules: &'a Index, network: &'a Network, downward: u64, solver: Solver<'a>) -> Self {
        Self {
            rules,
            network,
            downward,
            present: FixedBitSet::with_capacity(rules.atom_count()),
            label: Vec::new(),
            done: 0,
            waiting: Vec::new(),
            disjunctions: Vec::new(),
            data: Data::new(solver),
            at_least: Vec::new(),
            at_most: Vec::new(),
            senders: Vec::new(),
            loops: Vec::new(),
            needs_tableau: false,
            links: Vec::new(),
            widened: Vec::new(),
            linked_senders: 0,
            is_outdated: false,
            needs_links: false,
            told: FxHashMap::default(),
            outbox: Vec::new(),
            created: Vec::new(),
            woken: Vec::new(),
            outdated: Vec::new(),
            sent: Vec::new(),
            sent_atoms: Vec::new(),
            stats: Stats::default(),
        }
    }

    #[inline]
    pub fn has(&self, atom: Atom) -> bool {
        self.present.contains(atom.index())
    }

    #[inline]
    pub fn add(&mut self, atom: Atom) {
        if !self.present.put(atom.index()) {
            self.label.push(atom);
        }
    }

    /// Takes in a context's messages, closes it under the rules, and tells its predecessors.
    pub fn run(&mut self, id: ContextId, specialise: bool) {
        let mut context = self.network.context(id).lock();
        context.scheduled = false;
        let known = context.label.len();
        self.label.extend_from_slice(&context.label);
        self.links.clone_from(&context.links);
        self.widened.clone_from(&context.widened);
        let needs_links = std::mem::take(&mut context.needs_links) || specialise;
        if specialise {
            (context.is_outdated, context.was_specialised) = (false, true);
        }
        self.is_outdated = context.is_outdated;
        let inbox = std::mem::take(&mut context.inbox);
        drop(context);

        self.label
            .iter()
            .for_each(|atom| self.present.insert(atom.index()));
        let was_unsatisfiable = self.has(Atom::BOTTOM);
        self.add(Atom::TOP);
        inbox.into_iter().for_each(|atom| self.add(atom));
        if !was_unsatisfiable && (self.label.len() > known || needs_links) {
            (0..known).for_each(|index| self.note(self.label[index]));
            (self.done, self.needs_links) = (known, needs_links);
            self.linked_senders = if specialise { 0 } else { self.senders.len() };
            self.close();
            while (self.needs_links || self.linked_senders < self.senders.len())
                && !self.has(Atom::BOTTOM)
            {
                self.link_successors(id, specialise);
                self.close();
            }
            self.publish(id, known);
            self.stats.saturation_runs += 1;
        }
        self.clear();
    }

    fn clear(&mut self) {
        self.label
            .drain(..)
            .for_each(|atom| self.present.remove(atom.index()));
        self.waiting.clear();
        self.disjunctions.clear();
        self.data.restrictions.clear();
        self.at_least.clear();
        self.at_most.clear();
        self.senders.clear();
        self.loops.clear();
        self.needs_tableau = false;
    }

    /// Files an atom of the label in the lists that the rules read.
    #[inline]
    fn note(&mut self, atom: Atom) {
        self.waiting
            .extend_from_slice(self.rules.watched_clauses(atom));
        let traits = self.rules.traits(atom);
        if traits.reach & self.downward != 0 {
            self.senders.push(atom);
        }
        if !traits.has_meaning {
            return;
        }
        match self.rules.meaning(atom) {
            Meaning::Plain => {}
            Meaning::AtLeast(bound) => {
                self.at_least.push((atom, bound));
                self.needs_links = true;
            }
            Meaning::AtMost(bound) => {
                self.at_most.push(bound);
                self.needs_links = true;
            }
            Meaning::Loop(role) => self.loops.extend([role, role.inverse()]),
            Meaning::Data(restriction) => self.data.restrictions.push(restriction),
            Meaning::Nominal(_) | Meaning::Long => self.needs_tableau = true,
        }
    }

    /// Applies the rules that need no other context.
    fn close(&mut self) {
        let rules = self.rules;
        loop {
            // A ⊑ B
            while let Some(&atom) = self.label.get(self.done) {
                self.done += 1;
                rules
                    .implications(atom)
                    .iter()
                    .for_each(|&implied| self.add(implied));
                self.note(atom);
            }
            // A1 ⊓ … ⊓ An ⊑ B
            let mut waiting = std::mem::take(&mut self.waiting);
            waiting.retain(|&index| {
                let clause = rules.clause(index);
                if !clause.body.iter().all(|&atom| self.has(atom)) {
                    return true;
                }
                match clause.head[..] {
                    [] => self.add(Atom::BOTTOM),
                    [head] => self.add(head),
                    _ => self.disjunctions.push(index),
                }
                false
            });
            self.waiting = waiting;
            self.follow_loops();
            if self.done == self.label.len() {
                self.check_data();
            }
            if self.done == self.label.len() {
                return;
            }
        }
    }

    /// `∃R.Self ⊓ ∀R.B ⊑ B`
    fn follow_loops(&mut self) {
        let rules = self.rules;
        for index in 0..self.loops.len() {
            let role = self.loops[index];
            rules
                .ranges(role)
                .iter()
                .chain(rules.loop_triggers(role))
                .for_each(|&a| self.add(a));
            for index in 0..self.label.len() {
                rules
                    .sent(self.label[index], role)
                    .for_each(|atom| self.add(atom));
            }
            if self
                .loops
                .iter()
                .any(|&other| rules.are_disjoint(role, other))
            {
                self.add(Atom::BOTTOM);
            }
        }
    }

    pub fn meets(&self, clause: u32) -> bool {
        self.rules.meets(clause, &self.label, |atom| self.has(atom))
    }

    /// Whether a disjunction has no disjunct in the label, or an atom is beyond the saturation.
    /// Goals are left to `settling`.
    pub fn is_open(&self) -> bool {
        let is_met = |&index: &u32| {
            let head = &self.rules.clause(index).head;
            self.meets(index)
                || self.rules.goals.by_clause(index).is_some()
                || self.data.meets_disjunctions && self.rules.idle_limit(head).is_some()
        };
        self.needs_tableau || !self.data.is_met || !self.disjunctions.iter().all(is_met)
    }

    /// Whether the observer would make some clause fire that the label does not meet.
    pub fn is_open_if_observed(&self) -> bool {
        let (rules, observer) = (self.rules, self.rules.form.observer);
        let is_unmet = |&index: &u32| {
            let clause = rules.clause(index);
            clause
                .body
                .iter()
                .all(|&atom| atom == observer || self.has(atom))
                && !self.meets(index)
        };
        rules.observes
            && (self
                .waiting
                .iter()
                .chain(rules.watched_clauses(observer))
                .any(is_unmet)
                || !rules
                    .implications(observer)
                    .iter()
                    .all(|&atom| self.has(atom)))
    }
}
