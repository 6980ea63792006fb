//! The final check of every block, which makes a graph without work a model.
//!
//! A block by another node is checked from its definition, whatever was found before. Nodes are
//! taken in the order of creation, so a node's parent and blocker are settled before it. A block of
//! the base is passed over only if the trail shows no change to any node that its definition reads.

use std::collections::BTreeSet;

use super::Tableau;
use super::graph::{Change, Task};
use super::node::{Blocker, NodeId, Status};
use crate::dl::Table;

/// Which blocks of the base read which nodes. The block of `w` by `w'` reads `w`, its parent, `w'`,
/// and the labels of the neighbours of `w'`.
#[derive(Default)]
pub(super) struct Dependants {
    successors: Table<NodeId>,
    blocked: Table<NodeId>,
    /// The neighbours of a node that are blockers.
    blockers_beside: Table<NodeId>,
}

impl Tableau<'_> {
    /// Schedules the nodes that are neither blocked nor finished, and says whether there are none.
    pub(super) fn validate(&mut self) -> bool {
        let mut is_model = true;
        let (mut affected, mut blockers) = (BTreeSet::new(), BTreeSet::new());
        for (x, change) in self.graph.changes_since(self.base) {
            affected.insert(x);
            blockers.insert(x);
            if change == Change::Node {
                affected.extend(self.dependants.successors.row(x.index()));
                blockers.extend(self.dependants.blockers_beside.row(x.index()));
            }
        }
        for other in blockers {
            affected.extend(self.dependants.blocked.row(other.index()));
        }
        while let Some(w) = affected.pop_first() {
            let was_blocked = self.graph[w].status.is_blocked();
            is_model &= self.validate_node(w);
            if self.graph[w].status.is_blocked() != was_blocked {
                affected.extend(self.dependants.successors.row(w.index()));
                affected.extend(self.dependants.blocked.row(w.index()));
            }
        }
        for w in (self.base.nodes..self.graph.node_count()).map(NodeId) {
            is_model &= self.validate_node(w);
        }
        is_model
    }

    fn validate_node(&mut self, w: NodeId) -> bool {
        let node = &self.graph[w];
        let Some(v) = node.parent.filter(|_| node.is_alive()) else {
            return true;
        };
        let mut status = Status {
            is_hidden: self.graph[v].status.is_blocked(),
            ..node.status
        };
        if !status.is_hidden
            && status.blocker != Blocker::None
            && !self.still_blocks(w, status.blocker)
        {
            (status.blocker, status.checked) = (Blocker::None, 0);
        }
        self.graph.set_status(w, status);
        if status.is_blocked() || !self.graph[w].has_work() {
            return true;
        }
        let task = if self.graph[w].is_awake {
            Task::Tree
        } else {
            Task::Consult
        };
        self.graph.queue(task).push(w);
        false
    }

    pub(super) fn dependants(&self) -> Dependants {
        let (graph, count) = (&self.graph, self.graph.node_count());
        let (mut successors, mut blocked, mut beside) = (Vec::new(), Vec::new(), Vec::new());
        for w in (0..count).map(NodeId).filter(|&w| graph[w].is_alive()) {
            successors.extend(graph[w].parent.map(|v| (v.index(), w)));
            if let Blocker::Copy(other) | Blocker::Cycle(other) = graph[w].status.blocker {
                blocked.push((other.index(), w));
            }
        }
        let blocked = Table::new(count as usize, &blocked);
        for other in (0..count).map(NodeId) {
            if !blocked.row(other.index()).is_empty() {
                beside.extend(graph.edges(other).map(|edge| (edge.to.index(), other)));
            }
        }
        Dependants {
            successors: Table::new(count as usize, &successors),
            blocked,
            blockers_beside: Table::new(count as usize, &beside),
        }
    }

    /// The nodes before this one are as they were in a model.
    pub(super) fn first_unchecked(&self) -> u32 {
        if self.base_is_model && self.graph.changes_since(self.base).is_empty() {
            self.base.nodes
        } else {
            0
        }
    }
}
