//! The inequalities for the finite groups together. A group `g` has `x(g)` elements, and each kind of
//! edge from it has a variable for how many there are in all. Both ends of an edge count it:
//!
//! ```text
//! ≥n R.A in g        the edges that serve it add up to n·x(g) or more
//! ≤n R.A in g        the edges that it counts add up to n·x(g) or less
//! a named group h    the edges from g to h add up to x(g) or less
//!                    x(h) = 1, or else 0 if h may be the same element as an earlier group
//! B ⊑ {o1, …, om}    the groups that have B add up to m elements or less
//! ```
//!
//! The other groups may be infinite, so they put no bound on the edges to them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::groups::{Doubt, GroupId};
use super::local::Allotment;
use super::survey::{Edge, Survey};
use super::{MAX_BRANCHES, gives_up};
use crate::datatypes::integer_program;
use crate::dl::Role;
use crate::monitor::Stop;

/// The simplex method keeps its table whole: this many entries are 32 MB, and milliseconds for a pivot.
const MAX_ENTRIES: usize = 2_000_000;

/// These groups together have at least so many elements.
pub(super) type Floor = (Vec<GroupId>, u64);

pub(super) struct Totals {
    /// By group; 0 for one that is not finite.
    pub sizes: Vec<u64>,
    pub edges: Allotment,
    /// For each named group that is taken to be an earlier one, that this one has its name.
    pub doubts: Vec<Doubt>,
}

/// An inequality.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Row {
    Demand(GroupId, usize),
    Limit(GroupId, usize),
    /// On the edges of a family from the first group to the named second one.
    Single(GroupId, Role, GroupId),
    AtMostOne(GroupId),
    Exists(GroupId),
    /// By its clause.
    Enumeration(u32),
    Floor(usize),
}

/// The ends at which the inequalities count an edge. Where both look alike the variable is the number
/// of ordered pairs, so that a loop counts once.
pub(super) fn ends(survey: &Survey, edge: &Edge) -> Vec<Edge> {
    let back = edge.reversed();
    let is_symmetric = edge.from == edge.to
        && survey.family(edge) == survey.family(&back)
        && (back.roles.iter()).all(|&role| survey.theory.is_below(&edge.roles, role));
    let back = Some(back).filter(|_| survey.is_finite[edge.to] && !is_symmetric);
    [edge.clone()].into_iter().chain(back).collect()
}

/// A solution with few doubts, if there is any.
pub(super) fn solve(survey: &Survey, floors: &[Floor]) -> Result<Option<Totals>, Stop> {
    let case = survey.case;
    let finite = Vec::from_iter((0..case.bound()).filter(|&id| survey.is_finite[id]));
    let edges = Vec::from_iter(finite.iter().flat_map(|&id| &survey.edges[id]));
    // Column 0 is the constant. Then come the sizes, the edges, and one for each possible equality.
    let size = |id: GroupId| 1 + finite.partition_point(|&other| other < id);
    let mut costs = vec![0; finite.len()];
    let mut rows: BTreeMap<Row, Vec<(usize, i128)>> = BTreeMap::new();
    for &id in &finite {
        for (index, demand) in survey.bounds[id].demands.iter().enumerate() {
            rows.insert(
                Row::Demand(id, index),
                vec![(size(id), -i128::from(demand.n))],
            );
        }
    }
    for edge in &edges {
        costs.push(survey.cost(edge));
        let ends = ends(survey, edge);
        // Without a demand for several neighbours, a second edge to the same one does no harm.
        let needs_several = ends.iter().any(|end| {
            (survey.bounds[end.from].demands.iter()).any(|&it| it.n > 1 && survey.serves(end, it))
        });
        for end in ends {
            let (id, family, bounds) = (end.from, survey.family(&end), &survey.bounds[end.from]);
            let mut add = |row, per_element: u32, entry| {
                let first = || vec![(size(id), per_element.into())];
                rows.entry(row)
                    .or_insert_with(first)
                    .push((costs.len(), entry));
            };
            for (index, &demand) in bounds.demands.iter().enumerate() {
                if survey.serves(&end, demand) {
                    add(Row::Demand(id, index), 0, 1);
                }
            }
            for (index, &limit) in bounds.limits.iter().enumerate() {
                if survey.counts(&end, limit) {
                    add(Row::Limit(id, index), limit.n, -1);
                }
            }
            if needs_several && case[end.to].name.is_some() {
                add(Row::Single(id, family, end.to), 1, -1);
            }
        }
    }
    let mut equalities = Vec::new();
    for (id, name) in case.named() {
        let mut exists = vec![(0, -1), (size(id), 1)];
        let mut earlier = case.named().take_while(|other| other.0 < id);
        if let Some((other, _)) =
            earlier.find(|it| !case[it.0].lacks(name) && !case[id].lacks(it.1))
        {
            equalities.push((other, name));
            costs.push(2);
            exists.push((costs.len(), 1));
        }
        rows.insert(Row::Exists(id), exists);
        rows.insert(Row::AtMostOne(id), vec![(0, 1), (size(id), -1)]);
    }
    for &id in &finite {
        for clause in FxHashSet::from_iter(case[id].enumerations(survey.theory)) {
            let members = survey.theory.form.clauses[clause as usize].head.len();
            let row = rows.entry(Row::Enumeration(clause));
            (row.or_insert_with(|| vec![(0, members as i128)])).push((size(id), -1));
        }
    }
    for (index, (groups, least)) in floors.iter().enumerate() {
        let entries = groups.iter().map(|&id| (size(id), 1));
        rows.insert(
            Row::Floor(index),
            entries.chain([(0, -i128::from(*least))]).collect(),
        );
    }
    if rows.len() * costs.len() > MAX_ENTRIES {
        return Err(gives_up());
    }
    let rows = rows.into_values().map(|entries| {
        let mut row = vec![0; 1 + costs.len()];
        (entries.into_iter()).for_each(|(column, entry)| row[column] += entry);
        row
    });
    let Some(values) =
        integer_program::solve(rows.collect(), &costs, MAX_BRANCHES, survey.monitor)?
    else {
        return Ok(None);
    };
    let (mut values, mut sizes) = (values.into_iter(), vec![0; case.bound()]);
    (finite.iter().zip(&mut values)).for_each(|(&id, size)| sizes[id] = size);
    let used = edges.into_iter().zip(&mut values).filter(|it| it.1 > 0);
    let edges = used.map(|(edge, count)| (edge.clone(), count)).collect();
    let taken = equalities.into_iter().zip(values).filter(|it| it.1 > 0);
    Ok(Some(Totals {
        sizes,
        edges,
        doubts: taken.map(|it| it.0).collect(),
    }))
}
