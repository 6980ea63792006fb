//! Wide unions, with their axioms made on demand.
//!
//! Half of each reason against a member speaks of the far end, whose *type* `τ` says which of those
//! halves hold. The near end must then deny the other halves, for some member:
//! `τ ⊑ ∀U⁻.(D1 ⊔ … ⊔ Dm)`, where `Dj` denies those of the reasons against `Tj` that `τ` leaves open.

use super::jumps::{Type, Types, check_type};
use super::propositions::Sequent;
use super::site::Site;
use super::theory::Theory;
use crate::dl::{Atom, FAR, Meaning, NormalForm, Reason, WideUnion};

/// Whether the half of a reason that is about the far end holds of a node that `has` these atoms.
fn is_open(reason: &Reason, has: impl Fn(Atom) -> bool) -> bool {
    if reason.from == FAR {
        has(reason.source)
    } else {
        !has(reason.filler)
    }
}

/// The types that were met so far. It adds their axioms to the theory, and touches nothing else.
pub(super) struct Unions {
    /// By wide union.
    types: Vec<Types>,
}

impl Unions {
    pub fn new(form: &NormalForm) -> Self {
        Self {
            types: vec![Types::default(); form.wide_unions.len()],
        }
    }

    /// Gives the far end of each pair of a wide union the atom of its type.
    pub fn check(&mut self, site: &Site, theory: &mut Theory) -> Vec<Sequent> {
        let (has, mut broken) = (|atom| site.centre().has(atom), Vec::new());
        for index in 0..self.types.len() {
            let WideUnion {
                far, ref against, ..
            } = theory.form.wide_unions[index];
            if !has(far) {
                continue;
            }
            let mut key = Type::default();
            for reason in against.iter().flatten().filter(|it| is_open(it, has)) {
                if reason.from == FAR {
                    key.0.push(reason.source);
                } else if reason.filler != Atom::BOTTOM {
                    key.1.push(reason.filler);
                }
            }
            for atoms in [&mut key.0, &mut key.1] {
                atoms.sort_unstable();
                atoms.dedup();
            }
            let known = self.types[index].get(&key).copied();
            let atom = known.unwrap_or_else(|| Self::add_type(index, has, theory));
            self.types[index].insert(key.clone(), atom);
            broken.extend(check_type(site, far, key, atom));
        }
        broken
    }

    /// States the axiom for the type of a node that `has` these atoms, and gives the type's atom.
    fn add_type(index: usize, has: impl Fn(Atom) -> bool + Copy, theory: &mut Theory) -> Atom {
        let form = &mut theory.form;
        let WideUnion { back, against, .. } = form.wide_unions[index].clone();
        let mut members = Vec::new();
        for reasons in &against {
            let open = || reasons.iter().filter(|it| is_open(it, has));
            let is_undeniable = |reason: &Reason| match reason.from {
                FAR => reason.filler == Atom::BOTTOM,
                _ => reason.source == Atom::TOP,
            };
            if open().any(is_undeniable) {
                continue;
            }
            let denial = form.add_atom(Meaning::Plain);
            for reason in open() {
                match reason.from {
                    FAR => form.add_clause(&[denial], &[reason.filler]),
                    _ => form.add_clause(&[denial, reason.source], &[]),
                }
            }
            members.push(denial);
        }
        let [atom, message] = [(); 2].map(|()| form.add_atom(Meaning::Plain));
        form.add_path(atom, &back, message);
        form.add_clause(&[message], &members);
        theory.index_additions();
        atom
    }
}
