//! Questions about a node's neighbours, which several techniques ask.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{FactId, Graph};
use crate::dl::{Atom, Bound, Index, Role, Roles};
use crate::saturation::{Quota, Witness};
use crate::tableau::node::{NodeId, Tag};

/// A neighbour that a bound counts, and the facts by which it does: its edge and its filler.
#[derive(Clone, Copy, Debug)]
pub(in crate::tableau) struct Counted {
    pub node: NodeId,
    pub facts: [FactId; 2],
}

impl Graph {
    pub fn is_individual(&self, x: NodeId) -> bool {
        x.index() < self.individual_count
    }

    /// The individual that `x` is, or is a successor of.
    pub fn home(&self, x: NodeId) -> Option<NodeId> {
        Some(self[x].parent.unwrap_or(x)).filter(|&home| self.is_individual(home))
    }

    /// `x` and its ancestors, nearest first.
    pub fn path_up(&self, x: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(x), |&node| self[node].parent)
    }

    /// A node is merged into one of lower rank, which keeps the graph a forest.
    pub fn rank(&self, node: NodeId) -> (bool, NodeId) {
        (!self[node].is_root, node)
    }

    /// The roles by which `w` reaches its parent, sorted.
    pub fn roles_up(&self, w: NodeId) -> Roles {
        let edges = self[w]
            .edges
            .iter()
            .filter(|edge| Some(edge.to) == self[w].parent);
        let mut roles: Roles = edges.map(|edge| edge.role).collect();
        roles.sort_unstable();
        roles
    }

    /// The at-most restrictions of `x` that count neighbours by `role`.
    pub fn bounds_on(&self, rules: &Index, x: NodeId, role: Role) -> impl Iterator<Item = Bound> {
        let bounds = self[x].at_most.iter().map(|&atom| rules.bound(atom));
        bounds.filter(move |bound| rules.includes(role, bound.role))
    }

    /// The neighbours of `x` that `bound` counts, each once, by rank.
    pub fn counted(&self, rules: &Index, x: NodeId, bound: Bound) -> SmallVec<[Counted; 4]> {
        let edges = self[x]
            .edges
            .iter()
            .filter(|edge| rules.includes(edge.role, bound.role));
        let counted = edges
            .filter(|edge| self[edge.to].is_alive())
            .filter_map(|edge| {
                Some(Counted {
                    node: edge.to,
                    facts: [edge.fact, self[edge.to].fact(bound.filler)?],
                })
            });
        let mut counted: SmallVec<[Counted; 4]> = counted.collect();
        counted.sort_by_key(|one| self.rank(one.node));
        counted.dedup_by_key(|one| one.node);
        counted
    }

    /// The tag that most of these nodes have, and how many do.
    pub fn commonest_tag(&self, nodes: impl Iterator<Item = NodeId>) -> Option<(Tag, u32)> {
        let mut counts: FxHashMap<Tag, u32> = FxHashMap::default();
        for &(tag, _) in nodes.flat_map(|node| &self[node].tags) {
            *counts.entry(tag).or_default() += 1;
        }
        counts.into_iter().max_by_key(|&(tag, count)| (count, tag))
    }

    /// How the bounds of `x` would fare under another parent, as a witness without a label.
    ///
    /// Each at-most bound that `matters` gets a quota: how many neighbours it counts beside the parent,
    /// and which at-least atoms those are there for. The at-least atoms that are met only with the
    /// parent's help are wanted. One that is not met at all is left out, as `x` will yet make
    /// successors for it. So the summary of a node with work left can still change.
    pub fn summary(&self, rules: &Index, x: NodeId, matters: impl Fn(Bound) -> bool) -> Witness {
        let node = &self[x];
        let own = |bound: Bound| {
            let mut counted = self.counted(rules, x, bound);
            counted.retain(|one| Some(one.node) != node.parent);
            counted
        };
        let is_counted = |y: NodeId, bound: Bound| {
            let mut edges = self.edges_between(x, y);
            edges.any(|edge| rules.includes(edge.role, bound.role)) && self[y].has(bound.filler)
        };
        let bounds = node.at_most.iter().map(|&atom| rules.bound(atom));
        let quotas = bounds.filter(|&bound| matters(bound)).map(|bound| {
            let own = own(bound);
            let is_served = |&atom: &Atom| {
                own.iter()
                    .any(|one| is_counted(one.node, rules.bound(atom)))
            };
            // A parent can replace other neighbours, but not a loop.
            let serves = own.iter().all(|one| one.node != x);
            let serves = serves.then(|| node.at_least.iter().copied().filter(is_served).collect());
            Quota {
                bound,
                used: own.len() as u32,
                serves,
            }
        });
        let up = self.roles_up(x);
        let needs_parent = |&atom: &Atom| {
            let bound = rules.bound(atom);
            up.iter().any(|&role| rules.includes(role, bound.role))
                && node.parent.is_some_and(|v| self[v].has(bound.filler))
                && own(bound).len() < bound.n as usize
        };
        Witness {
            quotas: quotas.collect(),
            wants: node.at_least.iter().copied().filter(needs_parent).collect(),
            ..Witness::default()
        }
    }
}
