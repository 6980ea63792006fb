//! The completion graph.
//!
//! Every fact records the facts that it was derived from, so that a clash can be traced back to
//! the choices behind it. A fact's *level* is that of the latest choice that it rests on, and 0 if
//! it rests on none.

mod neighbours;
mod trail;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

pub(super) use self::neighbours::Counted;
pub(super) use self::trail::{Change, Mark, Undo};
use super::keys::KeyIndex;
use super::node::{Choice, Edge, FactId, Fate, Literal, Node, NodeId, Status, Tag};
use super::queue::Queue;
use super::swrl::Store;
use crate::dl::{Atom, DataProperty, DataRange, Role};

/// The facts in [`Graph::conflict`] contradict each other.
#[derive(Debug)]
pub(super) struct Clash;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Has(NodeId, Atom),
    Lacks(NodeId, Atom),
    Edge(NodeId, Role, NodeId),
    Equal(NodeId, NodeId),
    Tagged(NodeId, Tag),
    /// The node has this value; if the range is negated, it has not.
    Value(NodeId, DataProperty, DataRange),
}

impl Claim {
    pub fn nodes(self) -> [NodeId; 2] {
        match self {
            Self::Has(x, _) | Self::Lacks(x, _) | Self::Tagged(x, _) | Self::Value(x, ..) => [x, x],
            Self::Edge(x, _, y) | Self::Equal(x, y) => [x, y],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub claim: Claim,
    pub level: u32,
    /// Where its reasons start; they end where the next fact's start.
    reasons: u32,
}

/// What a possible blocker is filed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Heading {
    Anchor(Atom),
    /// The hash of the key that it woke with.
    Key(u64),
}

/// The queues, in order of priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// Check a node's data restrictions.
    Data,
    /// Look for a node with the same key.
    Key,
    /// Check a node's at-most restrictions.
    Count,
    /// Look a sleeping node up in the saturation and the cache.
    Consult,
    /// Expand a blockable node.
    Tree,
    /// Expand a root that has just got work.
    Root,
    /// Expand an individual, in turn. Finishing each one's tree first keeps backjumps short.
    Individual,
    /// Choose the data values that a key will compare, or a rule read.
    Value,
}

impl Task {
    pub const ALL: [Self; 8] = [
        Self::Data,
        Self::Key,
        Self::Count,
        Self::Consult,
        Self::Tree,
        Self::Root,
        Self::Individual,
        Self::Value,
    ];
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// Those from `node_count` on are kept only for their allocations.
    nodes: Vec<Node>,
    node_count: u32,
    /// The first nodes are the individuals, if the graph holds the ABox.
    pub individual_count: usize,
    facts: Vec<Fact>,
    reasons: Vec<FactId>,
    /// The facts before this one have been propagated.
    propagated: u32,
    undo: Vec<(NodeId, Undo)>,
    /// Nodes from here on are newer than every mark, so their changes need no undoing.
    floor: u32,
    /// For each choice in force, the state before it. The choice is the first fact after that.
    pub levels: Vec<Mark>,
    queues: [Queue; Task::ALL.len()],
    /// Nodes that may block, oldest first; and the headings in the order of filing.
    blockers: FxHashMap<Heading, Vec<NodeId>>,
    filed: Vec<Heading>,
    /// Some node has been merged, in this branch or in one that was undone.
    pub has_merged: bool,
    pub conflict: Vec<FactId>,
    pub keys: KeyIndex,
    pub swrl: Store,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        debug_assert!(node.0 < self.node_count, "the node was undone");
        &self.nodes[node.index()]
    }
}

impl IndexMut<NodeId> for Graph {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}

impl Graph {
    pub fn node_count(&self) -> u32 {
        self.node_count
    }

    pub fn fact_count(&self) -> u32 {
        self.facts.len() as u32
    }

    pub fn fact(&self, fact: FactId) -> Fact {
        self.facts[fact as usize]
    }

    /// Whether the fact rests on no choice. This and the next spare a large ABox a cache miss.
    pub fn is_certain(&self, fact: FactId) -> bool {
        self.levels.is_empty() || self.fact(fact).level == 0
    }

