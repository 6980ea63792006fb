//! A queue of nodes that backtracking restores in constant time.

use super::node::NodeId;

/// First in, first out, each node at most once. Served entries stay, so that they can return.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    entries: Vec<NodeId>,
    head: usize,
    /// By node, where it was last entered.
    places: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct QueueMark {
    head: u32,
    len: u32,
}

impl Queue {
    pub fn push(&mut self, node: NodeId) {
        if self.places.len() <= node.index() {
            self.places.resize(node.index() + 1, 0);
        }
        let place = self.places[node.index()] as usize;
        if place < self.head || self.entries.get(place) != Some(&node) {
            self.places[node.index()] = self.entries.len() as u32;
            self.entries.push(node);
        }
    }

    /// A node stays at the front until its work is done, so a choice that is undone is made again.
    pub fn front(&self) -> Option<NodeId> {
        self.entries.get(self.head).copied()
    }

    pub fn pop(&mut self) {
        self.head += 1;
    }

    pub fn take_all(&mut self) -> Vec<NodeId> {
        let head = std::mem::replace(&mut self.head, self.entries.len());
        self.entries[head..].to_vec()
    }

    pub fn mark(&self) -> QueueMark {
        QueueMark {
            head: self.head as u32,
            len: self.entries.len() as u32,
        }
    }

    pub fn restore(&mut self, mark: QueueMark) {
        self.head = mark.head as usize;
        self.entries.truncate(mark.len as usize);
    }
}
