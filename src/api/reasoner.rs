//! The reasoner: an ontology, translated, and what has been inferred from it so far.

use std::fmt;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::{
    Error, Hierarchy, Ontology, Options, PropertyAssertions, Realization, Warning, WarningKind,
};
use crate::dl::Class;
use crate::owl::Kind;
use crate::services::{Inquiry, Session, Settings, Stats, Stop};
use crate::translate::Translation;

/// Answers questions about one ontology. Results are worked out when first asked for, and kept.
///
/// It holds no reference to the [`Ontology`], which can be dropped to save memory. It can be
/// shared between threads.
pub struct Reasoner {
    pub(crate) translation: Arc<Translation>,
    pub(crate) options: Options,
    pub(crate) work: Arc<Work>,
    settings: Settings,
    warnings: Vec<Warning>,
    classes: OnceLock<Hierarchy>,
    object_properties: OnceLock<Hierarchy>,
    data_properties: OnceLock<Hierarchy>,
    pub(super) realization: OnceLock<Realization>,
    pub(super) assertions: OnceLock<PropertyAssertions>,
}

/// The session on the unchanged knowledge base, and the counters of all other sessions.
#[derive(Default)]
pub(crate) struct Work {
    session: OnceLock<Session>,
    stats: Mutex<Stats>,
}

impl Work {
    pub fn stats(&self) -> Stats {
        let mut stats = self.stats.lock().clone();
        self.session
            .get()
            .inspect(|session| stats.combine(&session.stats()));
        stats
    }
}

/// The value of `cell`, which is left empty if `make` fails.
pub(super) fn cached<T, E>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, E>,
) -> Result<&T, E> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl Reasoner {
    /// Checks that the ontology is within what glaux decides. No reasoning is done yet.
    pub fn new(ontology: &Ontology) -> Result<Self, Error> {
        Self::with_options(ontology, &Options::default())
    }

    /// Like [`Reasoner::new`], with choices about unsupported input, threads, progress and time.
    pub fn with_options(ontology: &Ontology, options: &Options) -> Result<Self, Error> {
        options.run(|| {
            let translation = ontology.translate(options)?;
            let violations = translation
                .violations
                .iter()
                .map(|it| ontology.violation(it.statement, &it.refusal));
            let violations = Vec::from_iter(violations);
            if !violations.is_empty() && !options.skip_unsupported {
                return Err(Error::Unsupported(violations));
            }
            let mut warnings = ontology.warnings_with(&translation, options);
            Error::if_strict(options, &warnings)?;
            let skipped = violations
                .iter()
                .map(|violation| format!("left out {violation}"));
            warnings.extend(skipped.map(|message| Warning {
                kind: WarningKind::Unsupported,
                message,
            }));
            Ok(Self {
                translation,
                options: options.clone(),
                work: Arc::default(),
                settings: options.settings(),
                warnings,
                classes: OnceLock::new(),
                object_properties: OnceLock::new(),
                data_properties: OnceLock::new(),
                realization: OnceLock::new(),
                assertions: OnceLock::new(),
            })
        })
    }

    /// Everything that was left out or guessed, while loading too.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether nothing logical was left out, so that what is not inferred does not follow.
    pub fn is_complete(&self) -> bool {
        !self.warnings.iter().any(Warning::may_lose_inferences)
    }

    /// Whether the ontology has a model.
    pub fn is_consistent(&self) -> Result<bool, Error> {
        self.run(|| self.session()?.is_consistent())
    }

    /// The class hierarchy.
    pub fn classify(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.classes, Kind::Class)
    }

    /// The hierarchy of the named object properties.
    pub fn classify_object_properties(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.object_properties, Kind::ObjectProperty)
    }

    /// The hierarchy of the data properties.
    pub fn classify_data_properties(&self) -> Result<&Hierarchy, Error> {
        self.hierarchy(&self.data_properties, Kind::DataProperty)
    }

    /// The engines' counters so far, for profiling. Their names may change between versions.
    pub fn stats(&self) -> Vec<(&'static str, u64)> {
        self.work.stats().counters()
    }

    fn hierarchy<'a>(
        &self,
        cell: &'a OnceLock<Hierarchy>,
        kind: Kind,
    ) -> Result<&'a Hierarchy, Error> {
        cached(cell, || {
            if !self.is_consistent()? {
                return Err(Error::Inconsistent);
            }
            let inner = self.run(|| match kind {
                Kind::ObjectProperty => self.inquiry().object_property_hierarchy(),
                Kind::DataProperty => self.inquiry().data_property_hierarchy(),
                _ => self.session()?.classify(),
            })?;
            Ok(Hierarchy::new(inner, kind, &self.translation))
        })
    }

    pub(crate) fn session(&self) -> Result<&Session, Stop> {
        let Translation { kb, ranges, .. } = &*self.translation;
        cached(&self.work.session, || {
            Session::new(kb, ranges, &self.settings)
        })
    }

    pub(crate) fn inquiry(&self) -> Inquiry<'_> {
        let Translation { kb, ranges, .. } = &*self.translation;
        Inquiry {
            kb,
            ranges,
            settings: &self.settings,
            stats: &self.work.stats,
        }
    }

    /// Runs `work` on the worker threads.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let monitor = &self.settings.monitor;
        let outcome = self
            .options
            .run(|| Ok(monitor.check().map_err(Stop::from).and_then(|()| work())))?;
        outcome.map_err(|stop| match stop {
            Stop::Undecided(reason) => Error::Undecided(reason),
            Stop::Unverified(flaw) => Error::Unverified(flaw),
            Stop::Interrupted => {
                let class = monitor
                    .class()
                    .and_then(|class| self.translation.names.classes.name(Class(class)));
                Error::Interrupted {
                    phase: monitor.phase(),
                    class: class.map(String::from),
                }
            }
        })
    }
}

impl fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reasoner")
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
