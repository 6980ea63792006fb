//! Satisfiable labels, shared between tests and threads.
//!
//! A node of a finished graph, with all that hangs below it, is a [`Witness`] for the atoms that
//! its parent gave it. A later node with the same atoms need not be expanded.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::finished::Finished;
use super::thresholds::Thresholds;

use super::node::{NodeId, WitnessId};
use super::ties::Ties;
use crate::checker::Known;
use crate::dl::Atom;

use crate::saturation::Witness;

/// Enough locks that threads seldom wait for the same one.
const SHARDS: usize = 32;

pub(super) type Witnesses = SmallVec<[WitnessId; 4]>;

#[derive(Debug)]
struct Entry {
    witness: Witness,
    ties: Ties,
    /// The model of the ABox that the ties lead into.
    model: Option<u32>,
    /// What the checker has kept of it.
    pattern: Option<Known>,
}

/// Witnesses by the hash of their key. A collision is harmless: each use checks the label.
#[derive(Debug, Default)]
pub(super) struct Cache {
    entries: boxcar::Vec<Entry>,
    shards: [RwLock<FxHashMap<u64, Witnesses>>; SHARDS],
    atoms: AtomicUsize,
    /// One whose witnesses count as its own, and which it never adds to.
    below: Option<Arc<Cache>>,
}

/// Set in the identifiers of a cache that has another below it.
const UPPER: u32 = 1 << 31;

pub(super) fn hash(key: &[Atom]) -> u64 {
    FxBuildHasher.hash_one(key)
}

impl Cache {
    /// An empty cache, for rules under which the witnesses of `below` still hold.
    pub fn above(below: &Arc<Self>) -> Self {
        debug_assert!(below.below.is_none());
        Self {
            below: Some(Arc::clone(below)),
            ..Self::default()
        }
    }

    /// Without its own witnesses.
    pub fn emptied(&self) -> Self {
        self.below.as_ref().map_or_else(Self::default, Self::above)
    }

    fn entry(&self, id: WitnessId) -> &Entry {
        match &self.below {
            Some(below) if id.0 & UPPER == 0 => below.entry(id),
            _ => &self.entries[(id.0 & !UPPER) as usize],
        }
    }

    fn shard(&self, hash: u64) -> &RwLock<FxHashMap<u64, Witnesses>> {
        &self.shards[(hash >> 32) as usize % SHARDS]
    }

    pub fn find(&self, hash: u64) -> Witnesses {
        let mut found = (self.shard(hash).read().get(&hash).cloned()).unwrap_or_default();
        found.extend(self.below.iter().flat_map(|below| below.find(hash)));
        found
    }

    pub fn witness(&self, id: WitnessId) -> &Witness {
        &self.entry(id).witness
    }

    pub fn ties(&self, id: WitnessId) -> Ties {
        self.entry(id).ties
    }

    /// Which model of the ABox its ties lead into.
    pub fn model(&self, id: WitnessId) -> Option<u32> {
        self.entry(id).model
    }

    pub fn pattern(&self, id: WitnessId) -> Option<Known> {
        self.entry(id).pattern
    }

    fn insert(&self, hashes: &[u64], entry: Entry, thresholds: &Thresholds) {
        if self.atoms.fetch_add(entry.witness.label.len(), Relaxed) > thresholds.cached_atoms {
            return;
        }
        let id =
            WitnessId(self.entries.push(entry) as u32 | self.below.as_ref().map_or(0, |_| UPPER));
        for &hash in hashes {
            let mut shard = self.shard(hash).write();
            let known = shard.entry(hash).or_default();
            known.truncate(thresholds.witnesses_per_key - 1);
            known.push(id);
        }
    }
}

impl Finished<'_> {
    /// The nodes that this test expanded and that can be cached, with their ties.
    pub fn ripe_nodes(&self) -> Vec<(NodeId, Ties)> {
        let ties = self
            .knowledge
            .cache()
            .map(|_| self.ties())
            .unwrap_or_default();
        let nodes = (self.base.mark.nodes..).map(NodeId).zip(ties);
        let ripe = nodes.filter_map(|(w, ties)| {
            let node = &self.graph[w];
            let is_expanded = node.is_alive() && node.is_awake && !node.status.is_blocked();
            Some((w, ties?)).filter(|_| is_expanded && node.parent.is_some())
        });
        ripe.collect()
    }

    /// Caches ripe nodes. The graph must be a model. `patterns` are the checker's for them, if it runs.
    ///
    /// A node is filed under all that its parent gave it, and also under the atoms that it woke with
    /// if nothing is there yet. A later node is looked up under what it has so far, which may be either.
    pub fn harvest(&self, ripe: &[(NodeId, Ties)], patterns: &[Known]) {
        let Some(cache) = self.knowledge.cache() else {
            return;
        };
        let mut key = Vec::new();
        for (index, &(w, ties)) in ripe.iter().enumerate() {
            let node = &self.graph[w];
            key.clear();
            key.extend_from_slice(&node.atoms[..node.core.0 as usize]);
            for role in self.graph.roles_up(w).iter().map(|role| role.inverse()) {
                let senders = node.parent.iter().flat_map(|&v| &self.graph[v].senders);
                key.extend(senders.flat_map(|sender| self.rules.sent(sender.0, role)));
            }
            self.knowledge.normalise_key(node.anchor, &mut key);
            let mut hashes: SmallVec<[u64; 2]> = smallvec::smallvec![hash(&key)];
            if node.core.1 != hashes[0] && cache.find(node.core.1).is_empty() {
                hashes.push(node.core.1);
            }
            let mut label: Box<[Atom]> = node.atoms[..].into();
            label.sort_unstable();
            let entry = Entry {
                witness: Witness {
                    label,
                    ..self.graph.summary(self.rules, w, |_| true)
                },
                ties,
                model: self.base.serial,
                pattern: patterns.get(index).copied(),
            };
            cache.insert(&hashes, entry, &self.knowledge.thresholds);
        }
    }
}
