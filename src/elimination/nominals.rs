//! Nominals as global memory (Hladik and Model 2004).
//!
//! The memory holds each nominal's label. A node with a nominal atom is a *copy* of that individual
//! and must have exactly its label. Keeping copies apart only weakens the knowledge base, so every
//! refutation stands. A model needs each copy identified with its original, which changes nothing
//! unless an edge into the copy is counted, or comes to join a pair that has another edge.

use rustc_hash::FxHashMap;

use super::Elimination;
use super::facts::{Fact, Place, Rule};
use super::graph::{Neighbourhood, NodeId};
use super::site::Site;
use crate::dl::{Atom, Meaning, NormalForm, Role, Universal};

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

impl Elimination {
    /// `{o} ⊓ A` exists only if `o : A`, and `o : A` gives `{o} ⊑ A`.
    pub(super) fn check_memory(&self, site: &Site) -> Vec<Rule> {
        let (centre, mut broken) = (site.centre(), Vec::new());
        for &nominal in centre.label {
            let Meaning::Nominal(individual) = self.theory.meaning(nominal) else {
                continue;
            };
            let (stored, is_copy) = (&self.memory[individual.index()], site.fact(nominal));
            let original = |atom| Fact::Has(Place::of(individual), atom);
            for &atom in stored.iter().filter(|&&atom| !centre.has(atom)) {
                broken.push(Rule::new([is_copy, original(atom)], [site.fact(atom)]));
            }
            if broken.is_empty() {
                for &atom in centre
                    .label
                    .iter()
                    .filter(|atom| stored.binary_search(atom).is_err())
                {
                    broken.push(Rule::new([is_copy, site.fact(atom)], [original(atom)]));
                }
            }
        }
        broken
    }

    /// Whether the copies among the children of a node with `label` can be their originals.
    pub(super) fn can_identify(&self, label: &[Atom], children: &[NodeId]) -> bool {
        children.iter().all(|&child| {
            let node = &self.graph.nodes[child];
            let mut copies = node.neighbourhoods.iter().filter(|(_, one)| {
                one.label
                    .iter()
                    .any(|&a| matches!(self.theory.meaning(a), Meaning::Nominal(_)))
            });
            copies.all(|(_, copy)| self.edge_can_move(label, &node.request.up, copy))
        })
    }

    fn edge_can_move(&self, parent: &[Atom], up: &[Role], copy: &Neighbourhood) -> bool {
        let theory = &self.theory;
        let down: Vec<Role> = up.iter().map(|role| role.inverse()).collect();
        let limited = |roles: &[Role]| {
            copy.label.iter().any(|&atom| {
                matches!(theory.meaning(atom), Meaning::AtMost(b) if theory.below(roles, b.role).is_some())
            })
        };
        let one_of_several = parent.iter().any(|&atom| {
            matches!(theory.meaning(atom), Meaning::AtLeast(b) if b.n > 1 && theory.below(&down, b.role).is_some())
        });

        // The original keeps its own children, and gains those by which a goal passes through the copy.
        let mut gained = copy
            .children
            .iter()
            .map(|&child| &self.graph.nodes[child].request.up)
            .filter(|next| {
                next.iter()
                    .any(|role| theory.is_onward(role.inverse()) && up.contains(role))
            });
        !limited(up)
            && !one_of_several
            && !gained
                .any(|next| limited(&next.iter().map(|role| role.inverse()).collect::<Vec<_>>()))
    }
}
