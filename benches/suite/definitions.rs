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

/// The number of the filler above each filler. The defined classes must come to lie in the same way.
type Shape = fn(usize) -> usize;

/// Only where the depth is fixed are there ten times the subsumptions; in the tree there are 16 times.
const SHAPES: [(&str, Shape, bool); 2] = [
    (
        "in groups of ten",
        |n| {
            if n % 10 == 1 {
                0
            } else {
                (n - 1) / 10 * 10 + 1
            }
        },
        true,
    ),
    ("in a binary tree", |n| n / 2, false),
];

fn document(restriction: &str, parent: Shape, size: usize) -> Ontology {
    let axioms = (1..=size).map(|n| {
        let restriction = restriction.replace('X', &format!(":F{n}"));
        format!(
            "SubClassOf(:F{n} :F{}) EquivalentClasses(:D{n} ObjectIntersectionOf(:A {restriction}))",
            parent(n)
        )
    });
    let axioms = String::from_iter(axioms);
    let text = format!("Prefix(:=<urn:b:>) Ontology(TransitiveObjectProperty(:t) {axioms})");
    Ontology::parse(text).unwrap()
}

fn classify(ontology: &Ontology, parent: Shape, size: usize) -> f64 {
    let start = Instant::now();
    let reasoner = Reasoner::new(ontology).unwrap();
    let hierarchy = reasoner.classify().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let last = hierarchy.group(&format!("urn:b:D{size}")).unwrap();
    let parents = Vec::from_iter(last.parents().flat_map(|it| it.members()));
    assert_eq!(parents, [format!("urn:b:D{}", parent(size))]);
    seconds
}

/// Prints the table, and says whether every goal was met.
pub fn run(_: &[String]) -> bool {
    let [small, large] = SIZES;
    println!("| Definitions by | Fillers | {small} | {large} | Ratio |\n|---|---|---|---|---|");
    let mut is_met = true;
    for (shape, parent, has_goal) in SHAPES {
        for (title, restriction) in CASES {
            let inputs = SIZES.map(|size| (document(restriction, parent, size), size));
            let round = |()| inputs.each_ref().map(|it| classify(&it.0, parent, it.1));
            let rounds = [(); ROUNDS].map(round);
            let [small, large] = [0, 1].map(|at| 1e3 * median(rounds.iter().map(|it| it[at])));
            let ratio = large / small;
            println!("| {title} | {shape} | {small:.1} ms | {large:.1} ms | {ratio:.1} |");
            is_met &= ratio <= GOAL || !has_goal;
        }
    }
    println!("\nGoal: at most {GOAL} times as long, {}.", SHAPES[0].0);
    is_met
}
