//! Choosing a disjunct, so that a context with a disjunction can still be a model.
//!
//! Each disjunct is tried on the label, with what its successors are known to send up. First only
//! *forced* disjuncts are taken, those whose rivals all clash; they are consequences like any other.
//! When there are no more, the labels are marked, and each open disjunction gets the disjunct that
//! adds least. What is derived from then on holds in one model, not in all. There is no backtracking:
//! a choice that ends in `⊥` only leaves its context, and those that reach it, to the tableau.

use fixedbitset::FixedBitSet;

use super::label::Label;
use super::links::Linker;
use crate::dl::{Atom, Bound, Meaning};

/// A context with more open disjunctions is left to the tableau: each trial costs as much as a
/// run, and so many blind choices seldom agree.
const MAX_OPEN: usize = 16;
/// How many disjuncts of one clause are tried, for the same reason.
const MAX_TRIALS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Choosing<'a> {
    Forced,
    /// With classes to keep clear of.
    Freely(&'a FixedBitSet),
}

/// The next disjunct for a closed label; `⊥` if all those of some disjunction clash.
pub(super) fn choose(choosing: Choosing, label: &mut Label, linker: &mut Linker) -> Option<Atom> {
    let open = Vec::from_iter(label.open_disjunctions().take(MAX_OPEN + 1));
    if open.len() > MAX_OPEN {
        return None;
    }
    for index in open {
        let head = &label.rules.clause(index).head;
        let tried = head.iter().take(MAX_TRIALS);
        let mut cost = |atom| label.suppose(|label| trial(atom, choosing, label, linker));
        let mut viable = tried.filter_map(|&atom| Some((cost(atom)?, atom)));
        let chosen = match choosing {
            Choosing::Freely(_) => viable.min_by_key(|it| it.0).map(|it| it.1),
            Choosing::Forced if head.len() > MAX_TRIALS => None,
            // B ⊑ A1 ⊔ … ⊔ An and B ⊓ Ai ⊑ ⊥ for each i > 1  ⇒  B ⊑ A1
            Choosing::Forced => match (viable.next(), viable.next()) {
                (only, None) => Some(only.map_or(Atom::BOTTOM, |it| it.1)),
                _ => None,
            },
        };
        if chosen.is_some() {
            return chosen;
        }
    }
    None
}

/// What a disjunct costs; the fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// The context could not be settled with it.
    is_open: bool,
    avoided: usize,
    /// Each is a possible subsumer for the tableau to refute.
    classes: usize,
    atoms: usize,
}

/// Adds `atom` to the label. `None` if that is sure to clash.
fn trial(atom: Atom, choosing: Choosing, label: &mut Label, linker: &mut Linker) -> Option<Cost> {
    let (rules, known) = (label.rules, label.atoms.len());
    let (mut previewed, mut leads_astray) = (label.at_least.len(), false);
    label.add(atom);
    label.close();
    while let Some(&(at_least, _)) = label.at_least.get(previewed) {
        previewed += 1;
        leads_astray |= linker.preview(at_least, label);
        label.close();
    }
    // ≥n R.A ⊓ ≤m S.F ⊑ ⊥, for n > m, R ⊑ S and A ⊑ F
    let mut exceeds = |at_least: Bound, at_most: Bound| {
        at_least.n > at_most.n
            && rules.includes(at_least.role, at_most.role)
            && linker.is_filled(at_least, at_most.filler)
    };
    let clashes = label.has(Atom::BOTTOM)
        || (label.at_most.iter()).any(|&most| label.at_least.iter().any(|it| exceeds(it.1, most)));
    let new = &label.atoms[known..];
    let needs_merge = |&atom: &Atom| match rules.meaning(atom) {
        Meaning::AtMost(bound) => linker.count(bound) > bound.n,
        _ => false,
    };
    let cost = Cost {
        is_open: leads_astray
            || label.is_foreign
            || !label.data.is_met
            || new.iter().any(needs_merge),
        avoided: match choosing {
            Choosing::Forced => 0,
            Choosing::Freely(avoided) => {
                new.iter().filter(|it| avoided.contains(it.index())).count()
            }
        },
        classes: new.iter().filter(|&&atom| rules.is_class(atom)).count(),
        atoms: new.len(),
    };
    (!clashes).then_some(cost)
}
