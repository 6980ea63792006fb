//! Large numbers in cardinality restrictions, on object and on data properties.

use std::time::{Duration, Instant};

use glaux::{Ontology, Reasoner};

const GOAL: Duration = Duration::from_secs(1);

/// What is measured, the restrictions on one individual, and whether they can be met.
const CASES: [(&str, &str, bool); 10] = [
    (
        "`r min 2000`, `r max 1000 A`, `r max 999 not A`",
        "ObjectMinCardinality(2000 :r) ObjectMaxCardinality(1000 :r :A) ObjectMaxCardinality(999 :r ObjectComplementOf(:A))",
        false,
    ),
    (
        "`r min 1000 B`, `r min 1000 C`, `r max 1500`",
        "ObjectMinCardinality(1000 :r :B) ObjectMinCardinality(1000 :r :C) ObjectMaxCardinality(1500 :r)",
        true,
    ),
    (
        "the same with `r max 499 (B and C)`",
        "ObjectMinCardinality(1000 :r :B) ObjectMinCardinality(1000 :r :C) ObjectMaxCardinality(1500 :r) ObjectMaxCardinality(499 :r ObjectIntersectionOf(:B :C))",
        false,
    ),
    (
        "`r min 1000`, `r max 999`",
        "ObjectMinCardinality(1000 :r) ObjectMaxCardinality(999 :r)",
        false,
    ),
    (
        "`s min 1000 A`, `r max 999 B`",
        "ObjectMinCardinality(1000 :s :A) ObjectMaxCardinality(999 :r :B)",
        false,
    ),
    (
        "`r exactly 1000 A`",
        "ObjectExactCardinality(1000 :r :A) :B",
        true,
    ),
    (
        "`s exactly 1000 A`, `r exactly 1000 B`",
        "ObjectExactCardinality(1000 :s :A) ObjectExactCardinality(1000 :r :B)",
        true,
    ),
    (
        "`p min 1000 short`, `p max 999 integer`",
        "DataMinCardinality(1000 :p xsd:short) DataMaxCardinality(999 :p xsd:integer)",
        false,
    ),
    (
        "`p exactly 1000 short`, `p exactly 256 byte`",
        "DataExactCardinality(1000 :p xsd:short) DataExactCardinality(256 :p xsd:byte)",
        true,
    ),
    (
        "`p exactly 1000 short`, `p max 743 not byte`",
        "DataExactCardinality(1000 :p xsd:short) DataMaxCardinality(743 :p DataComplementOf(xsd:byte))",
        false,
    ),
];

/// Prints the table, and says whether every goal was met.
pub fn run(_: &[String]) -> bool {
    println!(
        "| Restrictions (`s` is below `r`, and `A` below `B`) | Satisfiable | Time |\n|---|---|---|"
    );
    let met = CASES.map(|(title, restrictions, expected)| {
        let start = Instant::now();
        let document = format!(
            "Prefix(:=<urn:b:>) Ontology(SubClassOf(:A :B) SubObjectPropertyOf(:s :r)
             ClassAssertion(ObjectIntersectionOf({restrictions}) :x))"
        );
        let reasoner = Reasoner::new(&Ontology::parse(document).unwrap()).unwrap();
        assert_eq!(reasoner.is_consistent().unwrap(), expected, "{title}");
        let time = start.elapsed();
        let mark = if time < GOAL { "" } else { ": **missed**" };
        println!("| {title} | {expected} | {time:.1?}{mark} |");
        time < GOAL
    });
    println!("\nGoal: each under {GOAL:?}.");
    !met.contains(&false)
}
