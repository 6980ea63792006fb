//! One round: solve the inequalities, and see what the solution takes on trust.

use rustc_hash::FxHashMap;

use super::gives_up;
use super::global::{self, Floor, Totals};
use super::groups::{Doubt, Group, GroupId};
use super::local::{self, Allotment};
use super::survey::{Edge, Survey};
use crate::datatypes::Solver;
use crate::dl::{Bound, Meaning, Roles};
use crate::monitor::Stop;

/// Raising one group's size can make another too small. A few times is usual; then it may never end.
const MAX_RAISES: usize = 16;

/// A kind of edge, whatever is hoped of it.
pub(super) type EdgeKey = (GroupId, Roles, GroupId);

pub(super) fn key(edge: &Edge) -> EdgeKey {
    (edge.from, edge.roles.clone(), edge.to)
}

pub(super) enum Finding {
    /// The case has no model.
    Refuted,
    /// These groups have no element.
    Empty(Vec<GroupId>),
    /// There are no such edges.
    Impossible(Vec<EdgeKey>),
    Doubts(Vec<Doubt>),
    Solution(Solution),
}

/// Numbers that take nothing on trust.
pub(super) struct Solution {
    /// By group, its elements if it is finite.
    pub sizes: Vec<u64>,
    /// The edges from finite groups.
    pub edges: Vec<Bundle>,
    /// For each edge to a group that need not be finite, the edges of the fresh element at its end.
    pub trees: Trees,
}

pub(super) type Trees = FxHashMap<EdgeKey, Allotment>;

/// All the edges of one kind.
pub(super) struct Bundle {
    pub edge: Edge,
    pub count: u64,
    /// At each end that counts them, the element that gets the first. The others follow in turn.
    pub starts: Vec<u64>,
    pub leads_to_tree: bool,
}

pub(super) fn find(mut survey: Survey, solver: &mut Solver) -> Result<Finding, Stop> {
    let empty = empty_groups(&survey, solver)?;
    if !empty.is_empty() {
        return Ok(Finding::Empty(empty));
    }
    local::find_finite_groups(&mut survey)?;
    let (survey, mut floors) = (&survey, Vec::new());
    for _ in 0..MAX_RAISES {
        let Some(totals) = global::solve(survey, &floors)? else {
            return match floors.is_empty() {
                true => Ok(Finding::Refuted),
                false => crowded_group(survey),
            };
        };
        let trees = match follow(survey, &totals)? {
            Ok(trees) => trees,
            Err(finding) => return Ok(finding),
        };
        let shortages = shortages(survey, &totals, &trees);
        if shortages.is_empty() {
            return Ok(Finding::Solution(Solution {
                edges: deal(survey, totals.edges),
                sizes: totals.sizes,
                trees,
            }));
        }
        floors.extend(shortages);
    }
    Err(gives_up())
}

/// The groups whose elements cannot meet their own data restrictions or bounds.
fn empty_groups(survey: &Survey, solver: &mut Solver) -> Result<Vec<GroupId>, Stop> {
    let mut empty = Vec::new();
    for (id, group) in survey.case.groups() {
        let data = (group.label.iter()).filter_map(|&atom| match survey.theory.meaning(atom) {
            Meaning::Data(restriction) => Some(restriction),
            _ => None,
        });
        // ≥n R.A, ∀R.B, A ⊓ B ⊑ {o1, …, om}, m < n  ⇒  ⊥
        let is_excessive = |demand: &Bound| {
            let mut atoms = survey.theory.passed(&group.label, demand.role);
            atoms.push(demand.filler);
            demand.n > 1 && Group::has_fewer(survey.theory, &atoms, demand.n)
        };
        if solver.conflict(&Vec::from_iter(data))?.is_some()
            || survey.bounds[id].demands.iter().any(is_excessive)
            || local::plan(survey, id, None, |_| true)?.is_none()
        {
            empty.push(id);
        }
    }
    Ok(empty)
}

