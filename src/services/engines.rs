//! The choice of engine for each test.
//!
//! The tableau goes first. Where it finds neither a refutation nor a graph in which every closure
//! has its paths, the elimination engine takes the test. If that fails too, the test is undecided.

use parking_lot::Mutex;

use super::{Engine, Session};
use crate::datatypes::Ranges;
use crate::dl::{Atom, Class, Individual, KnowledgeBase, NormalForm, with_chains_as_steps};
use crate::elimination::{Elimination, Labels, Query};
use crate::monitor::{Monitor, Stop};
use crate::prepare::{MAX_PICKS, prepare};
use crate::tableau::{Model, Prover, Reading, Test};

/// The elimination engine of a session, made on first use and shared by its threads.
pub(super) struct Fallback {
    engine: Mutex<Option<Elimination>>,
    /// Where a chain feeds itself the engine may never close a model, so it first looks for one
    /// in which that chain takes a single step.
    shortcut: Option<Mutex<Elimination>>,
}

impl Fallback {
    pub fn new(
        kb: &KnowledgeBase,
        form: &NormalForm,
        ranges: &Ranges,
        monitor: &Monitor,
    ) -> Result<Self, Stop> {
        let mut shortcut = None;
        if form.jumps.iter().any(|jump| jump.feeds_itself)
            && let Some(stronger) = with_chains_as_steps(kb)
        {
            shortcut = Some(Mutex::new(Elimination::new(
                &prepare(&stronger, ranges, MAX_PICKS, monitor)?,
                ranges,
                monitor,
            )));
        }
        Ok(Self {
            engine: Mutex::default(),
            shortcut,
        })
    }
}

impl std::fmt::Debug for Fallback {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fallback").finish_non_exhaustive()
    }
}

/// Whether an individual has a class in one model.
type Types<'a> = Box<dyn Fn(Individual, Class) -> bool + 'a>;

impl Session {
    /// Refuses a knowledge base that the chosen engine does not decide.
    pub(super) fn check_engine(&self) -> Result<(), Stop> {
        match self.engine {
            Engine::Elimination => self.eliminate(|engine| engine.check_logic()),
            _ => Ok(()),
        }
    }

    /// [`Model::find`], by whichever engine can.
    pub(super) fn decide_abox(
        &self,
        by_tableau: impl FnOnce() -> Result<Option<Model>, Stop>,
    ) -> Result<Option<Model>, Stop> {
        self.first(by_tableau).unwrap_or_else(|| {
            let labels = self.answer(Query {
                observes_individuals: true,
                ..Query::default()
            })?;
            let readings = |labels: Labels| {
                labels
                    .individuals
                    .iter()
                    .map(|label| self.read(label, &[]))
                    .collect()
            };
            Ok(labels.map(readings).map(Model::given))
        })
    }

    /// [`Prover::ask`], by whichever engine can.
    pub(super) fn ask(&self, prover: &mut Prover, question: Test) -> Result<Option<Reading>, Stop> {
        self.first(|| prover.ask(question)).unwrap_or_else(|| {
            let has = [question.has, &[self.knowledge.rules.form.observer]].concat();
            let lacks = question.lacks.map(Class::atom);
            let labels = self.answer(Query {
                has: &has,
                lacks: lacks.as_slice(),
                ..Query::default()
            })?;
            Ok(labels.map(|labels| self.read(&labels.element, question.has)))
        })
    }

    /// [`Prover::refute`], by whichever engine can.
    pub(super) fn refute<'a>(
        &self,
        prover: &'a mut Prover,
        individual: Individual,
        class: Class,
    ) -> Result<Option<Types<'a>>, Stop> {
        if let Some(answer) = self.first(|| prover.refute(individual, class)) {
            return Ok(answer?.map(|has| Box::new(has) as Types));
        }
        let query = Query {
            individual: Some(individual),
            has: &[],
            lacks: &[class.atom()],
            observes_individuals: true,
        };
        Ok(self.answer(query)?.map(|Labels { individuals, .. }| {
            let has = move |other: Individual, class: Class| {
                individuals[other.index()]
                    .binary_search(&class.atom())
                    .is_ok()
            };
            Box::new(has) as Types
        }))
    }

    /// [`Prover::admits`], by whichever engine can.
    pub(super) fn admits(
        &self,
        prover: &mut Prover,
        individual: Individual,
        class: Class,
    ) -> Result<bool, Stop> {
        self.first(|| prover.admits(individual, class))
            .unwrap_or_else(|| {
                let query = Query {
                    individual: Some(individual),
                    has: &[class.atom()],
                    ..Query::default()
                };
                Ok(self.answer(query)?.is_some())
            })
    }

    /// The tableau's answer, unless the test is left to the elimination engine.
    pub(super) fn first<T>(
        &self,
        by_tableau: impl FnOnce() -> Result<T, Stop>,
    ) -> Option<Result<T, Stop>> {
        let has_global_conditions = self.knowledge.rules.form.has_global_conditions();
        let answer = (self.engine != Engine::Elimination).then(by_tableau);
        answer
            .filter(|answer| !(has_global_conditions && matches!(answer, Err(Stop::Undecided(_)))))
    }

    fn answer(&self, query: Query) -> Result<Option<Labels>, Stop> {
        if let Some(shortcut) = &self.fallback.shortcut {
            match shortcut.lock().answer(query) {
                Ok(None) | Err(Stop::Undecided(_)) => {}
                answer => return answer,
            }
        }
        self.eliminate(|engine| engine.answer(query))
    }

    fn eliminate<T>(&self, job: impl FnOnce(&mut Elimination) -> T) -> T {
        let knowledge = &self.knowledge;
        let mut engine = self.fallback.engine.lock();
        let engine = engine.get_or_insert_with(|| {
            Elimination::new(&knowledge.rules.form, &knowledge.ranges, &knowledge.monitor)
        });
        let result = job(engine);
        self.stats
            .lock()
            .combine(&std::mem::take(&mut engine.stats));
        result
    }

    /// The classes of a sorted label. Only those that were assumed are certain.
    fn read(&self, label: &[Atom], assumed: &[Atom]) -> Reading {
        let classes = label
            .iter()
            .filter(|&&atom| self.knowledge.rules.is_class(atom))
            .map(|atom| Class(atom.0));
        let (certain, possible) =
            classes.partition(|&class| class == Class::THING || assumed.contains(&class.atom()));
        Reading { certain, possible }
    }
}
