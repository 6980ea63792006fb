//! An element among the neighbours that it already has, and the constraints that they can break
//! before any child is added.

use super::propositions::{Place, Proposition, Sequent};
use super::theory::Theory;
use crate::dl::{Atom, Bound, Meaning, Role};

pub(super) struct Neighbour<'a> {
    pub place: Place,
    /// The roles of the edge from the centre.
    pub roles: &'a [Role],
    /// Sorted. For a parent, only the atoms that concern the centre.
    pub label: &'a [Atom],
}

impl Neighbour<'_> {
    pub fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }
}

/// Distinct elements. The first is the centre itself, with the roles of its loop.
pub(super) struct Site<'a> {
    pub neighbours: Vec<Neighbour<'a>>,
}

impl<'a> Site<'a> {
    pub fn centre(&self) -> &Neighbour<'a> {
        &self.neighbours[0]
    }

    /// That the centre has `atom`.
    pub fn has(&self, atom: Atom) -> Proposition {
        Proposition::Has(self.centre().place, atom)
    }

    pub fn edge(&self, role: Role, neighbour: &Neighbour) -> Proposition {
        Proposition::edge(self.centre().place, role, neighbour.place)
    }

    /// The sequents that it breaks by its edges, its loop and its at-most atoms.
    pub fn faults(&self, theory: &Theory) -> Vec<Sequent> {
        let mut broken = Vec::new();
        for neighbour in &self.neighbours {
            self.check_edge(theory, neighbour, &mut broken);
        }
        // ∃R.Self ⊑ A
        for &(trigger, atom) in &theory.form.loop_triggers {
            if let Some(role) = theory.below(self.centre().roles, trigger)
                && !self.centre().has(atom)
            {
                broken.push(Sequent::new(
                    [self.edge(role, self.centre())],
                    [self.has(atom)],
                ));
            }
        }
        // ≤n R.A, and n + 1 neighbours that it counts  ⇒  two of them are the same
        for &atom in self.centre().label {
            if let Meaning::AtMost(bound) = theory.meaning(atom) {
                let counted = self.counted(theory, bound);
                if let Some(too_many) = counted.get(..=bound.n as usize) {
                    let mut sequent = Sequent::new([self.has(atom)], []);
                    self.cite_count(theory, bound, too_many, &mut sequent);
                    broken.push(sequent);
                }
            }
        }
        broken
    }

    fn check_edge(&self, theory: &Theory, neighbour: &Neighbour, broken: &mut Vec<Sequent>) {
        let edge = |role| self.edge(role, neighbour);
        for &role in neighbour.roles {
            // A ⊑ ∀R.B
            for &atom in self.centre().label {
                for filler in theory
                    .passed(atom, role)
                    .filter(|&filler| !neighbour.has(filler))
                {
                    let head = [Proposition::Has(neighbour.place, filler)];
                    broken.push(Sequent::new([self.has(atom), edge(role)], head));
                }
            }
            // Two nodes cannot each be nearer to a goal than the other.
            if theory.is_onward(role) && neighbour.roles.contains(&role.inverse()) {
                broken.push(Sequent::new([edge(role), edge(role.inverse())], []));
            }
        }
        // R(x, y), S(x, y), R disjoint from S  ⇒  ⊥
        for disjoint in &theory.form.disjoint_roles {
            for direction in [std::convert::identity, Role::inverse] {
                let mut present = disjoint
                    .iter()
                    .filter_map(|&sup| theory.below(neighbour.roles, direction(sup)));
                if let (Some(one), Some(other)) = (present.next(), present.next()) {
                    broken.push(Sequent::new([edge(one), edge(other)], []));
                }
            }
        }
    }

    /// The neighbours that `bound` counts.
    pub fn counted(&self, theory: &Theory, bound: Bound) -> Vec<&Neighbour<'a>> {
        let counts = |neighbour: &&Neighbour| {
            neighbour.has(bound.filler) && theory.below(neighbour.roles, bound.role).is_some()
        };
        self.neighbours.iter().filter(counts).collect()
    }

    /// Makes `sequent` hold only where `bound` counts these neighbours, each once.
    pub fn cite_count(
        &self,
        theory: &Theory,
        bound: Bound,
        counted: &[&Neighbour],
        sequent: &mut Sequent,
    ) {
        for (index, neighbour) in counted.iter().enumerate() {
            if let Some(role) = theory.below(neighbour.roles, bound.role) {
                sequent.require(self.edge(role, neighbour));
            }
            sequent.require(Proposition::Has(neighbour.place, bound.filler));
            for earlier in &counted[..index] {
                sequent.allow(Proposition::same(earlier.place, neighbour.place));
            }
        }
    }
}
