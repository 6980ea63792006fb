//! What every command does alike: loading, warnings, the summary and the statistics.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Result;
use parking_lot::Mutex;

use super::options::Shared;
use super::text::{ERROR, Palette, WARNING, plain, seconds};
use super::watchdog::Watchdog;
use crate::{Digest, Explainer, Monitor, Ontology, Options, Source, Warning};

pub(super) struct Console {
    pub options: Options,
    pub monitor: Monitor,
    pub watchdog: Arc<Watchdog>,
    /// For standard error.
    pub palette: Palette,
    quiet: AtomicBool,
    /// Every warning about the input so far.
    warnings: Mutex<Vec<Warning>>,
    /// What the outputs could not hold; the summary warns of it.
    unwritten: Mutex<Vec<Warning>>,
    /// The input of the last digest, with its axioms if it came through a pipe.
    digested: Mutex<Option<(PathBuf, Option<Ontology>)>>,
}

/// `-` is standard input.
pub(super) fn source(path: &Path) -> Source<'_> {
    if path == "-" {
        Source::Stdin
    } else {
        Source::Path(path)
    }
}

impl Console {
    pub fn new(shared: Shared) -> Self {
        let monitor = Monitor::default();
        Self {
            options: shared.library_options(monitor.clone()),
            watchdog: Watchdog::start(&shared, monitor.clone()),
            monitor,
            palette: Palette::of(&io::stderr()),
            quiet: shared.quiet.into(),
            warnings: Mutex::default(),
            unwritten: Mutex::default(),
            digested: Mutex::default(),
        }
    }

    /// The options for an ontology that will not be written.
    pub fn lean_options(&self) -> Options {
        self.options.clone().skip_annotations(true)
    }

    /// Reads an ontology with only the annotations that reasoning and reports need.
    pub fn load(&self, path: &Path) -> Result<Ontology> {
        Ok(Ontology::read(source(path), &self.lean_options())?)
    }

    /// Reads an ontology for a command that needs only a reasoner and names. The caller records the
    /// reasoner's warnings.
    pub fn digest(&self, path: &Path) -> Result<&'static Digest> {
        let is_read_once = path == "-" || !path.is_file() || path.starts_with("/dev");
        let whole = (is_read_once && !self.is_quiet()).then(|| self.load(path));
        let whole = whole.transpose()?;
        let digest = match &whole {
            Some(ontology) => Digest::new(ontology, &self.options)?,
            None => Digest::read(source(path), &self.options)?,
        };
        *self.digested.lock() = Some((path.to_owned(), whole));
        Ok(keep(digest))
    }

    /// The axioms of the last digest, which are needed only to explain an inconsistency.
    pub fn load_again(&self) -> Option<Ontology> {
        let (path, whole) = self.digested.lock().take()?;
        whole.or_else(|| self.load(&path).ok())
    }

    /// Prepares an explainer, and prints what it and the loading left out.
    pub fn explainer<'a>(&self, ontology: &'a Ontology) -> Result<Explainer<'a>> {
        let explainer = Explainer::with_options(ontology, &self.options)?;
        self.record(explainer.reasoner().warnings());
        Ok(explainer)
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

    /// Keeps the warnings of a writer for the summary, since the terminal may be in use.
    pub fn note_unwritten(&self, warnings: Vec<Warning>) {
        self.unwritten.lock().extend(warnings);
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
        for warning in std::mem::take(&mut *self.unwritten.lock()) {
            self.warn(&warning.message);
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

    /// Tells of the limit that cut the explanations short, if one did.
    pub fn report_limit(&self) -> Option<super::Status> {
        let (limit, error) = (self.watchdog.limit()?, self.palette.paint(ERROR, "error:"));
        self.say(&format!("{error} {limit} was reached while explaining"));
        Some(super::Status::Limit)
    }

    pub fn finish(&self) {
        self.watchdog.stop();
        self.watchdog.statistics().inspect(|lines| self.say(lines));
    }
}

/// Leaves a value for the operating system to reclaim, which is faster than taking it apart.
pub(super) fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
