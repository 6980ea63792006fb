//! The ∃₊ rule of Le Duc, Lamolle and Curé 2011: `∃R⁺.A` gets a [`Goal`](crate::dl::Goal).
//!
//! The edge with the closure's own role stays, as if the closure were only a transitive super-role.
//! It is no part of the model, but through it most consequences need no choice. Each node on the way
//! to the goal gets one too, so that a goal which cannot be met mostly shows as a plain clash.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Normaliser;
use super::told::Told;

use crate::dl::{Atom, Bound, Extensions, Individual, Meaning, NormalForm, Role, Table, Universal};

/// How many asserted steps may be followed, for each link, to find links that need no goal.
const STEPS_PER_LINK: usize = 64;

/// `R(a, b)`
pub(super) type Asserted = (Individual, Role, Individual);

impl Normaliser<'_> {
    /// `implied` are links of closures that follow from asserted ones.
    pub(super) fn add_goals(&mut self, extensions: &Extensions, implied: &[Asserted]) {
        if extensions.definitions.is_empty() {
            return;
        }
        let form = &mut self.form;
        let steps: Vec<Option<Role>> = (0..form.hierarchy.role_count())
            .map(|role| extensions.step_of(Role::at(role), &form.hierarchy))
            .collect();
        add_inductions(form, &steps);
        let mut goals = FxHashMap::default();
        let mut backwards = FxHashMap::default();
        for atom in (0..form.meanings.len()).map(Atom::at) {
            let Meaning::AtLeast(bound @ Bound { role, filler, .. }) = form.meanings[atom.index()]
            else {
                continue;
            };
            let Some(step) = steps[role.index()] else {
                continue;
            };
            let goal = *goals.entry((step, filler)).or_insert_with(|| {
                let roles = *backwards
                    .entry(step)
                    .or_insert_with(|| form.add_sub_roles(step.inverse()));
                // ∃step.(filler ⊔ reached) ⊑ reached
                let reached = form.add_atom(Meaning::Plain);
                form.universals
                    .extend([filler, reached].map(|atom| Universal {
                        atom,
                        roles,
                        filler: reached,
                    }));
                form.add_goal(step, filler, Some(reached))
            });
            form.add_clause(&[atom], &[goal]);
            if bound.n == 1 {
                form.add_clause(&[goal], &[atom]);
            }
        }
        // `P(a, b)` is `a : ∃P.{b}`.
        for (from, step, role, to) in links_without_paths(form, implied, &steps) {
            let nominal = self.concepts.to_mut().nominal(to);
            let filler = self.atom_below(nominal);
            let goal = *goals.entry((step, filler)).or_insert_with(|| {
                let goal = self.form.add_goal(step, filler, None);
                let bound = Bound { n: 1, role, filler };
                let linked = self.form.add_atom(Meaning::AtLeast(bound));
                self.form.add_clause(&[goal], &[linked]);
                goal
            });
            self.form.assertions.instances.push((from, goal));
        }
    }
}

/// `A ⊑ ∀R.B` and `B ⊑ ∀R.B`  ⇒  `A ⊑ ∀R⁺.B`, where `steps` gives each closure's `R`.
///
/// No unfolding of a goal shows this, so it would be left to the elimination engine each time. Among
/// other things it puts a closure below every transitive role that lies above its step.
fn add_inductions(form: &mut NormalForm, steps: &[Option<Role>]) {
    let told = Told::new(form);
    let closures = (0..steps.len()).filter_map(|role| Some((role, steps[role]?.index())));
    for (closure, step) in closures {
        let mut along_step = form.universals.clone();
        along_step
            .retain(|it| it.atom != Atom::TOP && form.role_sets[it.roles.index()].contains(step));
        let sent: FxHashSet<_> = along_step.iter().map(|it| (it.atom, it.filler)).collect();
        along_step.retain(|&Universal { roles, filler, .. }| {
            let sends_filler = |&source: &Atom| sent.contains(&(source, filler));
            !form.role_sets[roles.index()].contains(closure)
                && told.subsumers(filler).iter().any(sends_filler)
        });
        let roles = form.add_sub_roles(Role::at(closure));
        form.universals.extend(
            along_step
                .into_iter()
                .map(|universal| Universal { roles, ..universal }),
        );
    }
}

/// The asserted links of closures, each with its step and its own role, but for those that asserted steps bear out.
fn links_without_paths(
    form: &NormalForm,
    implied: &[Asserted],
    steps: &[Option<Role>],
) -> Vec<(Individual, Role, Role, Individual)> {
    let links = &form.assertions.links;
    let closed = links.iter().chain(implied).filter_map(|&(from, role, to)| {
        let step = steps[role.index()]?;
        Some(if step.is_inverse() {
            (step.inverse(), to, from, role.inverse())
        } else {
            (step, from, to, role)
        })
    });
    let mut closed: Vec<_> = closed.collect();
    closed.sort_unstable();
    let mut budget = STEPS_PER_LINK * links.len();
    let mut open = Vec::new();
    for of_step in closed.chunk_by(|one, other| one.0 == other.0) {
        let step = of_step[0].0;
        let both_ways = links
            .iter()
            .flat_map(|&(a, role, b)| [(a, role, b), (b, role.inverse(), a)]);
        let asserted = both_ways.filter(|&(_, role, _)| form.hierarchy.includes(role, step));
        let asserted: Vec<_> = asserted.map(|(from, _, to)| (from.index(), to)).collect();
        let successors = Table::new(form.assertions.individual_count, &asserted);
        for of_start in of_step.chunk_by(|one, other| one.1 == other.1) {
            let start = of_start[0].1;
            let mut wanted: FxHashSet<Individual> = of_start.iter().map(|link| link.2).collect();
            let (mut seen, mut queue, mut next) = (FxHashSet::default(), vec![start], 0);
            while next < queue.len() && !wanted.is_empty() && budget > 0 {
                let row = successors.row(queue[next].index());
                budget = budget.saturating_sub(row.len());
                row.iter().for_each(|to| _ = wanted.remove(to));
                queue.extend(row.iter().filter(|&&to| seen.insert(to)));
                next += 1;
            }
            open.extend(
                of_start
                    .iter()
                    .filter(|link| wanted.contains(&link.2))
                    .map(|link| (start, step, link.3, link.2)),
            );
        }
    }
    open
}
