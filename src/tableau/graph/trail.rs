//! Undoing the completion graph. It is never copied to make a choice: a [`Mark`] is a few lengths.

use super::{Claim, Graph, Task};
use crate::tableau::node::{Fate, Node, NodeId, Status};
use crate::tableau::queue::{Queue, QueueMark};
use crate::tableau::swrl::StoreMark;

/// How to undo a change to a node that is not a fact.
#[derive(Clone, Copy, Debug)]
pub(in crate::tableau) enum Undo {
    Sleep,
    Revive,
    PopSender,
    PopAtMost,
    PopAtLeast,
    PopChoice,
    ShiftChoice,
    Cursors {
        next_at_least: u32,
        next_choice: u32,
    },
    Status(Status),
}

/// A state of the graph in which no fact awaited propagation.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tableau) struct Mark {
    pub facts: u32,
    pub nodes: u32,
    undo: u32,
    filed: u32,
    swrl: StoreMark,
    queues: [QueueMark; Task::ALL.len()],
}

/// How a node differs from what it was at a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tableau) enum Change {
    /// It has gained an edge.
    Edge,
    /// It has gained an atom, has woken or died, or has another blocker.
    Node,
}

impl Graph {
    pub fn mark(&mut self) -> Mark {
        debug_assert_eq!(
            self.propagated,
            self.fact_count(),
            "facts await propagation"
        );
        self.floor = self.node_count;
        Mark {
            facts: self.fact_count(),
            nodes: self.node_count,
            undo: self.undo.len() as u32,
            filed: self.filed.len() as u32,
            swrl: self.swrl.mark(),
            queues: self.queues.each_ref().map(Queue::mark),
        }
    }

    /// Opens a level. The next fact, which must have no reasons, is its choice.
    pub fn open_level(&mut self) {
        let mark = self.mark();
        self.levels.push(mark);
    }

    /// The nodes of a mark that have changed since, in order. They are read off the trail, which
    /// no change can bypass without breaking backtracking.
    pub fn changes_since(&self, mark: Mark) -> Vec<(NodeId, Change)> {
        let mut changes = Vec::new();
        if mark.nodes == 0 {
            return changes;
        }
        let mut note =
            |x: NodeId, change| changes.extend((x.0 < mark.nodes).then_some((x, change)));
        for fact in &self.facts[mark.facts as usize..] {
            match fact.claim {
                Claim::Has(x, _) => note(x, Change::Node),
                Claim::Edge(x, _, y) => [x, y].into_iter().for_each(|end| note(end, Change::Edge)),
                // A merge shows as the death of one node, and as what the other gains.
                Claim::Equal(..) | Claim::Lacks(..) | Claim::Tagged(..) | Claim::Value(..) => {}
            }
        }
        for &(x, undo) in &self.undo[mark.undo as usize..] {
            let finding = |status: Status| (status.blocker, status.is_hidden);
            match undo {
                Undo::Sleep | Undo::Revive => note(x, Change::Node),
                Undo::Status(old) if finding(old) != finding(self[x].status) => {
                    note(x, Change::Node);
                }
                _ => {}
            }
        }
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    /// Returns to a mark, and closes the levels opened since.
    pub fn restore(&mut self, mark: Mark) {
        while self
            .levels
            .pop_if(|level| level.facts >= mark.facts)
            .is_some()
        {}
        let kept = &mut self.nodes[..mark.nodes as usize];
        for (node, undo) in self.undo.drain(mark.undo as usize..).rev() {
            if let Some(node) = kept.get_mut(node.index()) {
                undo.apply(node);
            }
        }
        if let Some(first) = self.facts.get(mark.facts as usize) {
            self.reasons.truncate(first.reasons as usize);
        }
        for fact in self.facts.drain(mark.facts as usize..).rev() {
            retract(fact.claim, kept);
            self.keys.retract(fact.claim);
        }
        self.swrl.restore(mark.swrl);
        for heading in self.filed.drain(mark.filed as usize..) {
            self.blockers.get_mut(&heading).map(Vec::pop);
        }
        self.queues
            .iter_mut()
            .zip(mark.queues)
            .for_each(|(queue, mark)| queue.restore(mark));
        (self.node_count, self.floor, self.propagated) = (mark.nodes, mark.nodes, mark.facts);
    }
}

impl Undo {
    fn apply(self, node: &mut Node) {
        match self {
            Self::Sleep => node.is_awake = false,
            Self::Revive => node.fate = Fate::Alive,
            Self::PopSender => _ = node.senders.pop(),
            Self::PopAtMost => _ = node.at_most.pop(),
            Self::PopAtLeast => _ = node.at_least.pop(),
            Self::PopChoice => _ = node.choices.pop(),
            Self::ShiftChoice => _ = node.choices.remove(0),
            Self::Cursors {
                next_at_least,
                next_choice,
            } => {
                (node.next_at_least, node.next_choice) = (next_at_least, next_choice);
            }
            Self::Status(status) => node.status = status,
        }
    }
}

/// Takes the latest fact off those of its nodes that are kept.
fn retract(claim: Claim, kept: &mut [Node]) {
    let [x, y] = claim.nodes();
    if let (Claim::Edge(..), Some(node)) = (claim, kept.get_mut(y.index())) {
        node.edges.pop();
    }
    let Some(node) = kept.get_mut(x.index()) else {
        return;
    };
    match claim {
        Claim::Has(_, atom) => {
            node.atoms.pop();
            node.literals.remove(&atom);
        }
        Claim::Lacks(_, atom) => _ = node.literals.remove(&atom),
        Claim::Edge(..) => _ = node.edges.pop(),
        Claim::Tagged(..) => _ = node.tags.pop(),
        Claim::Equal(..) | Claim::Value(..) => {}
    }
}
