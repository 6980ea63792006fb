//! Wide unions, with their axioms made on demand.
//!
//! Half of each reason against a member speaks of the far end, whose *type* `τ` says which of those
//! halves hold. The near end must then deny the other halves, for some member:
//! `τ ⊑ ∀U⁻.(D1 ⊔ … ⊔ Dm)`, where `Dj` denies those of the reasons against `Tj` that `τ` leaves open.

use super::Elimination;
use super::facts::Rule;
use super::jumps::{Type, check_type};
use super::site::Site;
use crate::dl::{Atom, FAR, Meaning, Reason, WideUnion};

/// Whether the half of a reason that is about the far end holds of a node that `has` these atoms.
fn is_open(reason: &Reason, has: impl Fn(Atom) -> bool) -> bool {
    if reason.from == FAR {
        has(reason.source)
    } else {
        !has(reason.filler)
    }
}

impl Elimination {
    /// Gives the far end of each pair of a wide union the atom of its type.
    pub(super) fn check_unions(&mut self, site: &Site) -> Vec<Rule> {
        let (has, mut broken) = (|atom| site.centre().has(atom), Vec::new());
        for index in 0..self.union_types.len() {
            let WideUnion {
                far, ref against, ..
            } = self.theory.form.wide_unions[index];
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
            let known = self.union_types[index].get(&key).copied();
            let atom = known.unwrap_or_else(|| self.add_union_type(index, has));
            self.union_types[index].insert(key.clone(), atom);
            broken.extend(check_type(site, far, key, atom));
        }
        broken
    }

    /// States the axiom for the type of a node that `has` these atoms, and gives the type's atom.
    fn add_union_type(&mut self, index: usize, has: impl Fn(Atom) -> bool + Copy) -> Atom {
        let form = &mut self.theory.form;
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
        self.theory.index_additions();
        atom
    }
}
