//! Deciding which saturated contexts are models.
//!
//! Nothing here relies on the rules having been complete: a context is settled only if every
//! constraint is seen to hold in it and in all that it reaches.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::network::{Context, ContextId, Link, Network};
use super::witness::{Quota, Witness};
use crate::dl::{Atom, Goal, Index, Meaning, Role};

/// The contexts that a thread takes at a time.
const BATCH: usize = 1024;

/// Each context's label, and which contexts are not settled, or would not be if observed.
pub(super) struct Settlement {
    pub witnesses: Vec<Witness>,
    pub unsettled: FixedBitSet,
    pub open_if_observed: FixedBitSet,
}

/// Empties the network's contexts.
pub(super) fn settle(rules: &Index, network: &Network) -> Settlement {
    let count = network.count();
    let ids = || (0..count).into_par_iter().with_min_len(BATCH);
    let context = |id: usize| network.context(id as ContextId).lock();
    let witnesses = ids().map(|id| {
        let mut label = std::mem::take(&mut context(id).label);
        label.sort_unstable();
        Witness {
            label: label.into(),
            ..Witness::default()
        }
    });
    let mut witnesses: Vec<Witness> = witnesses.collect();
    let counts = rules
        .form
        .meanings
        .iter()
        .any(|meaning| matches!(meaning, Meaning::AtMost(_)));
    if counts {
        let found = ids().filter_map(|id| {
            let context = context(id);
            context
                .has_at_most
                .then(|| (id, quotas(rules, network, &context, id, &witnesses)))
        });
        for (id, quotas) in found.collect::<Vec<_>>() {
            witnesses[id].quotas = quotas;
        }
    }

    let is_open = |&id: &usize| {
        let (context, witness) = (context(id), &witnesses[id]);
        let fits = |link: &Link| {
            let target = &witnesses[link.target as usize];
            target.quotas.is_empty()
                || target.counts_allow(rules, &network.roles_up(link.edge), |atom| {
                    witness.has(atom)
                })
        };
        let miscounts = || {
            witness
                .quotas
                .iter()
                .any(|quota| quota.used > quota.bound.n)
                || !context.links.iter().all(fits)
        };
        let misses_goal = || !meets_goals(rules, witness, &context.links, &witnesses);
        (context.is_open || context.is_outdated || (counts && miscounts()) || misses_goal())
            && !witness.has(Atom::BOTTOM)
    };
    let mut stack: Vec<usize> = ids().filter(is_open).collect();
    let mut unsettled = FixedBitSet::with_capacity(count);
    unsettled.extend(stack.iter().copied());
    while let Some(id) = stack.pop() {
        let audiences = std::mem::take(&mut context(id).audiences);
        for member in audiences
            .iter()
            .flat_map(|audience| &audience.members)
            .map(|member| member.0 as usize)
        {
            // An audience keeps members that have since moved on to another context.
            let is_linked = || {
                context(member)
                    .links
                    .iter()
                    .any(|link| link.target as usize == id)
            };
            if !unsettled[member] && !witnesses[member].has(Atom::BOTTOM) && is_linked() {
                unsettled.insert(member);
                stack.push(member);
            }
        }
    }

    let observed = ids().filter(|&id| std::mem::take(&mut *context(id)).is_open_if_observed);
    let mut open_if_observed = FixedBitSet::with_capacity(count);
    open_if_observed.extend(observed.collect::<Vec<_>>());
    Settlement {
        witnesses,
        unsettled,
        open_if_observed,
    }
}

/// Whether each goal of a label is reached already, or can be by laying one step along a link.
fn meets_goals(rules: &Index, source: &Witness, links: &[Link], witnesses: &[Witness]) -> bool {
    let allows = |from: &Witness, role: Role, to: &Witness| {
        let mut demands = from
            .demands(rules, role)
            .chain(rules.ranges(role).iter().copied());
        let mut quotas = from.quotas.iter();
        demands.all(|atom| to.has(atom) || rules.goals.is_reached(atom))
            && !quotas.any(|quota| rules.includes(role, quota.bound.role))
    };
    let is_met = |goal: Goal| {
        // No predecessor can take the place of these successors, unless the step is counted too.
        let is_above = |link: &&Link| rules.includes(goal.step, rules.bound(link.at_least).role);
        let mut targets = links
            .iter()
            .filter(is_above)
            .map(|link| &witnesses[link.target as usize]);
        goal.reached.is_some_and(|reached| source.has(reached))
            || !rules.are_disjoint(goal.step, goal.step)
                && targets.any(|target| {
                    target.has(goal.filler)
                        && allows(source, goal.step, target)
                        && allows(target, goal.step.inverse(), source)
                })
    };
    let goals = &rules.form.goals;
    let own = |&atom: &Atom| Some(goals[rules.goals.of(atom)?]).filter(|goal| goal.atom == atom);
    goals.is_empty() || source.label.iter().filter_map(own).all(is_met)
}

fn quotas(
    rules: &Index,
    network: &Network,
    context: &Context,
    id: usize,
    witnesses: &[Witness],
) -> Box<[Quota]> {
    let witness = &witnesses[id];
    let meanings = || witness.label.iter().map(|&atom| rules.meaning(atom));
    let quotas = meanings().filter_map(|meaning| {
        let Meaning::AtMost(bound) = meaning else {
            return None;
        };
        let (mut used, mut serves) = (0u32, SmallVec::new());
        for link in &context.links {
            if network
                .roles(link.edge)
                .iter()
                .any(|&role| rules.includes(role, bound.role))
                && witnesses[link.target as usize].has(bound.filler)
            {
                if link.leader == link.at_least {
                    used = used.saturating_add(rules.bound(link.at_least).n);
                }
                serves.push(link.at_least);
            }
        }
        let loops = meanings().any(|meaning| match meaning {
            Meaning::Loop(role) => [role, role.inverse()]
                .iter()
                .any(|&r| rules.includes(r, bound.role)),
            _ => false,
        });
        let counts_itself = loops && witness.has(bound.filler);
        let used = used.saturating_add(u32::from(counts_itself));
        Some(Quota {
            bound,
            used,
            serves: (!counts_itself).then_some(serves),
        })
    });
    quotas.collect()
}
