//! The options that every command takes, before or after its name, and values that several take.

#[cfg(test)]
mod tests;

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::{Blocking, Engine, Equivalences, Monitor, Options};

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Shared options")]
pub(super) struct Shared {
    /// Map imports with this XML catalog [default: catalog-v001.xml beside the input]
    #[arg(long, global = true, value_name = "FILE")]
    pub catalog: Option<PathBuf>,
    /// Go on without imports that cannot be found
    #[arg(long, global = true)]
    skip_missing_imports: bool,
    /// Download imports that no local file provides
    #[arg(long, global = true)]
    fetch_imports: bool,
    /// Leave out and list the axioms that glaux cannot decide, and go on
    #[arg(long, global = true)]
    skip_unsupported: bool,
    /// Refuse unusable rules, unmapped triples, unknown datatypes and ill-typed literals
    #[arg(long, global = true)]
    strict: bool,
    /// Worker threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Stop after this long: seconds, or with a unit as in 500ms, 5m, 2h
    #[arg(long, global = true, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,
    /// Stop when using more memory than this, as in 512M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Print the time of each phase and the engines' counters
    #[arg(long, global = true)]
    pub stats: bool,
    /// Check every model independently of the search that found it
    #[arg(long, global = true)]
    verify: bool,
    /// Print no progress and no summary; errors and what was left out still show
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// The procedure to reason with; answers never depend on it
    #[arg(long, global = true, value_enum, default_value_t = EngineName::Auto)]
    engine: EngineName,
    /// How the tableau keeps models finite; answers never depend on it
    #[arg(long, global = true, value_enum, default_value_t = BlockingName::Optimised)]
    blocking: BlockingName,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    Auto,
    Tableau,
    Elimination,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum BlockingName {
    #[value(alias = "optimized")]
    Optimised,
    Pairwise,
}

impl Shared {
    /// The limits are not among them: the watchdog keeps those.
    pub fn library_options(&self, monitor: Monitor) -> Options {
        let options = Options::default()
            .monitor(monitor)
            .skip_missing_imports(self.skip_missing_imports)
            .fetch_imports(self.fetch_imports)
            .skip_unsupported(self.skip_unsupported)
            .strict(self.strict)
            .verify(self.verify)
            .threads(self.threads.map_or(0, |threads| threads.get().into()))
            .engine(match self.engine {
                EngineName::Auto => Engine::Auto,
                EngineName::Elimination => Engine::Elimination,
                EngineName::Tableau => Engine::Tableau,
            })
            .blocking(match self.blocking {
                BlockingName::Optimised => Blocking::Optimised,
                BlockingName::Pairwise => Blocking::Pairwise,
            });
        self.catalog.iter().fold(options, Options::catalog)
    }
}

/// A positive number, and the unit after it in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let value = number
        .trim()
        .parse()
        .ok()
        .filter(|&value: &f64| value > 0.0)?;
    Some((value, text[number.len()..].to_lowercase()))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text).and_then(|(value, unit)| match &*unit {
        "ms" => Some(value / 1000.0),
        "" | "s" => Some(value),
        "m" | "min" => Some(value * 60.0),
        "h" => Some(value * 3600.0),
        _ => None,
    });
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or("write a positive number of seconds, or add one of the units ms, s, m and h")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = quantity(text).and_then(|(value, unit)| {
        let prefix = unit
            .strip_suffix("ib")
            .or(unit.strip_suffix('b'))
            .unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"]
            .iter()
            .position(|&known| known == prefix)?;
        Some((value * 1024f64.powi(power as i32)) as u64)
    });
    bytes
        .filter(|&bytes| bytes >= 1 << 20)
        .ok_or("write a size of at least 1M, with one of the units K, M, G and T")
}

/// The values of `--equivalent-classes-allowed`.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Allowed {
    #[value(alias = "true")]
    All,
    AssertedOnly,
    #[value(alias = "false")]
    None,
}

impl From<Allowed> for Equivalences {
    fn from(allowed: Allowed) -> Self {
        match allowed {
            Allowed::All => Self::All,
            Allowed::AssertedOnly => Self::AssertedOnly,
            Allowed::None => Self::None,
        }
    }
}
