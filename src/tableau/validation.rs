//! The final check of every block, which makes a graph without work a model.
//!
//! Nodes are checked in the order of creation, so a node's parent and blocker are settled before it.
//! Of the base, only what a test may have affected is checked again.

use std::collections::BTreeSet;

use super::Tableau;
use super::graph::Task;
use super::node::{Blocker, NodeId, Status};
use crate::dl::Table;

impl Tableau<'_> {
    /// Schedules the nodes that are neither blocked nor finished, and says whether there are none.
    pub(super) fn validate(&mut self) -> bool {
        let mut is_model = true;
        let disturbed = self.graph.disturbed.iter();
        let affected = disturbed.flat_map(|x| self.dependants.row(x.index()).iter().chain([x]));
        let mut affected: BTreeSet<NodeId> = affected.copied().collect();
        while let Some(w) = affected.pop_first() {
            let was_blocked = self.graph[w].status.is_blocked();
            is_model &= self.validate_node(w);
            if self.graph[w].status.is_blocked() != was_blocked {
                affected.extend(self.dependants.row(w.index()));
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

    /// For each node, those whose status must be checked when it changes.
    pub(super) fn dependants(&self) -> Table<NodeId> {
        let mut pairs = Vec::new();
        for w in (0..self.graph.node_count())
            .map(NodeId)
            .filter(|&w| self.graph[w].is_alive())
        {
            let node = &self.graph[w];
            pairs.extend(node.parent.map(|v| (v.index(), w)));
            if let Blocker::Copy(other) | Blocker::Cycle(other) = node.status.blocker {
                pairs.push((other.index(), w));
                pairs.extend(self.graph[other].parent.map(|v| (v.index(), w)));
            }
        }
        Table::new(self.graph.node_count() as usize, &pairs)
    }

    /// The nodes before this one are as they were in a model.
    pub(super) fn first_unchecked(&self) -> u32 {
        if self.base_is_model && self.graph.disturbed.is_empty() {
            self.base.nodes
        } else {
            0
        }
    }
}
