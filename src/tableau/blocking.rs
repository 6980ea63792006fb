//! Blocking: stopping at a node whose place in the model an earlier node can take.
//!
//! Conditions B1 to B8 are those of Horrocks and Sattler 2001, "Optimised reasoning for SHIQ".
//! `w` is the blocked node, `v` its parent, and `w'` the blocker. The departures:
//!
//! - `w'` may be any earlier node that is not blocked, not only an ancestor.
//! - States of role automata are atoms with universals, so B2 covers chains and transitivity.
//! - There is no choose rule: a node lacks the fillers that it does not have. So `w'` must not
//!   bring a filler that `v` counts and `w` lacks.
//! - A block must not join two nodes that already have an edge, where that could make a loop or
//!   break a disjointness. The NI rule sees to it that no root counts a node that may be copied.
//!
//! While the graph grows, findings are only hints. [`Tableau::validate`] checks them all at the end.

use smallvec::SmallVec;

use super::graph::Heading;
use super::node::{Blocker, NodeId, Status};
use super::{Blocking, Tableau};
use crate::dl::{Atom, Bound, Role, Roles};
use crate::saturation::{Quota, Witness};

/// All ancestors are looked at to this depth. Below it that is done ever more rarely, so that a
/// long path stays cheap, yet often enough for every endless path to be found blocked.
const SHALLOW: u32 = 32;

/// Atoms that a node and its parent would need for a block to hold.
pub(super) type Missing = SmallVec<[(NodeId, Atom); 8]>;

