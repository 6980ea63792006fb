//! Universal restrictions along role automata (Demri and de Nivelle 2005; Kazakov 2008, "RIQ and
//! SROIQ are harder than SHOIQ").
//!
//! `A ⊑ ∀R.B` gets an atom `Q` for each state of the automaton of `R`, with `A ⊑ Q` for the start,
//! `Q ⊑ ∀S.Q'` for each transition and `Q ⊑ B` for each accepting state. Only roles that can label
//! an edge are letters, which leaves little of a large imported role box.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Normaliser;
use super::lineages::Lineages;
use super::told::Told;
use crate::dl::{
    Atom, Automata, Automaton, Bound, Extensions, Individual, Meaning, Role, RoleBox,
    RoleHierarchy, RoleSet, Universal,
};
use crate::monitor::{Monitor, Stop};

/// `source ⊑ ∀role.filler`, where the role may be non-simple.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forall {
    pub source: Atom,
    pub role: Role,
    pub filler: Atom,
    /// Nothing else derives the filler, so it can stand for an automaton's only accepting state.
    pub owns_filler: bool,
}

/// The atom of each state of one universal's automaton, with whether the state accepts.
pub(super) type States = smallvec::SmallVec<[(Atom, bool); 4]>;

/// An automaton whose sets of roles are interned.
struct Template {
    accepting: Vec<bool>,
    has_steps: Vec<bool>,
    steps: Vec<(usize, RoleSet, usize)>,
}

#[derive(Default)]
struct RoleSets {
    sets: Vec<FixedBitSet>,
    ids: FxHashMap<FixedBitSet, RoleSet>,
}

impl RoleSets {
    fn template(&mut self, automaton: &Automaton) -> Template {
        let mut steps = Vec::new();
        for (from, state) in automaton.states.iter().enumerate() {
            for (to, roles) in &state.steps {
                let id = *self.ids.entry(roles.clone()).or_insert_with(|| {
                    self.sets.push(roles.clone());
                    RoleSet::at(self.sets.len() - 1)
                });
                steps.push((from, id, *to));
            }
        }
        Template {
            accepting: automaton
                .states
                .iter()
                .map(|state| state.accepting)
                .collect(),
            has_steps: automaton
                .states
                .iter()
                .map(|state| !state.steps.is_empty())
                .collect(),
            steps,
        }
    }
}

fn both_ways(role: Role) -> [usize; 2] {
    [role.index(), role.inverse().index()]
}

