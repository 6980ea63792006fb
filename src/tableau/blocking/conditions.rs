//! When one node blocks another: conditions B1 to B8 of Horrocks and Sattler 2001, "Optimised
//! reasoning for SHIQ". They read the graph as it is, and nothing that was found before.
//!
//! In an *a-block* the model has, in place of `w`, a fresh copy of `w'` and of all below it. In a
//! *c-block* the edge from `v` leads to `w'` itself. A copy has another parent than `w'` has, so its
//! counts may differ (B3, B4). `w'` itself keeps its parent and gains a neighbour (B7, B8).
//!
//! The departures from the paper:
//!
//! - `w'` may be any earlier node that is not blocked, not only an ancestor.
//! - States of role automata are atoms with universals, so B2 covers chains and transitivity.
//! - There is no choose rule: a node lacks the fillers that it does not have. So `w'` must not
//!   bring a filler that `v` counts and `w` lacks.
//! - In a copy, `v` may replace the successors that a full at-most restriction counts.
//! - A block must not join two nodes that already have an edge, where that could make a loop or
//!   break a disjointness. The NI rule sees to it that no root counts a node that may be copied.

use smallvec::SmallVec;

use super::Blocks;
use crate::dl::{Atom, Bound, Role};
use crate::tableau::detours::would_put_off;
use crate::tableau::knowledge::Blocking;
use crate::tableau::node::{Blocker, NodeId};

/// Atoms that a node and its parent would need for a block to hold.
pub(in crate::tableau) type Missing = SmallVec<[(NodeId, Atom); 8]>;

impl Blocks<'_> {
    /// Only an earlier node with a place of its own in the model blocks. So blocks never go round in a
    /// circle, and a blocker's constraints are met by the time that the search ends.
    pub fn may_block(&self, other: NodeId, w: NodeId) -> bool {
        let node = &self.graph[other];
        other < w && !node.is_root && node.is_alive() && node.is_awake && !node.status.is_blocked()
    }

    /// The block that `other` puts on `w`, if any.
    pub(super) fn block_by(&self, other: NodeId, w: NodeId) -> Blocker {
        match self.knowledge.blocking {
            _ if !self.may_block(other, w) => Blocker::None,
            Blocking::Pairwise if self.is_same_pair(other, w) => Blocker::Copy(other),
            Blocking::Pairwise => Blocker::None,
            Blocking::Optimised => self.could_block(other, w, false).unwrap_or_default().0,
        }
    }

    /// Pairwise blocking: L(w) = L(w'), L(v) = L(v'), and L(v, w) = L(v', w')
    fn is_same_pair(&self, other: NodeId, w: NodeId) -> bool {
        let graph = &*self.graph;
        let (Some(v), Some(other_v)) = (graph[w].parent, graph[other].parent) else {
            return false;
        };
        let is_same = |x: NodeId, y: NodeId| {
            graph[x].atoms.len() == graph[y].atoms.len() && self.is_subset(x, y)
        };
        is_same(w, other) && is_same(v, other_v) && graph.roles_up(w) == graph.roles_up(other)
    }

    /// L(x) ⊆ L(y). The latest atoms are the most particular, so they are tried first.
    fn is_subset(&self, x: NodeId, y: NodeId) -> bool {
        let (small, large) = (&self.graph[x], &self.graph[y]);
        small.atoms.len() <= large.atoms.len()
            && small.atoms.iter().rev().all(|&atom| large.has(atom))
    }

    /// The a-block or else the c-block that `other` puts on `w`, or with `hopefully`, would put on it
    /// given the missing atoms. [`Self::may_block`] must hold.
    pub fn could_block(
        &self,
        other: NodeId,
        w: NodeId,
        hopefully: bool,
    ) -> Option<(Blocker, Missing)> {
        let (graph, rules) = (&*self.graph, self.rules);
        let (v, blocker) = (graph[w].parent?, &graph[other]);
        // B1, B5: L(w) ⊆ L(w')
        if !self.is_subset(w, other) || would_put_off(rules, blocker, &graph[w]) {
            return None;
        }
        // B2, B6: A ∈ L(w'), A ⊑ ∀S.B, S(w, v)  ⇒  B ∈ L(v)
        let up = graph.roles_up(w);
        let sent = |&role: &Role| {
            blocker
                .senders
                .iter()
                .flat_map(move |sender| rules.sent(sender.0, role))
        };
        let demands = up.iter().flat_map(sent);
        let missing = self.missing(w, &up, demands, |atom| blocker.has(atom), hopefully)?;
        // A copy keeps the edges of w' to roots, so one to v would be a second edge between the two.
        if graph[v].is_root
            && blocker.parent != Some(v)
            && graph.edges_between(other, v).next().is_some()
        {
            return None;
        }
        // B3: ≤n S.A ∈ L(w'), S(w, v), A ∈ L(v)  ⇒  w' has fewer than n such neighbours of its own
        // B4: ≥n S.A ∈ L(w')  ⇒  w' has n such neighbours of its own, or S(w, v) and A ∈ L(v)
        let has = |atom| graph[v].has(atom);
        let counts_v = |bound: Bound| {
            up.iter().any(|&role| rules.includes(role, bound.role)) && has(bound.filler)
        };
        let summary = graph.summary(rules, other, counts_v);
        if summary.counts_allow(rules, &up, has) {
            return Some((Blocker::Copy(other), missing));
        }
        // B7: ≤n S.A ∈ L(w'), S(w, v)  ⇒  A ∉ L(v)
        let is_uncounted = summary.quotas.is_empty();
        // B8: ≥n S.A ∈ L(v), n > 1, S(v, w)  ⇒  A ∉ L(w), as w' may be another neighbour of v already
        let needs_w = |bound: Bound| {
            bound.n > 1
                && up
                    .iter()
                    .any(|role| rules.includes(role.inverse(), bound.role))
                && graph[w].has(bound.filler)
        };
        let mut bounds = graph[v].at_least.iter().map(|&atom| rules.bound(atom));
        // For the same reason the edge may become a loop, or lie along another.
        let may_coincide = !up.iter().any(|&role| rules.needs_tree_shape(role));
        (is_uncounted && may_coincide && !bounds.any(needs_w))
            .then_some((Blocker::Cycle(other), missing))
    }

    /// What must be added for a stand-in to replace `w`, which reaches its parent by the roles `up`.
    /// `None` if one of those atoms is refuted, or is missing without `hopefully`.
    ///
    /// The parent needs the stand-in's demands. And as the parent's at-most restrictions were checked
    /// against `w`, that needs each atom of the stand-in which they count.
    pub fn missing(
        &self,
        w: NodeId,
        up: &[Role],
        demands: impl Iterator<Item = Atom>,
        stand_in_has: impl Fn(Atom) -> bool,
        hopefully: bool,
    ) -> Option<Missing> {
        let v = self.graph[w].parent?;
        let bounds = up
            .iter()
            .flat_map(|role| self.graph.bounds_on(self.rules, v, role.inverse()));
        let counted = bounds
            .map(|bound| bound.filler)
            .filter(|&atom| stand_in_has(atom));
        let needed = demands
            .map(|atom| (v, atom))
            .chain(counted.map(|atom| (w, atom)));
        let mut missing = Missing::new();
        for (node, atom) in needed {
            match self.graph[node].literals.get(&atom) {
                Some(literal) if literal.holds() => {}
                None if hopefully && atom != Atom::BOTTOM => missing.push((node, atom)),
                _ => return None,
            }
        }
        Some(missing)
    }
}
