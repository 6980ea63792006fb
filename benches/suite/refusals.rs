//! How long bad input and each limit take to get their message, under a cap of 1 GB.

#[path = "../../tests/suite/bad_input/cases.rs"]
mod cases;

use crate::process::observe;

const SECONDS: f64 = 2.0;

pub fn run(_: &[String]) -> bool {
    println!("| Input | Exit status | Time |\n|---|---|---|");
    let mut is_met = true;
    let kinds = [
        cases::nesting,
        cases::explosions,
        cases::sizes,
        cases::damage,
    ];
    for case in kinds.into_iter().flat_map(|cases| cases()) {
        let folder = tempfile::tempdir().unwrap();
        let run = observe(&mut case.command(folder.path())).unwrap();
        let is_right = run.status == Some(case.status) && run.stderr.contains(case.words);
        let status = if is_right {
            case.status.to_string()
        } else {
            format!("wrong: {}", run.stderr.trim())
        };
        println!("| {} | {status} | {:.2} s |", case.name, run.seconds);
        is_met &= is_right && run.seconds <= SECONDS;
    }
    is_met
}
