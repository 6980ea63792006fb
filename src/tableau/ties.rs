//! Caching models that have edges to individuals.
//!
//! Such a witness holds only beside the model of the ABox that it was found on, and only while a
//! test gives those individuals nothing that could travel back along its edges. Which individuals
//! and roles those are is kept in two masks, so a collision can only make a witness go unused.

use super::finished::Finished;
use super::graph::Claim;
use super::node::{Blocker, NodeId};
use crate::dl::{Index, Table};

/// The roots that a part of a model has edges to, and the roles by which they see it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ties {
    roots: u64,
    roles: u64,
}

impl Ties {
    const ALL: Self = Self {
        roots: u64::MAX,
        roles: u64::MAX,
    };

    pub fn is_empty(self) -> bool {
        self.roots == 0
    }
}

/// `None` stands for a part that holds only in the graph that it is in.
fn union(one: Option<Ties>, other: Option<Ties>) -> Option<Ties> {
    one.zip(other).map(|(one, other)| Ties {
        roots: one.roots | other.roots,
        roles: one.roles | other.roles,
    })
}

/// The ties that the current test has cut. Backtracking does not mend them.
#[derive(Debug, Default)]
pub(super) struct Cuts {
    /// How many nodes the base has.
    base_nodes: u32,
    /// Roots that were merged, or may count or be counted anew.
    roots: u64,
    /// For each bit of a root, the roles along which it sends something new.
    roles: Vec<(u64, u64)>,
}

fn bit(root: NodeId) -> u64 {
    1 << (root.0 % 64)
}

impl Cuts {
    pub fn new(base_nodes: u32) -> Self {
        Self {
            base_nodes,
            ..Self::default()
        }
    }

    /// Cuts the ties that a new fact may bear on. It must be shown every fact.
    #[inline]
    pub fn note(&mut self, rules: &Index, claim: Claim) {
        match claim {
            Claim::Has(x, atom) if x.0 < self.base_nodes => match rules.traits(atom) {
                traits if traits.has_meaning || traits.is_counted => self.roots |= bit(x),
                traits => self.cut(x, traits.reach),
            },
            Claim::Equal(from, into) if from.0 < self.base_nodes => {
                self.roots |= bit(from) | bit(into)
            }
            _ => {}
        }
    }

    fn cut(&mut self, root: NodeId, roles: u64) {
        match self.roles.iter_mut().find(|entry| entry.0 == bit(root)) {
            Some(entry) => entry.1 |= roles,
            None => self.roles.push((bit(root), roles)),
        }
    }

    pub fn spare(&self, ties: Ties) -> bool {
        self.roots & ties.roots == 0
            && self
                .roles
                .iter()
                .all(|&(root, roles)| root & ties.roots == 0 || roles & ties.roles == 0)
    }
}

impl Finished<'_> {
    /// The ties of each node that this test made, with all that hangs below it in the model.
    ///
    /// Each node starts with its own, and passes them on to its parent and to the nodes that it blocks,
    /// until nothing changes. Without nominals there are none, since models can stand side by side.
    pub(super) fn ties(&self) -> Vec<Option<Ties>> {
        let (graph, first) = (self.graph, self.base.mark.nodes);
        let mut ties = vec![Some(Ties::default()); (graph.node_count() - first) as usize];
        if !self.rules.form.has_nominals && !self.rules.form.has_global_conditions() {
            return ties;
        }
        let is_base_intact = self.base.serial.is_some()
            && (graph.changes_since(self.base.mark).iter()).all(|&(x, _)| self.is_intact_root(x));
        let (mut stack, mut dependants, reliant) = (Vec::new(), Vec::new(), self.reliant_nodes());
        let mut tops: Vec<NodeId> = Vec::with_capacity(ties.len());
        let place = |x: NodeId| (x.0 - first) as usize;
        for x in (first..graph.node_count()).map(NodeId) {
            let node = &graph[x];
            let parent = node.parent.filter(|v| v.0 >= first);
            tops.push(parent.map_or(x, |v| tops[place(v)]));
            if !node.is_alive() || node.status.is_hidden {
                continue;
            }
            dependants.extend(parent.map(|v| (place(x), v)));
            let own = match node.status.blocker {
                _ if node.is_root || reliant.contains(&x) => None,
                Blocker::None => self.own_ties(x),
                Blocker::Copy(other) | Blocker::Cycle(other) if other.0 < first => {
                    is_base_intact.then_some(Ties::ALL)
                }
                Blocker::Copy(other) => {
                    dependants.push((place(other), x));
                    Some(Ties::default())
                }
                // A cycle leads into the blocker's whole tree, not only below it.
                Blocker::Cycle(other) => {
                    let top = tops[place(other)];
                    dependants.push((place(top), x));
                    graph[top].parent.is_none().then_some(Ties::default())
                }
                Blocker::Cached(id) => self.knowledge.cache().map(|cache| cache.ties(id)),
                Blocker::Saturated(_) => Some(Ties::default()),
            };
            if own != ties[place(x)] {
                ties[place(x)] = own;
                stack.push(x);
            }
        }
        if !stack.is_empty() {
            let dependants = Table::new(ties.len(), &dependants);
            while let Some(x) = stack.pop() {
                for &other in dependants.row(place(x)) {
                    let joined = union(ties[place(x)], ties[place(other)]);
                    if std::mem::replace(&mut ties[place(other)], joined) != joined {
                        stack.push(other);
                    }
                }
            }
        }
        ties
    }

    /// The ties that the edges of `x` make. A root that counts them, or has changed, allows none.
    fn own_ties(&self, x: NodeId) -> Option<Ties> {
        let mut links = self
            .graph
            .edges(x)
            .filter(|edge| self.graph[edge.to].is_root && Some(edge.to) != self.graph[x].parent);
        links.try_fold(Ties::default(), |ties, edge| {
            let back = edge.role.inverse();
            let is_plain = self.base.serial.is_some()
                && self.is_intact_root(edge.to)
                && self
                    .graph
                    .bounds_on(self.rules, edge.to, back)
                    .next()
                    .is_none();
            union(
                Some(ties),
                is_plain.then(|| Ties {
                    roots: bit(edge.to),
                    roles: self.rules.role_mask(back),
                }),
            )
        })
    }

    /// Whether `x` is a root of the base that has just the atoms that it has there.
    fn is_intact_root(&self, x: NodeId) -> bool {
        let node = &self.graph[x];
        node.is_root
            && node.is_alive()
            && x.0 < self.base.mark.nodes
            && node.has_same_label(self.base.mark.facts)
    }
}
