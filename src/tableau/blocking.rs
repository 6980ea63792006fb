//! Blocking: stopping at a node whose place in the model something else can take.
//!
//! Throughout, `w` is the blocked node, `v` its parent, and `w'` (`other`) the blocker. `conditions`
//! says when a block holds. This file finds blocks while the graph grows, and keeps each finding in
//! the node's [`Status`].
//!
//! A finding is only a hint. The graph goes on changing around it, and nothing tells a blocked node
//! that it has. A stale hint can only put work off, since `validation` checks every block before a
//! graph counts as a model, and gives the nodes that are no longer blocked their turn.

mod conditions;

use smallvec::SmallVec;

pub(super) use self::conditions::Missing;
use super::base::Base;
use super::graph::{Graph, Heading};
use super::knowledge::{Blocking, Knowledge};
use super::node::{Blocker, NodeId, Status};
use super::ties::Cuts;
use crate::dl::{Atom, Index};
use crate::stats::Stats;

/// What blocking may touch. In the graph it sets statuses and schedules nodes, and `reuse` adds what
/// the saturation has derived. It makes no node and no choice.
pub(super) struct Blocks<'t> {
    pub graph: &'t mut Graph,
    pub stats: &'t mut Stats,
    /// The key of the node that `reuse` is looking up.
    pub key: &'t mut Vec<Atom>,
    pub rules: &'t Index,
    pub knowledge: &'t Knowledge,
    pub base: &'t Base,
    pub cuts: &'t Cuts,
}

impl Blocks<'_> {
    /// Whether `x` or an ancestor of it seems to be blocked. Updates their statuses, from the top down.
    ///
    /// An ancestor can become blocked after its successors were made, by what they sent up. So an
    /// endless path is cut only if its ancestors are looked at again. Doing that for every node would
    /// make a long path quadratic, and [`Self::lookback`] does it just often enough.
    pub fn is_blocked(&mut self, x: NodeId) -> bool {
        let path = self
            .graph
            .path_up(x)
            .take(self.lookback(self.graph[x].depth));
        let path: SmallVec<[NodeId; 32]> = path.collect();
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
                    let status = Status {
                        is_hidden: true,
                        ..self.graph[hidden].status
                    };
                    self.graph.set_status(hidden, status);
                }
                return true;
            }
        }
        false
    }

    /// How many nodes of the path up from this depth are looked at.
    ///
    /// Between the depths `2^k` and `2^(k+1)`, all are at the multiples of `2^(k - sweeps)`. With 3
    /// sweeps that is at 64, 72, 80, …, 128, 144, … An endless path passes such depths without end,
    /// which is all that termination needs.
    fn lookback(&self, depth: u32) -> usize {
        let limits = &self.knowledge.thresholds;
        let is_sweep =
            depth <= limits.shallow || depth.trailing_zeros() + limits.sweeps >= depth.ilog2();
        if is_sweep { usize::MAX } else { limits.nearest }
    }

    /// Records a finding that has just been made, and counts it if it is new.
    pub fn set_blocker(&mut self, w: NodeId, blocker: Blocker) {
        let old = self.graph[w].status;
        if blocker != old.blocker || old.checked == 0 {
            match blocker {
                Blocker::None => {}
                Blocker::Copy(_) if self.knowledge.blocking == Blocking::Pairwise => {
                    self.stats.pairwise_blocks += 1
                }
                Blocker::Copy(_) => self.stats.a_blocks += 1,
                Blocker::Cycle(_) => self.stats.c_blocks += 1,
                Blocker::Saturated(_) => self.stats.saturation_hits += 1,
                Blocker::Cached(_) => self.stats.cache_hits += 1,
            }
        } else if blocker == Blocker::None && !old.is_hidden && self.is_as_checked(w) {
            // Saying so again would only lengthen the trail.
            return;
        }
        let checked = self.graph.frontier();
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

    /// A quick guess at [`Self::holds`], which overlooks changes around the blocker.
    fn seems_to_block(&self, w: NodeId, blocker: Blocker) -> bool {
        if let Blocker::Copy(other) | Blocker::Cycle(other) = blocker
            && self.knowledge.blocking == Blocking::Optimised
            && self.may_block(other, w)
            && self.is_as_checked(w)
            && self.graph[other].is_unchanged(self.graph[w].status.checked)
        {
            return true;
        }
        self.holds(w, blocker)
    }

    /// Whether the blocker in the status of `w` can take its place, in the graph as it is.
    pub fn holds(&self, w: NodeId, blocker: Blocker) -> bool {
        match blocker {
            Blocker::None => false,
            Blocker::Copy(other) | Blocker::Cycle(other) => self.block_by(other, w) == blocker,
            Blocker::Saturated(_) | Blocker::Cached(_) => self.witness_holds(w, blocker),
        }
    }

    /// The first node that blocks `w`, among those that were made for the same filler.
    fn find_blocker(&self, w: NodeId) -> Blocker {
        let block = |other| Some(self.block_by(other, w)).filter(|it| *it != Blocker::None);
        let (anchor, mut ancestors) = (self.graph[w].anchor, self.graph.path_up(w).skip(1));
        let found = match self.knowledge.blocking {
            Blocking::Optimised => {
                let limit = self.knowledge.thresholds.blockers;
                let (filed, are_all) = self.graph.blockers(Heading::Anchor(anchor), limit);
                // The search ends only if every ancestor gets its chance.
                let ancestors = ancestors
                    .take_while(|_| !are_all)
                    .filter(|&x| self.graph[x].anchor == anchor);
                filed.chain(ancestors).find_map(block)
            }
            Blocking::Pairwise => ancestors.find_map(block),
        };
        found.unwrap_or_default()
    }
}
