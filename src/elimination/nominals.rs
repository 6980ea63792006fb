//! Nominals as global memory (Hladik and Model 2004).
//!
//! The memory holds each nominal's label. A node with a nominal atom is a *copy* of that individual
//! and must have exactly its label. Keeping copies apart only weakens the knowledge base, so every
//! refutation stands. A model needs each copy identified with its original, which changes nothing
//! unless an edge into the copy is counted, or comes to join a pair that has another edge.

use rustc_hash::FxHashMap;

use super::propositions::{Place, Proposition, Sequent};
use super::site::Site;
use super::theory::Theory;
use crate::dl::{Atom, Individual, Meaning, NormalForm, Role, Universal};

/// Restates disjointness and `Self` for the edges to each nominal `o`, so that they hold when its
/// copies become one. With an atom for `∃R.{o}`:
///
/// `∃R.{o} ⊓ ∃S.{o} ⊑ ⊥` for disjoint `R` and `S`, and `{o} ⊓ ∃R.{o} ⊑ ∃R.Self`
pub(super) fn guard_edges(form: &mut NormalForm) {
    let is_nominal = |atom: &Atom| matches!(form.meanings[atom.index()], Meaning::Nominal(_));
    let nominals = Vec::from_iter((0..form.meanings.len()).map(Atom::at).filter(is_nominal));
    let mut known: FxHashMap<Role, Vec<Atom>> = FxHashMap::default();
    let mut markers = |form: &mut NormalForm, role: Role| {
        let make = || {
            let roles = form.add_sub_roles(role.inverse());
            let markers = nominals.iter().map(|&atom| {
                let filler = form.add_atom(Meaning::Plain);
                form.universals.push(Universal {
                    atom,
                    roles,
                    filler,
                });
                filler
            });
            markers.collect()
        };
        known.entry(role).or_insert_with(make).clone()
    };
    for list in form.disjoint_roles.clone() {
        for direction in [std::convert::identity, Role::inverse] {
            let all = Vec::from_iter(list.iter().map(|&role| markers(form, direction(role))));
            for (index, one) in all.iter().enumerate() {
                let pairs = all[..index].iter().flat_map(|other| one.iter().zip(other));
                pairs.for_each(|(&one, &other)| form.add_clause(&[one, other], &[]));
            }
        }
    }
    for (role, atom) in form.loop_triggers.clone() {
        for (marker, &nominal) in markers(form, role).into_iter().zip(&nominals) {
            form.add_clause(&[nominal, marker], &[atom]);
        }
    }
}

/// The label that each nominal is taken to have.
pub(super) struct Memory {
    /// The individuals that a label can name.
    pub nominals: Vec<Individual>,
    /// By individual; sorted.
    labels: Vec<Vec<Atom>>,
}

impl Memory {
    pub fn new(form: &NormalForm) -> Self {
        let nominals = form.meanings.iter().filter_map(|meaning| match meaning {
            Meaning::Nominal(individual) => Some(*individual),
            _ => None,
        });
        Self {
            nominals: nominals.collect(),
            labels: vec![Vec::new(); form.assertions.individual_count],
        }
    }

    pub fn has(&self, individual: Place, atom: Atom) -> bool {
        self.labels[individual.index()].binary_search(&atom).is_ok()
    }

    /// Stores each nominal's label, and says whether one has changed.
    pub fn store<'a>(&mut self, label: impl Fn(Individual) -> &'a [Atom]) -> bool {
        let mut changed = false;
        for &nominal in &self.nominals {
            if self.labels[nominal.index()] != label(nominal) {
                self.labels[nominal.index()] = label(nominal).to_vec();
                changed = true;
            }
        }
        changed
    }

    /// `{o} ⊓ A` exists only if `o : A`, and `o : A` gives `{o} ⊑ A`.
    pub fn check(&self, site: &Site, theory: &Theory) -> Vec<Sequent> {
        let (centre, mut broken) = (site.centre(), Vec::new());
        for &nominal in centre.label {
            let Meaning::Nominal(individual) = theory.meaning(nominal) else {
                continue;
            };
            let (stored, is_copy) = (&self.labels[individual.index()], site.has(nominal));
            let original = |atom| Proposition::Has(Place::of(individual), atom);
            for &atom in stored.iter().filter(|&&atom| !centre.has(atom)) {
                broken.push(Sequent::new([is_copy, original(atom)], [site.has(atom)]));
            }
            if broken.is_empty() {
                for &atom in centre
                    .label
                    .iter()
                    .filter(|atom| stored.binary_search(atom).is_err())
                {
                    broken.push(Sequent::new([is_copy, site.has(atom)], [original(atom)]));
                }
            }
        }
        broken
    }
}
