//! Many classes that are defined by `only`, under one common superclass.

use std::time::Instant;

use glaux::{Ontology, Reasoner};

use crate::process::median;

const SIZES: [usize; 2] = [160, 1_600];
const GOAL: f64 = 15.0;
const ROUNDS: usize = 9;

/// What is measured, and the restriction in the definition for the class `X`.
const CASES: [(&str, &str); 3] = [
    ("`r only X`", "ObjectAllValuesFrom(:r X)"),
    (
        "`s some (r only X)`",
        "ObjectSomeValuesFrom(:s ObjectAllValuesFrom(:r X))",
    ),
    (
        "the same, with `r` transitive",
        "ObjectSomeValuesFrom(:s ObjectAllValuesFrom(:t X))",
    ),
];

/// The fillers form a binary tree, so the defined classes must come to form one too.
fn document(restriction: &str, size: usize) -> Ontology {
    let axioms = (1..=size).map(|n| {
        let restriction = restriction.replace('X', &format!(":F{n}"));
        format!(
            "SubClassOf(:F{n} :F{}) EquivalentClasses(:D{n} ObjectIntersectionOf(:A {restriction}))",
            n / 2
        )
    });
    let axioms = String::from_iter(axioms);
    let text = format!("Prefix(:=<urn:b:>) Ontology(TransitiveObjectProperty(:t) {axioms})");
    Ontology::parse(text).unwrap()
}

fn classify(ontology: &Ontology, size: usize) -> f64 {
    let start = Instant::now();
    let reasoner = Reasoner::new(ontology).unwrap();
    let hierarchy = reasoner.classify().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let last = hierarchy.group(&format!("urn:b:D{size}")).unwrap();
    let parents = Vec::from_iter(last.parents().flat_map(|it| it.members()));
    assert_eq!(parents, [format!("urn:b:D{}", size / 2)]);
    seconds
}

/// Prints the table, and says whether every goal was met.
pub fn run(_: &[String]) -> bool {
    let [small, large] = SIZES;
    println!("| Definitions by | {small} | {large} | Ratio |\n|---|---|---|---|");
    let met = CASES.map(|(title, restriction)| {
        let inputs = SIZES.map(|size| (document(restriction, size), size));
        let rounds = [(); ROUNDS].map(|()| inputs.each_ref().map(|it| classify(&it.0, it.1)));
        let [small, large] = [0, 1].map(|at| 1e3 * median(rounds.iter().map(|it| it[at])));
        let ratio = large / small;
        println!("| {title} | {small:.1} ms | {large:.1} ms | {ratio:.1} |");
        ratio <= GOAL
    });
    println!("\nGoal: at most {GOAL} times as long.");
    !met.contains(&false)
}
