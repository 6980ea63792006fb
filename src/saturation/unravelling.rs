//! The nodes of the model that a settled context stands for.
//!
//! A context that admits hypotheses stands for many nodes, which differ in their guests. They are
//! spelt out only on demand: for a successor in the tableau, and for the model checker.

use std::hash::BuildHasher;

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::counting::Successors;
use super::idle::Spares;
use super::network::ContextId;
use super::witness::Witness;
use crate::dl::Atom;

/// The table of variants is split this many ways, so that threads seldom wait for each other.
const SHARDS: usize = 32;

/// What the nodes of one context have in common, beside its label.
#[derive(Debug)]
pub(super) struct Frame {
    pub successors: Box<[Successors]>,
    /// Its hypotheses, sorted.
    pub admitted: Box<[Atom]>,
    /// Each of those with each of its other guests, sorted.
    pub companions: Box<[(Atom, Atom)]>,
    /// The spare clauses that its model meets by an idle disjunct.
    pub spares: Spares,
    pub is_open_if_observed: bool,
}

impl Frame {
    /// The context's sorted label, with the guests of these sorted hypotheses.
    pub fn with_guests(&self, label: &[Atom], hypotheses: &[Atom]) -> Box<[Atom]> {
        let mut atoms = [label, hypotheses].concat();
        for &hypothesis in hypotheses
            .iter()
            .take_while(|_| !self.companions.is_empty())
        {
            let rest = &self.companions[self.companions.partition_point(|it| it.0 < hypothesis)..];
            atoms.extend(
                rest.iter()
                    .take_while(|it| it.0 == hypothesis)
                    .map(|it| it.1),
            );
        }
        // This sort merges runs, and the label and the hypotheses are one each.
        atoms.sort();
        atoms.dedup();
        atoms.into()
    }
}

type Shard = RwLock<FxHashMap<(ContextId, Box<[Atom]>), usize>>;

/// *Variants* of contexts: witnesses with more than what certainly follows from the core.
#[derive(Debug, Default)]
pub(super) struct Variants {
    all: boxcar::Vec<(ContextId, Witness)>,
    by_hypotheses: [Shard; SHARDS],
}

impl Variants {
    pub fn get(&self, number: usize) -> &(ContextId, Witness) {
        &self.all[number]
    }

    pub fn push(&self, context: ContextId, witness: Witness) -> usize {
        self.all.push((context, witness))
    }

    /// The number of a context's variant for sorted hypotheses, which is made at most once.
    pub fn intern(
        &self,
        context: ContextId,
        hypotheses: Box<[Atom]>,
        make: impl FnOnce(&[Atom]) -> Witness,
    ) -> usize {
        let key = (context, hypotheses);
        let shard = &self.by_hypotheses[(FxBuildHasher.hash_one(&key) >> 32) as usize % SHARDS];
        if let Some(&known) = shard.read().get(&key) {
            return known;
        }
        let witness = make(&key.1);
        let push = || self.push(context, witness);
        *shard.write().entry(key).or_insert_with(push)
    }
}
