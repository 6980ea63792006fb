//! The command is an ordinary client of the library. Here its source is compiled as part of another
//! crate, in which `crate::` leads to the public API alone.

use glaux::*;

#[path = "../src/cli/mod.rs"]
mod cli;

const _: fn() -> std::process::ExitCode = cli::main;
