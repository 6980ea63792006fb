//! Carrying a refuted choice over to the other successors of the same `≥n`.
//!
//! The members of a *brood* are interchangeable until a choice is made about one. If a refutation
//! rests on no other choice about `y`, swapping `y` with any other such member turns it into a
//! refutation for that member. Without this, counting would search through their permutations.

use smallvec::SmallVec;

use super::Tableau;
use super::backjumping::Trace;
use super::graph::{Claim, Clash, FactId};
use super::node::NodeId;
use crate::dl::Atom;

/// How many facts are traced for one refutation.
const MAX_TRACE: usize = 1 << 16;

/// Reasons that hold alike for any pick of one node from each list.
struct Orbits {
    reasons: Vec<FactId>,
    nodes: SmallVec<[Vec<NodeId>; 2]>,
}

impl Tableau<'_> {
    /// Adds that `x`, and each node that can take its place in the reasons, has or lacks `atom`.
    pub(super) fn conclude(
        &mut self,
        x: NodeId,
        atom: Atom,
        holds: bool,
        reasons: &[FactId],
    ) -> Result<(), Clash> {
        let Some(Orbits { reasons, nodes }) = self.orbits(&[x], reasons) else {
            return self.graph.add_literal(x, atom, holds, reasons);
        };
        nodes[0]
            .iter()
            .try_for_each(|&y| self.graph.add_literal(y, atom, holds, &reasons))
    }

    /// Makes two nodes different, with all that can take their places in the reasons.
    pub(super) fn separate(&mut self, pair: [NodeId; 2], reasons: &[FactId]) -> Result<(), Clash> {
        let tag = self.graph.fresh_tag();
        let Some(Orbits { reasons, nodes }) = self.orbits(&pair, reasons) else {
            return pair
                .iter()
                .try_for_each(|&x| self.graph.add_tag(x, tag, reasons));
        };
        nodes
            .iter()
            .flatten()
            .try_for_each(|&x| self.graph.add_tag(x, tag, &reasons))
    }

    fn orbits(&mut self, subjects: &[NodeId], reasons: &[FactId]) -> Option<Orbits> {
        let (graph, individuals) = (&self.graph, self.rules.form.assertions.individual_count);
        let leader = &graph[*subjects.iter().find(|&&x| graph[x].brood.is_some())?];
        let is_member = |x: NodeId| {
            let node = &graph[x];
            node.parent == leader.parent
                && node.brood.is_some()
                && subjects
                    .iter()
                    .any(|&subject| graph[subject].brood == node.brood)
        };
        let member_above = |x: NodeId| {
            let mut path = std::iter::successors(Some(x), |&x| graph[x].parent);
            path.find(|&x| graph[x].depth <= leader.depth)
                .filter(|&x| is_member(x))
        };
        let outsiders = subjects.iter().filter(|&&x| !is_member(x));
        let mut singled_out: Vec<NodeId> = outsiders.filter_map(|&x| member_above(x)).collect();
        let reasons = graph.trace(reasons, MAX_TRACE, &mut self.seen, |fact| {
            let claim = graph.fact(fact).claim;
let members = claim.nodes().map(member_above);
// The NI rule names one node in particular, as a choice would.
let is_naming = matches!(claim, Claim::Equal(_, into) if graph[into].is_root && into.index() >= individuals);
 if members != [None, None] && !is_naming && !graph.reasons(fact).is_empty() {
                return Trace::Expand;
            }
            singled_out.extend(members.into_iter().flatten());
            Trace::Keep
        })?;
        singled_out.sort_unstable();
        let is_free = |x: NodeId| is_member(x) && singled_out.binary_search(&x).is_err();
        let orbit = |&x: &NodeId| {
            let Some(parent) = graph[x].parent.filter(|_| is_free(x)) else {
                return vec![x];
            };
            let siblings = graph.edges(parent).map(|edge| edge.to);
            let mut orbit = Vec::from_iter(
                siblings.filter(|&y| graph[y].brood == graph[x].brood && is_free(y)),
            );
            orbit.sort_unstable();
            orbit.dedup();
            orbit
        };
        let nodes: SmallVec<[_; 2]> = subjects.iter().map(orbit).collect();
        nodes
            .iter()
            .any(|orbit| orbit.len() > 1)
            .then_some(Orbits { reasons, nodes })
    }
}
