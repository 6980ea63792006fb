//! Carrying a refuted choice over to the other successors of the same `≥n`.
//!
//! The members of a *brood* are interchangeable until a choice is made about one. If a refutation
//! rests on no other choice about `y`, swapping `y` with any other such member turns it into a
//! refutation for that member. Without this, counting would search through their permutations.
//!
//! To be swapped, the reasons are traced back to facts that are not about the members. That would
//! hide from a lemma that a node's place in the tree was used, so each node that they still speak
//! of brings the fact of its *origin*.

use smallvec::SmallVec;

use super::Tableau;
use super::backjumping::Trace;
use super::graph::{Claim, Clash, FactId, Graph};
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
        self.for_orbits(&[x], reasons, |graph, y, reasons| {
            graph.add_literal(y, atom, holds, reasons)
        })
    }

    /// Makes two nodes different, with all that can take their places in the reasons.
    pub(super) fn separate(&mut self, pair: [NodeId; 2], reasons: &[FactId]) -> Result<(), Clash> {
        let tag = self.graph.fresh_tag();
        self.for_orbits(&pair, reasons, |graph, x, reasons| {
            graph.add_tag(x, tag, reasons)
        })
    }

    fn for_orbits(
        &mut self,
        subjects: &[NodeId],
        reasons: &[FactId],
        add: impl Fn(&mut Graph, NodeId, &[FactId]) -> Result<(), Clash>,
    ) -> Result<(), Clash> {
        let Some(Orbits { mut reasons, nodes }) = self.orbits(subjects, reasons) else {
            return subjects
                .iter()
                .try_for_each(|&x| add(&mut self.graph, x, reasons));
        };
        let shared = reasons.len();
        nodes.into_iter().flatten().try_for_each(|x| {
            reasons.truncate(shared);
            reasons.extend(self.graph[x].brood_fact());
            add(&mut self.graph, x, &reasons)
        })
    }

    fn orbits(&mut self, subjects: &[NodeId], reasons: &[FactId]) -> Option<Orbits> {
        let (graph, individuals) = (&self.graph, self.rules.form.assertions.individual_count);
        let leader = subjects.iter().find(|&&x| graph[x].brood.is_some());
        let leader = &graph[*leader.filter(|_| self.learns)?];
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
        // The reasons would no longer show what was known of a subject below a member.
        if subjects
            .iter()
            .any(|&x| member_above(x).is_some_and(|member| member != x))
        {
            return None;
        }
        let mut singled_out: Vec<NodeId> = Vec::new();
        let mut origins = Vec::new();
        let mut reasons = graph.trace(reasons, MAX_TRACE, &mut self.seen, |fact| {
            let claim = graph.fact(fact).claim;
            let members = claim.nodes().map(member_above);
            let may_be_swapped = match claim {
                // The NI rule names one node in particular, as a choice would.
                Claim::Equal(_, into) if graph[into].is_root && into.index() >= individuals => {
                    false
                }
                // A tag speaks of the other nodes that have it too, wherever it has been merged to.
                Claim::Tagged(..) => true,
                _ => members != [None, None],
            };
            if may_be_swapped && !graph.reasons(fact).is_empty() {
                return Trace::Expand;
            }
            singled_out.extend(members.into_iter().flatten());
            for (x, member) in claim.nodes().into_iter().zip(members) {
                let first_edge = || member.and(graph[x].edges.first()).map(|edge| edge.fact);
                origins.extend(graph[x].brood_fact().or_else(first_edge));
            }
            Trace::Keep
        })?;
        reasons.append(&mut origins);
        reasons.sort_unstable();
        reasons.dedup();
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
