//! The constraints on one label: clauses, and data restrictions.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::links::binding;
use super::{NodeId, View, require};
use crate::datatypes::Solver;
use crate::dl::{Atom, Class, Clause, DataRestriction, Meaning, NormalForm, Table};
use crate::monitor::{Monitor, Stop};

/// All that the data values of a node are held to, for the nodes that have any.
pub(super) type Data = FxHashMap<NodeId, Vec<DataRestriction>>;

#[derive(Debug)]
pub(super) struct Clauses {
    /// Each clause under one atom of its body. Those that unfold a goal are left out: they only
    /// lead a search to a path, and `goals` looks for the path itself.
    by_atom: Table<u32>,
    /// The data limits `≤n p.D` that no neighbour can notice. An engine may meet a clause by keeping
    /// to such a limit, without putting it in the label.
    is_silent: FixedBitSet,
}

impl Clauses {
    pub fn new(form: &NormalForm) -> Self {
        let atom_count = form.meanings.len();
        let mut uses = vec![0u32; atom_count];
        for atom in form.clauses.iter().flat_map(|clause| &clause.body) {
            uses[atom.index()] += 1;
        }
        let unfoldings = FxHashSet::from_iter(form.goals.iter().map(|goal| goal.clause));
        let clauses = form.clauses.iter().enumerate();
        let entries = clauses.filter(|(index, _)| !unfoldings.contains(index));
        let entries = entries.map(|(index, clause)| {
            let rarest = clause.body.iter().min_by_key(|atom| uses[atom.index()]);
            (rarest.map_or(0, |atom| atom.index()), index as u32)
        });
        let mut is_silent = FixedBitSet::with_capacity(atom_count);
        is_silent.extend((0..atom_count).filter(|&atom| {
            matches!(
                form.meanings[atom],
                Meaning::Data(DataRestriction::AtMost(..))
            )
        }));
        is_silent.difference_with(&noticed(form));
        for (sub, _) in form.clauses.iter().filter_map(Clause::implication) {
            is_silent.remove(sub.index());
        }
        Self {
            by_atom: Table::of(atom_count, entries),
            is_silent,
        }
    }

    pub fn check(&self, view: View, solver: &mut Solver, monitor: &Monitor) -> Result<Data, Stop> {
        let View { form, graph, .. } = view;
        let mut present = FixedBitSet::with_capacity(form.meanings.len());
        // For each label that has passed, its data restrictions.
        let mut passed: FxHashMap<&[Atom], Vec<DataRestriction>> = FxHashMap::default();
        let mut data = Data::default();
        for x in graph.ids() {
            let node = &graph[x];
            if !passed.contains_key(&node.label[..]) {
                monitor.check()?;
                require!(node.has(Atom::TOP), "{x:?} lacks ⊤");
                require!(!node.has(Atom::BOTTOM), "{x:?} has ⊥");
                let own = self.check_label(form, x, &node.label, &mut present)?;
                let is_met = own.is_empty() || solver.conflict(&own)?.is_none();
                require!(is_met, "no data values meet the restrictions of {x:?}");
                passed.insert(&node.label, own);
            }
            let all = [&passed[&node.label[..]][..], &node.values].concat();
            let is_met = node.values.is_empty() || solver.conflict(&all)?.is_none();
            require!(
                is_met,
                "the data values chosen for {x:?} break its restrictions"
            );
            if !all.is_empty() {
                data.insert(x, all);
            }
        }
        for &(x, atom, holds) in &graph.shows {
            require!(
                graph[x].has(atom) == holds,
                "{x:?} fails its test on {atom:?}"
            );
        }
        Ok(data)
    }

    /// B1(x), …, Bn(x), B1 ⊓ … ⊓ Bn ⊑ H1 ⊔ … ⊔ Hm  ⇒  some Hi(x)
    ///
    /// Gives the label's data restrictions. `present` is empty before and after.
    fn check_label(
        &self,
        form: &NormalForm,
        x: NodeId,
        label: &[Atom],
        present: &mut FixedBitSet,
    ) -> Result<Vec<DataRestriction>, Stop> {
        let unmet = |label: &[Atom], present: &FixedBitSet| {
            let has = |atom: &Atom| present[atom.index()];
            let clauses = label.iter().flat_map(|atom| self.by_atom.row(atom.index()));
            let clauses = clauses.map(|&index| &form.clauses[index as usize]);
            Vec::from_iter(clauses.filter(|it| it.body.iter().all(has) && !it.head.iter().any(has)))
        };
        let mut label = label.to_vec();
        present.extend(label.iter().map(|atom| atom.index()));
        let mut broken = unmet(&label, present);
        if !broken.is_empty() {
            let is_silent = |atom: &&Atom| self.is_silent.contains(atom.index());
            label.extend(
                broken
                    .iter()
                    .filter_map(|it| it.head.iter().find(is_silent)),
            );
            present.extend(label.iter().map(|atom| atom.index()));
            broken = unmet(&label, present);
        }
        require!(broken.is_empty(), "{x:?} breaks {:?}", broken[0]);
        let mut restrictions = Vec::new();
        for atom in label {
            present.remove(atom.index());
            match form.meanings[atom.index()] {
                Meaning::Data(restriction) => restrictions.push(restriction),
                meaning => {
                    require!(
                        meaning != Meaning::Long,
                        "{x:?} ends a path that is not there"
                    );
                }
            }
        }
        Ok(restrictions)
    }
}

/// The atoms that bear on a node's neighbours: they send something, or are counted.
fn noticed(form: &NormalForm) -> FixedBitSet {
    let mut noticed = FixedBitSet::with_capacity(form.meanings.len());
    noticed.extend(binding(form).map(|it| it.atom.index()));
    noticed.extend(form.meanings.iter().filter_map(|meaning| match meaning {
        Meaning::AtMost(bound) => Some(bound.filler.index()),
        _ => None,
    }));
    noticed
}

/// A class `A` with the sole parent `B` is answered by a model of `B`, with `A` added to one label.
/// That is a model if `A` is in no other constraint than `A ⊑ B`.
pub(super) fn check_sole_parents(form: &NormalForm) -> Result<(), Stop> {
    let parent = |atom: Atom| form.sole_parents.get(atom.index()).copied().flatten();
    for clause in &form.clauses {
        for &atom in &clause.body {
            let is_harmless = parent(atom)
                .is_none_or(|sup| sup == Class::NOTHING || clause.head.contains(&sup.atom()));
            require!(
                is_harmless,
                "{atom:?} has a sole parent, yet is in {clause:?}"
            );
        }
    }
    for atom in noticed(form).ones().map(Atom::at) {
        require!(
            parent(atom).is_none(),
            "{atom:?} has a sole parent, yet bears on neighbours"
        );
    }
    Ok(())
}
