//! Repairs: minimal sets of premises without which a goal no longer follows (Reiter 1987, "A theory
//! of diagnosis from first principles").
//!
//! One is grown by taking the cheapest premise of each justification that is left, and is then
//! shrunk. Further ones come from sparing some premise of each that is known (Shchekotykhin,
//! Friedrich, Rodler and Fleiss 2014, "Sequential diagnosis of high cardinality faults in
//! knowledge-bases by direct diagnosis generation"). So no repair needs all the justifications.
//!
//! The reasoner has proved both halves of every repair: that the goal fails without it, and, for
//! each of its premises, that the goal follows from a set that meets the repair only there.

use std::collections::VecDeque;
use std::sync::Arc;

use horned_owl::model::{ClassExpression as Ce, Component};
use rustc_hash::{FxHashMap, FxHashSet};

use super::search::Oracle;
use super::taxonomy::Taxonomy;
use super::{Arguer, Goal, Premises};
use crate::dl::Class;
use crate::services::{Hierarchy, Stop};

/// Ranking a repair takes a classification. So beyond those that are asked for, only so many are
/// ranked that this number of axioms is classified in all.
const AXIOMS_TO_CLASSIFY: usize = 120_000;
/// A small ontology has its best repairs among the first few dozen, and may have millions.
const MOST_CONSIDERED: usize = 48;

#[derive(Debug)]
pub(crate) struct Repair {
    pub premises: Vec<u32>,
    /// The subsumptions that hold before it, or after another repair, and not after this one.
    pub lost: usize,
    /// The classes that it makes satisfiable.
    pub mended: usize,
}

/// What the tests for one goal have shown.
struct Search<'a> {
    oracle: &'a Oracle<'a>,
    premises: &'a Premises<'a>,
    module: Vec<u32>,
    justifications: Vec<Vec<u32>>,
    /// Sets without which the goal does not follow.
    mending: Vec<Vec<u32>>,
}

fn is_within(part: &[u32], whole: &[u32]) -> bool {
    part.iter().all(|it| whole.contains(it))
}

impl Search<'_> {
    /// A justification that has none of these premises.
    fn survivor(&mut self, removed: &[u32]) -> Result<Option<Vec<u32>>, Stop> {
        let is_intact = |one: &&Vec<u32>| !one.iter().any(|it| removed.contains(it));
        if let Some(known) = self.justifications.iter().find(is_intact) {
            return Ok(Some(known.clone()));
        } else if self.mending.iter().any(|it| is_within(it, removed)) {
            return Ok(None);
        }
        let mut rest = Vec::from_iter(
            self.module
                .iter()
                .copied()
                .filter(|it| !removed.contains(it)),
        );
        rest.extend(self.premises.some_name(&rest, removed));
        let found = self.oracle.locate(&rest)?.map(|it| it.premises);
        match &found {
            Some(found) => self.justifications.push(found.clone()),
            None => self.mending.push(removed.to_vec()),
        }
        Ok(found)
    }

    /// A repair that has none of the spared premises, if there is one.
    fn repair<K: Ord>(
        &mut self,
        spared: &[u32],
        cost: &mut dyn FnMut(u32) -> K,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let mut removed = Vec::new();
        while let Some(survivor) = self.survivor(&removed)? {
            let choices = survivor.into_iter().filter(|it| !spared.contains(it));
            match choices.min_by_key(|&it| cost(it)) {
                Some(cheapest) => removed.push(cheapest),
                None => return Ok(None),
            }
        }
        for at in (0..removed.len()).rev() {
            let fewer = [&removed[..at], &removed[at + 1..]].concat();
            if self.survivor(&fewer)?.is_none() {
                removed = fewer;
            }
        }
        removed.sort_unstable();
        Ok(Some(removed))
    }

    fn repairs<K: Ord>(
        &mut self,
        wanted: usize,
        cost: &mut dyn FnMut(u32) -> K,
    ) -> Result<Vec<Vec<u32>>, Stop> {
        let (mut found, mut seen) = (Vec::<Vec<u32>>::new(), FxHashSet::default());
        let (mut pending, mut doubt) = (VecDeque::from([Vec::new()]), None);
        while found.len() < wanted
            && let Some(spared) = pending.pop_front()
        {
            self.oracle.monitor.check()?;
            let is_allowed = |one: &Vec<u32>| !one.iter().any(|it| spared.contains(it));
            if !found.iter().any(is_allowed) {
                match self.repair(&spared, cost) {
                    // The goal did not follow in the first place.
                    Ok(Some(none)) if none.is_empty() => break,
                    Ok(repair) => found.extend(repair),
                    Err(stop @ Stop::Undecided(_)) => doubt = Some(stop),
                    Err(stop) => return Err(stop),
                }
            }
            for &premise in found.iter().find(|it| is_allowed(it)).into_iter().flatten() {
                let mut more = spared.clone();
                more.insert(spared.partition_point(|&it| it < premise), premise);
                if seen.insert(more.clone()) {
                    pending.push_back(more);
                }
            }
        }
        doubt.filter(|_| found.is_empty()).map_or(Ok(found), Err)
    }
}

