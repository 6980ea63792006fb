//! Closures and unions at scale. The first row needs a large ontology, such as GALEN:
//! `cargo bench -- extensions galen.owl`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use glaux::{Ontology, Reasoner};
use horned_owl::model::{ArcStr, ClassExpression, Component, ObjectPropertyExpression};

use crate::process::{alternate, glaux, mean_user_seconds};

/// The least time of a few runs.
fn time(runs: usize, mut work: impl FnMut()) -> Duration {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..runs).map(once).min().unwrap()
}

fn document(axioms: &str) -> String {
    format!("Prefix(:=<urn:b:>)\nPrefix(glaux:=<urn:glaux:vocab#>)\nOntology(\n{axioms})\n")
}

fn reasoner(axioms: &str) -> Reasoner {
    Reasoner::new(&Ontology::parse(document(axioms)).unwrap()).unwrap()
}

const NEXT_PLUS: &str = "Declaration(ObjectProperty(:next)) Declaration(ObjectProperty(:nextPlus))
    AnnotationAssertion(glaux:transitiveClosureOf :nextPlus :next)\n";

/// Prints the table, and says whether every goal was met.
pub fn run(arguments: &[String]) -> bool {
    println!("| Input | Measured | Goal |\n|---|---|---|");
    let mut all_met = true;
    let mut row = |input: &str, measured: String, goal: &str, is_met: bool| {
        println!(
            "| {input} | {measured} | {goal}{} |",
            if is_met { "" } else { ": **missed**" }
        );
        all_met &= is_met;
    };
    let mut ratio = |input: &str, [small, large]: [Duration; 2], goal: f64| {
        let ratio = large.as_secs_f64() / small.as_secs_f64();
        row(
            input,
            format!("{large:.1?} / {small:.1?} = {ratio:.2}"),
            &format!("at most {goal}"),
            ratio <= goal,
        );
    };
    if let Some(path) = arguments.first().map(Path::new) {
        ratio(
            "a closure and 50 classes added to the given ontology",
            with_and_without_closure(path),
            2.0,
        );
    }
    for (input, link) in [("steps", ":next"), ("closure links", ":nextPlus")] {
        ratio(
            &format!("a path of 100,000 {input}, against 10,000, in user time"),
            paths([10_000, 100_000], link),
            15.0,
        );
    }
    for (input, time, seconds) in [
        (
            "a 10-bit counter, with its goal 1,023 steps away",
            counter(10),
            2,
        ),
        (
            "a union of 6 members, each with a domain and a range",
            union(6),
            1,
        ),
        ("the same with 20 members", union(20), 2),
    ] {
        row(
            input,
            format!("{time:.1?}"),
            &format!("under {seconds} s"),
            time.as_secs() < seconds,
        );
    }
    all_met
}

/// Counts the fillers of each property's existential restrictions.
fn count_fillers(
    expression: &ClassExpression<ArcStr>,
    counts: &mut BTreeMap<String, BTreeMap<String, usize>>,
) {
    match expression {
        ClassExpression::ObjectIntersectionOf(parts) => {
            parts.iter().for_each(|part| count_fillers(part, counts))
        }
        ClassExpression::ObjectSomeValuesFrom { ope, bce } => {
            if let (
                ObjectPropertyExpression::ObjectProperty(property),
                ClassExpression::Class(filler),
            ) = (ope, &**bce)
            {
                *counts
                    .entry(property.0.to_string())
                    .or_default()
                    .entry(filler.0.to_string())
                    .or_default() += 1;
            }
            count_fillers(bce, counts);
        }
        _ => {}
    }
}

