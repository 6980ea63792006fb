//! The usual reasons why an inference is missing (Rector and others 2004, "OWL pizzas: practical
//! experience of teaching OWL-DL").
//!
//! Each cause has a *pool* of candidate axioms, guessed from the form of the question. A hint is a
//! minimal part of a pool with which the reasoner proves the question, and with which it still
//! finds a model of the module, an instance of the subject, and one of each class that had one.

use std::time::{Duration, Instant};

use horned_owl::model::{
    self as m, Component, ObjectPropertyExpression as Ope, SubObjectPropertyExpression as Sub,
};
use rustc_hash::FxHashSet;

use super::pools::Pools;
use super::told::Told;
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

/// The minimal parts of one pool that are looked at for one that does no harm.
const MAX_TRIES: usize = 4;
/// A closure can take the module into a far harder logic, and a hint is not worth a long wait.
const CLOSURE_PATIENCE: Duration = Duration::from_secs(3);

/// Up to this many axioms, a disjointness between high classes is tried on the whole ontology.
const QUICKLY_CLASSIFIED: usize = 20_000;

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
#[derive(Clone, Copy)]
struct Trial<'a> {
    statements: &'a [&'a Statement],
    /// Those whose classes a hint must not empty.
    guarded: &'a [&'a Statement],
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
            guarded: statements,
            failing,
            goal,
        };
        // A high disjointness bears on many classes beyond the module, and the low one can stand in.
        let wary = match self.translation.kb.axioms.len() <= QUICKLY_CLASSIFIED {
            true => Trial {
                guarded: &self.premises.statements,
                ..trial
            },
            false => trial,
        };
        let Pools {
            only,
            defined,
            disjoint: [high, low],
            different,
        } = &pools;
        let mut hints = Vec::new();
        let disjoint = [(&wary, high), (&trial, low)];
        let [only_alone, defined_alone, different_alone] =
            [only, defined, different].map(|it| [(&trial, it)]);
        for choices in [&only_alone[..], &defined_alone, &disjoint, &different_alone] {
            for (trial, pool) in choices {
                if let Some(hint) = self.hint(trial, pool)? {
                    hints.push(joined(hint));
                    break;
                }
            }
        }
        for (trial, disjoint) in disjoint {
            let all = [only, defined, disjoint, different].map(Vec::as_slice);
            if hints.is_empty() && all.iter().filter(|it| !it.is_empty()).count() > 1 {
                hints.extend(self.hint(trial, &all.concat())?);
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
                let added = one.premises.iter().map(|&it| &pool[it as usize]);
                let extended = Vec::from_iter(trial.guarded.iter().copied().chain(added));
                if self.is_harmless(trial, &extended)? {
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
                Ok(is_emptiness || after == 1 || Some(after) == unsatisfiable(trial.guarded)?)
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
                    guarded: statements,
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
