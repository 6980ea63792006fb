//! A node of the completion graph.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::dl::{Atom, Role};
use crate::saturation::Saturated;

/// The facts from which another follows.
pub(super) type Reasons = SmallVec<[FactId; 8]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WitnessId(pub u32);

/// A fact's place on the trail.
pub(super) type FactId = u32;

/// Nodes are numbered in the order of their creation; the first ones are the individuals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Two nodes with the same tag are different, so `n` different nodes cost `n` facts.
pub(super) type Tag = u32;

/// One direction of an edge; the other end holds the inverse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub role: Role,
    pub to: NodeId,
    pub fact: FactId,
}

/// What a node knows of an atom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Literal(u32);

impl Literal {
    pub fn new(fact: FactId, holds: bool) -> Self {
        Self(fact << 1 | u32::from(holds))
    }

    pub fn holds(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn fact(self) -> FactId {
        self.0 >> 1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Fate {
    #[default]
    Alive,
    Pruned,
    /// Into that node, by that equality.
    Merged(NodeId, FactId),
}

/// A choice that a node has yet to make.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// Among the head of the clause with this index.
    Disjunction(u32),
    /// To lack this atom, if it can.
    Avoid(Atom),
    /// Between a merge and the head of the waiting match of a rule with this index.
    Match(u32),
    /// That another node lack this atom, if it can.
    AvoidAt(NodeId, Atom),
}

/// What takes the place of a node and its descendants in the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Blocker {
    #[default]
    None,
    /// A copy of an earlier node and its descendants: an a-block, or a pairwise block.
    Copy(NodeId),
    /// An earlier node itself: a c-block.
    Cycle(NodeId),
    Saturated(Saturated),
    Cached(WitnessId),
}

/// The last finding on whether a node is blocked. It may be stale until the graph is validated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Status {
    pub blocker: Blocker,
    /// An ancestor is blocked.
    pub is_hidden: bool,
    /// The finding took in the facts before this one; 0 if it was only a hope.
    pub checked: FactId,
}

impl Status {
    pub fn is_blocked(self) -> bool {
        self.is_hidden || self.blocker != Blocker::None
    }
}

/// A successor starts *asleep*: it collects what its predecessor sends, and no rule runs on it.
/// Most are blocked in that state, and never cost more.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub parent: Option<NodeId>,
    pub depth: u32,
    /// An individual, or a node that the NI rule made; never blocked, pruned or copied.
    pub is_root: bool,
    pub is_awake: bool,
    pub fate: Fate,
    /// The filler that it was made for, under which blockers are filed.
    pub anchor: Atom,
    /// The tag that it shares with the other successors of one `≥n`.
    pub brood: Option<Tag>,
    /// The atoms that it has, in order of arrival, `⊤` first.
    pub atoms: Vec<Atom>,
    pub literals: FxHashMap<Atom, Literal>,
    /// How many atoms it had when it woke, and the hash of their key.
    pub core: (u32, u64),
    pub edges: Vec<Edge>,
    pub tags: Vec<(Tag, FactId)>,
    /// Its atoms that have universals.
    pub senders: Vec<(Atom, FactId)>,
    pub at_most: Vec<Atom>,
    pub at_least: Vec<Atom>,
    pub next_at_least: u32,
    pub choices: Vec<Choice>,
    pub next_choice: u32,
    pub status: Status,
}

impl Node {
    /// Empties the node, and keeps its allocations.
    pub fn reset(&mut self) {
        fn emptied<T>(list: &mut Vec<T>) -> Vec<T> {
            list.clear();
            std::mem::take(list)
        }
        self.literals.clear();
        *self = Self {
            atoms: emptied(&mut self.atoms),
            literals: std::mem::take(&mut self.literals),
            edges: emptied(&mut self.edges),
            tags: emptied(&mut self.tags),
            senders: emptied(&mut self.senders),
            at_most: emptied(&mut self.at_most),
            at_least: emptied(&mut self.at_least),
            choices: emptied(&mut self.choices),
            ..Self::default()
        };
    }

    #[inline]
    pub fn is_alive(&self) -> bool {
        self.fate == Fate::Alive
    }

    /// The fact that it has `atom`.
    #[inline]
    pub fn fact(&self, atom: Atom) -> Option<FactId> {
        self.literals
            .get(&atom)
            .filter(|literal| literal.holds())
            .map(|literal| literal.fact())
    }

    #[inline]
    pub fn has(&self, atom: Atom) -> bool {
        self.fact(atom).is_some()
    }

    /// Whether it has gained no atom and no edge from the fact `since` on.
    pub fn is_unchanged(&self, since: FactId) -> bool {
        self.has_same_label(since) && self.edges.last().is_none_or(|edge| edge.fact < since)
    }

    /// Whether it has gained no atom from the fact `since` on.
    pub fn has_same_label(&self, since: FactId) -> bool {
        let latest = self.atoms.last().and_then(|&atom| self.fact(atom));
        latest.is_some_and(|fact| fact < since)
    }

    /// Whether it is known not to have `atom`.
    pub fn lacks(&self, atom: Atom) -> bool {
        self.literals
            .get(&atom)
            .is_some_and(|literal| !literal.holds())
    }

    pub fn tag(&self, tag: Tag) -> Option<FactId> {
        self.tags.iter().find(|own| own.0 == tag).map(|own| own.1)
    }

    /// The fact that it is one of its brood.
    pub fn brood_fact(&self) -> Option<FactId> {
        self.tag(self.brood?)
    }

    pub fn needs_successors(&self) -> bool {
        (self.next_at_least as usize) < self.at_least.len()
    }

    pub fn has_work(&self) -> bool {
        !self.is_awake
            || self.needs_successors()
            || (self.next_choice as usize) < self.choices.len()
    }
}