impl Arguer<'_> {
    /// Up to `max` repairs, the best first. The first `own` statements are the edited file's, and
    /// `before` is the hierarchy, unless the ontology is inconsistent.
    pub fn repairs(
        &self,
        goal: Goal,
        max: usize,
        own: usize,
        before: Option<&Hierarchy>,
    ) -> Result<Vec<Repair>, Stop> {
        let affordable = AXIOMS_TO_CLASSIFY / self.translation.kb.axioms.len().max(1);
        let mut costs = FxHashMap::default();
        let mut cost = |premise| {
            *(costs.entry(premise)).or_insert_with(|| {
                (
                    self.is_imported(premise, own),
                    self.likely_loss(premise, before),
                )
            })
        };
        let sets = self.with_oracle(goal, |oracle| {
            let mut search = Search {
                oracle,
                premises: self.premises,
                module: self.module(goal.unwrap_or_default()),
                justifications: Vec::new(),
                mending: self.known_mending(goal),
            };
            search.repairs(affordable.min(MOST_CONSIDERED).max(max), &mut cost)
        })?;

        let names = &self.translation.names;
        let before = before.map(|it| Taxonomy::new(it, names, names));
        let after = sets.iter().map(|set| self.taxonomy_without(set));
        let after = after.collect::<Result<Vec<_>, _>>()?;
        let all = before.iter().chain(after.iter().map(Arc::as_ref));
        let mut possible = Vec::from_iter(all.flat_map(|it| &it.subsumptions).copied());
        possible.sort();
        possible.dedup();
        let mut repairs = Vec::from_iter(sets.into_iter().zip(&after).map(|(premises, after)| {
            let at_stake = possible
                .iter()
                .filter(|it| !after.unsatisfiable.contains(&it.0));
            let unsatisfiable = before.iter().flat_map(|it| &it.unsatisfiable);
            Repair {
                premises,
                lost: at_stake.count() - after.subsumptions.len(),
                mended: unsatisfiable
                    .filter(|it| !after.unsatisfiable.contains(it))
                    .count(),
            }
        }));
        repairs.sort_by_cached_key(|it| {
            let has_imported = it.premises.iter().any(|&it| cost(it).0);
            (
                has_imported,
                it.lost,
                usize::MAX - it.mended,
                it.premises.len(),
            )
        });
        repairs.truncate(max);
        Ok(repairs)
    }

    /// What the repairs of other faults have shown of a goal `C ⊑ ⊥`.
    fn known_mending(&self, goal: Goal) -> Vec<Vec<u32>> {
        if let Some([Component::SubClassOf(claim)]) = goal
            && let (Ce::Class(sub), Ce::Class(sup)) = (&claim.sub, &claim.sup)
            && sup.is_nothing()
            && let Some(class) = self.translation.names.classes.id(sub)
            && class != Class::NOTHING
        {
            return self.premises.index.taxonomies.mending(class);
        }
        Vec::new()
    }

    /// Whether an import states it, even if the edited file does too.
    fn is_imported(&self, premise: u32, own: usize) -> bool {
        let axioms = self.premises.axioms_of(&[premise]);
        (self.premises.statements[own..].iter()).any(|it| axioms.contains(&it.component))
    }

    /// A guess at what the taxonomy loses with a premise, which only decides what is tried first.
    fn likely_loss(&self, premise: u32, hierarchy: Option<&Hierarchy>) -> usize {
        let below = |class: &Ce<_>| {
            let (Ce::Class(class), Some(hierarchy)) = (class, hierarchy) else {
                return None;
            };
            match hierarchy.representative(self.translation.names.classes.id(class)?) {
                Class::NOTHING => Some(1),
                group => Some(2 + hierarchy.descendants(group).len()),
            }
        };
        let guess = match &self.premises.statements[premise as usize].component {
            Component::SubClassOf(it) => below(&it.sub),
            Component::EquivalentClasses(it) => it.0.iter().find_map(below),
            Component::ClassAssertion(_)
            | Component::ObjectPropertyAssertion(_)
            | Component::DataPropertyAssertion(_)
            | Component::DisjointClasses(_) => Some(0),
            _ => None,
        };
        guess.unwrap_or(usize::MAX)
    }

    fn taxonomy_without(&self, set: &[u32]) -> Result<Arc<Taxonomy>, Stop> {
        let taxonomies = &self.premises.index.taxonomies;
        if let Some(known) = taxonomies.get(set) {
            return Ok(known);
        }
        let removed = self.premises.axioms_of(set);
        let rest = (self.premises.statements.iter()).filter(|it| !removed.contains(&it.component));
        let rest = self.translate(rest.copied())?;
        let hierarchy = self.services(&rest).ask(&rest.kb, |it| it.classify())?;
        let taxonomy = Arc::new(Taxonomy {
            is_complete: rest.violations.is_empty(),
            ..Taxonomy::new(&hierarchy, &rest.names, &self.translation.names)
        });
        taxonomies.keep(set, &taxonomy);
        Ok(taxonomy)
    }
}
