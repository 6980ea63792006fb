//! The usual reasons why an inference is missing (Rector and others 2004, "OWL pizzas: practical
//! experience of teaching OWL-DL").
//!
//! Each cause has a *pool* of candidate axioms, guessed from the form of the question. A hint is a
//! minimal part of a pool with which the reasoner proves the question, and with which it still
//! finds a model of the module, an instance of the subject, and one of each class that had one.

use std::time::{Duration, Instant};

use horned_owl::model::{
    self as m, ArcStr, Component, Individual, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use rustc_hash::FxHashSet;

use super::told::{Told, name};
use super::{Bare, Ce, Inclusion, Subject};
use crate::dl::Class;
use crate::owl::vocabulary::{GLAUX, Term};
use crate::owl::{self, Statement};
use crate::services::explanation::search::Oracle;
use crate::services::explanation::{Arguer, Claims};
use crate::services::{Settings, Stop};

/// A usual reason why something does not follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Cause {
    /// Nothing says that the values which are listed for a property are all that there are.
    MissingOnly,
    /// A class has necessary conditions but no definition, so nothing is ever recognised as one.
    PrimitiveClass,
    /// Classes may overlap unless they are stated to be disjoint.
    NotDisjoint,
    /// Two names may stand for one individual unless they are stated to be different.
    NotDifferent,
    /// A transitive property may link more than the paths of its sub-property do.
    TransitiveForClosure,
}

/// A pool is cut off here. Its first members are those nearest to the question.
const MAX_POOL: usize = 64;
/// The minimal parts of one pool that are looked at for one that does no harm.
const MAX_TRIES: usize = 4;
/// A closure can take the module into a far harder logic, and a hint is not worth a long wait.
const CLOSURE_PATIENCE: Duration = Duration::from_secs(3);

/// What the wanted class asks for, through its definitions and fillers.
#[derive(Default)]
struct Demands<'a> {
    seen: FxHashSet<(&'a Ce, bool)>,
    required: Vec<&'a Ce>,
    excluded: Vec<&'a Ce>,
    /// The properties whose values it limits.
    limited: Vec<&'a Ope<ArcStr>>,
    /// It asks for several values, or for a contradiction.
    counts: bool,
    individuals: Vec<&'a Individual<ArcStr>>,
}

impl<'a> Demands<'a> {
    fn add(&mut self, told: &Told<'a>, class: &'a Ce, holds: bool) {
        if self.seen.len() > 4 * MAX_POOL || !self.seen.insert((class, holds)) {
            return;
        }
        match class {
            Ce::Class(own) => {
                self.counts |= own.is_nothing() && holds;
                let list = if holds {
                    &mut self.required
                } else {
                    &mut self.excluded
                };
                list.extend(name(class).map(|_| class));
                (told.definitions(&own.0).iter()).for_each(|it| self.add(told, it, holds));
            }
            Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all) => {
                all.iter().for_each(|it| self.add(told, it, holds));
            }
            Ce::ObjectComplementOf(inner) => self.add(told, inner, !holds),
            Ce::ObjectOneOf(all) => self.individuals.extend(all),
            Ce::ObjectHasValue { ope, i } => {
                self.individuals.push(i);
                self.limited.extend((!holds).then_some(ope));
            }
            Ce::ObjectSomeValuesFrom { ope, bce } | Ce::ObjectAllValuesFrom { ope, bce } => {
                let limits = matches!(class, Ce::ObjectAllValuesFrom { .. }) == holds;
                self.limited.extend(limits.then_some(ope));
                self.add(told, bce, holds);
            }
            Ce::ObjectMinCardinality { ope, bce, .. }
            | Ce::ObjectMaxCardinality { ope, bce, .. }
            | Ce::ObjectExactCardinality { ope, bce, .. } => {
                self.counts = true;
                self.limited.push(ope);
                [true, false]
                    .into_iter()
                    .for_each(|it| self.add(told, bce, it));
            }
            _ => {}
        }
    }
}

/// The property and the filler of a condition that demands a value.
fn value(condition: &Ce) -> Option<(&Ope<ArcStr>, Ce)> {
    match condition {
        Ce::ObjectSomeValuesFrom { ope, bce }
        | Ce::ObjectMinCardinality { ope, bce, n: 1.. }
        | Ce::ObjectExactCardinality { ope, bce, n: 1.. } => Some((ope, (**bce).clone())),
        Ce::ObjectHasValue { ope, i } => Some((ope, Ce::ObjectOneOf(vec![i.clone()]))),
        _ => None,
    }
}

