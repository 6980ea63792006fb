//! Deciding which saturated contexts are models.
//!
//! Nothing here relies on the rules for counting and for disjunctions having been complete: a
//! context is settled only if every constraint is seen to hold in it and in all that it reaches.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::BATCH;
use super::counting::{Census, Successors, successors};
use super::idle::Idle;
use super::network::{Arrears, ContextId, Link, Network};
use super::unravelling::Frame;
use super::witness::Witness;
use crate::dl::{Atom, Goal, Index, Role};

/// What is kept of the network, by context.
pub(super) struct Settlement {
    /// With all that was chosen.
    pub witnesses: Vec<Witness>,
    /// For the contexts that owe an atom to a choice, the atoms that they do not, sorted.
    pub certain: Vec<(usize, Box<[Atom]>)>,
    pub frames: Vec<Frame>,
    /// Its witness, with all that it reaches, is a model.
    pub is_model: FixedBitSet,
}

fn sorted<T: Ord>(mut list: Vec<T>) -> Box<[T]> {
    list.sort_unstable();
    list.into()
}

/// Empties the network's contexts. `certain` has the size of each label before the first free choice.
pub(super) fn settle(
    rules: &Index,
    network: &Network,
    idle: &Idle,
    certain: Option<&[u32]>,
) -> Settlement {
    let count = network.count();
    let ids = || (0..count).into_par_iter().with_min_len(BATCH);
    let context = |id: usize| network.context(id as ContextId).lock();
    let owes = |id: usize| {
        let context = &mut *context(id);
        let known = certain.map(|sizes| sizes.get(id).map_or(0, |&it| it as usize));
        let (label, picks) = (&mut context.label, idle.picks(&context.spares, None));
        let known = known.unwrap_or(label.len());
        (known < label.len() + picks.len()).then(|| {
            label.extend(picks);
            label[..known].sort_unstable();
            (id, label[..known].into())
        })
    };
    let certain = ids().filter_map(owes).collect();
    let (mut witnesses, mut frames): (Vec<_>, Vec<_>) = ids()
        .map(|id| {
            let context = &mut *context(id);
            let hypotheses = context
                .hypotheses
                .take()
                .map(|it| (it.admitted, it.companions));
            let (admitted, companions) = hypotheses.unwrap_or_default();
            let witness = Witness {
                label: sorted(std::mem::take(&mut context.label)),
                ..Witness::default()
            };
            let frame = Frame {
                successors: successors(rules, &context.links),
                admitted: sorted(admitted.iter().map(|it| it.0).collect()),
                companions: sorted(companions),
                spares: std::mem::take(&mut context.spares),
                is_open_if_observed: context.is_open_if_observed,
            };
            (witness, frame)
        })
        .unzip();

    let edges = &network.edges;
    let census = Census {
        rules,
        edges,
        witnesses: &witnesses,
    };
    let numbered = frames.par_iter_mut().with_min_len(BATCH).enumerate();
    let quotas = numbered.filter_map(|(id, frame)| {
        let context = context(id);
        let quotas = || (id, census.quotas(id, &context.links, &mut frame.successors));
        context.has_at_most.then(quotas)
    });
    let quotas: Vec<_> = quotas.collect();
    let counts = !quotas.is_empty();
    for (id, quotas) in quotas {
        witnesses[id].quotas = quotas;
    }

    let is_open = |&id: &usize| {
        let (context, witness) = (context(id), &witnesses[id]);
        let fits = |it: &Successors| {
            let target = &witnesses[it.target as usize];
            target.quotas.is_empty()
                || target.counts_allow(rules, &edges.roles_up(it.edge), |atom| witness.has(atom))
        };
        let miscounts = || {
            witness
                .quotas
                .iter()
                .any(|quota| quota.used > quota.bound.n)
                || !frames[id].successors.iter().all(fits)
        };
        let fullest = |id: usize| {
            let frame = &frames[id];
            frame.with_guests(&witnesses[id].label, &frame.admitted)
        };
        context.is_open
            || context.is_undecided
            || context.arrears != Arrears::None
            || witness.has(Atom::BOTTOM)
            || counts && miscounts()
            || !meets_goals(rules, id, &context.links, &witnesses, fullest)
    };
    let mut stack: Vec<usize> = ids().filter(is_open).collect();
    let mut is_model = FixedBitSet::with_capacity(count);
    is_model.insert_range(..);
    stack.iter().for_each(|&id| is_model.remove(id));
    while let Some(id) = stack.pop() {
        for (member, _) in context(id).audiences.iter().flat_map(|it| it.members()) {
            if is_model[member as usize] {
                is_model.remove(member as usize);
                stack.push(member as usize);
            }
        }
    }
    ids().for_each(|id| drop(std::mem::take(&mut *context(id))));
    Settlement {
        witnesses,
        certain,
        frames,
        is_model,
    }
}

/// Whether each goal of a context is reached already, or can be by laying one step along a link.
/// `fullest` gives a context's label with the guests of all its hypotheses, any of which may be
/// there to send something along the new step.
fn meets_goals(
    rules: &Index,
    id: usize,
    links: &[Link],
    witnesses: &[Witness],
    fullest: impl Fn(usize) -> Box<[Atom]>,
) -> bool {
    let allows = |from: usize, role: Role, to: usize| {
        let senders = fullest(from);
        let sent = senders.iter().flat_map(|&atom| rules.sent(atom, role));
        let mut demands = sent.chain(rules.ranges(role).iter().copied());
        let mut quotas = witnesses[from].quotas.iter();
        demands.all(|atom| witnesses[to].has(atom) || rules.goals.is_reached(atom))
            && !quotas.any(|quota| rules.includes(role, quota.bound.role))
    };
    let source = &witnesses[id];
    let is_met = |goal: Goal| {
        // No predecessor can take the place of these successors, unless the step is counted too.
        let is_above = |link: &&Link| rules.includes(goal.step, rules.bound(link.at_least).role);
        let mut targets = links.iter().filter(is_above).map(|it| it.target as usize);
        goal.reached.is_some_and(|reached| source.has(reached))
            || !rules.are_disjoint(goal.step, goal.step)
                && targets.any(|target| {
                    witnesses[target].has(goal.filler)
                        && allows(id, goal.step, target)
                        && allows(target, goal.step.inverse(), id)
                })
    };
    let goals = &rules.form.goals;
    let own = |&atom: &Atom| Some(goals[rules.goals.of(atom)?]).filter(|goal| goal.atom == atom);
    goals.is_empty() || source.label.iter().filter_map(own).all(is_met)
}
