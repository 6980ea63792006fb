//! A finite description of a model that may be infinite.
//!
//! A node is an *element* of the model, or a *pattern* for any number of them. A link to an element
//! is an edge. A link to a pattern makes fresh successors, the pattern's *instances*, each with the
//! pattern's label and links. For example, `Zero ⊑ ∃next.N` and `N ⊑ ∃next.N` have the graph
//!
//! ```text
//! element {Zero} ──next──▶ pattern {N} ──next──▶ (that same pattern)
//! ```
//!
//! which stands for an endless chain. An instance also has an edge to its predecessor, which may
//! take the place of some of its links: `instances` says which.

use std::ops::{Index, IndexMut};

use crate::dl::{Atom, DataRestriction, Roles};

/// A node of the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Known {
    pub(super) shelf: u32,
    pub(super) node: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Pattern,
    Element,
    /// An element that other graphs have too, under the same number.
    Shared(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Target {
    /// A loop. A link from a pattern to its own node is none: it makes a fresh instance.
    Itself,
    Node(NodeId),
    /// A node of a graph that was checked earlier.
    Known(Known),
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub roles: Roles,
    /// How many instances it makes, if it leads to a pattern.
    pub count: u32,
    pub to: Target,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub kind: Kind,
    pub label: Box<[Atom]>,
    /// What its data values are held to, beside the data atoms of its label.
    pub values: Box<[DataRestriction]>,
    /// A link between elements needs to be given at one end only.
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// The patterns that have an instance without a predecessor.
    pub tops: Vec<NodeId>,
    /// The element of each individual. If this is empty, the graph is to stand beside a model of
    /// the ABox, with no edge to it.
    pub individuals: Vec<NodeId>,
    /// What the graph is to show: that a node has an atom (`true`), or lacks it.
    pub shows: Vec<(NodeId, Atom, bool)>,
}

impl Node {
    pub fn is_pattern(&self) -> bool {
        self.kind == Kind::Pattern
    }

    /// The label must be sorted, as it is from [`Graph::tidy`] on.
    pub(super) fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }
}

impl Link {
    /// The roles by which the far end sees the near one.
    pub(super) fn roles_back(&self) -> Roles {
        self.roles.iter().map(|role| role.inverse()).collect()
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// Sorts the labels, gives each edge between elements to both ends, and joins the links that
    /// lead from one node to one element. After that, no two links reach the same neighbour.
    pub(super) fn tidy(&mut self) {
        let is_element = Vec::from_iter(self.nodes.iter().map(|node| !node.is_pattern()));
        let mut backs = Vec::new();
        for x in self.ids() {
            for link in &mut self[x].links {
                if is_element[x.0 as usize] && link.to == Target::Node(x) {
                    link.to = Target::Itself;
                }
                let (far, to) = match link.to {
                    Target::Itself => (x, Target::Itself),
                    Target::Node(y) if is_element[x.0 as usize] && is_element[y.0 as usize] => {
                        (y, Target::Node(x))
                    }
                    _ => continue,
                };
                let roles = link.roles_back();
                backs.push((
                    far,
                    Link {
                        roles,
                        count: 1,
                        to,
                    },
                ));
            }
        }
        for (far, back) in backs {
            self[far].links.push(back);
        }
        let element = |link: &Link| match link.to {
            Target::Itself => Some(link.to),
            Target::Node(y) => is_element[y.0 as usize].then_some(link.to),
            Target::Known(_) => None,
        };
        for node in &mut self.nodes {
            node.label.sort_unstable();
            node.links.sort_by_key(element);
            node.links.dedup_by(|later, first| {
                let is_same = element(first).is_some() && first.to == later.to;
                if is_same {
                    first.roles.extend_from_slice(&later.roles);
                }
                is_same
            });
            for link in &mut node.links {
                link.roles.sort_unstable();
                link.roles.dedup();
                link.count = element(link).map_or(link.count, |_| 1);
            }
            node.links.retain(|link| link.count > 0);
        }
    }
}
