//! Data restrictions. They never reach beyond their node, so each node is checked on its own.
//!
//! A disjunction `≤n p.D ⊔ A` is *deferred*: no disjunct is chosen, and the node's values are
//! held to the limit for as long as they can be. A thousand such tests then cost one check.

use smallvec::SmallVec;

use super::Tableau;
use super::graph::{Clash, FactId, Task};
use super::node::{Choice, NodeId};
use super::propagation::Reasons;
use crate::dl::{Atom, DataRestriction, Meaning};
use crate::monitor::Stop;

pub(super) type Restrictions = SmallVec<[DataRestriction; 16]>;

/// The clause with this index ends in `limit ⊔ other`.
#[derive(Clone, Copy)]
struct Deferred {
    clause: u32,
    limit: DataRestriction,
    other: Atom,
}

impl Tableau<'_> {
    /// The data restrictions of `x`, from its atoms and from the choices made for keys.
    pub(super) fn data_facts(&self, x: NodeId) -> impl Iterator<Item = (DataRestriction, FactId)> {
        let node = &self.graph[x];
        let atoms = node
            .atoms
            .iter()
            .filter_map(|&atom| match self.rules.meaning(atom) {
                Meaning::Data(restriction) => Some((restriction, node.fact(atom)?)),
                _ => None,
            });
        atoms.chain(self.graph.keys.chosen(x))
    }

    /// All that the values of `x` are held to.
    pub(super) fn data_restrictions(&self, x: NodeId) -> Restrictions {
        let known = self.data_facts(x).map(|(restriction, _)| restriction);
        known
            .chain(self.deferred(x).map(|deferred| deferred.limit))
            .collect()
    }

    fn deferrable(&self, clause: u32) -> Option<Deferred> {
        let head @ &[first, second] = &self.rules.clause(clause).head[..] else {
            return None;
        };
        let (atom, limit) = self.rules.idle_limit(head)?;
        Some(Deferred {
            clause,
            limit,
            other: if atom == first { second } else { first },
        })
    }

    /// Takes over an open disjunction of `x`, if it is one to defer.
    pub(super) fn defer(&mut self, x: NodeId, clause: u32) -> bool {
        self.deferrable(clause)
            .inspect(|_| self.graph.queue(Task::Data).push(x))
            .is_some()
    }

    /// The disjunctions that `x` has passed and still does not meet.
    fn deferred(&self, x: NodeId) -> impl Iterator<Item = Deferred> {
        let node = &self.graph[x];
        let passed = node.choices[..node.next_choice as usize]
            .iter()
            .filter_map(|&choice| match choice {
                Choice::Disjunction(clause) => self.deferrable(clause),
                _ => None,
            });
        passed.filter(|deferred| {
            !self
                .rules
                .clause(deferred.clause)
                .head
                .iter()
                .any(|&atom| node.has(atom))
        })
    }

    /// Takes `x` off the queue if values meet its restrictions. Otherwise gives up a deferred
    /// limit of the conflict, or clashes if it has none.
    pub(super) fn check_data(&mut self, x: NodeId) -> Result<Result<(), Clash>, Stop> {
        self.stats.data_checks += 1;
        let is_alive = self.graph[x].is_alive();
        let conflict = if is_alive {
            self.solver.conflict(&self.data_restrictions(x))?
        } else {
            None
        };
        let Some(mut conflict) = conflict else {
            self.graph.queue(Task::Data).pop();
            return Ok(Ok(()));
        };
        conflict.sort_unstable();
        let mut is_known = vec![false; conflict.len()];
        let mut reasons = Reasons::new();
        for (restriction, fact) in self.data_facts(x) {
            if let Ok(index) = conflict.binary_search(&restriction) {
                is_known[index] = true;
                reasons.push(fact);
            }
        }
        let is_blamed = |deferred: &Deferred| {
            conflict
                .binary_search(&deferred.limit)
                .is_ok_and(|index| !is_known[index])
        };
        let blamed: Vec<Deferred> = self.deferred(x).filter(is_blamed).collect();
        let node = &self.graph[x];
        Ok(
            match (
                &blamed[..],
                blamed.iter().find(|deferred| !node.lacks(deferred.other)),
            ) {
                ([], _) => self.graph.clash(&reasons, None),
                ([only], _) => {
                    reasons.extend(
                        self.rules
                            .clause(only.clause)
                            .body
                            .iter()
                            .filter_map(|&atom| node.fact(atom)),
                    );
                    self.graph.add_atom(x, only.other, &reasons)
                }
                (_, Some(open)) => {
                    self.stats.disjunction_choices += 1;
                    self.graph.open_level();
                    self.graph.add_atom(x, open.other, &[])
                }
                (_, None) => blamed
                    .iter()
                    .try_for_each(|deferred| self.apply_clause(x, deferred.clause).map(drop)),
            },
        )
    }
}
