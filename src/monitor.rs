//! Progress and cancellation, shared between a caller and the threads that work for it.
//!
//! Every loop whose length depends on the input polls [`Monitor::check`]. An interrupted
//! computation returns [`Interrupted`], never a partial answer.

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::stats::Stats;

/// A step of the work, in the order in which steps usually run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Reading documents and their imports.
    Loading,
    /// Translating axioms and rewriting them for the engines.
    Preparing,
    /// Deriving the consequences that need no search.
    Saturating,
    /// Looking for a model of the whole ontology.
    Consistency,
    /// Finding each class's superclasses.
    Classifying,
    /// Finding each individual's types.
    Realizing,
    /// Testing whether axioms follow.
    Entailing,
    /// Looking for justifications.
    Explaining,
    /// Writing the result.
    Writing,
}

const PHASES: [Phase; 9] = [
    Phase::Loading,
    Phase::Preparing,
    Phase::Saturating,
    Phase::Consistency,
    Phase::Classifying,
    Phase::Realizing,
    Phase::Entailing,
    Phase::Explaining,
    Phase::Writing,
];

/// The work was cancelled or ran past its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("interrupted")]
pub(crate) struct Interrupted;

/// Why a question got no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Stop {
    #[error("interrupted")]
    Interrupted,
    /// The question is outside what the engine decides, for this reason.
    #[error("{0}")]
    Undecided(String),
    /// An engine gave a model that the checker rejects, for this reason.
    #[error("{0}")]
    Unverified(String),
}

impl Stop {
    /// The search for a model, and that for a refutation, have both ended in vain.
    pub fn undecided(why: &str) -> Self {
        Self::Undecided(format!("neither a model nor a refutation was found: {why}"))
    }
}

impl From<Interrupted> for Stop {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// A handle on running work: clones share their state, so one thread can watch or cancel another.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    state: Arc<State>,
    deadline: Option<Instant>,
    is_muted: bool,
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    phase: AtomicU8,
    done: AtomicUsize,
    total: AtomicUsize,
    /// The index of the class last taken up, or 0 (`owl:Thing`) for none.
    class: AtomicU32,
    /// When the current phase was entered, and the time that each phase took before that.
    clock: Mutex<(Option<Instant>, [Duration; PHASES.len()])>,
    stats: Mutex<Stats>,
    class_names: Mutex<Option<ClassNames>>,
}

/// Gives the IRI for the index of a class, in the reasoner that last started to work.
struct ClassNames(Box<dyn Fn(u32) -> Option<String> + Send>);

impl std::fmt::Debug for ClassNames {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("ClassNames")
    }
}

impl Monitor {
    /// Makes the work stop soon, with an error, and so all later work until [`Monitor::resume`].
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    /// Takes back [`Monitor::cancel`], so that later calls run. Wait until the cancelled ones have
    /// returned, or they may go on too.
    pub fn resume(&self) {
        self.state.cancelled.store(false, Relaxed);
    }

    /// The step that is running.
    pub fn phase(&self) -> Phase {
        PHASES[usize::from(self.state.phase.load(Relaxed))]
    }

    /// The units of the current phase that are done, and their total (0 if unknown). A phase that
    /// goes on after all that it had counted has no known total any more.
    pub fn progress(&self) -> (usize, usize) {
        let (done, total) = (&self.state.done, &self.state.total);
        let (done, total) = (done.load(Relaxed), total.load(Relaxed));
        (done, if done < total { total } else { 0 })
    }

    /// The IRI of the class that was last taken up in this phase.
    pub fn class(&self) -> Option<String> {
        let index = Some(self.state.class.load(Relaxed)).filter(|&index| index != 0)?;
        self.state.class_names.lock().as_ref()?.0(index)
    }

    /// The engines' counters, over all the calls that it has watched and that have returned, with an
    /// answer or without. Their names may change between versions.
    pub fn stats(&self) -> Vec<(&'static str, u64)> {
        self.state.stats.lock().counters()
    }

    /// Starts a phase of the caller's own work, such as [`Phase::Writing`].
    pub fn begin(&self, phase: Phase) {
        self.enter(phase, 0);
    }

    pub(crate) fn count(&self, work: &Stats) {
        self.state.stats.lock().combine(work);
    }

    pub(crate) fn name_classes(&self, name: impl Fn(u32) -> Option<String> + Send + 'static) {
        *self.state.class_names.lock() = Some(ClassNames(Box::new(name)));
    }

    /// The same handle, which also interrupts at `deadline`.
    pub(crate) fn until(&self, deadline: Instant) -> Self {
        let deadline = self.deadline.map_or(deadline, |own| own.min(deadline));
        Self {
            deadline: Some(deadline),
            ..self.clone()
        }
    }

    /// The same handle for a step within a phase: it is interrupted alike, but reports nothing.
    pub(crate) fn muted(&self) -> Self {
        Self {
            is_muted: true,
            ..self.clone()
        }
    }

    /// Reads the clock when there is a deadline, so tight loops call it every few thousand steps.
    pub(crate) fn check(&self) -> Result<(), Interrupted> {
        let late = self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline);
        if late || self.state.cancelled.load(Relaxed) {
            Err(Interrupted)
        } else {
            Ok(())
        }
    }

    /// The time spent so far in each phase that has run.
    pub fn times(&self) -> Vec<(Phase, Duration)> {
        let times = PHASES.into_iter().zip(self.lap());
        times.filter(|(_, time)| !time.is_zero()).collect()
    }

    fn lap(&self) -> [Duration; PHASES.len()] {
        let (entered, times) = &mut *self.state.clock.lock();
        if let Some(entered) = entered.replace(Instant::now()) {
            times[self.phase() as usize] += entered.elapsed();
        }
        *times
    }

    pub(crate) fn enter(&self, phase: Phase, total: usize) {
        if self.is_muted {
            return;
        }
        self.lap();
        self.state.phase.store(phase as u8, Relaxed);
        self.state.done.store(0, Relaxed);
        self.state.total.store(total, Relaxed);
        self.state.class.store(0, Relaxed);
    }

    pub(crate) fn advance(&self, units: usize) {
        if !self.is_muted {
            self.state.done.fetch_add(units, Relaxed);
        }
    }

    pub(crate) fn take_up_class(&self, index: u32) {
        if !self.is_muted {
            self.state.class.store(index, Relaxed);
        }
    }
}
