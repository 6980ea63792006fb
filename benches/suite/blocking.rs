//! Optimised against pairwise blocking, on the tableau alone, on generated knowledge bases of the
//! two kinds that Horrocks and Sattler 2001 measured.

use std::fmt::Write;
use std::time::Instant;

use fastrand::Rng;
use glaux::{Blocking, Engine, Ontology, Options, Reasoner};

/// On the largest geography.
const GOAL: f64 = 100.0;

/// A continent of regions of countries. Every part names its whole and every whole its parts, and
/// the continent lists all its countries too, so that each class leads to every other.
fn geography(regions: usize, countries: usize) -> String {
    let mut axioms = String::from(
        "InverseObjectProperties(:partOf :hasPart) TransitiveObjectProperty(:partOf)
        DisjointClasses(:Continent :Region :Country) SubClassOf(:Europe :Continent)
        EquivalentClasses(:European ObjectSomeValuesFrom(:partOf :Europe))\n",
    );
    let mut some = |sub: &str, property: &str, filler: &str| {
        writeln!(
            axioms,
            "SubClassOf(:{sub} ObjectSomeValuesFrom(:{property} :{filler}))"
        )
        .unwrap();
    };
    let mut kinds = String::new();
    for region in (0..regions).map(|region| format!("Region{region}")) {
        some(&region, "partOf", "Europe");
        writeln!(kinds, "SubClassOf(:{region} :Region)").unwrap();
        for country in (0..countries).map(|country| format!("{region}Country{country}")) {
            some(&country, "partOf", &region);
            some(&region, "hasPart", &country);
            some("Europe", "hasPart", &country);
            writeln!(kinds, "SubClassOf(:{country} :Country)").unwrap();
        }
    }
    axioms + &kinds
}

/// A class diagram in the encoding of Berardi, Calvanese and De Giacomo 2001. An association is a
/// class with a functional property for each end, and a multiplicity counts along its inverse.
/// Some classes have a disjoint and complete pair of subclasses.
fn class_diagram(classes: usize, associations: usize) -> String {
    let (mut rng, mut axioms) = (Rng::with_seed(1), String::new());
    for class in (0..classes).step_by(3) {
        writeln!(
            axioms,
            "DisjointUnion(:Class{class} :Class{class}a :Class{class}b)"
        )
        .unwrap();
    }
    for number in 0..associations {
        let association = format!(":Association{number}");
        // The first ends go round the classes, which keeps the diagram connected and cyclic.
        let ends = [number % classes, (number + 1 + number / classes) % classes];
        for (end, class) in ends.into_iter().enumerate() {
            let property = format!(":end{number}_{end}");
            let counted = format!("ObjectInverseOf({property}) {association}");
            let multiplicity = match rng.u8(..4) {
                0 => format!("ObjectExactCardinality(1 {counted})"),
                1 => format!("ObjectMaxCardinality(1 {counted})"),
                2 => format!("ObjectMinCardinality(1 {counted})"),
                _ => format!(
                    "ObjectIntersectionOf(ObjectMinCardinality(1 {counted}) ObjectMaxCardinality(3 {counted}))"
                ),
            };
            writeln!(
                axioms,
                "FunctionalObjectProperty({property}) SubClassOf(:Class{class} {multiplicity})
                SubClassOf({association} ObjectSomeValuesFrom({property} :Class{class}))"
            )
            .unwrap();
        }
    }
    axioms
}

struct Figures {
    milliseconds: f64,
    depth: u64,
    size: u64,
    taxonomy: String,
}

/// The best of five classifications on one thread; one that takes a second is not repeated.
fn classify(ontology: &Ontology, blocking: Blocking) -> Figures {
    let options = Options::default()
        .threads(1)
        .engine(Engine::Tableau)
        .blocking(blocking);
    let once = |()| {
        let reasoner = Reasoner::with_options(ontology, &options).unwrap();
        let start = Instant::now();
        let taxonomy = reasoner.classify().unwrap();
        let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
        let counter = |name: &str| reasoner.stats().iter().find(|it| it.0 == name).unwrap().1;
        Figures {
            milliseconds,
            depth: counter("tree depth"),
            size: counter("tree size"),
            taxonomy: format!("{taxonomy:?}"),
        }
    };
    std::iter::successors(Some(once(())), |last| {
        (last.milliseconds < 1000.0).then(|| once(()))
    })
    .take(5)
    .min_by(|one, other| one.milliseconds.total_cmp(&other.milliseconds))
    .unwrap()
}

/// Prints a row, and gives the ratio of the times.
fn compare(name: &str, axioms: &str) -> f64 {
    let ontology = Ontology::parse(format!("Prefix(:=<urn:b:>) Ontology({axioms})")).unwrap();
    let [optimised, pairwise] =
        [Blocking::Optimised, Blocking::Pairwise].map(|it| classify(&ontology, it));
    assert_eq!(optimised.taxonomy, pairwise.taxonomy);
    let cells = |it: &Figures| format!("{:.1} | {} | {}", it.milliseconds, it.depth, it.size);
    let ratio = pairwise.milliseconds / optimised.milliseconds;
    println!(
        "| {name} | {} | {} | {ratio:.0} |",
        cells(&optimised),
        cells(&pairwise)
    );
    ratio
}

pub fn run(_: &[String]) -> bool {
    println!(
        "| Knowledge base | Optimised: ms | depth | size | Pairwise: ms | depth | size | Time ratio |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let mut ratio = 0.0;
    for (regions, countries) in [(2, 1), (3, 1), (2, 2), (3, 2)] {
        let name = format!("geography, {regions} regions of {countries} countries");
        ratio = compare(&name, &geography(regions, countries));
    }
    for (classes, associations) in [(4, 5), (6, 8)] {
        let name = format!("UML, {classes} classes and {associations} associations");
        compare(&name, &class_diagram(classes, associations));
    }
    ratio >= GOAL
}
