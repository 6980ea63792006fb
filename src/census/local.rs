//! The inequalities for the neighbours of one element, with a variable for each kind of edge:
//!
//! ```text
//! ≥n R.A            the edges that serve it add up to n or more
//! ≤n R.A            the edges that it counts add up to n or less
//! a named group     the edges to it add up to 1 or less
//! ```

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::MAX_BRANCHES;
use super::groups::GroupId;
use super::survey::{Bounds, Edge, Survey};
use crate::datatypes::integer_program;
use crate::dl::Role;
use crate::monitor::Stop;

/// Edges, each with how many there are.
pub(super) type Allotment = Vec<(Edge, u64)>;

/// The edges of an element of `id`, of those that are `allowed`, that meet its bounds. `up` is an
/// edge that it has already. `None` if there are no such edges.
pub(super) fn plan(
    survey: &Survey,
    id: GroupId,
    up: Option<&Edge>,
    allowed: impl Fn(&Edge) -> bool,
) -> Result<Option<Allotment>, Stop> {
    let mut plan = Allotment::new();
    for family in survey.families(id) {
        let edges = survey.edges[id].iter();
        let edges = edges.filter(|edge| survey.family(edge) == family && allowed(edge));
        match plan_family(survey, id, family, up, edges)? {
            Some(part) => plan.extend(part),
            None => return Ok(None),
        }
    }
    Ok(Some(plan))
}

/// The cheapest numbers of `edges` that meet the bounds of the group `id` on one family of roles,
/// given the edge `up` to its parent; `None` if there are none. Each kind of edge is a column, and
/// each row says `constant + Σ entry · number ≥ 0`.
fn plan_family<'a>(
    survey: &Survey,
    id: GroupId,
    family: Role,
    up: Option<&Edge>,
    edges: impl Iterator<Item = &'a Edge>,
) -> Result<Option<Allotment>, Stop> {
    let Bounds { demands, limits } = &survey.bounds[id];
    let [demands, limits] = [demands, limits].map(|all| {
        Vec::from_iter(
            all.iter()
                .filter(|it| survey.theory.family(it.role) == family),
        )
    });
    let up = up.filter(|up| survey.family(up) == family);
    // With no demand for several neighbours, a second edge to the same one does no harm.
    let needs_several = demands.iter().any(|demand| demand.n > 1);
    let single =
        |edge: &Edge| (needs_several && survey.case[edge.to].name.is_some()).then_some(edge.to);
    let column = |edge: &Edge| {
        let served = demands
            .iter()
            .map(|&&it| i128::from(survey.serves(edge, it)));
        Vec::from_iter(
            served.chain(
                limits
                    .iter()
                    .map(|&&it| -i128::from(survey.counts(edge, it))),
            ),
        )
    };
    // Of edges with the same effect, the cheapest is enough.
    let (mut kept, mut places) = (Vec::<&Edge>::new(), FxHashMap::default());
    for edge in edges {
        match places.entry((column(edge), single(edge))) {
            Entry::Vacant(new) => {
                new.insert(kept.len());
                kept.push(edge);
            }
            Entry::Occupied(known) if survey.cost(edge) < survey.cost(kept[*known.get()]) => {
                kept[*known.get()] = edge;
            }
            Entry::Occupied(_) => {}
        }
    }
    let needs = demands.iter().map(|it| -i128::from(it.n));
    let constants = needs.chain(limits.iter().map(|it| i128::from(it.n)));
    let mut rows = Vec::from_iter(constants.map(|constant| vec![constant]));
    for (row, given) in rows.iter_mut().zip(up.map(column).unwrap_or_default()) {
        row[0] += given;
    }
    for edge in &kept {
        (rows.iter_mut().zip(column(edge))).for_each(|(row, entry)| row.push(entry));
    }
    let mut singles = Vec::from_iter(kept.iter().filter_map(|edge| single(edge)));
    singles.sort_unstable();
    singles.dedup();
    for to in singles {
        let room = i128::from(up.is_none_or(|up| up.to != to));
        let entries = kept.iter().map(|edge| -i128::from(edge.to == to));
        rows.push([room].into_iter().chain(entries).collect());
    }
    let costs = Vec::from_iter(kept.iter().map(|edge| survey.cost(edge)));
    let counts = integer_program::solve(rows, &costs, MAX_BRANCHES, survey.monitor)?;
    Ok(counts.map(|counts| {
        let used = kept.into_iter().zip(counts).filter(|it| it.1 > 0);
        used.map(|(edge, count)| (edge.clone(), count)).collect()
    }))
}

/// Marks each group whose elements all need a scarce edge. There are finitely many of those, so the
/// group is finite, and the edges that it limits are scarce in turn.
pub(super) fn find_finite_groups(survey: &mut Survey) -> Result<(), Stop> {
    let (case, mut is_stable) = (survey.case, false);
    while !std::mem::replace(&mut is_stable, true) {
        for (id, _) in case.groups() {
            if !survey.is_finite[id]
                && survey.edges[id].iter().any(|edge| survey.is_scarce(edge))
                && plan(survey, id, None, |edge| !survey.is_scarce(edge))?.is_none()
            {
                (survey.is_finite[id], is_stable) = (true, false);
            }
        }
    }
    Ok(())
}
