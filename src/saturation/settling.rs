//! Deciding which saturated contexts are models.
//!
//! Nothing here relies on the rules having been complete: a context is settled only if every
//! constraint is seen to hold in it and in all that it reaches.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::network::{Context, Link, Network};
use super::witness::{Quota, Witness};
use crate::dl::{Atom, Meaning, Rules, Table};

/// Moves each context's label into a witness, and finds those that are not settled.
pub(super) fn settle(
    rules: &Rules,
    network: &Network,
    contexts: &mut [Context],
) -> (Vec<Witness>, FixedBitSet) {
    let witness = |context: &mut Context| {
        context.label.sort_unstable();
        Witness {
            label: std::mem::take(&mut context.label).into(),
            ..Witness::default()
        }
    };
    let mut witnesses: Vec<Witness> = contexts
        .par_iter_mut()
        .with_min_len(4096)
        .map(witness)
        .collect();
    let counting: Vec<usize> = (0..contexts.len())
        .filter(|&id| contexts[id].has_at_most)
        .collect();
    let quotas = counting
        .par_iter()
        .map(|&id| quotas(rules, network, &contexts[id], id, &witnesses));
    for (&id, quotas) in counting.iter().zip(quotas.collect::<Vec<_>>()) {
        witnesses[id].quotas = quotas;
    }

    let is_open = |&id: &usize| {
        let (context, witness) = (&contexts[id], &witnesses[id]);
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
        (context.is_open || context.is_outdated || (!counting.is_empty() && miscounts()))
            && !witness.has(Atom::BOTTOM)
    };
    let mut stack: Vec<usize> = (0..contexts.len())
        .into_par_iter()
        .with_min_len(1024)
        .filter(is_open)
        .collect();

    let mut unsettled = FixedBitSet::with_capacity(contexts.len());
    if !stack.is_empty() {
        let satisfiable = (0..contexts.len()).filter(|&id| !witnesses[id].has(Atom::BOTTOM));
        let links = satisfiable.flat_map(|id| {
            contexts[id]
                .links
                .iter()
                .map(move |link| (link.target as usize, id as u32))
        });
        let predecessors = Table::new(contexts.len(), &links.collect::<Vec<_>>());
        while let Some(id) = stack.pop() {
            if !unsettled.put(id) {
                stack.extend(predecessors.row(id).iter().map(|&id| id as usize));
            }
        }
    }
    (witnesses, unsettled)
}

fn quotas(
    rules: &Rules,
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
