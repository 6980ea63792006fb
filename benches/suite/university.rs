//! Consistency and realisation of a generated university ABox, at two sizes.
//!
//! It has data values, a key that merges some students with their second records, and types that
//! follow only by cases. Whole processes are timed, loading and writing included.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use crate::process::{alternate, glaux, mean_user_seconds, medians};

const SIZES: [usize; 2] = [100_000, 1_000_000];
/// For ten times the input. What is beyond 10 allows for the larger one not fitting the caches.
const MAX_RATIO: f64 = 13.0;
const MAX_MEGABYTES: f64 = 2048.0;

const TBOX: &str = r#"
SubClassOf(:Student :Person) SubClassOf(:Professor :Person) DisjointClasses(:Person :Course :Organization)
SubClassOf(:Department :Organization) SubClassOf(:University :Organization) SubClassOf(:Seminar :Course)
DisjointUnion(:Student :Undergraduate :Graduate) DisjointUnion(:Professor :Tenured :Untenured)
SubClassOf(:Undergraduate ObjectAllValuesFrom(:takes ObjectComplementOf(:Seminar)))
SubClassOf(:Graduate ObjectSomeValuesFrom(:advisor :Professor))
SubClassOf(:Tenured ObjectSomeValuesFrom(:sitsOn :Senate)) SubClassOf(:Senate :Committee)
SubClassOf(:Untenured ObjectSomeValuesFrom(:sitsOn :Panel)) SubClassOf(:Panel :Committee)
EquivalentClasses(:CommitteeMember ObjectSomeValuesFrom(:sitsOn :Committee))
EquivalentClasses(:Chair ObjectIntersectionOf(:Professor ObjectSomeValuesFrom(:heads :Department)))
EquivalentClasses(:Academic ObjectSomeValuesFrom(:memberOf :University))
EquivalentClasses(:Advisor ObjectSomeValuesFrom(ObjectInverseOf(:advisor) :Student))
ObjectPropertyDomain(:takes :Student) ObjectPropertyRange(:takes :Course)
InverseObjectProperties(:teaches :taughtBy) FunctionalObjectProperty(:taughtBy) ObjectPropertyRange(:teaches :Course)
FunctionalObjectProperty(:advisor) SubObjectPropertyOf(:heads :memberOf)
TransitiveObjectProperty(:partOf) SubObjectPropertyOf(ObjectPropertyChain(:memberOf :partOf) :memberOf)
DataPropertyRange(:name xsd:string) DataPropertyDomain(:email :Person) HasKey(:Person () (:email))
FunctionalDataProperty(:age) DataPropertyRange(:age xsd:nonNegativeInteger)
SubClassOf(:Person DataSomeValuesFrom(:age rdfs:Literal))
EquivalentClasses(:Senior DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive "60"^^xsd:integer)))
"#;

