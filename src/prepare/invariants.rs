//! What the engines may assume of every normal form, checked in debug builds.

use rustc_hash::FxHashSet;

use crate::dl::{Atom, Clause, Meaning, NormalForm};

/// The first invariant that `form` breaks.
pub(super) fn broken(form: &NormalForm) -> Option<&'static str> {
    let exists = |atom: &Atom| atom.index() < form.meanings.len();
    let clauses = |holds: &dyn Fn(&Clause) -> bool| form.clauses.iter().all(holds);
    let asserted = FxHashSet::from_iter(&form.assertions.instances);
    let atoms = || (0..).map(Atom).zip(&form.meanings);
    let invariants = [
        (
            "classes and the observer are plain",
            (form.meanings[..=form.observer.index()].iter()).all(|it| *it == Meaning::Plain),
        ),
        (
            "a body is sorted, and has `⊤` exactly if it has nothing else",
            clauses(&|Clause { body, .. }| {
                body.is_sorted_by(|a, b| a < b)
                    && body
                        .first()
                        .is_some_and(|&a| a != Atom::TOP || body.len() == 1)
            }),
        ),
        (
            "a clause has only atoms that exist",
            clauses(&|clause| clause.body.iter().chain(&clause.head).all(exists)),
        ),
        (
            "a universal has atoms and roles that exist",
            form.universals.iter().all(|it| {
                exists(&it.atom) && exists(&it.filler) && it.roles.index() < form.role_sets.len()
            }),
        ),
        (
            "a bound has a number above zero and a filler that exists",
            atoms().all(|(_, meaning)| match meaning {
                Meaning::AtLeast(it) | Meaning::AtMost(it) => it.n > 0 && exists(&it.filler),
                _ => true,
            }),
        ),
        (
            "an individual has each nominal that names it",
            atoms().all(|(atom, meaning)| match *meaning {
                Meaning::Nominal(individual) => asserted.contains(&(individual, atom)),
                _ => true,
            }),
        ),
        (
            "a goal's clause offers one step, or else an onward one",
            form.goals.iter().all(|goal| {
                let Clause { body, head } = &form.clauses[goal.clause];
                body[..] == [goal.atom] && head.len() == 2
            }),
        ),
    ];
    invariants.into_iter().find(|it| !it.1).map(|it| it.0)
}