impl Normaliser<'_> {
    /// Replaces every `A ⊑ ∀R.B` by the atoms of an automaton, and then adds what unions and closures
    /// need, which is read off those atoms. Every at-least atom and asserted link must be there by
    /// now, since they tell which roles can label an edge.
    pub(super) fn compile_universals(
        &mut self,
        max_picks: usize,
        monitor: &Monitor,
    ) -> Result<(), Stop> {
        let spoke = Role::at(self.kb.role_count);
        let mut rbox = RoleBox::new(self.kb.role_count + 2, &self.kb.axioms);
        let (source, filler) = (Atom::TOP, Atom::BOTTOM);
        self.foralls.push(Forall {
            source,
            role: Role::BOTTOM,
            filler,
            owns_filler: false,
        });
        self.add_hub(&mut rbox, spoke);

        let foralls = std::mem::take(&mut self.foralls);
        let mut extensions = Extensions::new(self.kb, &rbox.hierarchy);
        let (mut step_roles, mut looping) = self.generated_roles(rbox.hierarchy.role_count());
        step_roles.extend(extensions.edge_roles().flat_map(both_ways));
        let links = &self.form.assertions.links;
        let generated = &step_roles | &looping;
        let closure_links = super::jumps::take_asserted(&mut extensions, &generated, links);
        step_roles.extend(links.iter().flat_map(|link| both_ways(link.1)));
        looping.difference_with(&step_roles);
        let edge_roles = &step_roles | &looping;
        let mut automata = Automata::new(&rbox, &edge_roles);
        let mut sets = RoleSets::default();
        let mut templates: FxHashMap<Role, Template> = FxHashMap::default();
        let (mut ranges, others): (Vec<_>, Vec<_>) = foralls
            .into_iter()
            .partition(|forall| forall.source == Atom::TOP);
        ranges.extend(closure_ranges(&ranges, &extensions, &rbox.hierarchy));
        let covered = self.covered_roles(&ranges, &automata);
        for forall in &ranges {
            let automaton = automata.of(forall.role, monitor)?;
            let template = sets.template(&automaton.started_everywhere(&covered[&forall.filler]));
            self.instantiate(&template, forall);
        }
        let mut lineages = Lineages::default();
        for forall in &others {
            let template = match templates.entry(forall.role) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let automaton = automata.of(forall.role, monitor)?;
                    let shorter = automaton.without_detours(&looping);
                    new.insert(sets.template(shorter.as_ref().unwrap_or(automaton)))
                }
            };
            let states = self.instantiate(template, forall);
            lineages.note(&self.form, *forall, states);
        }
        if !self.kb.has_extensions() {
            lineages.add_shortcuts(&mut self.form);
        }
        self.form.role_sets = sets.sets;
        (self.form.edge_roles, self.form.looping_roles) = (edge_roles, looping);
        super::unions::reduce(
            &mut self.form,
            &extensions,
            &mut automata,
            max_picks,
            monitor,
        )?;
        super::jumps::add_jumps(&mut self.form, &extensions, &mut automata, monitor)?;
        self.form.hierarchy = rbox.hierarchy;
        let mut meanings = self.form.meanings.iter();
        self.form.has_nominals = meanings.any(|meaning| matches!(meaning, Meaning::Nominal(_)));
        self.add_goals(&extensions, &closure_links);
        Ok(())
    }

    /// If a universal can run along the top role, links every pair of nodes through a fresh
    /// individual: `⊤ ⊑ ∃spoke.{hub}` and `spoke ∘ spoke⁻ ⊑ top`.
    fn add_hub(&mut self, rbox: &mut RoleBox, spoke: Role) {
        rbox.add_chain(&[spoke, spoke.inverse()], Role::TOP, usize::MAX);
        let roles: FxHashSet<Role> = self.foralls.iter().map(|forall| forall.role).collect();
        if roles.iter().any(|&role| rbox.feeds(spoke, role)) {
            let hub = Individual::at(self.form.assertions.individual_count);
            self.form.assertions.individual_count += 1;
            let filler = self.fresh(Meaning::Nominal(hub));
            self.form.assertions.instances.push((hub, filler));
            let linked = self.fresh(Meaning::AtLeast(Bound {
                n: 1,
                role: spoke,
                filler,
            }));
            self.clause(&[], &[linked]);
        }
    }

    /// The roles of the edges that atoms and rules demand, and those of the loops, with their inverses.
    fn generated_roles(&self, role_count: usize) -> (FixedBitSet, FixedBitSet) {
        let mut steps = FixedBitSet::with_capacity(role_count);
        let mut loops = steps.clone();
        for meaning in &self.form.meanings {
            match *meaning {
                Meaning::AtLeast(bound) => steps.extend(both_ways(bound.role)),
                Meaning::Loop(role) => loops.extend(both_ways(role)),
                _ => {}
            }
        }
        steps.extend(self.form.swrl.edge_roles().flat_map(both_ways));
        (steps, loops)
    }

    /// For each range's filler, the edge roles whose own told ranges imply it.
    fn covered_roles(
        &self,
        ranges: &[Forall],
        automata: &Automata,
    ) -> FxHashMap<Atom, FixedBitSet> {
        let mut covered: FxHashMap<Atom, FixedBitSet> = ranges
            .iter()
            .map(|range| (range.filler, FixedBitSet::new()))
            .collect();
        if ranges
            .iter()
            .any(|range| !automata.letters(range.role).is_clear())
        {
            let told = Told::new(&self.form);
            for range in ranges {
                let letters = automata.letters(range.role);
                for subsumer in told.subsumers(range.filler) {
                    covered
                        .entry(subsumer)
                        .and_modify(|roles| roles.union_with(&letters));
                }
            }
        }
        covered
    }

    fn instantiate(&mut self, template: &Template, forall: &Forall) -> States {
        let accepting_count = template
            .accepting
            .iter()
            .filter(|&&accepting| accepting)
            .count();
        let owned = forall.owns_filler && accepting_count == 1;
        let mut atoms = smallvec::SmallVec::<[Atom; 8]>::new();
        for (state, &accepting) in template.accepting.iter().enumerate() {
            atoms.push(
                if state == 0 && template.steps.iter().all(|step| step.2 != 0) {
                    forall.source
                } else if accepting && (owned || !template.has_steps[state]) {
                    forall.filler
                } else {
                    let atom = self.fresh(Meaning::Plain);
                    if state == 0 {
                        self.clause(&[forall.source], &[atom]);
                    } else if accepting {
                        self.clause(&[atom], &[forall.filler]);
                    }
                    atom
                },
            );
        }
        let universals = template.steps.iter().map(|&(from, roles, to)| Universal {
            atom: atoms[from],
            roles,
            filler: atoms[to],
        });
        self.form.universals.extend(universals);
        let accepting = template.accepting.iter().copied();
        atoms.into_iter().zip(accepting).collect()
    }
}

/// `⊤ ⊑ ∀R.A`  ⇒  `⊤ ⊑ ∀R⁺.A`, which no unfolding of a goal shows.
fn closure_ranges(
    ranges: &[Forall],
    extensions: &Extensions,
    hierarchy: &RoleHierarchy,
) -> Vec<Forall> {
    let closures = extensions.definitions.iter();
    let both_ways = closures.flat_map(|it| {
        [
            (it.closure, it.step),
            (it.closure.inverse(), it.step.inverse()),
        ]
    });
    let inherited = both_ways.flat_map(|(role, step)| {
        let is_new = move |range: &&Forall| {
            hierarchy.includes(step, range.role) && !hierarchy.includes(role, range.role)
        };
        ranges.iter().filter(is_new).map(move |&range| Forall {
            role,
            owns_filler: false,
            ..range
        })
    });
    inherited.collect()
}