/// The assertions about department `d`: 10 professors, 20 courses and 100 students.
fn department(d: usize, rng: &mut fastrand::Rng) -> Vec<String> {
    let university = d / 20;
    let mut facts = vec![
        format!("ClassAssertion(:Department :d{d})"),
        format!("ClassAssertion(:University :u{university})"),
        format!("ObjectPropertyAssertion(:partOf :d{d} :u{university})"),
        format!("ObjectPropertyAssertion(:heads :d{d}p0 :d{d})"),
    ];
    let mut person = |id: &str, age: u32| {
        facts.extend([
            format!("ObjectPropertyAssertion(:memberOf :{id} :d{d})"),
            format!("DataPropertyAssertion(:name :{id} \"Name of {id}\")"),
            format!("DataPropertyAssertion(:email :{id} \"{id}@example.org\")"),
            format!("DataPropertyAssertion(:age :{id} \"{age}\"^^xsd:integer)"),
        ]);
    };
    (0..10).for_each(|p| person(&format!("d{d}p{p}"), 65 - 3 * p));
    (0..100).for_each(|s| person(&format!("d{d}s{s}"), rng.u32(18..40)));
    let mut link = |property: &str, from: &str, to: String| {
        facts.push(format!(
            "ObjectPropertyAssertion(:{property} :d{d}{from} :d{d}{to})"
        ))
    };
    (0..20).for_each(|c| link("teaches", &format!("p{}", c / 2), format!("c{c}")));
    for s in 0..100 {
        let student = format!("s{s}");
        (0..3).for_each(|_| link("takes", &student, format!("c{}", rng.u32(1..20))));
        if s % 5 == 0 {
            link("advisor", &student, format!("p{}", rng.u32(..10)));
        }
    }
    facts.extend((0..10).map(|p| format!("ClassAssertion(:Professor :d{d}p{p})")));
    facts.extend((0..2).map(|c| format!("ClassAssertion(:Seminar :d{d}c{c})")));
    for s in (0..100).step_by(20) {
        facts.extend([
            format!("DataPropertyAssertion(:email :d{d}s{s}again \"d{d}s{s}@example.org\")"),
            format!("ObjectPropertyAssertion(:takes :d{d}s{s}again :d{d}c0)"),
        ]);
    }
    facts
}

fn generate(path: &Path, assertions: usize) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, "Prefix(:=<urn:b:>)\nOntology({TBOX}")?;
    let mut rng = fastrand::Rng::with_seed(0);
    for fact in (0..).flat_map(|d| department(d, &mut rng)).take(assertions) {
        writeln!(out, "{fact}")?;
    }
    writeln!(out, ")")?;
    out.flush()
}

/// Looks in a realisation for what follows by a facet, by the chain, by cases and by the key.
fn check(path: &Path) {
    let mut missing = vec![
        "ClassAssertion(:Senior :d7p0)",
        "ClassAssertion(:Academic :d7p0)",
        "ClassAssertion(:Graduate :d7s20)",
        "SameIndividual(:d7s20 :d7s20again)",
    ];
    for line in BufReader::new(File::open(path).unwrap()).lines() {
        let line = line.unwrap();
        assert_ne!(line, "ClassAssertion(:Senior :d7p9)");
        missing.retain(|&expected| expected != line);
    }
    assert!(missing.is_empty(), "{missing:?}");
}

/// Prints the table, and says whether every goal was met.
pub fn run(_: &[String]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, size: usize| folder.path().join(format!("{name}-{size}.ofn"));
    SIZES
        .iter()
        .for_each(|&size| generate(&file("in", size), size).unwrap());
    println!(
        "| Command | {} assertions | {} assertions | Ratio of wall times | Ratio of user times |",
        SIZES[0], SIZES[1]
    );
    println!("|---|---|---|---|---|");
    let met = ["consistent", "realize"].map(|name| {
        let mut commands = SIZES.map(|size| {
            let mut command = glaux([name]);
            command.arg(file("in", size));
            if name == "realize" {
                command.arg("-o").arg(file("out", size));
            }
            command
        });
        let runs = alternate(&mut commands, 5);
        let [small, large] = [0, 1].map(|size| medians(runs[size].as_ref().unwrap()));
        let user = [0, 1].map(|size| mean_user_seconds(runs[size].as_ref().unwrap()));
        let (wall_ratio, ratio) = (large[0] / small[0], user[1] / user[0]);
        let is_met = ratio <= MAX_RATIO && large[1] <= MAX_MEGABYTES;
        let [small, large] =
            [small, large].map(|[seconds, megabytes]| format!("{seconds:.2} s, {megabytes:.0} MB"));
        let mark = if is_met { "" } else { ": **missed**" };
        println!("| `{name}` | {small} | {large} | {wall_ratio:.1} | {ratio:.1}{mark} |");
        is_met
    });
    println!("\nGoal: a ratio of user times of at most {MAX_RATIO}, within {MAX_MEGABYTES} MB.");
    SIZES.iter().for_each(|&size| check(&file("out", size)));
    !met.contains(&false)
}
