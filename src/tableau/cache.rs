//! Satisfiable labels, shared between tests and threads.
//!
//! A node of a finished graph, with all that hangs below it, is a [`Witness`] for the atoms that
//! its parent gave it. A later node with the same atoms need not be expanded.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Tableau;
use super::node::{Blocker, NodeId};
use crate::dl::{Atom, Table};
use crate::saturation::Witness;

const SHARDS: usize = 32;
/// The witnesses kept for one key; they differ in the choices made in them.
const MAX_PER_KEY: usize = 4;
/// The cache stops growing at this many atoms.
const MAX_ATOMS: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WitnessId(u32);

pub(super) type Witnesses = SmallVec<[WitnessId; MAX_PER_KEY]>;

/// Witnesses by the hash of their key. A collision is harmless: each use checks the label.
#[derive(Debug, Default)]
pub(super) struct Cache {
    witnesses: boxcar::Vec<Witness>,
    shards: [RwLock<FxHashMap<u64, Witnesses>>; SHARDS],
    atoms: AtomicUsize,
}

pub(super) fn hash(key: &[Atom]) -> u64 {
    FxBuildHasher.hash_one(key)
}

impl Cache {
    fn shard(&self, hash: u64) -> &RwLock<FxHashMap<u64, Witnesses>> {
        &self.shards[(hash >> 32) as usize % SHARDS]
    }

    pub fn find(&self, hash: u64) -> Witnesses {
        self.shard(hash)
            .read()
            .get(&hash)
            .cloned()
            .unwrap_or_default()
    }

    pub fn witness(&self, id: WitnessId) -> &Witness {
        &self.witnesses[id.0 as usize]
    }

    fn insert(&self, hashes: &[u64], witness: Witness) {
        if self.atoms.fetch_add(witness.label.len(), Relaxed) > MAX_ATOMS {
            return;
        }
        let id = WitnessId(self.witnesses.push(witness) as u32);
        for &hash in hashes {
            let mut shard = self.shard(hash).write();
            let known = shard.entry(hash).or_default();
            known.truncate(MAX_PER_KEY - 1);
            known.push(id);
        }
    }
}

impl Tableau<'_> {
    /// Caches the nodes that this test expanded. The graph must be a model.
    pub(super) fn harvest(&mut self) {
        let Some(cache) = self.cache else { return };
        let tied = self.tied_to_roots();
        for w in (self.base.nodes..self.graph.node_count()).map(NodeId) {
            let node = &self.graph[w];
            let is_expanded = node.is_alive() && node.is_awake && !node.status.is_blocked();
            let Some(v) = node.parent.filter(|_| is_expanded && !tied[w.index()]) else {
                continue;
            };
            // It is filed under the atoms that it woke with, and under all that it was given.
            let mut key = std::mem::take(&mut self.key);
            key.clear();
            key.extend_from_slice(&node.atoms[..node.core.0 as usize]);
            for role in self.roles_up(w).iter().map(|role| role.inverse()) {
                key.extend(
                    self.graph[v]
                        .senders
                        .iter()
                        .flat_map(|sender| self.rules.sent(sender.0, role)),
                );
            }
            self.normalise_key(node.anchor, &mut key);
            let mut hashes: SmallVec<[u64; 2]> = smallvec::smallvec![hash(&key)];
            if node.core.1 != hashes[0] && cache.find(node.core.1).is_empty() {
                hashes.push(node.core.1);
            }
            let mut label: Box<[Atom]> = node.atoms[..].into();
            label.sort_unstable();
            cache.insert(
                &hashes,
                Witness {
                    label,
                    ..self.summary(w, |_| true)
                },
            );
            self.key = key;
        }
    }

    /// The nodes whose part of the model has an edge to a root, and so holds only in this graph.
    fn tied_to_roots(&self) -> FixedBitSet {
        let (graph, first) = (&self.graph, self.base.nodes);
        let mut tied = FixedBitSet::with_capacity(graph.node_count() as usize);
        if !self.rules.has_nominals && !self.rules.form.has_closures() {
            return tied;
        }
        let nodes = (first..graph.node_count()).map(NodeId);
        let nodes = nodes.filter(|&x| graph[x].is_alive() && !graph[x].status.is_hidden);
        let meets_roots = nodes.clone().any(|x| {
            graph[x].is_root || graph.edges(x).any(|e| graph[e.to].is_root) || self.pursues_goal(x)
        });
        let (mut stack, mut dependants) = (Vec::new(), Vec::new());
        for x in nodes {
            let node = &graph[x];
            dependants.extend(
                node.parent
                    .filter(|v| v.0 >= first)
                    .map(|v| ((x.0 - first) as usize, v)),
            );
            let is_tied = match node.status.blocker {
                Blocker::None => graph
                    .edges(x)
                    .any(|e| graph[e.to].is_root && Some(e.to) != node.parent),
                Blocker::Copy(other) | Blocker::Cycle(other) if other.0 < first => true,
                // A cycle leads into the whole graph, not only below the blocker.
                Blocker::Cycle(_) => meets_roots,
                Blocker::Copy(other) => {
                    dependants.push(((other.0 - first) as usize, x));
                    false
                }
                Blocker::Saturated(_) | Blocker::Cached(_) => false,
            };
            stack.extend((is_tied || self.pursues_goal(x)).then_some(x));
        }
        if !stack.is_empty() {
            let dependants = Table::new((graph.node_count() - first) as usize, &dependants);
            while let Some(x) = stack.pop() {
                if !tied.put(x.index()) {
                    stack.extend(dependants.row((x.0 - first) as usize));
                }
            }
        }
        tied
    }
}
