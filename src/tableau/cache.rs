//! Satisfiable labels, shared between tests and threads.
//!
//! A node of a finished graph, with all that hangs below it, is a [`Witness`] for the atoms that
//! its parent gave it. A later node with the same atoms need not be expanded.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Tableau;
use super::export::Assumption;
use super::node::{Blocker, NodeId};
use super::ties::Ties;
use crate::checker::Known;
use crate::dl::Atom;
use crate::monitor::Stop;
use crate::saturation::Witness;

const SHARDS: usize = 32;
/// The witnesses kept for one key; they differ in the choices made in them.
const MAX_PER_KEY: usize = 4;
/// The cache stops growing at this many atoms.
const MAX_ATOMS: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WitnessId(u32);

pub(super) type Witnesses = SmallVec<[WitnessId; MAX_PER_KEY]>;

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
        &self.entries[id.0 as usize].witness
    }

    pub fn ties(&self, id: WitnessId) -> Ties {
        self.entries[id.0 as usize].ties
    }

    pub fn pattern(&self, id: WitnessId) -> Option<Known> {
        self.entries[id.0 as usize].pattern
    }

    fn insert(&self, hashes: &[u64], entry: Entry) {
        if self.atoms.fetch_add(entry.witness.label.len(), Relaxed) > MAX_ATOMS {
            return;
        }
        let id = WitnessId(self.entries.push(entry) as u32);
        for &hash in hashes {
            let mut shard = self.shard(hash).write();
            let known = shard.entry(hash).or_default();
            known.truncate(MAX_PER_KEY - 1);
            known.push(id);
        }
    }
}

impl Tableau<'_> {
    /// Has the graph checked, and caches the nodes that this test expanded. It must be a model.
    pub(super) fn harvest(&mut self, assumptions: &[Assumption]) -> Result<(), Stop> {
        let Some(cache) = self.cache else {
            return self.verify(assumptions, &[]).map(drop);
        };
        let ripe = (self.base.nodes..)
            .map(NodeId)
            .zip(self.ties())
            .filter_map(|(w, ties)| {
                let node = &self.graph[w];
                let is_expanded = node.is_alive() && node.is_awake && !node.status.is_blocked();
                is_expanded.then_some((w, (node.parent?, ties?)))
            });
        let (nodes, places): (Vec<_>, Vec<_>) = ripe.unzip();
        let mut patterns = self.verify(assumptions, &nodes)?.into_iter();
        for (w, (v, ties)) in nodes.into_iter().zip(places) {
            let node = &self.graph[w];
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
            let witness = Witness {
                label,
                ..self.summary(w, |_| true)
            };
            cache.insert(
                &hashes,
                Entry {
                    witness,
                    ties,
                    model: self.base_serial,
                    pattern: patterns.next(),
                },
            );
            self.key = key;
        }
        Ok(())
    }

    /// Whether a cached witness holds in this test, below the parent of `w`.
    pub(super) fn is_usable(&self, w: NodeId, blocker: Blocker) -> bool {
        let (Blocker::Cached(id), Some(cache)) = (blocker, self.cache) else {
            return true;
        };
        let entry = &cache.entries[id.0 as usize];
        // Under a root, its edge to the parent could be one of its ties.
        entry.ties.is_empty()
            || entry.model == self.base_serial
                && self.cuts.spare(entry.ties)
                && self.graph[w].parent.is_some_and(|v| !self.graph[v].is_root)
    }
}
