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
use crate::dl::{
    Atom, Automata, Extensions, FAR, MAX_NESTED_CASES, Meaning, NEAR, NormalForm, Reason, WideUnion,
};
use crate::monitor::{Monitor, Stop};

/// Up to about this many picks, stating them all is quicker than the elimination engine.
pub(crate) const MAX_PICKS: usize = 256;
/// A union that cannot be left to that engine is refused past this many, about 100 MB of clauses.
const MAX_FED_PICKS: usize = 200_000;

/// Adds the axioms of every union, each after those that it feeds. All other universals must be in
/// `form` already, since each may be a reason.
pub(super) fn reduce(
    form: &mut NormalForm,
    extensions: &Extensions,
    automata: &mut Automata,
    max_picks: usize,
    monitor: &Monitor,
) -> Result<(), Stop> {
    if extensions.unions.iter().any(|union| union.is_cut_short) {
        return Err(Stop::Undecided(format!(
            "the members of a role union lie below further unions, which make more than \
             {MAX_NESTED_CASES} cases for one pair"
        )));
    }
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
        let mut laid = extensions.laid_steps();
        let is_fed = laid.any(|step| pairs.paths[NEAR].runs_along(step, form))
            || (extensions.unions.iter()).any(|other| other.feeds(union.role));
        let exceeds = |limit| picks(&against).nth(limit).is_some();
        if !is_fed && exceeds(max_picks) {
            let far = form.add_atom(Meaning::Long);
            form.add_path(Atom::TOP, &pairs.paths[NEAR], far);
            let back = pairs.paths[FAR].clone();
            form.wide_unions.push(WideUnion { far, back, against });
            continue;
        }
        if exceeds(MAX_FED_PICKS) {
            return Err(Stop::Undecided(format!(
                "a role union that a closure or another union feeds needs more than {MAX_FED_PICKS} \
                 rules, one for each combination of the restrictions on its members"
            )));
        }
        for pick in picks(&against) {
            monitor.check()?;
            let ends = conditions(&pick);
            // The sender makes a choice for each atom that it is to lack.
            let sender = if ends[FAR].lacks.is_empty() {
                FAR
            } else {
                NEAR
            };
            pairs.forbid(form, &ends, sender);
        }
        added[index] = first..form.universals.len();
    }
    Ok(())
}

/// Each way to have a reason from every list of `against`. The lists must be sorted.
fn picks(against: &[Vec<Reason>]) -> impl Iterator<Item = Vec<Reason>> {
    // An odometer: for each reason of the pick, its list and its place there.
    let mut digits: Vec<(usize, usize)> = Vec::new();
    let mut is_done = against.iter().any(Vec::is_empty);
    std::iter::from_fn(move || {
        if is_done {
            return None;
        }
        let mut pick = Vec::from_iter(digits.iter().map(|&(list, at)| against[list][at]));
        let next = digits.last().map_or(0, |&(list, _)| list + 1);
        for (list, reasons) in against.iter().enumerate().skip(next) {
            // One reason may rule out several members.
            if !pick.iter().any(|one| reasons.binary_search(one).is_ok()) {
                pick.push(reasons[0]);
                digits.push((list, 0));
            }
        }
        while (digits.pop_if(|(list, at)| *at + 1 == against[*list].len())).is_some() {}
        match digits.last_mut() {
            Some((_, at)) => *at += 1,
            None => is_done = true,
        }
        Some(pick)
    })
}
