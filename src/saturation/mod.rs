//! Concurrent saturation: everything that follows without a choice, for all classes at once.
//!
//! The calculus is consequence-based (Kazakov 2009, for Horn-SHIQ; Kazakov, Krötzsch and Simančík
//! 2014, for its concurrency). A *context* holds what follows from a set of atoms, its core. The
//! rules are sound for every knowledge base. A context is *settled* when it and all that it reaches
//! form a model, and then its label is complete too. The tableau starts from the labels of the
//! others, and stops at any node that is settled here (Steigmiller and Glimm 2015).

mod data;
mod links;
mod network;
mod schedule;
mod settling;
mod witness;
mod worker;

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use self::network::{ContextId, Network, singleton};
use self::settling::Settlement;
pub(crate) use self::witness::{Quota, Witness};

use crate::datatypes::Ranges;
use crate::dl::{Atom, Index, Roles};
use crate::monitor::{Interrupted, Monitor, Phase};

use crate::stats::Stats;

/// A context of a finished saturation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Saturated(ContextId);

impl Saturated {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The roles of a link, how many successors it stands for, and their context.
type Successors = (Roles, u32, Saturated);

/// The result of saturating each class and each filler.
#[derive(Debug)]
pub(crate) struct Saturation {
    witnesses: Vec<Witness>,
    /// By context, if they were kept.
    links: Vec<Vec<Successors>>,
    unsettled: FixedBitSet,
    open_if_observed: FixedBitSet,
    singletons: Vec<ContextId>,
    cores: Vec<FxHashMap<Box<[Atom]>, ContextId>>,
    by_key: OnceLock<FxHashMap<Box<[Atom]>, ContextId>>,
}

impl Saturation {
    pub fn new(
        rules: &Index,
        ranges: &Ranges,
        keeps_links: bool,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<Self, Interrupted> {
        let is_seed = |&atom: &Atom| {
            rules.traits(atom).is_filler || rules.form.sole_parents.get(atom.index()) == Some(&None)
        };
        let seeds: Vec<Atom> = (0..rules.atom_count())
            .map(Atom::at)
            .filter(is_seed)
            .collect();
        monitor.enter(Phase::Saturating, seeds.len());
        let network = Network::new(
            rules.atom_count(),
            rules.form.hierarchy.role_count(),
            &seeds,
        );
        schedule::run(rules, ranges, &network, monitor, stats)?;
        let ids = (0..network.count() as ContextId).take_while(|_| keeps_links);
        let links = ids.map(|id| successors(rules, &network, id)).collect();
        let Settlement {
            witnesses,
            unsettled,
            open_if_observed,
        } = settling::settle(rules, &network);
        stats.contexts += witnesses.len() as u64;
        stats.unsettled_contexts += unsettled.count_ones(..) as u64;
        stats.saturation_atoms += witnesses
            .iter()
            .map(|one| one.label.len() as u64)
            .sum::<u64>();
        Ok(Self {
            witnesses,
            links,
            unsettled,
            open_if_observed,
            singletons: network.singletons,
            cores: network
                .cores
                .into_iter()
                .map(|shard| shard.into_inner())
                .collect(),
            by_key: OnceLock::new(),
        })
    }

    pub fn contexts(&self) -> impl Iterator<Item = Saturated> {
        (0..self.witnesses.len() as ContextId).map(Saturated)
    }

    pub fn label(&self, context: Saturated) -> impl Iterator<Item = Atom> {
        self.witness(context).label.iter().copied()
    }

    /// For the checker. The links must have been kept.
    pub fn links(&self, context: Saturated) -> impl Iterator<Item = Successors> {
        self.links[context.index()].iter().cloned()
    }

    /// The context of one atom. Fillers have one, and so do classes without a sole parent.
    pub fn of(&self, atom: Atom) -> Option<Saturated> {
        singleton(&self.singletons, atom).map(Saturated)
    }

    /// Its label follows from its core; it is a witness in earnest only if the context is settled.
    pub fn witness(&self, context: Saturated) -> &Witness {
        &self.witnesses[context.0 as usize]
    }

    /// Whether the context is a model, or has [`Atom::BOTTOM`].
    pub fn is_settled(&self, context: Saturated) -> bool {
        !self.unsettled[context.0 as usize]
    }

    /// Whether its label holds every class that subsumes its core.
    pub fn is_exact(&self, context: Saturated) -> bool {
        self.is_settled(context)
            && (!self.open_if_observed[context.0 as usize]
                || self.witness(context).has(Atom::BOTTOM))
    }

    /// Rewrites a set of atoms as its key: `anchor`, then in order those that do not follow from it.
    pub fn make_key(&self, anchor: Atom, atoms: &mut Vec<Atom>) {
        let implied = self
            .of(anchor)
            .map_or(&[][..], |context| &self.witness(context).label);
        atoms.retain(|atom| *atom != anchor && implied.binary_search(atom).is_err());
        atoms.sort_unstable();
        atoms.dedup();
        atoms.insert(0, anchor);
    }

    /// The context whose core is equivalent to a key from [`Self::make_key`].
    pub fn find(&self, rules: &Index, key: &[Atom]) -> Option<Saturated> {
        if let [anchor] = key {
            return self.of(*anchor);
        }
        let by_key = self.by_key.get_or_init(|| {
            let mut by_key = FxHashMap::default();
            for (core, id) in self.cores.iter().flatten() {
                for &anchor in core.iter().filter(|&&atom| rules.traits(atom).is_filler) {
                    let mut key = core.to_vec();
                    self.make_key(anchor, &mut key);
                    by_key.insert(key.into(), *id);
                }
            }
            by_key
        });
        by_key.get(key).copied().map(Saturated)
    }
}

/// One entry for each set of at-least atoms that share a successor, in the order of the atoms.
fn successors(rules: &Index, network: &Network, id: ContextId) -> Vec<Successors> {
    let mut links = network.context(id).lock().links.clone();
    links.retain(|link| link.leader == link.at_least);
    links.sort_unstable_by_key(|link| link.at_least);
    let count = |atom| rules.bound(atom).n;
    let links = links.iter();
    links
        .map(|it| {
            (
                network.roles(it.edge),
                count(it.at_least),
                Saturated(it.target),
            )
        })
        .collect()
}