/// Those that no other is told to be strictly below, each once.
fn most_specific(told: &Told, all: &[Ce]) -> Vec<Ce> {
    let mut kept = Vec::new();
    for class in all.iter().take(MAX_POOL) {
        let is_below = |other: &Ce| told.is_below(other, class) && !told.is_below(class, other);
        let is_top = matches!(class, Ce::Class(it) if it.is_thing());
        if !is_top && !kept.contains(class) && !all.iter().take(MAX_POOL).any(is_below) {
            kept.push(class.clone());
        }
    }
    kept
}

/// The candidates for one question.
#[derive(Default)]
struct Pools {
    only: Vec<Bare>,
    defined: Vec<Bare>,
    /// Between the highest classes that could be disjoint, and between the very classes.
    disjoint: [Vec<Bare>; 2],
    different: Vec<Bare>,
}

fn offer(pool: &mut Vec<Bare>, axiom: impl Into<Bare>) {
    let axiom = axiom.into();
    if pool.len() < MAX_POOL && !pool.contains(&axiom) {
        pool.push(axiom);
    }
}

fn sorted<T: Clone + Ord>(one: &T, other: &T) -> Vec<T> {
    vec![one.min(other).clone(), one.max(other).clone()]
}

impl Pools {
    fn add(&mut self, told: &Told, failed: &Inclusion) {
        let mut demands = Demands::default();
        demands.add(told, &failed.wanted, true);
        let conditions = told.conditions_of(&failed.subject);
        let values = Vec::from_iter(conditions.iter().filter_map(|it| value(it)).map(|it| it.1));
        let nominals = values.iter().filter_map(|it| match it {
            Ce::ObjectOneOf(all) => Some(all),
            _ => None,
        });
        let linked = Vec::from_iter(nominals.flatten().take(MAX_POOL));

        let inner = values.iter().filter(|it| name(it).is_some());
        let inner = inner.map(|it| Subject::Class(it.clone()));
        let inner = inner.chain(linked.iter().map(|&it| Subject::Individual(it.clone())));
        for subject in [failed.subject.clone()]
            .into_iter()
            .chain(inner)
            .take(MAX_POOL)
        {
            (demands.limited.iter()).for_each(|role| self.close(told, &subject, role));
        }
        demands.required.iter().for_each(|it| self.define(told, it));

        let named = |all: Vec<&Ce>| {
            let names = all.into_iter().filter(|it| name(it).is_some());
            most_specific(told, &Vec::from_iter(names.cloned()))
        };
        let mut fillers = Vec::from_iter(values.iter().flat_map(super::conjuncts));
        fillers.extend(linked.iter().flat_map(|it| told.facts(it)));
        for condition in &conditions {
            if let Ce::ObjectAllValuesFrom { bce, .. } = condition {
                match &**bce {
                    Ce::ObjectUnionOf(all) => fillers.extend(all),
                    filler => fillers.push(filler),
                }
            }
        }
        let (own, fillers) = (named(conditions.clone()), named(fillers));
        for class in own.iter().chain(&fillers) {
            for &excluded in &demands.excluded {
                self.separate(told, [class, excluded], false);
            }
        }
        let parents = own
            .iter()
            .filter_map(name)
            .flat_map(|it| told.own_conditions(it));
        let own = [own.clone(), named(parents.copied().collect())].concat();
        for group in [&own, &fillers].into_iter().filter(|_| demands.counts) {
            for (at, class) in group.iter().enumerate() {
                (group[..at].iter()).for_each(|other| self.separate(told, [class, other], true));
            }
        }

        let mut individuals = [linked, demands.individuals].concat();
        if let Subject::Individual(own) = &failed.subject {
            individuals.push(own);
        }
        for (at, &one) in individuals.iter().enumerate().take(MAX_POOL) {
            for &other in individuals[..at].iter().filter(|&&it| it != one) {
                offer(
                    &mut self.different,
                    m::DifferentIndividuals(sorted(one, other)),
                );
            }
        }
    }

    /// `C ⊑ ∃R.A ⊓ ∃R.B` suggests `C ⊑ ∀R.(A ⊔ B)`.
    fn close(&mut self, told: &Told, subject: &Subject, role: &Ope<ArcStr>) {
        let values = told.conditions_of(subject).into_iter().filter_map(value);
        let fillers = values
            .filter(|it| told.is_sub_role(it.0, role))
            .map(|it| it.1);
        let (mut classes, mut individuals) = (Vec::new(), Vec::new());
        for filler in most_specific(told, &Vec::from_iter(fillers)) {
            match filler {
                Ce::ObjectOneOf(all) => individuals.extend(all),
                _ => classes.push(filler),
            }
        }
        classes.extend((!individuals.is_empty()).then_some(Ce::ObjectOneOf(individuals)));
        let bce = Box::new(match classes.len() {
            0 => return,
            1 => classes.remove(0),
            _ => Ce::ObjectUnionOf(classes),
        });
        let (subject, ope) = (subject.clone(), role.clone());
        let wanted = Ce::ObjectAllValuesFrom { ope, bce };
        offer(&mut self.only, Inclusion { subject, wanted }.axiom());
    }

