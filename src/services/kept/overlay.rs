//! A session's knowledge with the rules of one question added, and tests on it.

use parking_lot::Mutex;

use crate::dl::{Atom, Class, Extent, Individual};
use crate::monitor::{Monitor, Phase, Stop};
use crate::prepare::{Embedding, Guards, Rewriting, Unguarded};
use crate::services::{Session, Stats};
use crate::tableau::{Knowledge, Model, Prover, Reading, Test};

/// The other engines know nothing of an overlay, so they get no turns. A rebuild brings them in.
fn alone(_: u32) -> Result<(), Stop> {
    Ok(())
}

/// Copying the index is linear in the ontology, so one overlay serves many questions in turn.
#[derive(Debug)]
pub(super) struct Overlay {
    knowledge: Knowledge,
    /// That of the session's own index.
    extent: Extent,
}

impl Overlay {
    pub fn new(knowledge: &Knowledge) -> Self {
        Self {
            knowledge: knowledge.fork(),
            extent: knowledge.rules.extent(),
        }
    }

    /// Replaces the rules of the last question by those that `guard` adds.
    pub fn extend<G>(
        &mut self,
        rewriting: &Rewriting,
        embedding: &Embedding,
        monitor: &Monitor,
        guard: impl FnOnce(&mut Guards) -> Result<G, Unguarded>,
    ) -> Result<G, Unguarded> {
        let rules = &mut self.knowledge.rules;
        rules.truncate(self.extent);
        let guarded = guard(&mut Guards::new(
            &mut rules.form,
            rewriting,
            embedding,
            monitor,
        ))?;
        self.knowledge.append(self.extent);
        Ok(guarded)
    }

    /// Lets `work` run tests, on the session's model of the ABox unless the question asserts something.
    pub fn test<T>(
        &self,
        session: &Session,
        rewriting: &Rewriting,
        embedding: &Embedding,
        monitor: &Monitor,
        work: impl FnOnce(&Tests) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (knowledge, kept) = (&self.knowledge, session.model()?);
        let own;
        let model = if knowledge.rules.asserts_since(self.extent) {
            let mut stats = Stats::default();
            own = Model::find(knowledge, monitor, false, kept, &mut stats, &mut alone)?;
            session.stats.lock().combine(&stats);
            own.as_ref()
        } else {
            kept
        };
        work(&Tests {
            knowledge,
            model: model.expect("fresh classes keep a consistent ontology consistent"),
            stats: &session.stats,
            rewriting,
            embedding,
            monitor,
        })
    }
}

/// An overlay that is ready for tests.
pub(super) struct Tests<'a> {
    knowledge: &'a Knowledge,
    model: &'a Model,
    stats: &'a Mutex<Stats>,
    pub rewriting: &'a Rewriting,
    pub embedding: &'a Embedding<'a>,
    pub monitor: &'a Monitor,
}

impl Tests<'_> {
    /// Runs `job` on this thread.
    pub fn one<T>(&self, job: impl FnOnce(&mut Tester) -> Result<T, Stop>) -> Result<T, Stop> {
        let mut tester = self.tester();
        let answer = job(&mut tester);
        tester.0.add_stats(&mut self.stats.lock());
        answer
    }

    /// Runs numbered jobs in order on all threads.
    pub fn run(
        &self,
        count: usize,
        job: impl Fn(&mut Tester, usize) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let mut testers = Vec::from_iter((0..rayon::current_num_threads()).map(|_| self.tester()));
        let done = crate::parallel::distribute(&mut testers, count, 1, |tester, index| {
            job(tester, index).inspect(|()| self.monitor.advance(1))
        });
        (testers.iter()).for_each(|tester| tester.0.add_stats(&mut self.stats.lock()));
        done
    }

    /// Runs a job for each item, on all threads.
    pub fn map<I: Sync, T: Send + Default>(
        &self,
        items: &[I],
        job: impl Fn(&mut Tester, &I) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let results = Mutex::new(Vec::from_iter(items.iter().map(|_| T::default())));
        self.monitor.enter(Phase::Classifying, items.len());
        self.run(items.len(), |tester, at| {
            job(tester, &items[at]).map(|result| results.lock()[at] = result)
        })?;
        Ok(results.into_inner())
    }

    fn tester(&self) -> Tester<'_> {
        Tester(Prover::new(self.knowledge, self.monitor, self.model))
    }
}

/// One thread's prover.
pub(super) struct Tester<'a>(Prover<'a>);

impl Tester<'_> {
    /// The classes of an element that passes the test, if there can be one.
    pub fn ask(&mut self, test: Test) -> Result<Option<Reading>, Stop> {
        self.0.ask(test, &mut alone)
    }

    /// Like [`Prover::ask_marked`].
    pub fn ask_marked(
        &mut self,
        has: &[Atom],
        markers: &[Atom],
    ) -> Result<Option<Vec<Reading>>, Stop> {
        self.0.ask_marked(has, markers, &mut alone)
    }

    /// Whether one element can have all these atoms. It starts from the saturation of the first.
    pub fn is_satisfiable(&mut self, has: &[Atom]) -> Result<bool, Stop> {
        let test = Test {
            has,
            ..Test::default()
        };
        Ok(self.ask(test)?.is_some())
    }

    /// Whether there is a model in which the individual has the atom.
    pub fn admits(&mut self, individual: Individual, atom: Atom) -> Result<bool, Stop> {
        self.0.admits(individual, Class(atom.0), &mut alone)
    }
}
