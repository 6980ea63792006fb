//! The contexts that threads share, and the messages between them.

use std::hash::BuildHasher;

use parking_lot::Mutex;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::dl::{Atom, Role, Roles};

const SHARDS: usize = 64;
const NONE: u32 = u32::MAX;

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
}

/// The predecessors that reach a context by one set of roles, and all that they have been told.
pub(super) struct Audience {
    pub edge: EdgeId,
    pub messages: Vec<Message>,
    /// Each with the at-least atom that made its link.
    pub members: Vec<(ContextId, Atom)>,
}

/// What is known of every instance of a set of atoms, the core.
///
/// Invariant: `scheduled` is set exactly while one worker's list holds the context.
#[derive(Default)]
pub(super) struct Context {
    pub label: Vec<Atom>,
    /// One for each at-least atom, in the order of the label.
    pub links: Vec<Link>,
    pub widened: Vec<(Atom, Role)>,
    pub audiences: Vec<Audience>,
    pub inbox: SmallVec<[Atom; 4]>,
    pub needs_links: bool,
    pub scheduled: bool,
    pub has_at_most: bool,
    /// Its links lead to contexts that lack some of what it sends down.
    pub is_outdated: bool,
    pub was_specialised: bool,
    /// It meets a constraint that only the tableau can decide.
    pub is_open: bool,
    /// It would if it were observed.
    pub is_open_if_observed: bool,
}

type Shard = Mutex<FxHashMap<Box<[Atom]>, ContextId>>;

pub(super) struct Network {
    seeds: Vec<Mutex<Context>>,
    /// The contexts made since, numbered after the seeds.
    others: boxcar::Vec<Mutex<Context>>,
    /// By atom, the context whose core it is.
    pub singletons: Vec<ContextId>,
    pub cores: Vec<Shard>,
    role_count: u32,
    role_sets: boxcar::Vec<Roles>,
    role_set_ids: Mutex<FxHashMap<Roles, EdgeId>>,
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
        scheduled: true,
        ..Context::default()
    })
}

impl Network {
    /// A network with a scheduled context for each seed, numbered in their order.
    pub fn new(atom_count: usize, role_count: usize, seeds: &[Atom]) -> Self {
        let mut singletons = vec![NONE; atom_count];
        (0..)
            .zip(seeds)
            .for_each(|(id, seed)| singletons[seed.index()] = id);
        Self {
            seeds: seeds
                .par_iter()
                .with_min_len(1024)
                .map(|&seed| scheduled(&[seed]))
                .collect(),
            others: boxcar::Vec::new(),
            singletons,
            cores: (0..SHARDS).map(|_| Shard::default()).collect(),
            role_count: role_count as u32,
            role_sets: boxcar::Vec::new(),
            role_set_ids: Mutex::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.seeds.len() + self.others.count()
    }

    #[inline]
    pub fn context(&self, id: ContextId) -> &Mutex<Context> {
        self.seeds
            .get(id as usize)
            .unwrap_or_else(|| &self.others[id as usize - self.seeds.len()])
    }

    /// The context for a sorted core. If it is new, it is put on the caller's list.
    pub fn intern(&self, core: &[Atom], list: &mut Vec<ContextId>) -> ContextId {
        if let [atom] = core
            && let Some(id) = singleton(&self.singletons, *atom)
        {
            return id;
        }
        let mut shard = self.cores[(FxBuildHasher.hash_one(core) >> 32) as usize % SHARDS].lock();
        if let Some(&id) = shard.get(core) {
            return id;
        }
        let id = (self.seeds.len() + self.others.push(scheduled(core))) as ContextId;
        shard.insert(core.into(), id);
        list.push(id);
        id
    }

    /// The identifier of a sorted set of roles.
    pub fn edge(&self, roles: &Roles) -> EdgeId {
        if let [role] = roles[..] {
            return role.0;
        }
        let intern = || self.role_count + self.role_sets.push(roles.clone()) as u32;
        *self
            .role_set_ids
            .lock()
            .entry(roles.clone())
            .or_insert_with(intern)
    }

    pub fn roles(&self, edge: EdgeId) -> Roles {
        match edge.checked_sub(self.role_count) {
            Some(index) => self.role_sets[index as usize].clone(),
            None => smallvec::smallvec![Role(edge)],
        }
    }

    /// The roles of an edge, as its target sees them.
    pub fn roles_up(&self, edge: EdgeId) -> Roles {
        self.roles(edge).into_iter().map(Role::inverse).collect()
    }
}
