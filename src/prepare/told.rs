//! What follows from the clauses `A ⊑ B` alone.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::dl::{Atom, Class, Clause, NormalForm, Table};
use crate::monitor::{Interrupted, Monitor};

/// Told subsumers only ever serve as hints, so a search for them may stop at this many.
const MAX_SUBSUMERS: usize = 512;

pub(super) struct Told {
    parents: Table<Atom>,
}

impl Told {
    pub fn new(form: &NormalForm) -> Self {
        Self {
            parents: form.implications(),
        }
    }

    pub fn parents(&self, atom: Atom) -> &[Atom] {
        self.parents.row(atom.index())
    }

    /// Some of the atoms that `atom` implies, nearest first, starting with itself.
    pub fn subsumers(&self, atom: Atom) -> Vec<Atom> {
        let (mut found, mut seen) = (vec![atom], FxHashSet::from_iter([atom]));
        let mut next = 0;
        while next < found.len() && found.len() < MAX_SUBSUMERS {
            let parents = self.parents(found[next]);
            found.extend(parents.iter().filter(|&&parent| seen.insert(parent)));
            next += 1;
        }
        found
    }
}

/// From `A ⊑ B ⊔ C`, `B ⊑ D` and `C ⊑ D`, adds `A ⊑ D`, which then needs no search.
pub(super) fn add_common_subsumers(
    form: &mut NormalForm,
    monitor: &Monitor,
) -> Result<(), Interrupted> {
    if form.clauses.iter().all(|clause| clause.head.len() < 2) {
        return Ok(());
    }
    let told = Told::new(form);
    let mut added = Vec::new();
    for clause in form.clauses.iter().filter(|clause| clause.head.len() > 1) {
        monitor.check()?;
        let mut common = told.subsumers(clause.head[0]);
        for &disjunct in &clause.head[1..] {
            if !common.is_empty() {
                let subsumers: FxHashSet<Atom> = told.subsumers(disjunct).into_iter().collect();
                common.retain(|atom| subsumers.contains(atom));
            }
        }
        let mut implied: FxHashSet<Atom> = clause.body.iter().copied().collect();
        for atom in common {
            if !implied.contains(&atom) {
                implied.extend(told.subsumers(atom));
                added.push(Clause {
                    body: clause.body.clone(),
                    head: [atom][..].into(),
                });
            }
        }
    }
    form.clauses.append(&mut added);
    Ok(())
}

/// Finds the classes `A` whose presence triggers nothing but one `A ⊑ B`. Any instance of `B` can
/// be made an `A` without harm, so `A` needs no test and no list of subsumers of its own. That
/// keeps a long chain of subclasses linear.
pub(super) fn sole_parents(form: &NormalForm, tested: &FixedBitSet) -> Vec<Option<Class>> {
    let untested = |class| class > Class::NOTHING.index() && !tested[class];
    let mut parents: Vec<_> = (0..form.class_count)
        .map(|class| untested(class).then_some(Class::THING))
        .collect();
    for (sub, sup) in form.clauses.iter().filter_map(Clause::implication) {
        if let Some(parent) = parents.get_mut(sub.index()) {
            let sup = Class(sup.0);
            *parent = parent
                .filter(|&old| old == Class::THING || old == sup)
                .and(Some(sup));
        }
    }
    let mut walked_from = vec![u32::MAX; parents.len()];
    for start in 0..parents.len() as u32 {
        let mut class = start as usize;
        while let (Some(parent), u32::MAX) = (parents[class], walked_from[class]) {
            walked_from[class] = start;
            class = parent.index();
        }
        if walked_from[class] == start {
            parents[class] = None;
        }
    }
    parents
}
