//! Questions on top of a session that is kept: nothing is prepared, saturated or classified again.
//!
//! A question is translated on its own, and its concepts become guarded rules (`prepare/guarded.rs`)
//! in an *overlay*: a copy of the session's index that shares all its models. Entailment is then a
//! tableau test for each counterexample. A query needs more:
//!
//! | To find | File | How |
//! |---|---|---|
//! | superclasses | `placement` | read off models of the expression |
//! | subclasses | `subclasses` | a test for each class that the two bounds below leave open |
//! | | `told` | a lower bound: the classes whose told restrictions imply the expression |
//! | | `models` | an upper bound: the classes whose models in the saturation may be in it |
//! | instances | `placement` | a test for each individual that has all the superclasses |
//! | links above it | `candidates` | a model in which its neighbours are marked; then a test for all candidates at once, and for halves |
//!
//! Whatever cannot be answered here gets `None`, and the caller rebuilds (`services/rebuild.rs`).
//! Both ways give the same answers, which `api/tests/kept.rs` checks.

mod candidates;
mod models;
mod overlay;
mod placement;
mod subclasses;
mod told;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::overlay::{Overlay, Tests};
use self::subclasses::Bounds;
use super::rebuild::Counterexample;
use super::{Engine, Question, Session, Stop};
use crate::dl::{Class, Individual, KnowledgeBase, Role};
use crate::monitor::Phase;
use crate::prepare::{Embedding, Guards, Rewriting, Unguarded};
use crate::translate::{Names, Translation};

/// What is worked out once for the questions to one session.
#[derive(Debug, Default)]
pub(crate) struct Workshop {
    /// `None` if no question can be guarded.
    rewriting: OnceLock<Option<Rewriting>>,
    bounds: OnceLock<Bounds>,
    /// Those that no thread is using.
    idle: Mutex<Vec<Overlay>>,
}

/// A session on a consistent ontology, to put questions to.
#[derive(Clone, Copy)]
pub(crate) struct Kept<'a> {
    pub session: &'a Session,
    /// That of this session.
    pub workshop: &'a Workshop,
    /// What the session was made from.
    pub kb: &'a KnowledgeBase,
    /// About what a rebuild would take. Guarded rules are not absorbed, and there is a test for each
    /// open class and individual, so some questions take far longer here. They are given up after this
    /// time, which bounds the loss by a factor of two.
    pub patience: Duration,
}

impl Kept<'_> {
    /// For each statement, whether it follows. The question must have been made without a premise.
    /// `names` are the ontology's.
    pub fn decide(&self, question: &Question, names: &Names) -> Result<Option<Vec<bool>>, Stop> {
        let lists = question.counterexamples();
        let all = || lists.iter().copied().flatten();
        if all().any(|it| matches!(it, Counterexample::Model(_))) {
            return Ok(None);
        }
        let asked = &question.translation;
        let guard = |guards: &mut Guards| {
            let classes = (0..asked.kb.concepts.class_count()).map(Class::at);
            (asked.kb.axioms.iter()).try_for_each(|axiom| guards.axiom(axiom))?;
            Ok(Vec::from_iter(classes.map(|class| guards.class(class))))
        };
        let Some(embedding) = self.embed(asked, names) else {
            return Ok(None);
        };
        self.on_overlay(&embedding, guard, |tests, atoms| {
            let refuted = Mutex::new(vec![false; lists.len()]);
            tests.monitor.enter(Phase::Entailing, lists.len());
            tests.run(lists.len(), |tester, job| {
                for counterexample in lists[job] {
                    let exists = match *counterexample {
                        Counterexample::Instance(class) => {
                            tester.is_satisfiable(&[atoms[class.index()]])?
                        }
                        Counterexample::Member(individual, class) => {
                            let individual = tests.embedding.individuals[individual.index()];
                            tester.admits(individual, atoms[class.index()])?
                        }
                        Counterexample::Model(_) => unreachable!("those are rebuilt"),
                    };
                    if exists {
                        refuted.lock()[job] = true;
                        break;
                    }
                }
                Ok(())
            })?;
            Ok(question.verdicts(&refuted.into_inner()))
        })
    }

    fn rewriting(&self) -> Option<&Rewriting> {
        let (knowledge, kb) = (&self.session.knowledge, self.kb);
        let rewriting = self.workshop.rewriting.get_or_init(|| {
            // A universal on a closure or a union becomes more than universals, and rules compute values.
            let is_plain = !kb.has_extensions() && kb.rules().next().is_none();
            // The checker and the elimination engine are each made for one normal form.
            let is_tableau =
                self.session.engine != Engine::Elimination && knowledge.checker.is_none();
            (is_plain && is_tableau).then(|| Rewriting::new(kb, &knowledge.rules.form))
        });
        rewriting.as_ref()
    }

    /// What the names of a question are in the ontology, unless it has others than fresh classes, or
    /// does not fit.
    fn embed<'q>(&self, asked: &'q Translation, known: &Names) -> Option<Embedding<'q>> {
        let (own, kb, rewriting) = (&asked.names, &asked.kb, self.rewriting()?);
        let classes = (0..kb.concepts.class_count()).map(Class::at);
        let properties = (0..kb.role_count).step_by(2).map(Role::at);
        let properties = properties.map(|it| known.roles.id(own.roles.name(it)?));
        let individuals = (0..kb.named.len()).map(Individual::at).map(|it| {
            let id = known.individuals.id(own.individuals.name(it)?)?;
            (kb.named[it.index()] && self.kb.named[id.index()]).then_some(id)
        });
        let embedding = Embedding {
            concepts: &kb.concepts,
            classes: (classes.map(|it| known.classes.id(own.classes.name(it)?))).collect(),
            properties: properties.collect::<Option<_>>()?,
            individuals: individuals.collect::<Option<_>>()?,
        };
        (!asked.has_data() && embedding.fits(rewriting, &asked.asked_simple)).then_some(embedding)
    }

    /// Lets `guard` add a question's rules to an overlay, and `work` run tests on that.
    fn on_overlay<G, T>(
        &self,
        embedding: &Embedding,
        guard: impl FnOnce(&mut Guards) -> Result<G, Unguarded>,
        work: impl FnOnce(&Tests, G) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let Some(rewriting) = self.rewriting() else {
            return Ok(None);
        };
        let (session, idle) = (self.session, &self.workshop.idle);
        let overlay = idle.lock().pop();
        let mut overlay = overlay.unwrap_or_else(|| Overlay::new(&session.knowledge));
        let guarded = overlay.extend(rewriting, embedding, &session.monitor, guard);
        let monitor = session.monitor.until(Instant::now() + self.patience);
        let answer = guarded.and_then(|guarded| {
            let work = |tests: &Tests| work(tests, guarded);
            Ok(overlay.test(session, rewriting, embedding, &monitor, work)?)
        });
        idle.lock().push(overlay);
        match answer {
            Ok(answer) => {
                session.stats.lock().kept_questions += 1;
                Ok(Some(answer))
            }
            Err(Unguarded::Stop(stop @ Stop::Unverified(_))) => Err(stop),
            // If it was not the caller who interrupted, it was patience that ran out.
            Err(_) => Ok(session.monitor.check().map(|()| None)?),
        }
    }
}
