//! How many successors a context's links stand for, and what they use of its at-most atoms.

use smallvec::SmallVec;

use super::network::{ContextId, EdgeId, Edges, Link};
use super::witness::{Quota, Witness};
use crate::dl::{Atom, Bound, Index, Meaning};

/// A context with more links is not searched for spare successors, which takes cubic time.
const MAX_LINKS: usize = 64;

/// Different successors, all alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct Successors {
    pub edge: EdgeId,
    pub count: u32,
    pub target: ContextId,
}

/// One entry for each link that leads others, with as many successors as its atom asks for.
pub(super) fn successors(rules: &Index, links: &[Link]) -> Box<[Successors]> {
    let leaders = links.iter().filter(|link| link.is_leader());
    let successors = leaders.map(|link| Successors {
        edge: link.edge,
        count: rules.bound(link.at_least).n,
        target: link.target,
    });
    successors.collect()
}

/// The finished labels, for counting in them.
#[derive(Clone, Copy)]
pub(super) struct Census<'a> {
    pub rules: &'a Index,
    pub edges: &'a Edges,
    pub witnesses: &'a [Witness],
}

impl Census<'_> {
    fn counts(self, bound: Bound, edge: EdgeId, target: ContextId) -> bool {
        let is_below = |&role: &_| self.rules.includes(role, bound.role);
        self.edges.roles(edge).iter().any(is_below)
            && self.witnesses[target as usize].has(bound.filler)
    }

    fn total(self, bound: Bound, successors: &[Successors]) -> u32 {
        let counted = successors
            .iter()
            .filter(|it| self.counts(bound, it.edge, it.target));
        counted.fold(0, |sum, it| sum.saturating_add(it.count))
    }

    /// The quotas of a context. If one is overdrawn, spare successors are first left out.
    pub fn quotas(self, id: usize, links: &[Link], successors: &mut [Successors]) -> Box<[Quota]> {
        let (rules, witness) = (self.rules, &self.witnesses[id]);
        let (mut at_least, mut at_most, mut loops) = (Vec::new(), Vec::new(), Vec::new());
        for &atom in &witness.label {
            match rules.meaning(atom) {
                Meaning::AtLeast(bound) => at_least.push((atom, bound)),
                Meaning::AtMost(bound) => at_most.push(bound),
                Meaning::Loop(role) => loops.extend([role, role.inverse()]),
                _ => {}
            }
        }
        let is_overdrawn = |&bound: &Bound| self.total(bound, successors) > bound.n;
        // The path to a goal may run through a successor that no at-least atom needs.
        let may_spare = links.len() <= MAX_LINKS && rules.form.goals.is_empty();
        let spares = may_spare && at_most.iter().any(is_overdrawn);
        if spares {
            self.leave_out_spares(&at_least, successors);
        }
        let quota = |&bound: &Bound| {
            let counted = links
                .iter()
                .filter(|it| self.counts(bound, it.edge, it.target));
            // Once some are left out, a successor may be needed for any atom that it meets.
            let serves: SmallVec<_> = if spares {
                let meets = |own| {
                    counted
                        .clone()
                        .any(|it| self.counts(own, it.edge, it.target))
                };
                let met = at_least.iter().filter(|it| meets(it.1));
                met.map(|it| it.0).collect()
            } else {
                counted.map(|link| link.at_least).collect()
            };
            let counts_itself = witness.has(bound.filler)
                && loops.iter().any(|&role| rules.includes(role, bound.role));
            Quota {
                bound,
                used: self
                    .total(bound, successors)
                    .saturating_add(counts_itself.into()),
                serves: (!counts_itself).then_some(serves),
            }
        };
        at_most.iter().map(quota).collect()
    }

    /// Lowers each count as far as every at-least atom stays met. A joint that connects exactly two
    /// bones, a femur and a tibia, needs no two further bones. Plain successors go first, since
    /// they meet the fewest other atoms.
    fn leave_out_spares(self, at_least: &[(Atom, Bound)], successors: &mut [Successors]) {
        successors.sort_by_key(|it| self.witnesses[it.target as usize].label.len());
        for index in 0..successors.len() {
            let Successors { edge, target, .. } = successors[index];
            let met = at_least.iter().filter(|it| self.counts(it.1, edge, target));
            let surpluses = met.map(|it| self.total(it.1, successors).saturating_sub(it.1.n));
            let spare = surpluses.min().unwrap_or(0);
            successors[index].count = successors[index].count.saturating_sub(spare);
        }
    }
}
