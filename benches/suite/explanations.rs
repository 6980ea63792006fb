//! Explaining beside classifying, each as a whole process.

use crate::process::{glaux, measure, medians, observe};

const ROUNDS: usize = 3;

/// Each argument is a file for all its root causes, `first:FILE` for the first one, or
/// `AXIOM:FILE` for why the axiom does not follow.
pub fn run(arguments: &[String]) -> bool {
    println!(
        "| Ontology | Task | `classify` | `explain` | Ratio | Goal |\n|---|---|---|---|---|---|"
    );
    let mut is_met = true;
    for argument in arguments {
        let (task, file) = argument.rsplit_once(':').unwrap_or(("all", argument));
        let (shown, options, goal, status) = match task {
            "all" => ("all root causes", vec![], 2.0, 0),
            "first" => ("the first root cause", vec!["--roots", "1"], 1.5, 0),
            axiom => ("why not", vec!["--why-not", "--axiom", axiom], 2.0, 1),
        };
        let mut classify = glaux(["classify", file, "--to", "ofn"]);
        let mut explain = glaux([&["explain", file][..], &options].concat());
        let (mut classified, mut explained) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            classified.push(measure(&mut classify).unwrap());
            explained.push(observe(&mut explain).unwrap());
        }
        let ([base, _], [own, _]) = (medians(&classified), medians(&explained));
        println!(
            "| {file} | {shown} | {base:.2} s | {own:.2} s | {:.2} | {goal} |",
            own / base
        );
        is_met &= own <= goal * base && explained.iter().all(|it| it.status == Some(status));
    }
    is_met
}
