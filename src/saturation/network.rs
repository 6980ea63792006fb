//! The contexts that threads share.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::HashTable;
use parking_lot::Mutex;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::hypotheses::Hypotheses;
use super::idle::Spares;
use crate::dl::{Atom, Role, Roles};

/// The table of cores is split this many ways, so that threads seldom wait for each other.
const SHARDS: usize = 64;
/// No context, or no seat.
pub(super) const NONE: u32 = u32::MAX;

pub(super) type ContextId = u32;
/// A set of roles: below the role count the role of that number, above it an interned set.
pub(super) type EdgeId = u32;

/// What a successor tells a predecessor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Message {
    Atom(Atom),
    /// The edge between them has this role too.
    Widen(Role),
}

/// The successor that serves one at-least atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub at_least: Atom,
    /// The first of the at-least atoms that must share this successor.
    pub leader: Atom,
    pub edge: EdgeId,
    pub target: ContextId,
    /// Its place in the target's audience. Only a leader has one.
    pub seat: u32,
    /// The target has been offered nothing yet.
    pub is_fresh: bool,
}

impl Link {
    pub fn is_leader(&self) -> bool {
        self.leader == self.at_least
    }
}

/// The predecessors that reach a context by one set of roles, and all that they have been told.
#[derive(Clone)]
pub(super) struct Audience {
    pub edge: EdgeId,
    pub messages: Vec<Message>,
    /// Each with the at-least atom that made its link; [`NONE`] for one that has left.
    pub seats: Vec<(ContextId, Atom)>,
    /// What they have sent down since the last review.
    pub offers: Vec<Atom>,
    /// Whoever sends the first of a pair has the second. Sorted.
    pub replies: Vec<(Atom, Atom)>,
}

impl Audience {
    pub fn was_told(&self, atom: Atom) -> bool {
        self.messages.contains(&Message::Atom(atom))
    }

    pub fn members(&self) -> impl Iterator<Item = (ContextId, Atom)> {
        self.seats.iter().copied().filter(|seat| seat.0 != NONE)
    }
}

/// How far a context's hypotheses, and what it offers its successors, are out of date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arrears {
    #[default]
    None,
    /// It has offers, which may all be known already.
    Offers,
    /// Its label or its links have changed.
    Changed,
    /// A successor has refused, or replied to, something that it was offered before.
    Noticed,
}

/// What is known of every instance of a set of atoms, the core.
///
/// Invariants: `is_scheduled` is set exactly while it is dormant or a list of contexts to run
/// holds it, and `is_listed` while a list of contexts to review does. The label only grows.
#[derive(Clone, Default)]
pub(super) struct Context {
    pub label: Vec<Atom>,
    /// One for each at-least atom that no other serves, in the order of the label.
    pub links: Vec<Link>,
    pub widened: Vec<(Atom, Role)>,
    pub audiences: Vec<Audience>,
    /// The seats taken in all of them, and one for a root that came after the seeds. Without any,
    /// only a seed is worth more work.
    pub predecessors: u32,
    pub inbox: SmallVec<[Atom; 4]>,
    pub hypotheses: Option<Box<Hypotheses>>,
    /// The spare clauses that the label has yet to meet.
    pub spares: Spares,
    pub arrears: Arrears,
    pub is_scheduled: bool,
    pub is_listed: bool,
    /// It has never run, and no list holds it until a link leads to it.
    pub is_dormant: bool,
    pub needs_links: bool,
    pub has_at_most: bool,
    /// It has a disjunction that calls for a choice.
    pub is_undecided: bool,
    /// It meets a constraint that only another engine can decide.
    pub is_open: bool,
    /// It would call for a choice if it were observed.
    pub is_open_if_observed: bool,
}

impl Context {
    /// The audience of a link that leads here.
    pub fn audience(&mut self, edge: EdgeId) -> Option<&mut Audience> {
        self.audiences.iter_mut().find(|it| it.edge == edge)
    }

    /// Gives up the seat of a link that leads here.
    pub fn dismiss(&mut self, link: &Link) {
        if let Some(audience) = self.audience(link.edge).filter(|_| link.seat != NONE) {
            audience.seats[link.seat as usize].0 = NONE;
            self.predecessors -= 1;
        }
    }
}

