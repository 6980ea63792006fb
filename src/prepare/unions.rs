//! Reduces `U ⊑ T1 ⊔ … ⊔ Tm` to clauses and universals.
//!
//! A pair of `U` can be given the edge `Tj` unless there is a reason against it. So the axiom holds
//! if no pair has a reason against every member: for each pick of one reason for each,
//! `(the conditions on x) ⊑ ∀U.¬(the conditions on y)`. Mosurović, Graves and Krdžavac decide every
//! concept at every node instead.

use super::paths::{FAR, NEAR, Pairs, Reason, conditions};
use crate::dl::{Automata, Extensions, NormalForm};
use crate::monitor::{Interrupted, Monitor};

pub(super) fn reduce(
    form: &mut NormalForm,
    extensions: &Extensions,
    automata: &mut Automata,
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
        forbid_picks(form, &mut pairs, &against, &mut Vec::new(), monitor)?;
        added[index] = first..form.universals.len();
    }
    Ok(())
}

/// Forbids each way to extend `pick` with a reason from every list of `against`.
fn forbid_picks(
    form: &mut NormalForm,
    pairs: &mut Pairs,
    against: &[Vec<Reason>],
    pick: &mut Vec<Reason>,
    monitor: &Monitor,
) -> Result<(), Interrupted> {
    // One reason may rule out several members.
    let is_open =
        |reasons: &Vec<Reason>| !pick.iter().any(|one| reasons.binary_search(one).is_ok());
    let Some(next) = against.iter().position(is_open) else {
        let ends = conditions(pick);
        let sender = if ends[FAR].lacks.is_empty() {
            FAR
        } else {
            NEAR
        };
        pairs.forbid(form, &ends, sender);
        return Ok(());
    };
    monitor.check()?;
    for &reason in &against[next] {
        pick.push(reason);
        forbid_picks(form, pairs, &against[next + 1..], pick, monitor)?;
        pick.pop();
    }
    Ok(())
}
