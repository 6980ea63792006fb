//! The final check of every block, which makes a graph without work a model.
//!
//! A block by another node is checked from its definition, whatever was found before. Nodes are
//! taken in the order of creation, so a node's parent and blocker are settled before it. A block of
//! the base is passed over only if the trail shows no change to any node that its definition reads.

use std::collections::BTreeSet;

use super::blocking::Blocks;
use super::graph::{Change, Task};
use super::node::{Blocker, NodeId, Status};

impl Blocks<'_> {
    /// Schedules the nodes that are neither blocked nor finished, and says whether there are none.
    ///
    /// The block of `w` by `w'` reads `w` and `w'`, and the labels of their neighbours. Nothing may
    /// await propagation.
    pub(super) fn validate(&mut self) -> bool {
        let mut is_model = true;
        let (mut affected, mut blockers) = (BTreeSet::new(), BTreeSet::new());
        for (x, change) in self.graph.changes_since(self.base.mark) {
            affected.insert(x);
            blockers.insert(x);
            if change == Change::Node {
                affected.extend(self.base.successors.row(x.index()));
                blockers.extend(self.base.blockers_beside.row(x.index()));
            }
        }
        for other in blockers {
            affected.extend(self.base.blocked.row(other.index()));
        }
        while let Some(w) = affected.pop_first() {
            let was_blocked = self.graph[w].status.is_blocked();
            is_model &= self.validate_node(w);
            if self.graph[w].status.is_blocked() != was_blocked {
                affected.extend(self.base.successors.row(w.index()));
                affected.extend(self.base.blocked.row(w.index()));
            }
        }
        for w in (self.base.mark.nodes..self.graph.node_count()).map(NodeId) {
            is_model &= self.validate_node(w);
        }
        is_model
    }

    /// Brings the status of `w` up to date, and says whether it is blocked or finished. Its parent and
    /// its blocker must be up to date.
    fn validate_node(&mut self, w: NodeId) -> bool {
        let node = &self.graph[w];
        let Some(v) = node.parent.filter(|_| node.is_alive()) else {
            return true;
        };
        let mut status = Status {
            is_hidden: self.graph[v].status.is_blocked(),
            ..node.status
        };
        if !status.is_hidden && status.blocker != Blocker::None && !self.holds(w, status.blocker) {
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
}