    /// `D ⊑ A ⊓ ∃R.B` suggests `D ≡ A ⊓ ∃R.B`. A lone superclass is no definition.
    fn define(&mut self, told: &Told, class: &Ce) {
        let Some(iri) = name(class).filter(|it| told.definitions(it).is_empty()) else {
            return;
        };
        let mut conditions = Vec::from_iter(told.own_conditions(iri).iter().copied().cloned());
        conditions.sort_by_key(|it| name(it).is_none());
        let definition = match &conditions[..] {
            [] | [Ce::Class(_)] => return,
            [only] => only.clone(),
            _ => Ce::ObjectIntersectionOf(conditions),
        };
        let axiom = m::EquivalentClasses(vec![class.clone(), definition]);
        offer(&mut self.defined, axiom);
    }

    /// Offers the disjointness of two classes, and of the first's highest ancestor that is not above
    /// the second. The second is lifted likewise if `lifts_both`.
    fn separate(&mut self, told: &Told, [one, other]: [&Ce; 2], lifts_both: bool) {
        let lift = |class, other| {
            let mut above = told.conditions(class).into_iter().rev();
            above.find(|it| name(it).is_some() && !told.is_below(other, it))
        };
        if let Some((high, other_high)) = lift(one, other).zip(lift(other, one)) {
            let other_high = if lifts_both { other_high } else { other };
            for (pool, pair) in self
                .disjoint
                .iter_mut()
                .zip([(high, other_high), (one, other)])
            {
                offer(pool, m::DisjointClasses(sorted(pair.0, pair.1)));
            }
        }
    }
}

/// One list in place of pairs, if they are all the pairs of their members.
fn joined(axioms: Vec<Bare>) -> Vec<Bare> {
    fn clique<'a, T: Clone + Ord + 'a>(
        pairs: impl Iterator<Item = Option<&'a Vec<T>>>,
    ) -> Option<Vec<T>> {
        let pairs = pairs.collect::<Option<Vec<_>>>()?;
        let members = std::collections::BTreeSet::from_iter(pairs.iter().copied().flatten());
        let is_whole = 2 * pairs.len() + members.len() == members.len().pow(2);
        is_whole.then(|| members.into_iter().cloned().collect())
    }
    let disjoint = clique(axioms.iter().map(|it| match it {
        Component::DisjointClasses(it) => Some(&it.0),
        _ => None,
    }));
    let different = clique(axioms.iter().map(|it| match it {
        Component::DifferentIndividuals(it) => Some(&it.0),
        _ => None,
    }));
    match (disjoint, different) {
        (Some(all), _) => vec![m::DisjointClasses(all).into()],
        (_, Some(all)) => vec![m::DifferentIndividuals(all).into()],
        _ => axioms,
    }
}

/// The cause that a candidate is for.
pub(crate) fn cause(axiom: &Bare) -> Cause {
    match axiom {
        Component::EquivalentClasses(_) => Cause::PrimitiveClass,
        Component::DisjointClasses(_) => Cause::NotDisjoint,
        Component::DifferentIndividuals(_) => Cause::NotDifferent,
        Component::AnnotationAssertion(_) => Cause::TransitiveForClosure,
        _ => Cause::MissingOnly,
    }
}

/// A question, and the statements that it is asked of.
struct Trial<'a> {
    statements: &'a [&'a Statement],
    failing: &'a [Inclusion],
    goal: &'a Claims<'a>,
}

