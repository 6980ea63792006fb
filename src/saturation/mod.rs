//! Concurrent saturation: everything that follows without a search, for all classes at once.
//!
//! The calculus is consequence-based (Kazakov 2009, for Horn-SHIQ; Kazakov, Krötzsch and Simančík
//! 2014, for its concurrency). A *context* holds what follows from a set of atoms, its core. The
//! rules are sound for every knowledge base. A context is *settled* when it and all that it reaches
//! form a model, and then its label is complete too. The tableau starts from the labels of the
//! others, and stops at any node that has a model here (Steigmiller and Glimm 2015).
//!
//! | File | Job | Writes |
//! |---|---|---|
//! | `network`, `schedule`, `worker` | the shared contexts, and the order of work | |
//! | `label`, `data` | the rules within a context | its label |
//! | `existentials`, `links` | successors, and merging them under `≤1` | its links and label |
//! | `messages` | what a successor demands of its predecessors | their inboxes |
//! | `hypotheses` | what a predecessor demands of its successors | hypotheses, the targets of links |
//! | `choices`, `idle` | disjunctions | its label |
//! | `checkpoint` | a second saturation that goes on from the first | a copy of the network |
//! | `settling`, `counting` | which contexts are models | nothing in the network |
//! | `unravelling`, `witness` | those models, node by node | |
//! | `paths` | the links `∃R.F` that they show | |
//!
//! Invariants, which `invariants` checks when the work has ended:
//!
//! - A label holds its core and is closed under the clauses with at most one head.
//! - A link's target has the filler, and the label has all that the target sends up.
//! - A link's target has or admits all that the label sends down, unless one of the two is open.

mod checkpoint;
mod choices;
mod counting;
mod data;
mod existentials;
mod hypotheses;
mod idle;
mod invariants;
mod label;
mod links;
mod messages;
mod network;
mod paths;
mod schedule;
mod settling;
mod unravelling;
mod witness;
mod worker;

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::checkpoint::Checkpoint;
use self::idle::Idle;
use self::network::{Agenda, ContextId, EdgeId, Edges, Network, singleton};
pub(crate) use self::paths::{Backwards, Ends, Marks, Paths, Trees};
use self::schedule::Outcome;
use self::settling::Settlement;
use self::unravelling::{Frame, Variants};
pub(crate) use self::witness::{Quota, Witness};
use crate::datatypes::Ranges;
use crate::dl::{Atom, Class, Index, Roles, Table};
use crate::monitor::{Interrupted, Monitor, Phase};
use crate::stats::Stats;

/// The least work that is worth a task of its own in a pass over all contexts or atoms.
const BATCH: usize = 1024;

/// A label of a finished saturation: that of a context, or after those, of a variant of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Saturated(u32);

type ByKey = FxHashMap<(Atom, Atom), SmallVec<[ContextId; 2]>>;

/// What a saturation is for, where that is not to classify.
#[derive(Clone, Debug, Default)]
pub(crate) struct Focus {
    /// The only classes that will be asked about. Contexts that they do not reach stay *dormant*,
    /// and count as absent.
    pub subjects: Option<Vec<Class>>,
    /// Classes that a node should have only where it must: no choice brings them if it can help it,
    /// and they are never guests.
    pub avoided: FixedBitSet,
    /// It keeps what [`Saturation::resume`] needs, which is as large as itself.
    pub is_resumable: bool,
}

/// What the saturation has for a set of atoms.
pub(crate) struct Found {
    /// Its label follows from them.
    pub consequences: Saturated,
    /// A model whose root has them all.
    pub model: Option<Saturated>,
}

