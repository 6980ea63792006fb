//! Reduces `U ⊑ T1 ⊔ … ⊔ Tm` to clauses and universals.
//!
//! A pair of `U` can be given the edge `Tj` unless there is a reason against it. So the axiom holds
//! if no pair has a reason against every member: for each pick of one reason for each,
//! `(the conditions on x) ⊑ ∀U.¬(the conditions on y)`. Mosurović, Graves and Krdžavac decide every
//! concept at every node instead.
//!
//! The picks multiply, so a union with too many is left to the elimination engine, which states the
//! axiom only for the far ends that it meets.

use super::paths::{Pairs, conditions};
use crate::dl::{Atom, Automata, Extensions, FAR, Meaning, NEAR, NormalForm, Reason, WideUnion};
use crate::monitor::{Interrupted, Monitor};

/// Up to about this many picks, stating them all is quicker than the elimination engine.
pub(crate) const MAX_PICKS: usize = 256;

pub(super) fn reduce(
    form: &mut NormalForm,
    extensions: &Extensions,
    automata: &mut Automata,
    max_picks: usize,
    monitor: &Monitor,
) -> Result<(), Interrupted> {
    let stated = 0..form.universals.len();
    let mut added = vec![0..0; extensions.unions.len()];
    for index in extensions.union_order() {
        let union = &extensions.unions[index];
        let fed = extensions
            .unions
            .iter()
            .zip(&added)
            .filter(|(other, _)| union.feeds(other.role));
        let ranges = fed.map(|(_, range)| range).chain([&stated]);
        let universals: Vec<_> = ranges
            .flat_map(|range| &form.universals[range.clone()])
            .copied()
            .collect();
        let first = form.universals.len();
        let mut pairs = Pairs::of_chain(form, automata, &[union.role], monitor)?;
        let against = union
            .completions
            .iter()
            .map(|laid| pairs.reasons(form, &universals, laid, union.role));
        let mut against: Vec<_> = against.collect();
        against.sort_by_key(Vec::len);
        // Its axioms must be known beforehand where they are reasons against other laid edges.
        let is_fed = extensions.has_jumps()
            || extensions
                .unions
                .iter()
                .any(|other| other.feeds(union.role));
        let mut count = 0;
        let mut within = |_: &[Reason]| {
            count += 1;
            if count > max_picks { Err(()) } else { Ok(()) }
        };
        if !is_fed && for_picks(&against, &mut Vec::new(), &mut within).is_err() {
            let far = form.add_atom(Meaning::Long);
            form.add_path(Atom::TOP, &pairs.paths[NEAR], far);
            let back = pairs.paths[FAR].clone();
            form.wide_unions.push(WideUnion { far, back, against });
            continue;
        }
        for_picks(&against, &mut Vec::new(), &mut |pick| {
            let ends = conditions(pick);
            let sender = if ends[FAR].lacks.is_empty() {
                FAR
            } else {
                NEAR
            };
            pairs.forbid(form, &ends, sender);
            monitor.check()
        })?;
        added[index] = first..form.universals.len();
    }
    Ok(())
}

/// Visits each way to extend `pick` with a reason from every list of `against`.
fn for_picks<E>(
    against: &[Vec<Reason>],
    pick: &mut Vec<Reason>,
    visit: &mut impl FnMut(&[Reason]) -> Result<(), E>,
) -> Result<(), E> {
    // One reason may rule out several members.
    let is_open =
        |reasons: &Vec<Reason>| !pick.iter().any(|one| reasons.binary_search(one).is_ok());
    let Some(next) = against.iter().position(is_open) else {
        return visit(pick);
    };
    for &reason in &against[next] {
        pick.push(reason);
        for_picks(&against[next + 1..], pick, visit)?;
        pick.pop();
    }
    Ok(())
}
