//! The reasoner: an ontology, translated, and what has been inferred from it so far.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{
    Error, Hierarchy, Ontology, Options, PropertyAssertions, Realization, Warning, WarningKind,
};
use crate::Monitor;
use crate::dl::{Class, Role};
use crate::owl::{Iri, Kind};
pub(super) use crate::services::cached;
use crate::services::{self, Services, Session, Settings, Stats, Stop};
use crate::translate::Translation;

/// Answers questions about one ontology. Results are worked out when first asked for, and kept.
///
/// It holds no reference to the [`Ontology`], which can be dropped to save memory. It can be
/// shared between threads, and its clones share all that any of them finds.
///
/// Keep it for as long as the ontology stays the same. Questions on named entities are then looked
/// up, and most others take a few tests on top of what is known. An interrupted call loses only its
/// own work:
///
/// ```
/// use std::time::Instant;
///
/// let reasoner = glaux::Reasoner::new(&glaux::Ontology::load("ontologies/cafe.omn")?)?;
/// assert!(reasoner.until(Instant::now()).classify().is_err());
/// assert_eq!(reasoner.classify()?.unsatisfiable().count(), 1);
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Clone)]
pub struct Reasoner {
    pub(crate) translation: Arc<Translation>,
    pub(crate) options: Options,
    pub(super) known: Arc<Known>,
    pub(super) settings: Settings,
}

/// What the clones of a reasoner share. An interrupted call leaves nothing here that is not true.
#[derive(Default)]
pub(super) struct Known {
    warnings: Vec<Warning>,
    stated_links: Arc<[(Iri, Iri)]>,
    /// The session on the unchanged knowledge base.
    pub session: OnceLock<Session>,
    /// What the questions on it share.
    pub workshop: services::Workshop,
    /// The time that went into the session, which is about what another one would take.
    pub spent: Mutex<Duration>,
    /// There has been a call of `entails` or `query`.
    pub was_asked: AtomicBool,
    /// Links will be asked for, so a session that is yet to be made should be resumable.
    pub expects_links: AtomicBool,
    is_consistent: OnceLock<bool>,
    /// The counters of all other sessions.
    stats: Mutex<Stats>,
    /// The counters that monitors have been told.
    reported: Mutex<Stats>,
    pub classes: OnceLock<Hierarchy>,
    pub object_properties: OnceLock<Hierarchy>,
    pub data_properties: OnceLock<Hierarchy>,
    pub roles: OnceLock<(services::Hierarchy, Vec<Role>)>,
    pub realization: OnceLock<Realization>,
    pub assertions: OnceLock<PropertyAssertions>,
}

impl Known {
    fn stats(&self) -> Stats {
        let mut stats = self.stats.lock().clone();
        self.session
            .get()
            .inspect(|session| stats.combine(&session.stats()));
        stats
    }

    /// Tells the monitor of the work that was done since the last report.
    fn report(&self, monitor: &Monitor) {
        let mut reported = self.reported.lock();
        let now = self.stats();
        monitor.count(&now.since(&reported));
        *reported = now;
    }
}

impl Reasoner {
    /// Checks that the ontology is within what glaux decides. No reasoning is done yet, unless it
    /// takes a search to tell whether a SWRL rule can be used in full.
    pub fn new(ontology: &Ontology) -> Result<Self, Error> {
        Self::with_options(ontology, &Options::default())
    }

    /// Like [`Reasoner::new`], with choices about unsupported input, threads, progress and time.
    pub fn with_options(ontology: &Ontology, options: &Options) -> Result<Self, Error> {
        options.run(|| Self::of_translation(ontology, ontology.translate(options)?, options))
    }

    pub(super) fn of_translation(
        ontology: &Ontology,
        translation: Arc<Translation>,
        options: &Options,
    ) -> Result<Self, Error> {
        let violations = translation
            .violations
            .iter()
            .map(|it| ontology.violation(it.statement, &it.refusal));
        let violations = Vec::from_iter(violations);
        if !violations.is_empty() && !options.skip_unsupported {
            return Err(Error::Unsupported(violations));
        }
        let translation = super::rules::without_gaps(translation, options)?;
        let mut warnings = ontology.warnings_with(&translation, options);
        options.admit(&warnings)?;
        let skipped = violations.iter().map(|it| format!("left out {it}"));
        warnings.extend(skipped.map(|message| Warning::new(WarningKind::Unsupported, message)));
        let known = Known {
            warnings,
            stated_links: ontology.stated_links().into(),
            expects_links: options.expect_links.into(),
            ..Known::default()
        };
        Ok(Self {
            translation,
            options: options.clone(),
            known: Arc::new(known),
            settings: options.settings(),
        })
    }