/// The result of saturating each class and each filler.
#[derive(Debug)]
pub(crate) struct Saturation {
    /// By context, what certainly follows from its core.
    witnesses: Vec<Witness>,
    frames: Vec<Frame>,
    /// The contexts that are models, with their choices.
    is_model: FixedBitSet,
    /// For those that owe an atom to a choice, the variant that has it.
    chosen: FxHashMap<ContextId, Saturated>,
    /// If there were choices, the links of the contexts before them.
    certain_links: Option<Table<(EdgeId, ContextId)>>,
    checkpoint: Mutex<Option<Checkpoint>>,
    variants: Variants,
    idle: Idle,
    edges: Edges,
    singletons: Vec<ContextId>,
    /// Of the contexts after the seeds.
    cores: Vec<Box<[Atom]>>,
    /// Those contexts, by a filler in the core and the last atom there that does not follow from it.
    by_key: OnceLock<ByKey>,
}

impl Saturation {
    pub fn new(
        rules: &Index,
        ranges: &Ranges,
        focus: &Focus,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<Self, Interrupted> {
        let is_seed = |&atom: &Atom| {
            rules.traits(atom).is_filler || rules.form.sole_parents.get(atom.index()) == Some(&None)
        };
        let seeds = Vec::from_iter((0..rules.atom_count()).map(Atom::at).filter(is_seed));
        monitor.enter(Phase::Saturating, seeds.len());
        let due = Agenda {
            created: Vec::from_iter(0..seeds.len() as ContextId),
            ..Agenda::default()
        };
        let network = Network::new(rules.atom_count(), rules.form.hierarchy.role_count(), seeds);
        Self::finish(rules, ranges, focus, (network, due), monitor, stats)
    }

    pub fn is_resumable(&self) -> bool {
        self.checkpoint.lock().is_some()
    }

    /// Another saturation, whose choices and guests keep clear of `avoided`. `rules` are those of
    /// this one with fresh at-least atoms appended, each of which gets a context. `None` unless this
    /// one is resumable, which it is only once.
    pub fn resume(
        &self,
        rules: &Index,
        ranges: &Ranges,
        avoided: &FixedBitSet,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<Option<Self>, Interrupted> {
        let Some(checkpoint) = self.checkpoint.lock().take() else {
            return Ok(None);
        };
        let focus = &Focus {
            avoided: avoided.clone(),
            ..Focus::default()
        };
        let start = checkpoint.resume(rules, avoided);
        monitor.enter(Phase::Saturating, start.1.created.len());
        Self::finish(rules, ranges, focus, start, monitor, stats).map(Some)
    }

    fn finish(
        rules: &Index,
        ranges: &Ranges,
        focus: &Focus,
        (mut network, due): (Network, Agenda),
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<Self, Interrupted> {
        let (idle, start) = (Idle::new(rules, &focus.avoided), (&network, due));
        let Outcome {
            certain,
            checkpoint,
        } = schedule::run(rules, ranges, (focus, &idle), start, monitor, stats)?;
        let (sizes, certain_links) = certain.map(|it| (it.sizes, it.links)).unzip();
        let dormant = (focus.subjects.as_ref()).map_or(0, |_| network.forget_dormant());
        if cfg!(debug_assertions) {
            invariants::check(rules, &network);
        }
        let Settlement {
            mut witnesses,
            certain,
            frames,
            is_model,
        } = settling::settle(rules, &network, &idle, sizes.as_deref());
        let size = |witness: &Witness| witness.label.len() as u64;
        stats.contexts += (witnesses.len() - dormant) as u64;
        stats.saturation_atoms += witnesses.iter().map(size).sum::<u64>();
        stats.hypotheses += frames
            .iter()
            .map(|it| it.admitted.len() as u64)
            .sum::<u64>();

        let (variants, mut chosen) = (Variants::default(), FxHashMap::default());
        for (id, label) in certain {
            let witness = Witness {
                label,
                ..Witness::default()
            };
            let model = std::mem::replace(&mut witnesses[id], witness);
            if is_model[id] {
                let number = witnesses.len() + variants.push(id as ContextId, model);
                chosen.insert(id as ContextId, Saturated(number as u32));
            }
        }
        let unsettled = is_model
            .zeroes()
            .filter(|&id| !witnesses[id].has(Atom::BOTTOM));
        stats.unsettled_contexts += (unsettled.count() - dormant) as u64;
        let (singletons, cores, edges) = network.into_parts();
        Ok(Self {
            witnesses,
            frames,
            is_model,
            chosen,
            certain_links,
            checkpoint: checkpoint.into(),
            variants,
            idle,
            edges,
            singletons,
            cores,
            by_key: OnceLock::new(),
        })
    }

    /// The context of one atom. Fillers have one, and so do classes without a sole parent,
    /// unless it is dormant.
    pub fn of(&self, atom: Atom) -> Option<Saturated> {
        singleton(&self.singletons, atom).map(Saturated)
    }

    /// The label of a context follows from its core. That of a model is a witness in earnest.
    pub fn witness(&self, saturated: Saturated) -> &Witness {
        match (saturated.0 as usize).checked_sub(self.witnesses.len()) {
            Some(variant) => &self.variants.get(variant).1,
            None => &self.witnesses[saturated.0 as usize],
        }
    }

    fn context(&self, saturated: Saturated) -> ContextId {
        let variant = (saturated.0 as usize).checked_sub(self.witnesses.len());
        variant.map_or(saturated.0, |variant| self.variants.get(variant).0)
    }

    /// A model of a context's core. Its root may have atoms that do not follow.
    pub fn model(&self, context: Saturated) -> Option<Saturated> {
        let model = || self.chosen.get(&context.0).copied().unwrap_or(context);
        self.is_model[context.0 as usize].then(model)
    }

    /// Whether the context has a model, or has [`Atom::BOTTOM`].
    pub fn is_settled(&self, context: Saturated) -> bool {
        self.is_model[context.0 as usize] || self.witness(context).has(Atom::BOTTOM)
    }

    /// A model of a context's core whose root has all the classes that it is an instance of.
    pub fn observed_model(&self, context: Saturated) -> Option<Saturated> {
        let is_observed = !self.frames[context.0 as usize].is_open_if_observed;
        self.model(context).filter(|_| is_observed)
    }

    /// The classes that may subsume a context's core, beside those of its label. `None` if it has
    /// no model that shows them all.
    pub fn possible_classes(
        &self,
        rules: &Index,
        context: Saturated,
    ) -> Option<impl Iterator<Item = Atom>> {
        let (certain, model) = (self.witness(context), self.observed_model(context)?);
        let label = (model != context).then(|| &self.witness(model).label);
        let idle = (self.idle).picks(&self.frames[context.0 as usize].spares, None);
        let classes = label.into_iter().flatten().copied();
        let classes = classes.take_while(|&it| rules.is_class(it));
        Some(classes.filter(move |it| !certain.has(*it) && !idle.contains(it)))
    }

    /// Whether its label holds every class that subsumes its core.
    pub fn is_exact(&self, rules: &Index, context: Saturated) -> bool {
        let possible = self.possible_classes(rules, context);
        possible.is_some_and(|mut it| it.next().is_none())
            || self.witness(context).has(Atom::BOTTOM)
    }

    /// A label that the root of a context's model could have instead, with the same successors. It
    /// lacks `class` if that is there as an idle disjunct.
    pub fn label_without(&self, model: Saturated, class: Atom) -> Box<[Atom]> {
        let spares = &self.frames[self.context(model) as usize].spares;
        let (mut label, picks) = (
            self.witness(model).label.to_vec(),
            self.idle.picks(spares, None),
        );
        label.retain(|atom| !picks.contains(atom));
        label.extend(self.idle.picks(spares, Some(class)));
        label.sort_unstable();
        label.into()
    }

    /// The successors of a model's root: the roles that lead to them, their number, and their model.
    pub fn successors<'a>(
        &'a self,
        rules: &'a Index,
        model: Saturated,
    ) -> impl Iterator<Item = (Roles, u32, Option<Saturated>)> {
        let (witness, frame) = (
            self.witness(model),
            &self.frames[self.context(model) as usize],
        );
        let kept = frame.successors.iter().filter(|it| it.count > 0);
        kept.map(move |it| {
            let roles = self.edges.roles(it.edge);
            let sent = roles.iter().flat_map(|&role| witness.demands(rules, role));
            let mut sent = Vec::from_iter(sent);
            sent.sort_unstable();
            sent.dedup();
            (roles, it.count, self.variant(it.target, &sent))
        })
    }

    /// The model of a context whose root has these sorted atoms too, if it has or admits them all.
    fn variant(&self, id: ContextId, atoms: &[Atom]) -> Option<Saturated> {
        let (model, frame) = (self.model(Saturated(id))?, &self.frames[id as usize]);
        let witness = self.witness(model);
        let new = atoms.iter().copied().filter(|&atom| !witness.has(atom));
        let admitted = new.map(|atom| frame.admitted.binary_search(&atom).ok().map(|_| atom));
        let hypotheses = admitted.collect::<Option<Box<[Atom]>>>()?;
        if hypotheses.is_empty() {
            return Some(model);
        }
        // No guest is counted or asks for a successor, so the quotas stay as they are.
        let number = self.variants.intern(id, hypotheses, |hypotheses| Witness {
            label: frame.with_guests(&witness.label, hypotheses),
            quotas: witness.quotas.clone(),
            wants: Box::default(),
        });
        Some(Saturated((self.witnesses.len() + number) as u32))
    }

    /// Rewrites a set of atoms as its key: `anchor`, then in order those that do not follow from it.
    pub fn make_key(&self, anchor: Atom, atoms: &mut Vec<Atom>) {
        let implied = self.of(anchor).map(|context| self.witness(context));
        atoms.retain(|&atom| atom != anchor && !implied.is_some_and(|it| it.has(atom)));
        atoms.sort_unstable();
        atoms.dedup();
        atoms.insert(0, anchor);
    }

    /// Looks among the contexts whose cores follow from a key of [`Self::make_key`].
    pub fn find(&self, rules: &Index, key: &[Atom]) -> Option<Found> {
        let (&anchor, rest) = key.split_first()?;
        let base = self.of(anchor)?;
        let mut contexts = SmallVec::<[ContextId; 16]>::new();
        if !rest.is_empty() {
            let by_key = self.by_key(rules);
            let filed = key.iter().filter_map(|&atom| by_key.get(&(anchor, atom)));
            contexts.extend(filed.flatten().copied());
        }
        // The largest that fits usually has a model, and then no other is looked at.
        contexts.sort_by_key(|&id| std::cmp::Reverse(self.witnesses[id as usize].label.len()));
        let implied = self.witness(base);
        let fits = |&id: &ContextId| {
            let mut rest = rest.iter().peekable();
            self.core(id).iter().all(|&atom| {
                while rest.next_if(|&&it| it < atom).is_some() {}
                rest.peek() == Some(&&atom) || implied.has(atom)
            })
        };
        let mut fitting = contexts.into_iter().filter(fits).chain([base.0]).peekable();
        Some(Found {
            consequences: Saturated(*fitting.peek()?),
            model: fitting.find_map(|id| self.variant(id, rest)),
        })
    }

    fn core(&self, id: ContextId) -> &[Atom] {
        &self.cores[id as usize + self.cores.len() - self.witnesses.len()]
    }

    fn by_key(&self, rules: &Index) -> &ByKey {
        self.by_key.get_or_init(|| {
            let mut by_key = FxHashMap::<_, SmallVec<_>>::default();
            let first = (self.witnesses.len() - self.cores.len()) as ContextId;
            for (id, core) in (first..).zip(&self.cores) {
                for &anchor in core.iter().filter(|&&atom| rules.traits(atom).is_filler) {
                    let implied = self.of(anchor).map(|context| self.witness(context));
                    let is_new = |&&atom: &&Atom| !implied.is_some_and(|it| it.has(atom));
                    let last = core.iter().rfind(is_new).unwrap_or(&anchor);
                    by_key.entry((anchor, *last)).or_default().push(id);
                }
            }
            by_key
        })
    }
}
