//! Whether axioms follow from a knowledge base.
//!
//! Each axiom is reduced to counterexamples, none of which may exist (Horrocks and
//! Patel-Schneider 2004, "Reducing OWL entailment to description logic satisfiability"). The
//! reductions only add fresh names that constrain nothing old, so one session answers for all.

mod anonymous;
mod counterexamples;

use horned_owl::model::{ArcStr, Component};
use rustc_hash::{FxHashMap, FxHashSet};

use counterexamples::Reducer;
pub(super) use counterexamples::stray_value;

use super::{Services, Stop};
use crate::dl::{Axiom, DataProperty, DataRange, Role, Shape};
use crate::monitor::Monitor;
use crate::services::rebuild::Counterexample;
use crate::translate::{Asked, Refusal, Translation};

/// Statements, reduced to what would refute them.
pub(crate) struct Question {
    /// The premise, with the fresh names of the reductions.
    pub translation: Translation,
    statement_count: usize,
    /// Statements that stand or fall together, and their counterexamples.
    goals: Vec<(Vec<usize>, Vec<Counterexample>)>,
}

impl Question {
    /// The inner error has the index of each statement that cannot be asked about.
    pub fn new(
        premise: &Translation,
        statements: &[&Component<ArcStr>],
        monitor: &Monitor,
    ) -> Result<Result<Self, Vec<(usize, Refusal)>>, Stop> {
        let mut translation = premise.clone();
        let told: FxHashSet<&Axiom> = premise.kb.axioms.iter().collect();
        let (mut refused, mut claims) = (Vec::new(), Vec::new());
        for (index, statement) in statements.iter().enumerate() {
            monitor.check()?;
            match translation.claims(statement) {
                Ok(made) => claims.extend(made.into_iter().map(|claim| (index, claim))),
                Err(refusal) => refused.push((index, refusal)),
            }
        }
        let values = key_values(&mut translation, &claims, monitor)?;
        let mut reducer = Reducer::new(&mut translation.kb, values);
        let (mut goals, mut existential) = (Vec::new(), Vec::new());
        let mut unions = FxHashMap::<Role, (Vec<usize>, Vec<Role>)>::default();
        for (index, claim) in claims {
            match claim {
                Asked::Axiom(axiom) if anonymous::occur_in(&axiom, reducer.kb) => {
                    existential.push((index, axiom))
                }
                Asked::Axiom(axiom) if told.contains(&axiom) => {}
                Asked::Axiom(axiom) => goals.push((vec![index], reducer.axiom(&axiom))),
                Asked::Functional(role) => goals.push((vec![index], reducer.functional(role))),
                Asked::Reflexive(role) => goals.push((vec![index], reducer.reflexive(role))),
                Asked::Irreflexive(role) => goals.push((vec![index], reducer.irreflexive(role))),
                Asked::UnionMember(role, member) => {
                    let (indices, members) = unions.entry(role).or_default();
                    indices.push(index);
                    members.push(member);
                }
            }
        }
        for (role, (indices, members)) in unions {
            goals.push((
                indices,
                reducer.axiom(&Axiom::RoleUnion(role, members.into())),
            ));
        }
        goals.extend(anonymous::roll_up(&mut reducer, existential, &mut refused));
        if !refused.is_empty() {
            refused.sort_by_key(|(index, _)| *index);
            refused.dedup_by_key(|(index, _)| *index);
            return Ok(Err(refused));
        }
        Ok(Ok(Self {
            translation,
            statement_count: statements.len(),
            goals,
        }))
    }

    /// For each statement, whether it follows; `None` if the premise is inconsistent, when all do.
    pub fn decide(&self, services: Services) -> Result<Option<Vec<bool>>, Stop> {
        let Translation { kb, ranges, .. } = &self.translation;
        let refuted = Services { ranges, ..services }.allows_any(kb, &self.counterexamples())?;
        Ok(refuted.map(|refuted| self.verdicts(&refuted)))
    }

    /// A list for each goal, which fails if anything in the list exists.
    pub(super) fn counterexamples(&self) -> Vec<&[Counterexample]> {
        Vec::from_iter(self.goals.iter().map(|(_, list)| &list[..]))
    }

    /// For each statement, whether it follows if just these goals fail.
    pub(super) fn verdicts(&self, refuted: &[bool]) -> Vec<bool> {
        let mut follows = vec![true; self.statement_count];
        for ((statements, _), _) in self
            .goals
            .iter()
            .zip(refuted)
            .filter(|(_, refuted)| **refuted)
        {
            statements.iter().for_each(|&index| follows[index] = false);
        }
        follows
    }
}

/// Values that stand for all those which the data properties of the claimed keys may share.
fn key_values(
    translation: &mut Translation,
    claims: &[(usize, Asked)],
    monitor: &Monitor,
) -> Result<Vec<DataRange>, Stop> {
    let keys = claims.iter().filter_map(|(_, claim)| match claim {
        Asked::Axiom(Axiom::Key(_, _, properties)) if !properties.is_empty() => Some(properties),
        _ => None,
    });
    let Some(widest) = keys.clone().map(|properties| properties.len()).max() else {
        return Ok(Vec::new());
    };
    let told =
        crate::dl::DataProperties::new(translation.kb.data_property_count, &translation.kb.axioms);
    let families = FxHashSet::from_iter(keys.flatten().map(|&property| told.family(property)));
    let ranges = translation
        .kb
        .concepts
        .shapes()
        .filter_map(|shape| match *shape {
            Shape::DataAtLeast(_, property, range)
                if property == DataProperty::TOP || families.contains(&told.family(property)) =>
            {
                Some(range)
            }
            _ => None,
        });
    Ok(translation
        .ranges
        .representatives(ranges, widest, monitor)?)
}
