//! How classifying a given ontology scales with threads and with size.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::process::{Run, alternate, glaux, median, medians};

const SPEED_UP: f64 = 1.6;
const COPIES: usize = 10;
const GROWTH: f64 = 12.0;

/// The columns of the table, and the phases of `--stats` that each adds up.
const STAGES: [(&str, &[&str]); 4] = [
    ("Loading", &["loading"]),
    ("Preparing", &["preparing"]),
    (
        "Reasoning",
        &["saturating", "checking consistency", "classifying"],
    ),
    ("Writing", &["writing"]),
];

fn classify(input: &Path, scratch: &Path) -> Command {
    let mut command = glaux(["classify", "--stats", "-o"]);
    command.arg(scratch.join("taxonomy.owx")).arg(input);
    command
}

fn seconds_in(run: &Run, phases: &[&str]) -> f64 {
    let times = run.stderr.lines().filter_map(|line| {
        line.strip_prefix("time ")?
            .strip_suffix(" s")?
            .rsplit_once(' ')
    });
    times
        .filter(|(phase, _)| phases.contains(&phase.trim()))
        .map(|(_, time)| time.parse::<f64>().unwrap())
        .sum()
}

pub fn threads(arguments: &[String]) -> bool {
    let scratch = tempfile::tempdir().unwrap();
    let mut commands = ["1", "2"].map(|threads| {
        let mut command = classify(arguments[0].as_ref(), scratch.path());
        command.args(["--threads", threads]);
        command
    });
    let results: Vec<Vec<Run>> = alternate(&mut commands, 21)
        .into_iter()
        .map(Result::unwrap)
        .collect();
    println!("| Stage | One thread | Two threads | Speed-up |\n|---|---|---|---|");
    let mut is_met = true;
    for (stage, phases) in STAGES {
        let [one, two] =
            [0, 1].map(|at| median(results[at].iter().map(|run| seconds_in(run, phases))));
        println!("| {stage} | {one:.3} s | {two:.3} s | {:.2} |", one / two);
        is_met &= stage != "Reasoning" || one / two >= SPEED_UP;
    }
    is_met
}

pub fn copies(arguments: &[String]) -> bool {
    println!("| Ontology | One copy | {COPIES} copies | Time | Memory |\n|---|---|---|---|---|");
    let mut is_met = true;
    for input in arguments.iter().map(Path::new) {
        let scratch = tempfile::tempdir().unwrap();
        let larger = scratch.path().join("copies.owx");
        write_copies(input, &larger).expect("the ontology cannot be copied");
        let mut commands = [input, &larger].map(|input| classify(input, scratch.path()));
        let results = alternate(&mut commands, 7);
        let [one, all] = [0, 1].map(|at| medians(results[at].as_ref().unwrap()));
        let (time, memory) = (all[0] / one[0], all[1] / one[1]);
        println!(
            "| {} | {:.2} s, {:.0} MB | {:.2} s, {:.0} MB | {time:.1} | {memory:.1} |",
            input.file_name().unwrap().display(),
            one[0],
            one[1],
            all[0],
            all[1]
        );
        is_met &= time <= GROWTH && memory <= GROWTH;
    }
    is_met
}

/// Repeats the axioms of an OWL/XML file as the OWL API writes it, with a digit after each name.
fn write_copies(input: &Path, output: &Path) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(output)?);
    for copy in 0..COPIES {
        let mut in_body = false;
        for line in BufReader::new(File::open(input)?).lines() {
            let line = line?;
            in_body |= line.contains("<Declaration");
            if line.contains("</Ontology>") {
                break;
            }
            let is_builtin = ["\"http://www.w3.org/", "\"owl:", "\"xsd:", "\"rdf"]
                .iter()
                .any(|it| line.contains(it));
            match line.rsplit_once("\"/>") {
                Some((start, end)) if in_body && !is_builtin => {
                    writeln!(out, "{start}{copy}\"/>{end}")?
                }
                _ if in_body || copy == 0 => writeln!(out, "{line}")?,
                _ => {}
            }
        }
    }
    writeln!(out, "</Ontology>")?;
    out.flush()
}