/// Classifies the ontology as it is, and with a closure over its most used property that has 50
/// fillers, and a class defined by that closure for each of the 50 commonest.
fn with_and_without_closure(path: &Path) -> [Duration; 2] {
    let mut counts = BTreeMap::new();
    for axiom in Ontology::load(path).unwrap().axioms() {
        match &axiom.component {
            Component::SubClassOf(axiom) => count_fillers(&axiom.sup, &mut counts),
            Component::EquivalentClasses(axiom) => axiom
                .0
                .iter()
                .for_each(|one| count_fillers(one, &mut counts)),
            _ => {}
        }
    }
    let candidates = counts
        .into_iter()
        .filter(|(_, fillers)| fillers.len() >= 50);
    let (step, fillers) = candidates
        .max_by_key(|(_, fillers)| fillers.values().sum::<usize>())
        .expect("a property with 50 fillers");
    let mut fillers = Vec::from_iter(fillers);
    fillers.sort_by_key(|&(_, count)| std::cmp::Reverse(count));

    let plain = format!(
        "Import(<file://{}>)\n",
        path.canonicalize().unwrap().display()
    );
    let mut extended =
        format!("{plain}AnnotationAssertion(glaux:transitiveClosureOf :plus <{step}>)\n");
    for (index, (filler, _)) in fillers.iter().take(50).enumerate() {
        writeln!(
            extended,
            "EquivalentClasses(:Reaches{index} ObjectSomeValuesFrom(:plus <{filler}>))"
        )
        .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    [plain, extended].map(|axioms| {
        let file = folder.path().join("root.ofn");
        std::fs::write(&file, document(&axioms)).unwrap();
        time(7, || {
            let reasoner = Reasoner::new(&Ontology::load(&file).unwrap()).unwrap();
            assert!(reasoner.classify().unwrap().groups().count() > 50);
        })
    })
}

/// A path whose every individual reaches the last.
fn path(links: usize, link: &str) -> String {
    let mut axioms = format!(
        "{NEXT_PLUS}ClassAssertion(:End :i{links})
        EquivalentClasses(:Ends ObjectSomeValuesFrom(:nextPlus :End))
        ObjectPropertyAssertion(:nextPlus :i0 :i{links})\n"
    );
    (0..links).for_each(|i| {
        writeln!(axioms, "ObjectPropertyAssertion({link} :i{i} :i{})", i + 1).unwrap()
    });
    document(&axioms)
}

/// The user time to realise a path of each length.
fn paths(lengths: [usize; 2], link: &str) -> [Duration; 2] {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, links: usize| folder.path().join(format!("{name}-{links}.ofn"));
    let mut commands = lengths.map(|links| {
        std::fs::write(file("in", links), path(links, link)).unwrap();
        let mut command = glaux(["realize", "-o"]);
        command.args([file("out", links), file("in", links)]);
        command
    });
    let runs = alternate(&mut commands, 21);
    [0, 1].map(|at| {
        let types = std::fs::read_to_string(file("out", lengths[at])).unwrap();
        let is_type = |line: &&str| line.starts_with("ClassAssertion(") && line.contains("Ends");
        assert_eq!(types.lines().filter(is_type).count(), lengths[at]);
        Duration::from_secs_f64(mean_user_seconds(runs[at].as_ref().unwrap()))
    })
}

/// Each step adds one. `Zero` must reach the highest count, and `Stuck` may not.
fn counter(bits: usize) -> Duration {
    let bit = |i: usize| format!(":B{i}");
    let not = |class: &str| format!("ObjectComplementOf({class})");
    let all = |parts: Vec<String>| format!("ObjectIntersectionOf(owl:Thing {})", parts.join(" "));
    let mut axioms = NEXT_PLUS.to_owned();
    for i in 0..bits {
        let carry = if i == 0 {
            "owl:Thing".to_owned()
        } else {
            all((0..i).map(bit).collect())
        };
        let (one, zero) = (bit(i), not(&bit(i)));
        for (carry, old, new) in [
            (&carry, &one, &zero),
            (&carry, &zero, &one),
            (&not(&carry), &one, &one),
            (&not(&carry), &zero, &zero),
        ] {
            writeln!(
                axioms,
                "SubClassOf(ObjectIntersectionOf({carry} {old}) ObjectAllValuesFrom(:next {new}))"
            )
            .unwrap();
        }
        writeln!(axioms, "SubClassOf(:Zero {zero})").unwrap();
    }
    let (highest, top_quarter) = (
        all((0..bits).map(bit).collect()),
        all(vec![bit(bits - 1), bit(bits - 2)]),
    );
    writeln!(
        axioms,
        "SubClassOf(:Zero ObjectSomeValuesFrom(:nextPlus {highest})) SubClassOf(:Stuck :Zero)
        SubClassOf(:Stuck ObjectAllValuesFrom(:nextPlus ObjectAllValuesFrom(:next {})))",
        not(&top_quarter)
    )
    .unwrap();
    time(3, || {
        assert!(
            reasoner(&axioms)
                .classify()
                .unwrap()
                .unsatisfiable()
                .eq(["urn:b:Stuck"])
        )
    })
}

/// A chain below a union. Only the last member is left to a pair that has no other's domain.
fn union(width: usize) -> Duration {
    let mut axioms = "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :u)
        SubClassOf(:Start ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s owl:Thing)))\n"
        .to_owned();
    for i in 1..=width {
        writeln!(
            axioms,
            "AnnotationAssertion(glaux:subPropertyOfUnionOf :u :t{i})
            ObjectPropertyDomain(:t{i} :D{i}) ObjectPropertyRange(:t{i} :R{i})
            EquivalentClasses(:Has{i} ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :R{i})))"
        )
        .unwrap();
    }
    (1..width).for_each(|i| writeln!(axioms, "DisjointClasses(:Start :D{i})").unwrap());
    time(3, || {
        assert!(
            reasoner(&axioms)
                .classify()
                .unwrap()
                .is_below("urn:b:Start", &format!("urn:b:Has{width}"))
        )
    })
}
