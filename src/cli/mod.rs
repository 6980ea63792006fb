//! The `glaux` command: one file for each command in [`commands`], over a shared [`Console`].
//! `docs/commands.md` is its manual.

mod chain;
mod commands;
mod console;
mod failure;
mod line;
mod options;
mod output;
#[cfg(target_os = "linux")]
mod pages;
mod report;
mod steps;
mod text;
mod volunteer;
mod watchdog;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use console::Console;
use line::Invocation;
use options::Shared;

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    /// Done; for a question, yes.
    Yes = 0,
    /// The logical answer is no.
    No = 1,
    /// Bad usage, or input that cannot be read.
    BadInput = 2,
    /// The input is outside what glaux decides.
    Unsupported = 3,
    /// The time or memory limit was reached.
    Limit = 4,
    /// `--verify` found a fault in glaux.
    Internal = 5,
}

impl From<bool> for Status {
    fn from(answer: bool) -> Self {
        if answer { Self::Yes } else { Self::No }
    }
}

const AFTER_HELP: &str = "\
Examples:
  glaux classify pizza.owl -o inferred.owl
  glaux merge -i edit.owl reason relax reduce -o release.owl

Every command takes its ontology as a bare file or with -i.

Exit status:
  0  done; for a question, yes
  1  the logical answer is no
  2  bad usage, or input that cannot be read
  3  the input is outside what glaux decides
  4  --timeout or --max-memory was reached
  5  --verify found a fault in glaux";

/// A fast, complete OWL 2 reasoner that also decides transitive closure and role unions.
#[derive(Debug, Parser)]
#[command(name = "glaux", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    pages::start_small();
    ExitCode::from(run(std::env::args_os()))
}

/// Runs a command line, whose first word is the program's name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let (invocation, shared) = match line::parse(arguments) {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            let status = if error.use_stderr() {
                Status::BadInput
            } else {
                Status::Yes
            };
            return status as u8;
        }
    };
    let console = Console::new(shared);
    let outcome = console.options.install(|| match &invocation {
        Invocation::Command(command) => command.run(&console, line::all_commands),
        Invocation::Chain(chain) => chain.run(&console),
    });
    let status = outcome.map_err(anyhow::Error::from).flatten();
    let status = status.unwrap_or_else(|error| failure::report(&console, &error));
    console.finish();
    status as u8
}
