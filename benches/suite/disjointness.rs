//! The generator of disjoint classes, against classification. Neither loads nor writes.

use std::time::Instant;

use glaux::{Generator, Ontology, Options, Reasoner, Release, ReleaseOptions};

use crate::process::median;

const GOAL: f64 = 20.0;
const ROUNDS: usize = 3;

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = work();
    start.elapsed().as_secs_f64()
}

/// Prints the table, and says whether every goal was met.
pub fn run(files: &[String]) -> bool {
    println!("| Ontology | Classification | Disjoint classes | Ratio |\n|---|---|---|---|");
    let (options, mut wanted) = (Options::default(), ReleaseOptions::default());
    wanted.generators = vec![Generator::DisjointClasses];
    let met = Vec::from_iter(files.iter().map(|file| {
        let ontology = Ontology::load(file).unwrap();
        let classify = || Reasoner::new(&ontology).unwrap().classify().is_ok();
        let generate = || Release::new(&ontology, &wanted, &options).unwrap();
        let rounds = [(); ROUNDS].map(|()| [seconds(classify), seconds(generate)]);
        let [plain, pairs] = [0, 1].map(|at| median(rounds.iter().map(|it| it[at])));
        let ratio = pairs / plain;
        println!("| {file} | {plain:.3} s | {pairs:.3} s | {ratio:.1} |");
        ratio <= GOAL
    }));
    println!("\nGoal: at most {GOAL} times as long.");
    !met.contains(&false)
}
