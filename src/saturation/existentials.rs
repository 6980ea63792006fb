//! What the clauses `A ⊑ B` alone say of each at-least atom, worked out once for all contexts.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::network::{ContextId, NONE, Network};
use crate::dl::{Atom, Index, Meaning, Table};

/// How many atoms a search for told subsumers visits. A miss only costs a link or a context, and
/// the bound keeps a very deep taxonomy linear.
const MAX_TOLD: usize = 512;

/// A search for the told subsumers of an atom, with its scratch space.
pub(super) struct Told {
    seen: FixedBitSet,
    found: Vec<Atom>,
    /// Where the last search started.
    start: SmallVec<[Atom; 4]>,
}

impl Told {
    pub fn new(rules: &Index) -> Self {
        Self {
            seen: FixedBitSet::with_capacity(rules.atom_count()),
            found: Vec::new(),
            start: SmallVec::new(),
        }
    }

    /// Finds some of the atoms that `atoms` imply, themselves and `⊤` among them. There is at least one.
    pub fn search(&mut self, rules: &Index, atoms: &[Atom]) {
        if self.start[..] == *atoms {
            return;
        }
        self.start = atoms.into();
        for old in self.found.drain(..) {
            self.seen.remove(old.index());
        }
        self.visit(atoms);
        self.visit(&[Atom::TOP]);
        let mut next = 0;
        while next < self.found.len().min(MAX_TOLD) {
            self.visit(rules.implications(self.found[next]));
            next += 1;
        }
    }

    fn visit(&mut self, atoms: &[Atom]) {
        let new = atoms.iter().filter(|atom| !self.seen.put(atom.index()));
        self.found.extend(new);
    }

    /// Whether the last search found `atom`.
    pub fn has(&self, atom: Atom) -> bool {
        self.seen.contains(atom.index())
    }
}

pub(super) struct Existentials {
    /// By atom, the context that a new link leads to: that of its filler and its role's ranges.
    targets: Vec<ContextId>,
    served: Table<Atom>,
}

impl Existentials {
    /// The contexts that this makes are put in `created`.
    pub fn new(rules: &Index, network: &Network, created: &mut Vec<ContextId>) -> Self {
        let atom_count = rules.atom_count();
        let at_least = |atom: Atom| match rules.meaning(atom) {
            Meaning::AtLeast(bound) => Some((atom, bound)),
            _ => None,
        };
        let all = Vec::from_iter((0..atom_count).map(Atom::at).filter_map(at_least));
        let single = all.iter().filter(|(_, bound)| bound.n == 1);
        let by_filler = Table::of(atom_count, single.map(|it| (it.1.filler.index(), it.0)));
        let parts = all.par_chunks(super::BATCH).map(|atoms| {
            let mut told = Told::new(rules);
            let (mut targets, mut served, mut created) = (Vec::new(), Vec::new(), Vec::new());
            for &(atom, bound) in atoms {
                told.search(rules, &[bound.filler]);
                let ranges = rules.ranges(bound.role).iter().copied();
                let mut core = SmallVec::<[Atom; 8]>::from_iter(ranges.filter(|&it| !told.has(it)));
                core.insert(core.partition_point(|&it| it < bound.filler), bound.filler);
                targets.push((atom, network.intern(&core, &mut created)));
                let above = told.found.iter().flat_map(|it| by_filler.row(it.index()));
                let is_served = |&&other: &&Atom| {
                    other != atom && rules.includes(bound.role, rules.bound(other).role)
                };
                served.extend(above.filter(is_served).map(|&other| (atom.index(), other)));
            }
            (targets, served, created)
        });
        let parts: Vec<_> = parts.collect();
        let mut targets = vec![NONE; atom_count];
        for (found, _, made) in &parts {
            found.iter().for_each(|it| targets[it.0.index()] = it.1);
            created.extend(made);
        }
        let served = parts.iter().flat_map(|part| &part.1).copied();
        Self {
            targets,
            served: Table::of(atom_count, served),
        }
    }

    pub fn target(&self, at_least: Atom) -> ContextId {
        self.targets[at_least.index()]
    }

    /// The other at-least atoms that need no link beside that of `at_least`:
    ///
    /// `≥n R.A ⊑ ∃S.B`, for `R ⊑ S` and `A ⊑ B`
    pub fn served(&self, at_least: Atom) -> &[Atom] {
        self.served.row(at_least.index())
    }
}