    pub fn is_alive(&self, x: NodeId) -> bool {
        debug_assert!(self.has_merged || self[x].is_alive());
        !self.has_merged || self[x].is_alive()
    }

    /// Empty for an assertion, an assumption and a choice.
    pub fn reasons(&self, fact: FactId) -> &[FactId] {
        let end = self
            .facts
            .get(fact as usize + 1)
            .map_or(self.reasons.len(), |f| f.reasons as usize);
        &self.reasons[self.fact(fact).reasons as usize..end]
    }

    /// The live edges of a node.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node]
            .edges
            .iter()
            .copied()
            .filter(|edge| self[edge.to].is_alive())
    }

    /// The live node that `node` was merged into, or itself.
    pub fn canonical(&self, mut node: NodeId) -> NodeId {
        while let Fate::Merged(into, _) = self[node].fate {
            node = into;
        }
        node
    }

    /// A sleeping node with only `⊤`, whose fact stands for the node's existence.
    pub fn add_node(&mut self, parent: Option<NodeId>, reasons: &[FactId]) -> NodeId {
        let id = NodeId(self.node_count);
        match self.nodes.get_mut(id.index()) {
            Some(node) => node.reset(),
            None => self.nodes.push(Node::default()),
        }
        self.node_count += 1;
        self[id].depth = parent.map_or(0, |parent| self[parent].depth + 1);
        self[id].parent = parent;
        let fact = self.record(Claim::Has(id, Atom::TOP), reasons);
        self[id]
            .literals
            .insert(Atom::TOP, Literal::new(fact, true));
        self[id].atoms.push(Atom::TOP);
        id
    }

    #[inline]
    pub fn record(&mut self, claim: Claim, reasons: &[FactId]) -> FactId {
        let level = match self.levels.last() {
            None => 0,
            Some(mark) if reasons.is_empty() && mark.facts == self.fact_count() => {
                self.levels.len() as u32
            }
            Some(_) => reasons
                .iter()
                .map(|&reason| self.fact(reason).level)
                .max()
                .unwrap_or(0),
        };
        self.facts.push(Fact {
            claim,
            level,
            reasons: self.reasons.len() as u32,
        });
        self.reasons.extend_from_slice(reasons);
        self.fact_count() - 1
    }

    pub fn clash<T>(&mut self, facts: &[FactId], also: Option<FactId>) -> Result<T, Clash> {
        self.conflict.clear();
        self.conflict.extend(facts.iter().copied().chain(also));
        Err(Clash)
    }

    #[inline]
    pub fn add_atom(&mut self, node: NodeId, atom: Atom, reasons: &[FactId]) -> Result<(), Clash> {
        self.add_literal(node, atom, true, reasons)
    }

    #[inline]
    pub fn add_literal(
        &mut self,
        node: NodeId,
        atom: Atom,
        holds: bool,
        reasons: &[FactId],
    ) -> Result<(), Clash> {
        match self[node].literals.get(&atom) {
            Some(known) if known.holds() == holds => return Ok(()),
            Some(known) => return self.clash(reasons, Some(known.fact())),
            None if atom == Atom::BOTTOM && holds => return self.clash(reasons, None),
            None => {}
        }
        let claim = if holds {
            Claim::Has(node, atom)
        } else {
            Claim::Lacks(node, atom)
        };
        let fact = self.record(claim, reasons);
        self[node].literals.insert(atom, Literal::new(fact, holds));
        if holds {
            self[node].atoms.push(atom);
        }
        Ok(())
    }

    pub fn add_edge(&mut self, from: NodeId, role: Role, to: NodeId, reasons: &[FactId]) {
        if self.edges_between(from, to).any(|edge| edge.role == role) {
            return;
        }
        let fact = self.record(Claim::Edge(from, role, to), reasons);
        self[from].edges.push(Edge { role, to, fact });
        self[to].edges.push(Edge {
            role: role.inverse(),
            to: from,
            fact,
        });
    }

    /// The edges from one node to another, read from the end that has fewer.
    pub fn edges_between(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = Edge> {
        let backwards = self[to].edges.len() < self[from].edges.len();
        let (near, far) = if backwards { (to, from) } else { (from, to) };
        let edges = self[near].edges.iter().filter(move |edge| edge.to == far);
        edges.map(move |&edge| {
            if backwards {
                Edge {
                    role: edge.role.inverse(),
                    to,
                    ..edge
                }
            } else {
                edge
            }
        })
    }

    /// A tag that no node has.
    pub fn fresh_tag(&self) -> Tag {
        self.fact_count()
    }

    pub fn add_tag(&mut self, node: NodeId, tag: Tag, reasons: &[FactId]) -> Result<(), Clash> {
        if let Some(known) = self[node].tag(tag) {
            return self.clash(reasons, Some(known));
        }
        let fact = self.record(Claim::Tagged(node, tag), reasons);
        self[node].tags.push((tag, fact));
        Ok(())
    }

    /// The facts by which two nodes are known to be different.
    pub fn difference(&self, x: NodeId, y: NodeId) -> Option<[FactId; 2]> {
        self[x]
            .tags
            .iter()
            .find_map(|&(tag, fact)| Some([fact, self[y].tag(tag)?]))
    }

    /// The next fact whose consequences are yet to be drawn.
    #[inline]
    pub fn next_fact(&mut self) -> Option<(FactId, Claim)> {
        let claim = self.facts.get(self.propagated as usize)?.claim;
        self.propagated += 1;
        Some((self.propagated - 1, claim))
    }

    /// The first fact whose consequences are yet to be drawn.
    pub fn frontier(&self) -> FactId {
        self.propagated
    }

    pub fn is_propagated(&self, fact: FactId) -> bool {
        fact < self.propagated
    }

    /// The node, to be changed in the way that `undo` reverses.
    #[inline]
    pub fn change(&mut self, node: NodeId, undo: Undo) -> &mut Node {
        if node.0 < self.floor {
            self.undo.push((node, undo));
        }
        &mut self[node]
    }

    pub fn advance(&mut self, node: NodeId) -> &mut Node {
        let Node {
            next_at_least,
            next_choice,
            ..
        } = self[node];
        self.change(
            node,
            Undo::Cursors {
                next_at_least,
                next_choice,
            },
        )
    }

    pub fn set_status(&mut self, node: NodeId, status: Status) {
        if self[node].status != status {
            self.change(node, Undo::Status(self[node].status)).status = status;
        }
    }

    pub fn add_choice(&mut self, node: NodeId, choice: Choice) {
        self.change(node, Undo::PopChoice).choices.push(choice);
        self.schedule_expansion(node);
    }

    /// Adds a choice to be made before the others, of which none may have been made yet.
    pub fn prefer_choice(&mut self, node: NodeId, choice: Choice) {
        debug_assert_eq!(self[node].next_choice, 0);
        (self.change(node, Undo::ShiftChoice).choices).insert(0, choice);
        self.schedule_expansion(node);
    }

    #[inline]
    pub fn queue(&mut self, task: Task) -> &mut Queue {
        &mut self.queues[task as usize]
    }

    pub fn schedule_expansion(&mut self, node: NodeId) {
        let task = if self[node].is_root {
            Task::Root
        } else {
            Task::Tree
        };
        self.queue(task).push(node);
    }

    pub fn file_blocker(&mut self, node: NodeId) {
        for heading in [
            Heading::Anchor(self[node].anchor),
            Heading::Key(self[node].core.1),
        ] {
            self.blockers.entry(heading).or_default().push(node);
            self.filed.push(heading);
        }
    }

    /// The oldest and the newest `limit` under a heading, and whether those are all.
    pub fn blockers(&self, heading: Heading, limit: usize) -> (impl Iterator<Item = NodeId>, bool) {
        let all = self.blockers.get(&heading).map_or(&[][..], Vec::as_slice);
        let (oldest, rest) = all.split_at(all.len().min(limit));
        let newest = &rest[rest.len().saturating_sub(limit)..];
        (
            oldest.iter().chain(newest).copied(),
            newest.len() == rest.len(),
        )
    }
}
