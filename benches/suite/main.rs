//! Benchmarks: `cargo bench -- NAME [ARGUMENTS]`. Each prints a Markdown table, and fails if it
//! misses its goal. With no name, all that need no input are run.

mod blocking;
mod counting;
mod definitions;
mod disjointness;
mod explanations;
mod extensions;
mod loading;
mod peers;
mod process;
mod questions;
mod refusals;
mod rules;
mod scaling;
mod university;

use std::process::ExitCode;

/// A name, what must follow it, and a function that says whether every goal was met.
type Benchmark = (&'static str, &'static str, fn(&[String]) -> bool);

const BENCHMARKS: &[Benchmark] = &[
    ("blocking", "", blocking::run),
    ("loading", "", loading::run),
    ("refusals", "", refusals::run),
    ("extensions", "", extensions::run),
    ("counting", "", counting::run),
    ("definitions", "", definitions::run),
    ("university", "", university::run),
    ("rules", "", rules::run),
    ("peers", "FOLDER [NAME=COMMAND]...", peers::run),
    ("questions", "FILE...", questions::run),
    (
        "explanations",
        "[first:|gate:|AXIOM:]FILE...",
        explanations::run,
    ),
    ("disjointness", "FILE...", disjointness::run),
    ("threads", "FILE", scaling::threads),
    ("copies", "FILE.owx...", scaling::copies),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|it| it != "--bench")
        .collect();
    let (name, rest) = arguments
        .split_first()
        .map_or((None, &[][..]), |(name, rest)| (Some(name), rest));
    let is_chosen = |(own, needs, _): &&Benchmark| {
        name.is_none_or(|name| name == own) && (needs.is_empty() || !rest.is_empty())
    };
    let outcomes = BENCHMARKS.iter().filter(is_chosen).map(|(name, _, run)| {
        println!("\n## {name}\n");
        run(rest)
    });
    let outcomes: Vec<bool> = outcomes.collect();
    if outcomes.is_empty() {
        BENCHMARKS
            .iter()
            .for_each(|(name, needs, _)| eprintln!("cargo bench -- {name} {needs}"));
    }
    if outcomes.is_empty() || outcomes.contains(&false) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}