/// Gives a plan to each fresh element that the totals lead to. It fails with what stands between
/// them and a model: edges that no plan fits, or else every doubt that was met.
fn follow(survey: &Survey, totals: &Totals) -> Result<Result<Trees, Finding>, Stop> {
    let (mut trees, mut doubts, mut impossible) =
        (Trees::default(), totals.doubts.clone(), Vec::new());
    let mut open = Vec::from_iter(totals.edges.iter().map(|(edge, _)| edge.clone()));
    let mut used = Vec::from_iter((0..totals.sizes.len()).filter(|&id| totals.sizes[id] > 0));
    let mut is_stuck = false;
    while let Some(edge) = open.pop() {
        doubts.extend(edge.doubt);
        if edge.doubt.is_some() || survey.is_finite[edge.to] || trees.contains_key(&key(&edge)) {
            continue;
        }
        used.push(edge.to);
        let mut up = edge.reversed();
        let plan = local::plan(survey, edge.to, Some(&up), |it| !survey.is_scarce(it))?;
        if plan.is_none() {
            up.is_hopeful = true;
            match local::plan(survey, edge.to, Some(&up), |_| true)? {
                None => impossible.push(key(&edge)),
                // It needs more of its parent, or else a scarce edge, which no tree can have.
                Some(other) => {
                    doubts.extend(survey.hope(&up).or(other.iter().find_map(|it| it.0.doubt)));
                    is_stuck = true;
                }
            }
        }
        let plan = plan.unwrap_or_default();
        open.extend(plan.iter().map(|(edge, _)| edge.clone()));
        trees.insert(key(&edge), plan);
    }
    let choice = |id: GroupId| {
        Some((
            id,
            survey.case[id].choice(survey.theory, survey.case.is_rough)?,
        ))
    };
    doubts.extend(used.into_iter().filter_map(choice));
    if !impossible.is_empty() {
        Ok(Err(Finding::Impossible(impossible)))
    } else if !doubts.is_empty() {
        Ok(Err(Finding::Doubts(doubts)))
    } else if is_stuck {
        Err(gives_up())
    } else {
        Ok(Ok(trees))
    }
}

/// The finite groups that have too few elements for the edges to them to end at different ones. That
/// is no linear condition, so the floors hold only for the other sizes of this solution.
fn shortages(survey: &Survey, totals: &Totals, trees: &Trees) -> Vec<Floor> {
    let mut floors = Vec::new();
    let plans = trees.values().map(|plan| (plan, false));
    for (plan, are_totals) in plans.chain([(&totals.edges, true)]) {
        let mut sums: FxHashMap<_, u64> = FxHashMap::default();
        for (edge, count) in plan.iter().filter(|it| survey.is_finite[it.0.to]) {
            let ends = if are_totals {
                global::ends(survey, edge)
            } else {
                vec![edge.clone()]
            };
            for end in ends.iter().filter(|end| survey.case[end.to].name.is_none()) {
                *sums
                    .entry((end.from, survey.family(end), end.to))
                    .or_default() += count;
            }
        }
        for ((from, _, to), sum) in sums {
            let each = sum.div_ceil(if are_totals {
                totals.sizes[from].max(1)
            } else {
                1
            });
            floors.extend((each > totals.sizes[to]).then(|| (vec![to], each)));
        }
    }
    floors
}

/// A group with `≥n R.A`, where the groups that could serve it are finite and cannot have `n`
/// elements together, is empty. Without such a group the floors were a bad guess.
fn crowded_group(survey: &Survey) -> Result<Finding, Stop> {
    for (id, _) in survey.case.groups() {
        for &demand in &survey.bounds[id].demands {
            let serving = survey.edges[id]
                .iter()
                .filter(|it| survey.serves(it, demand));
            let mut targets = Vec::from_iter(serving.map(|edge| edge.to));
            targets.sort_unstable();
            targets.dedup();
            if targets.iter().all(|&to| survey.is_finite[to])
                && global::solve(survey, &[(targets, demand.n.into())])?.is_none()
            {
                return Ok(Finding::Empty(vec![id]));
            }
        }
    }
    Err(gives_up())
}

/// Deals the edges of each group and family to its elements in turn, like cards. Those that the same
/// bounds count are dealt one after the other, so each element gets its share of them, give or take one.
fn deal(survey: &Survey, edges: Allotment) -> Vec<Bundle> {
    let (mut bundles, mut ends) = (Vec::new(), Vec::new());
    for (edge, count) in edges {
        let own = global::ends(survey, &edge);
        for (side, end) in own.iter().enumerate() {
            let bounds = &survey.bounds[end.from];
            let bounds = bounds.limits.iter().chain(&bounds.demands);
            let counted = Vec::from_iter(bounds.map(|&bound| survey.counts(end, bound)));
            ends.push(((end.from, survey.family(end)), counted, bundles.len(), side));
        }
        bundles.push(Bundle {
            starts: vec![0; own.len()],
            leads_to_tree: !survey.is_finite[edge.to],
            edge,
            count,
        });
    }
    ends.sort_unstable();
    let mut dealt: FxHashMap<_, u64> = FxHashMap::default();
    for (hand, _, bundle, side) in ends {
        let dealt = dealt.entry(hand).or_default();
        bundles[bundle].starts[side] = *dealt;
        *dealt = dealt.saturating_add(bundles[bundle].count);
    }
    bundles
}
