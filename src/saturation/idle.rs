//! Disjunctions that can be met at no cost, in two ways.
//!
//! A class is an *idle* disjunct of a clause if no rule and no neighbour notices it where the
//! clause's body holds. `Entity ≡ Cell ⊔ Organism ⊔ Particle` has two, if nothing more is said of
//! organisms and particles. The clause is then blocked on each of them (Järvisalo, Biere and Heule
//! 2010, "Blocked clause elimination"), and is called *spare* here.
//!
//! The rules pass over spare clauses, and an idle disjunct is put into a label only once that is
//! finished. This makes a model of the clause, and leaves it one of all others. The class is no
//! subsumer, since each spare clause could have taken another.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::existentials::Told;
use crate::dl::{Atom, Index};

/// Some spare clauses, by their numbers.
pub(super) type Spares = SmallVec<[u32; 2]>;

/// The idle disjuncts of each spare clause.
#[derive(Debug, Default)]
pub(super) struct Idle(FxHashMap<u32, Box<[Atom]>>);

impl Idle {
    /// The `avoided` classes come last among a clause's.
    pub fn new(rules: &Index, avoided: &FixedBitSet) -> Self {
        let clauses = &rules.form.clauses;
        if clauses.iter().all(|clause| clause.head.len() < 2) {
            return Self::default();
        }
        let mut is_tested = FixedBitSet::with_capacity(rules.atom_count());
        let others = clauses.iter().filter(|it| it.implication().is_none());
        is_tested.extend(others.flat_map(|it| &it.body).map(|it| it.index()));
        let is_unnoticed = |atom: &Atom| {
            let traits = rules.traits(*atom);
            rules.is_class(*atom)
                && *atom != Atom::BOTTOM
                && !(is_tested[atom.index()] || traits.is_counted || traits.has_meaning)
                && rules.universals(*atom).is_empty()
        };
        let (mut told, mut spare) = (Told::new(rules), FxHashMap::default());
        for (number, clause) in (0..).zip(clauses).filter(|it| it.1.head.len() > 1) {
            let mut idle = Vec::from_iter(clause.head.iter().copied().filter(is_unnoticed));
            // A head may repeat a class, which is no second way to meet it.
            idle.sort_unstable();
            idle.dedup();
            if idle.len() > 1 {
                told.search(rules, &clause.body);
                idle.retain(|&it| rules.implications(it).iter().all(|&it| told.has(it)));
            }
            if idle.len() > 1 {
                idle.sort_by_key(|it| avoided.contains(it.index()));
                spare.insert(number, idle.into());
            }
        }
        Self(spare)
    }

    pub fn is_spare(&self, clause: u32) -> bool {
        self.0.contains_key(&clause)
    }

    /// Classes that meet these spare clauses, sorted. `shunned` is not among them.
    pub fn picks(&self, spares: &[u32], shunned: Option<Atom>) -> SmallVec<[Atom; 2]> {
        let pick = |clause| self.0[clause].iter().find(|&&it| Some(it) != shunned);
        let mut picks = SmallVec::<[Atom; 2]>::from_iter(spares.iter().filter_map(pick).copied());
        picks.sort_unstable();
        picks.dedup();
        picks
    }
}