impl Tableau<'_> {
    /// Whether `x` or an ancestor of it seems to be blocked.
    pub(super) fn is_blocked(&mut self, x: NodeId) -> bool {
        let depth = self.graph[x].depth;
        let is_due = depth <= SHALLOW || depth.trailing_zeros() + 3 >= depth.ilog2();
        let path = std::iter::successors(Some(x), |&node| self.graph[node].parent);
        let path: SmallVec<[NodeId; 32]> = path.take(if is_due { usize::MAX } else { 4 }).collect();
        for (index, &w) in path.iter().enumerate().rev() {
            if self.graph[w].parent.is_none() {
                continue;
            }
            let blocker = match self.graph[w].status.blocker {
                Blocker::None if index > 0 && self.is_as_checked(w) => Blocker::None,
                old if self.seems_to_block(w, old) => old,
                _ => self.find_blocker(w),
            };
            self.set_blocker(w, blocker);
            if blocker != Blocker::None {
                for &hidden in &path[..index] {
                    self.graph.set_status(
                        hidden,
                        Status {
                            is_hidden: true,
                            ..self.graph[hidden].status
                        },
                    );
                }
                return true;
            }
        }
        false
    }

    pub(super) fn set_blocker(&mut self, w: NodeId, blocker: Blocker) {
        let (node, checked) = (&self.graph[w], self.graph.frontier());
        if blocker != node.status.blocker || node.status.checked == 0 {
            match blocker {
                Blocker::None => {}
                Blocker::Copy(_) if self.blocking == Blocking::Pairwise => {
                    self.stats.pairwise_blocks += 1
                }
                Blocker::Copy(_) => self.stats.a_blocks += 1,
                Blocker::Cycle(_) => self.stats.c_blocks += 1,
                Blocker::Saturated(_) => self.stats.saturation_hits += 1,
                Blocker::Cached(_) => self.stats.cache_hits += 1,
            }
        } else if blocker == Blocker::None && !node.status.is_hidden && self.is_as_checked(w) {
            return;
        }
        self.graph.set_status(
            w,
            Status {
                blocker,
                is_hidden: false,
                checked,
            },
        );
    }

    /// Whether `w` and its parent's label are as they were when its status was found.
    fn is_as_checked(&self, w: NodeId) -> bool {
        let (node, since) = (&self.graph[w], self.graph[w].status.checked);
        node.is_unchanged(since)
            && (node.parent).is_none_or(|v| self.graph[v].has_same_label(since))
    }

    /// A quick guess at [`Self::still_blocks`], which overlooks changes around the blocker.
    fn seems_to_block(&self, w: NodeId, blocker: Blocker) -> bool {
        if let Blocker::Copy(other) | Blocker::Cycle(other) = blocker
            && self.blocking == Blocking::Optimised
            && self.may_block(other, w)
            && self.is_as_checked(w)
            && self.graph[other].is_unchanged(self.graph[w].status.checked)
        {
            return true;
        }
        self.still_blocks(w, blocker)
    }

    /// Whether the blocker can take the place of `w` in the graph as it is.
    pub(super) fn still_blocks(&self, w: NodeId, blocker: Blocker) -> bool {
        let node = &self.graph[w];
        let Some(parent) = node.parent.map(|v| &self.graph[v]) else {
            return false;
        };
        match blocker {
            Blocker::None => false,
            Blocker::Copy(other) | Blocker::Cycle(other) => {
                self.may_block(other, w) && self.blocks(other, w) == blocker
            }
            // A witness never changes, so whether it fits depends on `w` and its parent alone.
            Blocker::Saturated(_) | Blocker::Cached(_) => {
                self.is_usable(w, blocker)
                    && self.witness(blocker).is_some_and(|witness| {
                        // More atoms on the parent can upset only counts.
                        let counts = !parent.at_most.is_empty() || !witness.quotas.is_empty();
                        let since = node.status.checked;
                        node.is_unchanged(since) && (!counts || parent.has_same_label(since))
                            || self
                                .fit(w, witness)
                                .is_some_and(|missing| missing.is_empty())
                    })
            }
        }
    }

    pub(super) fn may_block(&self, other: NodeId, w: NodeId) -> bool {
        let node = &self.graph[other];
        other < w && !node.is_root && node.is_alive() && node.is_awake && !node.status.is_blocked()
    }

    fn find_blocker(&self, w: NodeId) -> Blocker {
        let blocks = |other| self.may_block(other, w).then(|| self.blocks(other, w));
        let is_block = |blocker: &Blocker| *blocker != Blocker::None;
        let anchor = self.graph[w].anchor;
        let ancestors = std::iter::successors(self.graph[w].parent, |&x| self.graph[x].parent);
        let found = match self.blocking {
            Blocking::Optimised => {
                // The search ends only if every ancestor gets its chance.
                let (filed, are_all) = self.graph.blockers(Heading::Anchor(anchor));
                let ancestors = ancestors
                    .take_while(|_| !are_all)
                    .filter(|&x| self.graph[x].anchor == anchor);
                filed.chain(ancestors).filter_map(blocks).find(is_block)
            }
            Blocking::Pairwise => ancestors.filter_map(blocks).find(is_block),
        };
        found.unwrap_or_default()
    }

    fn blocks(&self, other: NodeId, w: NodeId) -> Blocker {
        match self.blocking {
            Blocking::Pairwise if self.is_same_pair(other, w) => Blocker::Copy(other),
            Blocking::Pairwise => Blocker::None,
            Blocking::Optimised => self
                .could_block(other, w, false)
                .map_or(Blocker::None, |found| found.0),
        }
    }

    /// L(w) = L(w'), L(v) = L(v'), and L(v, w) = L(v', w')
    fn is_same_pair(&self, other: NodeId, w: NodeId) -> bool {
        let (Some(v), Some(other_v)) = (self.graph[w].parent, self.graph[other].parent) else {
            return false;
        };
        let is_same = |x: NodeId, y: NodeId| {
            self.graph[x].atoms.len() == self.graph[y].atoms.len() && self.is_subset(x, y)
        };
        is_same(w, other) && is_same(v, other_v) && self.roles_up(w) == self.roles_up(other)
    }

    fn is_subset(&self, x: NodeId, y: NodeId) -> bool {
        let (small, large) = (&self.graph[x], &self.graph[y]);
        small.atoms.len() <= large.atoms.len()
            && small.atoms.iter().rev().all(|&atom| large.has(atom))
    }

    /// The roles by which `w` reaches its parent, sorted.
    pub(super) fn roles_up(&self, w: NodeId) -> Roles {
        let edges = self.graph[w]
            .edges
            .iter()
            .filter(|edge| Some(edge.to) == self.graph[w].parent);
        let mut roles: Roles = edges.map(|edge| edge.role).collect();
        roles.sort_unstable();
        roles
    }

    /// The block that `other` puts on `w`, or with `hopefully`, would put on it given the missing atoms.
    pub(super) fn could_block(
        &self,
        other: NodeId,
        w: NodeId,
        hopefully: bool,
    ) -> Option<(Blocker, Missing)> {
        let (graph, rules) = (&self.graph, self.rules);
        let (v, blocker) = (graph[w].parent?, &graph[other]);
        // B1, B5: L(w) ⊆ L(w')
        if !self.is_subset(w, other) || self.would_put_off(other, w) {
            return None;
        }
        // B2, B6: v has what the universals of w' send up
        let up = self.roles_up(w);
        let demands = up.iter().flat_map(|&role| {
            blocker
                .senders
                .iter()
                .flat_map(move |s| rules.sent(s.0, role))
        });
        let missing = self.missing(w, &up, demands, |atom| blocker.has(atom), hopefully)?;
        if graph[v].is_root
            && blocker.parent != Some(v)
            && graph.edges_between(other, v).next().is_some()
        {
            return None;
        }
        // B3, B4: a copy of w' meets its bounds with v for a parent
        let has = |atom| graph[v].has(atom);
        let counts_v = |bound: Bound| {
            up.iter().any(|&role| rules.includes(role, bound.role)) && has(bound.filler)
        };
        let summary = self.summary(other, counts_v);
        if summary.counts_allow(rules, &up, has) {
            return Some((Blocker::Copy(other), missing));
        }
        // B7: w' does not count v. B8: v does not need w to differ from another neighbour.
        let mut bounds = graph[v].at_least.iter().map(|&atom| rules.bound(atom));
        let needs_w = |bound: Bound| {
            bound.n > 1
                && up
                    .iter()
                    .any(|role| rules.includes(role.inverse(), bound.role))
                && graph[w].has(bound.filler)
        };
        let is_safe = !up.iter().any(|&role| rules.needs_tree_shape(role));
        (summary.quotas.is_empty() && is_safe && !bounds.any(needs_w))
            .then_some((Blocker::Cycle(other), missing))
    }

    /// What must be added for a stand-in to replace `w`: its demands to the parent, and to `w` those
    /// of its atoms that the parent counts. `None` if one is refuted, or is missing without `hopefully`.
    pub(super) fn missing(
        &self,
        w: NodeId,
        up: &[Role],
        demands: impl Iterator<Item = Atom>,
        stand_in_has: impl Fn(Atom) -> bool,
        hopefully: bool,
    ) -> Option<Missing> {
        let v = self.graph[w].parent?;
        let counted = up
            .iter()
            .flat_map(|role| self.bounds_on(v, role.inverse()))
            .map(|bound| bound.filler);
        let needed = demands
            .map(|atom| (v, atom))
            .chain(counted.filter(|&a| stand_in_has(a)).map(|a| (w, a)));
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

    /// How the bounds of `x` depend on its parent, as a witness without a label. Only the at-most
    /// restrictions that `matters` accepts get a quota.
    pub(super) fn summary(&self, x: NodeId, matters: impl Fn(Bound) -> bool) -> Witness {
        let (node, rules) = (&self.graph[x], self.rules);
        let own = |bound: Bound| {
            let mut counted = self.counted(x, bound);
            counted.retain(|one| Some(one.node) != node.parent);
            counted
        };
        let is_counted = |y: NodeId, bound: Bound| {
            self.graph
                .edges_between(x, y)
                .any(|edge| rules.includes(edge.role, bound.role))
                && self.graph[y].has(bound.filler)
        };
        let bounds = node.at_most.iter().map(|&atom| rules.bound(atom));
        let quotas = bounds.filter(|&bound| matters(bound)).map(|bound| {
            let own = own(bound);
            let is_served = |&atom: &Atom| {
                own.iter()
                    .any(|one| is_counted(one.node, rules.bound(atom)))
            };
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
                && node.parent.is_some_and(|v| self.graph[v].has(bound.filler))
                && own(bound).len() < bound.n as usize
        };
        let wants = node.at_least.iter().copied().filter(needs_parent).collect();
        Witness {
            label: Box::default(),
            quotas: quotas.collect(),
            wants,
        }
    }
}