    /// A clone whose calls stop at `deadline`, in place of the options' own.
    #[must_use]
    pub fn until(&self, deadline: Instant) -> Self {
        self.under(self.options.clone().deadline(deadline))
    }

    /// A clone whose calls report to `monitor` and stop when that is cancelled, in place of the
    /// options' own. Calls through other clones go on.
    #[must_use]
    pub fn watched_by(&self, monitor: Monitor) -> Self {
        self.under(self.options.clone().monitor(monitor))
    }

    fn under(&self, options: Options) -> Self {
        Self {
            settings: options.settings(),
            options,
            ..self.clone()
        }
    }

    /// Everything that was left out or guessed, while loading too.
    pub fn warnings(&self) -> &[Warning] {
        &self.known.warnings
    }

    /// Whether nothing logical was left out, so that what is not inferred does not follow.
    pub fn is_complete(&self) -> bool {
        !self.known.warnings.iter().any(Warning::may_lose_inferences)
    }

    /// Whether the ontology has a model.
    pub fn is_consistent(&self) -> Result<bool, Error> {
        self.check_limits()?;
        let decide = || self.run_on_session(Session::is_consistent);
        cached(&self.known.is_consistent, decide).copied()
    }

    pub(super) fn require_consistency(&self) -> Result<(), Error> {
        (self.is_consistent()?.then_some(())).ok_or(Error::Inconsistent)
    }

    /// The class hierarchy.
    pub fn classify(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.known.classes, Kind::Class)
    }

    /// The hierarchy of the named object properties.
    pub fn classify_object_properties(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.known.object_properties, Kind::ObjectProperty)
    }

    /// The hierarchy of the data properties.
    pub fn classify_data_properties(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.known.data_properties, Kind::DataProperty)
    }

    /// The engines' counters so far, for profiling. Their names may change between versions.
    pub fn stats(&self) -> Vec<(&'static str, u64)> {
        self.known.stats().counters()
    }

    fn hierarchy<'a>(
        &self,
        cell: &'a OnceLock<Hierarchy>,
        kind: Kind,
    ) -> Result<&'a Hierarchy, Error> {
        cached(cell, || {
            self.require_consistency()?;
            let inner = match kind {
                Kind::ObjectProperty => self.run(|| self.services().object_property_hierarchy()),
                Kind::DataProperty => self.run(|| self.services().data_property_hierarchy()),
                _ => self.run_on_session(Session::classify),
            }?;
            Ok(Hierarchy::new(
                inner,
                kind,
                &self.translation,
                &self.known.stated_links,
            ))
        })
    }

    /// The kept session, under this clone's limits.
    pub(crate) fn session(&self) -> Result<Session, Stop> {
        let Translation { kb, ranges, .. } = &*self.translation;
        let session = cached(&self.known.session, || {
            let mut settings = self.settings.clone();
            settings.focus.is_resumable = self.known.expects_links.load(Relaxed);
            Session::new(kb, ranges, &settings)
        })?;
        Ok(session.watched_by(&self.settings.monitor))
    }

    /// Like [`Self::run`], for work that a question would repeat in a session of its own.
    pub(super) fn run_on_session<T: Send>(
        &self,
        work: impl FnOnce(&Session) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let result = self.run(|| work(&self.session()?))?;
        *self.known.spent.lock() += start.elapsed();
        Ok(result)
    }

    pub(crate) fn services(&self) -> Services<'_> {
        let Translation { kb, ranges, .. } = &*self.translation;
        Services {
            kb,
            ranges,
            settings: &self.settings,
            stats: &self.known.stats,
        }
    }

    /// Runs `work` on the worker threads.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let monitor = &self.settings.monitor;
        let names = Arc::downgrade(&self.translation);
        monitor.name_classes(move |class| {
            (names.upgrade()?.names.classes.name(Class(class))).map(String::from)
        });
        let outcome = (self.options).install(|| monitor.check().map(|()| work())?)?;
        self.known.report(monitor);
        outcome.map_err(|stop| self.error(stop))
    }

    /// Fails if the deadline has passed or the monitor is cancelled.
    pub(super) fn check_limits(&self) -> Result<(), Error> {
        (self.settings.monitor.check()).map_err(|stop| self.error(stop.into()))
    }

    fn error(&self, stop: Stop) -> Error {
        match stop {
            Stop::Undecided(reason) => Error::Undecided(reason),
            Stop::Unverified(flaw) => Error::Unverified(flaw),
            Stop::Interrupted => Error::Interrupted {
                phase: self.settings.monitor.phase(),
                class: self.settings.monitor.class(),
            },
        }
    }
}

impl fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reasoner")
            .field("warnings", &self.known.warnings)
            .finish_non_exhaustive()
    }
}
