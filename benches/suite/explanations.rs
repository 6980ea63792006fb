//! Explaining beside classifying, each as a whole process.

use crate::process::{Run, glaux, measure, median, observe};

const ROUNDS: usize = 3;

/// Each argument is a file for all its root causes, `first:FILE` for the first one, `gate:FILE` for
/// the explanation that `reason` gives when it refuses, or `AXIOM:FILE` for why that does not follow.
pub fn run(arguments: &[String]) -> bool {
    println!("| Ontology | Task | `classify` | Task's time | Ratio | Of user time | Goal |");
    println!("|---|---|---|---|---|---|---|");
    let mut is_met = true;
    for argument in arguments {
        let (task, file) = argument.rsplit_once(':').unwrap_or(("all", argument));
        let (shown, line, goal, status, said) = match task {
            "all" => (
                "all root causes",
                vec!["explain", file],
                Some(2.0),
                0,
                "root cause",
            ),
            "first" => {
                let line = vec!["explain", file, "--roots", "1"];
                ("the first root cause", line, Some(1.5), 0, "1 root cause")
            }
            "gate" => (
                "a failed gate",
                vec!["reason", "-i", file],
                None,
                1,
                ", because",
            ),
            axiom => {
                let line = vec!["explain", file, "--why-not", "--axiom", axiom];
                ("why not", line, Some(2.0), 1, "explained 0 of 1")
            }
        };
        let (mut classify, mut explain) = (glaux(["classify", file, "--to", "ofn"]), glaux(line));
        let (mut classified, mut explained) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            classified.push(measure(&mut classify).unwrap());
            explained.push(observe(&mut explain).unwrap());
        }
        let both =
            |of: fn(&Run) -> f64| [&classified, &explained].map(|it| median(it.iter().map(of)));
        let ([base, own], [base_user, own_user]) =
            (both(|it| it.seconds), both(|it| it.user_seconds));
        println!(
            "| {file} | {shown} | {base:.2} s | {own:.2} s | {:.2} | {:.2} | {} |",
            own / base,
            own_user / base_user,
            goal.map_or("it explains".to_owned(), |it: f64| it.to_string())
        );
        is_met &= goal.is_none_or(|goal| own <= goal * base)
            && (explained.iter()).all(|it| it.status == Some(status) && it.stderr.contains(said));
    }
    is_met
}
