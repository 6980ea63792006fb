//! How to load and how to reason.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::stack::{STACK_BYTES, mark_as_deep};
use super::{Error, Warning};
use crate::owl::{Annotations, LoadOptions};
use crate::services::Settings;
use crate::{Blocking, Engine, Monitor};

/// Choices for [`Ontology::load_with`](crate::Ontology::load_with) and
/// [`Reasoner::with_options`](crate::Reasoner::with_options). Clones share their threads.
///
/// ```
/// let options = glaux::Options::default().threads(2).skip_unsupported(true);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) catalog: Option<PathBuf>,
    pub(crate) skip_missing_imports: bool,
    pub(crate) fetch_imports: bool,
    skip_annotations: bool,
    pub(crate) skip_unsupported: bool,
    pub(crate) strict: bool,
    pub(crate) expect_links: bool,
    pub(crate) monitor: Monitor,
    deadline: Option<Instant>,
    engine: Engine,
    blocking: Blocking,
    verify: bool,
    threads: usize,
    pool: Arc<OnceLock<Result<ThreadPool, String>>>,
}

impl Options {
    /// Maps imports with this XML catalog first. A `catalog-v001.xml` beside a document still
    /// serves for what it does not map.
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.catalog = Some(path.into());
        self
    }

    /// Goes on, with a warning, without the imports that cannot be found.
    pub fn skip_missing_imports(mut self, skip: bool) -> Self {
        self.skip_missing_imports = skip;
        self
    }

    /// Downloads the imports that no catalog or neighbouring file provides. Without the Cargo
    /// feature `fetch` they count as missing.
    pub fn fetch_imports(mut self, fetch: bool) -> Self {
        self.fetch_imports = fetch;
        self
    }

    /// Loads only the annotations that reasoning and reports need: labels, closures and role unions,
    /// and typed literals. That saves time and memory where the ontology will not be written.
    pub fn skip_annotations(mut self, skip: bool) -> Self {
        self.skip_annotations = skip;
        self
    }

    /// Goes on, with a warning, without the axioms that are outside what glaux decides.
    pub fn skip_unsupported(mut self, skip: bool) -> Self {
        self.skip_unsupported = skip;
        self
    }

    /// Refuses unusable rules, unmapped triples, unknown datatypes and ill-typed literals, which
    /// otherwise get a warning.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Keeps some of the work of classifying, which makes a later [`Reasoner::links`](crate::Reasoner::links)
    /// or [`Pipeline::materialize`](crate::Pipeline::materialize) faster. That takes memory. Answers never depend on it.
    pub fn expect_links(mut self, expect: bool) -> Self {
        self.expect_links = expect;
        self
    }

    /// The number of worker threads; 0, the default, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self.pool = Arc::default();
        self
    }

    /// Makes whatever is still running at `deadline` fail with [`Error::Interrupted`].
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Reports progress to this monitor, and stops when it is cancelled.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The procedure to reason with. Answers never depend on it.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// How the tableau keeps models finite. Answers never depend on it.
    pub fn blocking(mut self, blocking: Blocking) -> Self {
        self.blocking = blocking;
        self
    }

    /// Checks the model behind every "satisfiable", "consistent" and "not entailed" with code that
    /// is independent of the search. A flaw is an [`Error::Unverified`], never an answer.
    pub fn verify(mut self, verify: bool) -> Self {
        self.verify = verify;
        self
    }

    /// Fails with those of the warnings that [`Options::strict`] refuses. A [`Reasoner`](crate::Reasoner)
    /// checks its own; this is for others, such as those of a conclusion's file.
    pub fn admit(&self, warnings: &[Warning]) -> Result<(), Error> {
        let is_refused = |it: &&Warning| self.strict && it.is_refused_when_strict();
        match Vec::from_iter(warnings.iter().filter(is_refused).cloned()) {
            none if none.is_empty() => Ok(()),
            refused => Err(Error::Strict(refused)),
        }
    }

    /// Runs `work` on the worker threads, which are a rayon pool. Calls from there need not change
    /// threads, which counts when they are many and small.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        self.run(|| Ok(work()))
    }

    pub(super) fn loading(&self) -> LoadOptions<'_> {
        LoadOptions {
            catalog: self.catalog.as_deref(),
            skip_missing_imports: self.skip_missing_imports,
            fetch_imports: self.fetch_imports,
            annotations: match self.skip_annotations {
                true => Annotations::Essential,
                false => Annotations::All,
            },
            ..LoadOptions::default()
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let monitor = self.deadline.map(|deadline| self.monitor.until(deadline));
        Settings {
            engine: self.engine,
            blocking: self.blocking,
            verify: self.verify,
            is_survey: false,
            focus: Default::default(),
            monitor: monitor.unwrap_or_else(|| self.monitor.clone()),
        }
    }

    /// Runs `work` on the worker threads.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let pool = self.pool.get_or_init(|| {
            let builder = ThreadPoolBuilder::new()
                .num_threads(self.threads)
                .stack_size(STACK_BYTES)
                .start_handler(|_| mark_as_deep());
            builder.build().map_err(|error| error.to_string())
        });
        match pool {
            Ok(pool) => pool.install(work),
            Err(cause) => Err(Error::Threads(cause.clone())),
        }
    }
}