/// The contexts that one thread has found work for.
#[derive(Default)]
pub(super) struct Agenda {
    /// New ones, which no other thread has on a list.
    pub created: Vec<ContextId>,
    /// Those with messages, to be run in the next round.
    pub woken: Vec<ContextId>,
    /// Those in arrears, each after the size of its label.
    pub to_review: Vec<(u32, ContextId)>,
    /// Those that were left with an open disjunction.
    pub undecided: Vec<ContextId>,
}

impl Agenda {
    pub fn wake(&mut self, id: ContextId, context: &mut Context) {
        if !std::mem::replace(&mut context.is_scheduled, true) {
            self.woken.push(id);
        }
    }

    pub fn review(&mut self, id: ContextId, context: &mut Context, arrears: Arrears) {
        context.arrears = context.arrears.max(arrears);
        if context.arrears != Arrears::None && !std::mem::replace(&mut context.is_listed, true) {
            self.to_review.push((context.label.len() as u32, id));
        }
    }
}

/// Sets of roles, by their identifiers.
#[derive(Debug, Default)]
pub(super) struct Edges {
    role_count: u32,
    sets: boxcar::Vec<Roles>,
    ids: Mutex<FxHashMap<Roles, EdgeId>>,
}

impl Edges {
    /// The identifier of a sorted set of roles.
    pub fn intern(&self, roles: &Roles) -> EdgeId {
        if let [role] = roles[..] {
            return role.0;
        }
        let intern = || self.role_count + self.sets.push(roles.clone()) as u32;
        *self.ids.lock().entry(roles.clone()).or_insert_with(intern)
    }

    #[inline]
    pub fn roles(&self, edge: EdgeId) -> Roles {
        match edge.checked_sub(self.role_count) {
            Some(index) => self.sets[index as usize].clone(),
            None => smallvec::smallvec![Role(edge)],
        }
    }

    /// The roles of an edge, as its target sees them.
    pub fn roles_up(&self, edge: EdgeId) -> Roles {
        self.roles(edge).into_iter().map(Role::inverse).collect()
    }
}

/// The *seeds*, whose cores are single atoms, and the contexts made since. No thread holds the
/// locks of two contexts at once.
pub(super) struct Network {
    seed_atoms: Vec<Atom>,
    seeds: Vec<Mutex<Context>>,
    /// Numbered after the seeds, each with its core.
    others: boxcar::Vec<(Box<[Atom]>, Mutex<Context>)>,
    /// By atom, the seed whose core it is.
    singletons: Vec<ContextId>,
    by_core: Vec<Mutex<HashTable<ContextId>>>,
    pub edges: Edges,
    /// By atom, whether it has had too many guests somewhere.
    pub is_broad: Vec<AtomicBool>,
}

pub(super) fn singleton(singletons: &[ContextId], atom: Atom) -> Option<ContextId> {
    singletons
        .get(atom.index())
        .copied()
        .filter(|&id| id != NONE)
}

fn scheduled(core: &[Atom]) -> Mutex<Context> {
    Mutex::new(Context {
        inbox: core.into(),
        is_scheduled: true,
        ..Context::default()
    })
}

impl Network {
    /// A network with a scheduled context for each seed, numbered in their order.
    pub fn new(atom_count: usize, role_count: usize, seeds: Vec<Atom>) -> Self {
        let mut singletons = vec![NONE; atom_count];
        for (id, seed) in (0..).zip(&seeds) {
            singletons[seed.index()] = id;
        }
        let contexts = seeds.par_iter().with_min_len(super::BATCH);
        Self {
            seeds: contexts.map(|&seed| scheduled(&[seed])).collect(),
            seed_atoms: seeds,
            others: boxcar::Vec::new(),
            singletons,
            is_broad: (0..atom_count).map(|_| AtomicBool::default()).collect(),
            by_core: (0..SHARDS).map(|_| Mutex::default()).collect(),
            edges: Edges {
                role_count: role_count as u32,
                ..Edges::default()
            },
        }
    }

