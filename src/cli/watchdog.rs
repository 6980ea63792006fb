//! A thread beside the work that draws the progress bar and ends the process on a limit or a signal.
//!
//! It does not wait for the work to notice, so the limits hold in every phase, even while reading
//! blocks. A process that is ended leaves no temporary file and no half-written output.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Status;
use super::options::Shared;
use super::text::{ERROR, Palette, plain};
use crate::{Monitor, files};

const TICK: Duration = Duration::from_millis(5);
/// Work that ends sooner gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);
/// How long work that has reached a limit may take to notice, for the sake of `--stats` or of a
/// partial result.
const GRACE: Duration = Duration::from_secs(1);

pub(super) struct Watchdog {
    pub started: Instant,
    monitor: Monitor,
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    /// The signal that arrived, or 0.
    signal: Arc<AtomicUsize>,
    catching: Once,
    running: Once,
    wants_statistics: bool,
    /// The work has returned, so all its counters are with the monitor.
    is_idle: AtomicBool,
    /// The work has something to show, if it is asked to stop.
    has_partial_result: AtomicBool,
    /// The limit at which it was asked, and when.
    reached: OnceLock<(String, Instant)>,
    /// The result is in place, so no limit can be reached any more.
    done: Mutex<bool>,
    /// Apart from `done`, because writing to the terminal may block.
    progress: Mutex<Progress>,
}

struct Progress {
    wanted: bool,
    bar: Option<ProgressBar>,
}

impl Watchdog {
    pub fn start(shared: &Shared, monitor: Monitor) -> Arc<Self> {
        let wanted = !shared.quiet && io::stderr().is_terminal();
        let watchdog = Arc::new(Self {
            started: Instant::now(),
            monitor,
            timeout: shared.timeout,
            max_memory: shared.max_memory,
            signal: Arc::default(),
            catching: Once::new(),
            running: Once::new(),
            wants_statistics: shared.stats,
            is_idle: false.into(),
            has_partial_result: false.into(),
            reached: OnceLock::new(),
            done: Mutex::default(),
            progress: Mutex::new(Progress { wanted, bar: None }),
        });
        if wanted || shared.timeout.is_some() || shared.max_memory.is_some() {
            watchdog.run();
        }
        watchdog
    }

    fn run(self: &Arc<Self>) {
        let watchdog = Arc::clone(self);
        self.running.call_once(|| {
            std::thread::spawn(move || {
                loop {
                    watchdog.look();
                    std::thread::sleep(TICK);
                }
            });
        });
    }

    /// Called before a temporary file is made. Until then, signals keep their default action,
    /// which is to end the process at once.
    pub fn catch_signals(self: &Arc<Self>) {
        self.catching.call_once(|| {
            for signal in [SIGINT, SIGTERM] {
                // Without the handler the signal still ends the process.
                let _ = signal_hook::flag::register_usize(
                    signal,
                    Arc::clone(&self.signal),
                    signal as usize,
                );
            }
        });
        self.run();
    }

    /// Called just before a result is moved into place. After the `last` one the command has
    /// succeeded, whatever time it is.
    pub fn commit(&self, last: bool) {
        self.enforce();
        *self.done.lock() |= last;
    }

    /// From now on a limit first cancels the work, which then has a moment to call [`Self::stop`].
    pub fn expect_partial_result(&self) {
        self.has_partial_result.store(true, Relaxed);
    }

    /// The limit for which the work was cancelled.
    pub fn limit(&self) -> Option<&str> {
        Some(&self.reached.get()?.0)
    }

    /// Clears the progress bar while `write` uses the terminal.
    pub fn with_terminal<T>(&self, write: impl FnOnce() -> T) -> T {
        let mut progress = self.progress.lock();
        progress.bar.take().inspect(ProgressBar::finish_and_clear);
        write()
    }

    pub fn stop(&self) {
        self.is_idle.store(true, Relaxed);
        *self.done.lock() = true;
        self.with_terminal(|| ());
        self.progress.lock().wanted = false;
    }

    fn look(&self) {
        self.enforce();
        if let Some(mut progress) = self.progress.try_lock()
            && progress.wanted
            && self.started.elapsed() >= PATIENCE
        {
            self.draw(&mut progress.bar);
        }
    }

