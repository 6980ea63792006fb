//! What every command does alike: loading, warnings, the summary and the statistics.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use parking_lot::Mutex;

use super::options::Shared;
use super::text::{Palette, WARNING, plain, seconds};
use super::watchdog::Watchdog;
use crate::api::{Work, count};
use crate::owl::{Annotations, Document, Source};
use crate::services::Stats;
use crate::{Ontology, Options, Reasoner, Warning};

pub(super) struct Context {
    pub options: Options,
    pub watchdog: Arc<Watchdog>,
    /// For standard error.
    pub palette: Palette,
    quiet: AtomicBool,
    stats: bool,
    replaced: AtomicUsize,
    work: Mutex<Vec<Arc<Work>>>,
    /// Every warning so far.
    warnings: Mutex<Vec<Warning>>,
    /// The input, with a copy if it came through a pipe.
    loaded: Mutex<Option<(PathBuf, Option<Vec<Document>>)>>,
}

/// `-` is standard input.
pub(super) fn source(path: &Path) -> Source<'_> {
    if path == "-" {
        Source::Stdin
    } else {
        Source::Path(path)
    }
}

impl Context {
    pub fn new(shared: Shared) -> Self {
        let options = shared.library_options();
        Self {
            watchdog: Watchdog::start(&shared, options.monitor.clone()),
            options,
            palette: Palette::of(&io::stderr()),
            quiet: shared.quiet.into(),
            stats: shared.stats,
            replaced: 0.into(),
            work: Mutex::default(),
            warnings: Mutex::default(),
            loaded: Mutex::default(),
        }
    }

    /// Reads an ontology with only the annotations that reasoning and reports need.
    pub fn load(&self, path: &Path) -> Result<Ontology> {
        let ontology = self.load_with(path, Annotations::Essential)?;
        let copy = self.needs_copy(path).then(|| ontology.documents.clone());
        *self.loaded.lock() = Some((path.to_owned(), copy));
        Ok(ontology)
    }

    /// Like [`Self::load`], for a command that needs only a reasoner and names: see [`Ontology::digest`].
    pub fn digest(&self, path: &Path) -> Result<Ontology> {
        if self.needs_copy(path) {
            return self.load(path);
        }
        *self.loaded.lock() = Some((path.to_owned(), None));
        Ok(Ontology::digest(source(path), &self.options)?)
    }

    /// Whether an explanation may be wanted of an input that cannot be read again.
    fn needs_copy(&self, path: &Path) -> bool {
        !self.is_quiet() && (path == "-" || !path.is_file() || path.starts_with("/dev"))
    }

    /// The whole of the last input. Commands free that before they reason, and need it again only
    /// to explain an inconsistency.
    pub fn load_again(&self) -> Option<Ontology> {
        let loaded = self.loaded.lock().take();
        match loaded? {
            (_, Some(copy)) => Some(Ontology::new(copy, Vec::new())),
            (path, None) => self.load_with(&path, Annotations::Essential).ok(),
        }
    }

    pub fn load_with(&self, path: &Path, annotations: Annotations) -> Result<Ontology> {
        Ok(Ontology::read(
            source(path),
            &self.options,
            annotations,
            None,
        )?)
    }

    /// Prepares a reasoner, and prints what it and the loading left out.
    pub fn reasoner(&self, ontology: &Ontology) -> Result<Reasoner> {
        let reasoner = Reasoner::with_options(ontology, &self.options)?;
        self.watchdog.name_classes(&reasoner.translation);
        self.track(&reasoner);
        self.record(reasoner.warnings());
        Ok(reasoner)
    }

    /// Counts a reasoner's work in `--stats`.
    pub fn track(&self, reasoner: &Reasoner) {
        if self.stats {
            self.work.lock().push(Arc::clone(&reasoner.work));
        }
    }

    /// Prints warnings, and keeps them for the summary and the output.
    pub fn record(&self, warnings: &[Warning]) {
        for warning in warnings {
            if warning.may_lose_inferences() || !self.is_quiet() {
                self.warn(&warning.message);
            }
        }
        self.warnings.lock().extend_from_slice(warnings);
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings.lock().clone()
    }

    pub fn is_complete(&self) -> bool {
        !self
            .warnings
            .lock()
            .iter()
            .any(Warning::may_lose_inferences)
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet.load(Relaxed)
    }

    /// Acts from now on as if `--quiet` had been given.
    pub fn silence(&self) {
        self.quiet.store(true, Relaxed);
    }

    pub fn warn(&self, message: &str) {
        self.say(&format!(
            "{} {}",
            self.palette.paint(WARNING, "warning:"),
            plain(message)
        ));
    }

    /// Counts characters that an XML output could not hold; the summary warns of them.
    pub fn note_replaced(&self, characters: usize) {
        self.replaced.fetch_add(characters, Relaxed);
    }

    /// Writes to standard error as it is: the caller has made the text safe.
    pub fn say(&self, text: &str) {
        let _ = self
            .watchdog
            .with_terminal(|| writeln!(io::stderr(), "{text}"));
    }

    /// The command's last line, with the time taken and whether something logical was left out.
    pub fn summarise(&self, summary: &str) {
        self.watchdog.stop();
        if let replaced @ 1.. = self.replaced.load(Relaxed) {
            self.warn(&format!(
                "XML cannot hold {}; each became U+FFFD",
                count(replaced, "control character")
            ));
        }
        if self.is_quiet() {
            return;
        }
        let caveat = match self.is_complete() {
            true => String::new(),
            false => format!(
                "; {} inferences may be missing, as warned above",
                self.palette.paint(WARNING, "incomplete:")
            ),
        };
        self.say(&format!(
            "{} ({}){caveat}",
            plain(summary),
            seconds(self.watchdog.started.elapsed())
        ));
    }

    pub fn finish(&self) {
        self.watchdog.stop();
        if !self.stats {
            return;
        }
        let mut lines = Vec::new();
        for (phase, time) in self.options.monitor.times() {
            lines.push(format!(
                "{:<32}{:>14.3} s",
                format!("time {phase}"),
                time.as_secs_f64()
            ));
        }
        let mut total = Stats::default();
        self.work
            .lock()
            .iter()
            .for_each(|work| total.combine(&work.stats()));
        lines.extend(
            total
                .counters()
                .into_iter()
                .map(|(name, value)| format!("{name:<32}{value:>14}")),
        );
        self.say(&lines.join("\n"));
    }
}

/// Leaves a value for the operating system to reclaim, which is faster than taking it apart.
pub(super) fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
