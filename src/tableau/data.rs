//! Data restrictions. They never reach beyond their node, so each node is checked on its own.
//!
//! A disjunction `≤n p.D ⊔ A` is *deferred*: no disjunct is chosen, and the node's values are
//! held to the limit for as long as they can be. A thousand such tests then cost one check.

use smallvec::SmallVec;

use super::graph::{Clash, Graph, Task};
use super::node::{Choice, FactId, NodeId, Reasons};
use super::thresholds::Thresholds;
use crate::datatypes::Solver;
use crate::dl::{Atom, DataRestriction, Index, Meaning};
use crate::monitor::Stop;
use crate::stats::Stats;

pub(super) type Restrictions = SmallVec<[DataRestriction; 16]>;

/// The clause with this index ends in `limit ⊔ other`.
#[derive(Clone, Copy)]
struct Deferred {
    clause: u32,
    limit: DataRestriction,
    other: Atom,
}

/// What the reasoning on data values and keys may touch.
pub(super) struct Values<'t, 'a> {
    pub graph: &'t mut Graph,
    pub solver: &'t mut Solver<'a>,
    pub stats: &'t mut Stats,
    pub rules: &'t Index,
    pub thresholds: &'t Thresholds,
}

fn deferrable(rules: &Index, clause: u32) -> Option<Deferred> {
    let head @ &[first, second] = &rules.clause(clause).head[..] else {
        return None;
    };
    let (atom, limit) = rules.idle_limit(head)?;
    Some(Deferred {
        clause,
        limit,
        other: if atom == first { second } else { first },
    })
}

/// Takes over an open disjunction of `x`, if it is one to defer.
pub(super) fn defer(rules: &Index, graph: &mut Graph, x: NodeId, clause: u32) -> bool {
    deferrable(rules, clause)
        .inspect(|_| graph.queue(Task::Data).push(x))
        .is_some()
}

impl Values<'_, '_> {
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

    /// The disjunctions that `x` has passed and still does not meet.
    fn deferred(&self, x: NodeId) -> impl Iterator<Item = Deferred> {
        let node = &self.graph[x];
        let passed = node.choices[..node.next_choice as usize]
            .iter()
            .filter_map(|&choice| match choice {
                Choice::Disjunction(clause) => deferrable(self.rules, clause),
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
    ///
    /// To give up `≤n p.D` of `≤n p.D ⊔ A` is to add `A`. That follows if the conflict has one deferred
    /// limit, and is a choice if it has several. Once every such `A` is refuted, the limits are facts.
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
                (_, None) => blamed.iter().try_for_each(|deferred| {
                    self.graph
                        .apply_clause(self.rules, x, deferred.clause)
                        .map(drop)
                }),
            },
        )
    }
}