    fn draw(&self, shown: &mut Option<ProgressBar>) {
        let (done, total) = self.monitor.progress();
        let (phase, length) = (self.monitor.phase().to_string(), Some(total as u64));
        let stale = shown.take_if(|bar| bar.prefix() != phase || bar.length() != length);
        stale.inspect(ProgressBar::finish_and_clear);
        let bar = shown.get_or_insert_with(|| {
            let template = match total {
                0 => "{prefix}… {msg}",
                _ => "{prefix} {bar:30} {human_pos}/{human_len} {msg}",
            };
            let style = ProgressStyle::with_template(template);
            ProgressBar::with_draw_target(length, ProgressDrawTarget::stderr_with_hz(10))
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_prefix(phase)
        });
        bar.set_position(done as u64);
        bar.set_message(format!("{} s", self.started.elapsed().as_secs()));
    }

    /// Ends the process if a signal has arrived or a limit is reached.
    fn enforce(&self) {
        let (signal, limit) = (self.signal.load(Relaxed), self.limit_reached());
        if signal == 0 && limit.is_none() {
            return;
        }
        if let Some(limit) = limit.as_ref().filter(|_| signal == 0)
            && self.has_partial_result.load(Relaxed)
        {
            let (_, since) = self.reached.get_or_init(|| (limit.clone(), Instant::now()));
            // The longer the search was, the more it has to write.
            if since.elapsed() < GRACE.max((*since - self.started) / 2) {
                return self.monitor.cancel();
            }
        }
        // Held to the end, so that the work cannot go on to move a file into place.
        let done = self.done.lock();
        if signal == 0 && *done {
            // The status is settled, but an unasked explanation may still be sought.
            return self.monitor.cancel();
        }
        files::discard_unfinished();
        let progress = self.progress.try_lock();
        progress
            .iter()
            .flat_map(|progress| &progress.bar)
            .for_each(ProgressBar::finish_and_clear);
        if let Some(limit) = limit.filter(|_| signal == 0) {
            let class = self.monitor.class();
            let class = class.map_or(String::new(), |iri| {
                format!(", at the class <{}>", plain(&iri))
            });
            let (error, phase) = (
                Palette::of(&io::stderr()).paint(ERROR, "error:"),
                self.monitor.phase(),
            );
            let _ = writeln!(
                io::stderr(),
                "{error} {limit} was reached while {phase}{class}"
            );
            if self.wants_statistics {
                self.wind_down();
            }
            if let Some(lines) = self.statistics() {
                let _ = writeln!(io::stderr(), "{lines}");
            }
            std::process::exit(Status::Limit as i32);
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        std::process::exit(128 + signal as i32);
    }

    /// Threads hand in their counters when they stop, so the work gets a moment to do that.
    fn wind_down(&self) {
        self.monitor.cancel();
        let cancelled = Instant::now();
        while !self.is_idle.load(Relaxed) && cancelled.elapsed() < GRACE {
            std::thread::sleep(TICK);
        }
    }

    /// The lines of `--stats`, if that was given.
    pub fn statistics(&self) -> Option<String> {
        let times = self.monitor.times().into_iter().map(|(phase, time)| {
            let (name, seconds) = (format!("time {phase}"), time.as_secs_f64());
            format!("{name:<32}{seconds:>14.3} s")
        });
        let counters = self.monitor.stats().into_iter();
        let counters = counters.map(|(name, value)| format!("{name:<32}{value:>14}"));
        (self.wants_statistics).then(|| Vec::from_iter(times.chain(counters)).join("\n"))
    }

    fn limit_reached(&self) -> Option<String> {
        if let Some(timeout) = self
            .timeout
            .filter(|&timeout| self.started.elapsed() >= timeout)
        {
            return Some(format!("the time limit of {} s", timeout.as_secs_f64()));
        }
        let limit = self.max_memory?;
        let used = memory_stats::memory_stats()?.physical_mem as u64;
        (used > limit).then(|| format!("the memory limit of {} MB", limit >> 20))
    }
}
