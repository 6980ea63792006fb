//! The data values that the named individuals must have.
//!
//! Stated values are passed up the property hierarchy and along equalities. Beyond those, a value
//! can be forced on an individual only by a restriction that names it, by an equality that holds
//! in some cases, or by a limit under which two properties must share it. Those few are tested.
//! What rules compute is read off the model of the ABox, and tested too if it rests on a choice.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rebuild::Counterexample;
use super::{Services, Session, Stop};
use crate::datatypes::Ranges;
use crate::dl::{
    Axiom, Concept, DataProperties, DataProperty, DataRange, Individual, KnowledgeBase, RuleAtom,
    Shape,
};

type Value = (DataProperty, DataRange);

/// The data restrictions of a knowledge base.
#[derive(Default)]
struct Survey {
    /// By individual, the values that it is stated to have.
    stated: Vec<Vec<Value>>,
    /// The properties that another restriction may give a value.
    demanded: BTreeSet<DataProperty>,
    /// Those to which it may give a value that it does not name.
    needed: FxHashSet<DataProperty>,
    /// The properties whose values may be limited in number.
    limited: FxHashSet<DataProperty>,
    /// By family of properties, the values that other restrictions name.
    named: FxHashMap<DataProperty, BTreeSet<DataRange>>,
}

impl Services<'_> {
    /// Finds what could force a value, by walking the concepts with the sign that each may have to hold
    /// with. A stated literal is filed under its individual, and not walked.
    fn survey(&self, told: &DataProperties) -> Survey {
        let concepts = &self.kb.concepts;
        let mut survey = Survey {
            stated: vec![Vec::new(); self.kb.named.len()],
            ..Survey::default()
        };
        // Concepts that may have to hold somewhere.
        let mut pending: Vec<Concept> = Vec::new();
        for axiom in &self.kb.axioms {
            match *axiom {
                Axiom::Instance(individual, concept) => match *concepts.shape(concept) {
                    Shape::DataAtLeast(1, property, value)
                        if !concept.is_negated() && self.ranges.is_literal(value) =>
                    {
                        survey.stated[individual.index()].push((property, value));
                    }
                    _ => pending.push(concept),
                },
                Axiom::SubClass(sub, sup) => pending.extend([!sub, sup]),
                Axiom::Equivalent(a, b) => pending.extend([a, !a, b, !b]),
                Axiom::Disjoint(ref all) => pending.extend(all.iter().map(|&concept| !concept)),
                Axiom::Key(concept, ..) => pending.push(!concept),
                Axiom::Rule(ref rule) => {
                    pending.extend(rule.body.iter().filter_map(|atom| Some(!atom.concept()?)));
                    pending.extend(rule.head.iter().filter_map(RuleAtom::concept));
                    survey
                        .demanded
                        .extend(rule.written().flat_map(|it| told.supers(it)));
                }
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(concept) = pending.pop() {
            let signed = |&part: &Concept| if concept.is_negated() { !part } else { part };
            match concepts.shape(concept) {
                Shape::Class(_) => {}
                _ if !seen.insert(concept) => {}
                Shape::And(parts) => pending.extend(parts.iter().map(signed)),
                Shape::AtLeast(_, _, filler) => pending.push(signed(filler)),
                &Shape::DataAtLeast(n, property, range) => {
                    let literals = self
                        .ranges
                        .literals(range)
                        .into_iter()
                        .map(DataRange::positive);
                    survey
                        .named
                        .entry(told.family(property))
                        .or_default()
                        .extend(literals);
                    if !concept.is_negated() {
                        survey.demanded.extend(told.supers(property));
                        if !self.ranges.is_literal(range) {
                            survey.needed.extend(told.supers(property));
                        }
                    } else if n > 1 {
                        survey.limited.insert(property);
                    }
                }
                _ => {}
            }
        }
        survey.demanded.remove(&DataProperty::TOP);
        survey
    }

    /// The properties of which something may demand a value without naming it.
    pub(super) fn properties_with_needs(&self, told: &DataProperties) -> FxHashSet<DataProperty> {
        self.survey(told).needed
    }

    /// For each named individual that is its own `least` equal, its values in order; and the ranges,
    /// with the values that rules computed. `session` is on the unchanged knowledge base, which must be
    /// consistent.
    pub fn values(
        &self,
        session: &Session,
        least: &[Individual],
    ) -> Result<(Vec<Vec<Value>>, Ranges), Stop> {
        let model = session
            .model()?
            .filter(|_| self.kb.rules().next().is_some());
        let ranges = model.and_then(|it| it.ranges()).unwrap_or(self.ranges);
        let found = |one: Individual| model.into_iter().flat_map(move |it| it.found_values(one));
        let told = DataProperties::new(self.kb.data_property_count, &self.kb.axioms);
        let survey = self.survey(&told);
        let inherited = |&(property, value): &Value| {
            let supers = told
                .supers(property)
                .iter()
                .filter(|&&sup| sup != DataProperty::TOP);
            supers.map(move |&sup| (sup, value))
        };
        let mut values = vec![Vec::new(); least.len()];
        for (stated, least) in survey.stated.iter().zip(least) {
            values[least.index()].extend(stated.iter().flat_map(inherited));
        }
        for one in self.kb.named_individuals() {
            for (property, value, _) in found(one).filter(|it| it.2) {
                values[least[one.index()].index()].extend(inherited(&(property, value)));
            }
        }
        self.add_named_values(&survey, &told, &mut values)?;
        let tidy = |values: &mut Vec<Value>| {
            values.sort_unstable();
            values.dedup();
        };
        values.iter_mut().for_each(tidy);

        let shared = |&(own, value): &Value| {
            let limits = Vec::from_iter(
                told.supers(own)
                    .iter()
                    .filter(|sup| survey.limited.contains(sup)),
            );
            let others = survey
                .demanded
                .iter()
                .filter(|&&other| limits.iter().any(|&&limit| told.includes(other, limit)));
            Vec::from_iter(others.map(|&other| (other, value)))
        };
        let (mut kb, mut doubts, mut tests) = (self.kb.clone(), Vec::new(), Vec::new());
        for group in session.residents()?.groups() {
            let stated = group
                .iter()
                .flat_map(|(one, _)| &survey.stated[one.index()]);
            let pool = Vec::from_iter(
                stated
                    .copied()
                    .chain(found(group[0].0).map(|it| (it.0, it.1))),
            );
            let mut pool = Vec::from_iter(
                pool.iter()
                    .flat_map(|value| inherited(value).chain(shared(value))),
            );
            tidy(&mut pool);
            let subjects = group
                .iter()
                .map(|&(one, _)| one)
                .filter(|&one| self.kb.named[one.index()] && least[one.index()] == one);
            for subject in subjects {
                for &value in pool
                    .iter()
                    .filter(|value| values[subject.index()].binary_search(value).is_err())
                {
                    let lacks = !having(&mut kb, value);
                    tests.push([Counterexample::Member(subject, kb.probe(lacks))]);
                    doubts.push((subject, value));
                }
            }
        }
        if !tests.is_empty() {
            let may_lack = Services { ranges, ..*self }
                .allows_any(&kb, &Vec::from_iter(tests.iter().map(|test| &test[..])))?;
            for ((subject, value), _) in doubts
                .into_iter()
                .zip(may_lack.unwrap_or_default())
                .filter(|(_, may_lack)| !may_lack)
            {
                values[subject.index()].push(value);
            }
            values.iter_mut().for_each(tidy);
        }
        Ok((values, ranges.clone()))
    }

    /// Finds the instances of `∃p.{v}` for each value that a restriction names.
    fn add_named_values(
        &self,
        survey: &Survey,
        told: &DataProperties,
        values: &mut [Vec<Value>],
    ) -> Result<(), Stop> {
        let named = |&property: &DataProperty| {
            survey
                .named
                .get(&told.family(property))
                .into_iter()
                .flatten()
                .map(move |&value| (property, value))
        };
        let candidates = Vec::from_iter(survey.demanded.iter().flat_map(named));
        if candidates.is_empty() || values.is_empty() {
            return Ok(());
        }
        let mut kb = self.kb.clone();
        let classes = Vec::from_iter(candidates.iter().map(|&value| {
            let concept = having(&mut kb, value);
            kb.define(concept)
        }));
        for (values, types) in values
            .iter_mut()
            .zip(self.ask(&kb, |session| session.types(&classes))?)
        {
            values.extend(
                types
                    .iter()
                    .map(|class| candidates[class.index() - classes[0].index()]),
            );
        }
        Ok(())
    }
}

fn having(kb: &mut KnowledgeBase, (property, value): Value) -> Concept {
    kb.concepts.data_at_least(1, property, value)
}
