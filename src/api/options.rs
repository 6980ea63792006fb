//! How to load and how to reason.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Error;
use crate::owl::LoadOptions;
use crate::services::Settings;
use crate::{Blocking, Engine, Monitor};

/// Expressions nest thousands of levels deep, and every step recurses on them. Only the part of a
/// stack that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

thread_local! {
    static HAS_DEEP_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs work that recurses on expressions, but needs no workers, whatever the caller's stack is.
pub(super) fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    if HAS_DEEP_STACK.get() {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let deep = || {
            HAS_DEEP_STACK.set(true);
            work()
        };
        match thread.spawn_scoped(scope, deep) {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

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
    pub(crate) skip_unsupported: bool,
    pub(crate) strict: bool,
    pub(crate) monitor: Monitor,
    deadline: Option<Instant>,
    engine: Engine,
    blocking: Blocking,
    verify: bool,
    threads: usize,
    pool: Arc<OnceLock<Result<ThreadPool, String>>>,
}

impl Options {
    /// Maps imports with this XML catalog, and not the `catalog-v001.xml` beside the ontology.
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.catalog = Some(path.into());
        self
    }

    /// Goes on, with a warning, without the imports that cannot be found.
    pub fn skip_missing_imports(mut self, skip: bool) -> Self {
        self.skip_missing_imports = skip;
        self
    }

    /// Downloads the imports that no catalog or neighbouring file provides.
    pub fn fetch_imports(mut self, fetch: bool) -> Self {
        self.fetch_imports = fetch;
        self
    }

    /// Goes on, with a warning, without the axioms that are outside what glaux decides.
    pub fn skip_unsupported(mut self, skip: bool) -> Self {
        self.skip_unsupported = skip;
        self
    }

    /// Refuses rules, unmapped triples, unknown datatypes and ill-typed annotations, which
    /// otherwise get a warning.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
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

    pub(super) fn loading(&self) -> LoadOptions<'_> {
        LoadOptions {
            catalog: self.catalog.as_deref(),
            skip_missing_imports: self.skip_missing_imports,
            fetch_imports: self.fetch_imports,
            ..LoadOptions::default()
        }
    }

    pub(crate) fn settings(&self) -> Settings {
        let monitor = self.deadline.map(|deadline| self.monitor.until(deadline));
        Settings {
            engine: self.engine,
            blocking: self.blocking,
            verify: self.verify,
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
                .start_handler(|_| HAS_DEEP_STACK.set(true));
            builder.build().map_err(|error| error.to_string())
        });
        match pool {
            Ok(pool) => pool.install(work),
            Err(cause) => Err(Error::Threads(cause.clone())),
        }
    }
}