impl Arguer<'_> {
    /// Each is enough by itself. Causes are combined only if no single one helps.
    pub(super) fn hints(
        &self,
        statements: &[&Statement],
        told: &Told,
        failing: &[Inclusion],
        goal: &Claims,
    ) -> Result<Vec<Vec<Bare>>, Stop> {
        let mut pools = Pools::default();
        failing.iter().for_each(|it| pools.add(told, it));
        let trial = Trial {
            statements,
            failing,
            goal,
        };
        let Pools {
            only,
            defined,
            disjoint: [high, low],
            different,
        } = &pools;
        let mut hints = Vec::new();
        for choices in [&[only][..], &[defined], &[high, low], &[different]] {
            for pool in choices {
                if let Some(hint) = self.hint(&trial, pool)? {
                    hints.push(joined(hint));
                    break;
                }
            }
        }
        for disjoint in [high, low] {
            let all = [only, defined, disjoint, different].map(Vec::as_slice);
            if hints.is_empty() && all.iter().filter(|it| !it.is_empty()).count() > 1 {
                hints.extend(self.hint(&trial, &all.concat())?);
            }
        }
        hints.extend(self.closure_hint(&trial)?);
        Ok(hints)
    }

    fn hint(&self, trial: &Trial, pool: &[Bare]) -> Result<Option<Vec<Bare>>, Stop> {
        let pool = Vec::from_iter(pool.iter().cloned().map(Statement::from));
        let with = |chosen: &[u32]| {
            let added = chosen.iter().map(|&it| &pool[it as usize]);
            Vec::from_iter(trial.statements.iter().copied().chain(added))
        };
        // The question is known not to follow as it is.
        let entails = |it: &[u32]| Ok(!it.is_empty() && self.follows(with(it), Some(trial.goal))?);
        let (oracle, all) = (
            Oracle::plain(&entails, &self.settings.monitor),
            0..pool.len() as u32,
        );
        for tries in [1, MAX_TRIES] {
            let found = match oracle.find(&Vec::from_iter(all.clone()), tries) {
                Ok(None) | Err(Stop::Undecided(_)) => break,
                found => found?,
            };
            for mut one in found.into_iter().flat_map(|it| it.justifications) {
                if self.is_harmless(trial, &with(&one.premises))? {
                    one.premises.sort_unstable();
                    let axioms = one.premises.iter().map(|&it| &pool[it as usize].component);
                    return Ok(Some(axioms.cloned().collect()));
                }
            }
        }
        Ok(None)
    }

    fn is_harmless(&self, trial: &Trial, extended: &[&Statement]) -> Result<bool, Stop> {
        // A subject that is meant to be empty may become so.
        let nothing = Ce::from(owl::iri(Term::Nothing.iri()));
        let is_emptiness = trial.failing.iter().any(|it| it.wanted == nothing);
        let probes = (0..).zip(trial.failing).filter_map(|(number, failed)| {
            let Subject::Class(sup) = failed.subject.clone() else {
                return None;
            };
            let sub = owl::iri(&format!("urn:glaux:fresh#subject{number}")).into();
            Some(Statement::from(m::SubClassOf { sub, sup }))
        });
        let probes = Vec::from_iter(probes);
        let unsatisfiable = |statements: &[&Statement]| {
            let all = self.translate(statements.iter().copied().chain(&probes))?;
            self.services(&all).ask(&all.kb, |session| {
                let is_sound = all.violations.is_empty() && session.is_consistent()?;
                let hierarchy = is_sound.then(|| session.classify()).transpose()?;
                Ok(hierarchy.map(|it| it.equivalents(Class::NOTHING).len()))
            })
        };
        let verdict = unsatisfiable(extended).and_then(|after| match after {
            None => Ok(false),
            Some(after) => {
                Ok(is_emptiness || after == 1 || Some(after) == unsatisfiable(trial.statements)?)
            }
        });
        match verdict {
            Err(Stop::Undecided(_)) => Ok(false),
            verdict => verdict,
        }
    }

    /// `R ⊑ P` and a transitive `P` suggest `P = R⁺`.
    fn closure_hint(&self, trial: &Trial) -> Result<Option<Vec<Bare>>, Stop> {
        let transitive = trial
            .statements
            .iter()
            .filter_map(|it| match &it.component {
                Component::TransitiveObjectProperty(it) => Some(&it.0),
                _ => None,
            });
        let transitive = FxHashSet::from_iter(transitive);
        let candidates = self
            .premises
            .statements
            .iter()
            .filter_map(|it| match &it.component {
                Component::SubObjectPropertyOf(m::SubObjectPropertyOf {
                    sub: Sub::ObjectPropertyExpression(Ope::ObjectProperty(step)),
                    sup: sup @ Ope::ObjectProperty(closure),
                }) if transitive.contains(sup) => {
                    let annotation = m::Annotation {
                        ap: owl::iri(&format!("{GLAUX}transitiveClosureOf")).into(),
                        av: step.0.clone().into(),
                        ann: Default::default(),
                    };
                    Some(Bare::from(m::AnnotationAssertion::new(
                        closure.0.clone().into(),
                        annotation,
                    )))
                }
                _ => None,
            });
        let settings = &Settings {
            monitor: (self.settings.monitor).until(Instant::now() + CLOSURE_PATIENCE),
            ..self.settings.clone()
        };
        for candidate in candidates {
            // The step need not be in the question's own module.
            let module = self.module(&[trial.goal, &[&candidate]].concat());
            let statements = &Vec::from_iter(self.premises.statements_of(&module));
            match (Arguer { settings, ..*self }).hint(
                &Trial {
                    statements,
                    ..*trial
                },
                &[candidate],
            ) {
                Ok(None) => {}
                Err(Stop::Interrupted) => break,
                hint => return hint,
            }
        }
        self.settings.monitor.check()?;
        Ok(None)
    }
}
