//! glaux beside other reasoners, on every ontology of a folder: whole process, taxonomy written.
//!
//! `Konclude` and `robot` (for ELK and HermiT) are used if they are on the `PATH`. Another peer is
//! given as `NAME='program {input} {output}'`, and must write the taxonomy as OWL. Konclude reads
//! only OWL/XML and functional syntax. Files with imports are skipped, since peers would download them.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{alternate, glaux, measure, medians};

const ROUNDS: usize = 3;
/// Below this time of the fastest peer, start-up decides.
const HEAVY_SECONDS: f64 = 0.25;
const GOAL: f64 = 0.5;

fn installed_peers() -> Vec<(String, String)> {
    let workers = std::thread::available_parallelism().map_or(2, |cores| cores.get().max(2));
    let robot = |reasoner: &str| {
        format!(
            "robot reason -r {reasoner} -n true -A SubClass -A EquivalentClass -i {{input}} -o {{output}}"
        )
    };
    let known = [
        (
            "Konclude",
            format!("Konclude classification -w {workers} -i {{input}} -o {{output}}"),
        ),
        ("ELK", robot("elk")),
        ("HermiT", robot("hermit")),
    ];
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed = |line: &str| {
        std::env::split_paths(&path)
            .any(|folder| folder.join(line.split(' ').next().unwrap()).is_file())
    };
    let installed = known.into_iter().filter(|(_, line)| is_installed(line));
    installed
        .map(|(name, line)| (name.to_owned(), line))
        .collect()
}

fn command(line: &str, input: &Path, output: &Path) -> Command {
    let mut words = line.split_whitespace().map(|word| match word {
        "{input}" => input.as_os_str(),
        "{output}" => output.as_os_str(),
        _ => word.as_ref(),
    });
    let mut command = Command::new(words.next().expect("a peer needs a command"));
    command.args(words);
    command
}

fn is_self_contained(file: &Path) -> bool {
    let report = glaux(["inspect", "--to", "json"])
        .arg(file)
        .output()
        .unwrap();
    let report: serde_json::Value = serde_json::from_slice(&report.stdout).unwrap_or_default();
    report["documents"]
        .as_array()
        .is_some_and(|documents| documents.len() == 1)
}

pub fn run(arguments: &[String]) -> bool {
    let mut peers = installed_peers();
    for argument in &arguments[1..] {
        let (name, line) = argument.split_once('=').expect("a peer is NAME=COMMAND");
        peers.push((name.to_owned(), line.to_owned()));
    }
    let entries = std::fs::read_dir(&arguments[0]).expect("the folder cannot be read");
    let mut files: Vec<PathBuf> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|it| it.is_file())
        .collect();
    files.sort();
    let names: String = peers.iter().map(|(name, _)| format!(" {name} |")).collect();
    println!(
        "| Ontology | glaux |{names} Time ratio |\n|---|---|{}---|",
        "---|".repeat(peers.len())
    );
    let mut heavy = Vec::new();
    for file in &files {
        if is_self_contained(file) {
            heavy.extend(compare(file, &peers));
        } else {
            eprintln!(
                "skipped {}: it has imports, or is no ontology",
                file.display()
            );
        }
    }
    if heavy.is_empty() {
        return true;
    }
    let mean = |column: usize| {
        (heavy.iter().map(|it| it[column].ln()).sum::<f64>() / heavy.len() as f64).exp()
    };
    println!(
        "\nAgainst the fastest peer with the same answer, on the {} heavy ones: time {:.2}, memory {:.2} (geometric means; goal {GOAL})",
        heavy.len(),
        mean(0),
        mean(1)
    );
    mean(0) <= GOAL && mean(1) <= GOAL
}

/// Prints a row, and gives the ratios of time and memory if the ontology is heavy.
fn compare(file: &Path, peers: &[(String, String)]) -> Option<[f64; 2]> {
    let scratch = tempfile::tempdir().unwrap();
    let output = |number: usize| scratch.path().join(format!("{number}.owx"));
    let mut commands = vec![glaux(["classify", "--skip-unsupported", "-o"])];
    commands[0].arg(output(0)).arg(file);
    commands.extend(
        peers
            .iter()
            .zip(1..)
            .map(|((_, line), number)| command(line, file, &output(number))),
    );
    let results = alternate(&mut commands, ROUNDS)
        .into_iter()
        .enumerate()
        .map(|(number, runs)| {
            let figures = medians(&runs?);
            measure(glaux(["diff"]).args([output(0), output(number)]))
                .map_err(|_| "other answer")?;
            Ok(figures)
        });
    let results: Vec<Result<[f64; 2], &str>> = results.collect();
    let cells = results.iter().map(|result| match result {
        Ok([seconds, megabytes]) => format!(" {seconds:.2} s, {megabytes:.0} MB |"),
        Err(fault) => format!(" {fault} |"),
    });
    let best = results[1..]
        .iter()
        .flatten()
        .min_by(|one, other| one[0].total_cmp(&other[0]));
    let ratios = results[0]
        .ok()
        .zip(best)
        .map(|(ours, best)| [ours[0] / best[0], ours[1] / best[1]]);
    let ratio = ratios.map_or(String::new(), |ratios| format!("{:.2}", ratios[0]));
    println!(
        "| {} |{} {ratio} |",
        file.file_name()?.display(),
        cells.collect::<String>()
    );
    ratios.filter(|_| best.is_some_and(|best| best[0] >= HEAVY_SECONDS))
}