    /// A copy, which no thread may be working on.
    pub fn duplicate(&self) -> Self {
        let copy = |context: &Mutex<Context>| Mutex::new(context.lock().clone());
        let seeds = self.seeds.par_iter().with_min_len(super::BATCH);
        let others = (0..self.others.count()).into_par_iter();
        let others = others.with_min_len(super::BATCH).map(|at| &self.others[at]);
        let others: Vec<_> = others.map(|it| (it.0.clone(), copy(&it.1))).collect();
        let is_broad = self.is_broad.iter().map(|it| it.load(Relaxed).into());
        Self {
            seed_atoms: self.seed_atoms.clone(),
            seeds: seeds.map(copy).collect(),
            others: others.into_iter().collect(),
            singletons: self.singletons.clone(),
            by_core: (self.by_core.iter().map(|it| it.lock().clone().into())).collect(),
            edges: Edges {
                role_count: self.edges.role_count,
                sets: self.edges.sets.clone(),
                ids: self.edges.ids.lock().clone().into(),
            },
            is_broad: is_broad.collect(),
        }
    }

    /// Gives each atom that is new a context, which then counts as its seed. Gives those contexts.
    pub fn add_roots(&mut self, atom_count: usize) -> Vec<ContextId> {
        let mut created = Vec::new();
        for atom in (self.singletons.len()..atom_count).map(Atom::at) {
            let id = self.intern(&[atom], &mut created);
            self.context(id).lock().predecessors = 1;
            self.singletons.push(id);
        }
        self.is_broad.resize_with(atom_count, AtomicBool::default);
        created
    }

    pub fn count(&self) -> usize {
        self.seeds.len() + self.others.count()
    }

    /// Whether anything depends on the context: it is a seed, or some link leads to it.
    pub fn is_live(&self, id: ContextId, context: &Context) -> bool {
        (id as usize) < self.seeds.len() || context.predecessors > 0
    }

    #[inline]
    pub fn context(&self, id: ContextId) -> &Mutex<Context> {
        self.seeds
            .get(id as usize)
            .unwrap_or_else(|| &self.others[id as usize - self.seeds.len()].1)
    }

    /// Sorted.
    pub fn core(&self, id: ContextId) -> &[Atom] {
        match self.seed_atoms.get(id as usize) {
            Some(seed) => std::slice::from_ref(seed),
            None => &self.others[id as usize - self.seeds.len()].0,
        }
    }

    /// The context for a sorted core. If it is new, it is put on the caller's list.
    pub fn intern(&self, core: &[Atom], created: &mut Vec<ContextId>) -> ContextId {
        debug_assert!(core.is_sorted());
        if let [atom] = core
            && let Some(id) = self.seed(*atom)
        {
            return id;
        }
        let hash = FxBuildHasher.hash_one(core);
        let mut shard = self.by_core[(hash >> 32) as usize % SHARDS].lock();
        if let Some(&id) = shard.find(hash, |&id| self.core(id) == core) {
            return id;
        }
        let id = (self.seeds.len() + self.others.push((core.into(), scheduled(core)))) as ContextId;
        shard.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(self.core(id)));
        created.push(id);
        id
    }

    /// Makes the dormant contexts open, and no atom's own. Gives their number.
    pub fn forget_dormant(&mut self) -> usize {
        let mut count = 0;
        for id in 0..self.count() {
            let mut context = self.context(id as ContextId).lock();
            if context.is_dormant {
                context.is_open = true;
                drop(context);
                count += 1;
                if let Some(seed) = self.seed_atoms.get(id) {
                    self.singletons[seed.index()] = NONE;
                }
            }
        }
        count
    }

    /// The context of one atom, if it is a seed.
    pub fn seed(&self, atom: Atom) -> Option<ContextId> {
        singleton(&self.singletons, atom)
    }

    /// The seed of each atom, the cores of the other contexts, and the sets of roles.
    pub fn into_parts(self) -> (Vec<ContextId>, Vec<Box<[Atom]>>, Edges) {
        let cores = self.others.into_iter().map(|other| other.0);
        (self.singletons, cores.collect(), self.edges)
    }
}
