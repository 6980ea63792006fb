//! A reasoner that is kept answers as one that rebuilds for each question, which is what it does
//! under `verify`. So the oracle's models are checked too.

use std::fmt::Write;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::owl::Kind;
use crate::testing::{Features, functional_syntax, random_kb, seam_kb};
use crate::{Engine, Error, Ontology, Options, Reasoner};

/// Writes random expressions over the names of an ontology.
struct Asker {
    random: Rng,
    classes: Vec<String>,
    roles: Vec<String>,
    individuals: Vec<String>,
    /// Only `some`, `and` and `or`, for which the bounds on subclasses do most of the work.
    is_positive: bool,
}

impl Asker {
    fn new(seed: u64, reasoner: &Reasoner) -> Self {
        let names = |kind| {
            let all = reasoner.translation.names.entities();
            let own = all.filter(|it| it.0 == kind && !it.1.contains("#top"));
            Vec::from_iter(own.map(|it| format!("<{}>", it.1)))
        };
        Self {
            random: Rng::with_seed(seed),
            classes: names(Kind::Class),
            roles: names(Kind::ObjectProperty),
            individuals: names(Kind::NamedIndividual),
            is_positive: false,
        }
    }

    fn class(&mut self) -> String {
        // The first two are built in.
        let first = if self.random.u8(..8) == 0 { 0 } else { 2 };
        self.classes[self.random.usize(first..self.classes.len())].clone()
    }

    fn property(&mut self) -> String {
        let first = usize::from(self.roles.len() > 1 && self.random.u8(..16) > 0);
        self.roles[self.random.usize(first..self.roles.len())].clone()
    }

    fn role(&mut self) -> String {
        let inverse = if self.random.u8(..4) == 0 {
            "inverse "
        } else {
            ""
        };
        format!("{inverse}{}", self.property())
    }

    fn individual(&mut self) -> Option<String> {
        self.random.choice(&self.individuals).cloned()
    }

    fn expression(&mut self, depth: u8) -> String {
        if depth == 0 {
            return self.class();
        }
        let [a, b] = [depth - 1, self.random.u8(..depth)].map(|it| self.expression(it));
        let (r, n) = (self.role(), self.random.u8(1..3));
        let kinds = if self.is_positive { 6 } else { 14 };
        match (self.random.u8(..kinds), self.individual()) {
            (0 | 1, _) => format!("({a} and {b})"),
            (2, _) => format!("({a} or {b})"),
            (6 | 7, _) => format!("(not {a})"),
            (8 | 9, _) => format!("({r} only {a})"),
            (10, _) => format!("({r} min {} {a})", n + 1),
            (11, _) => format!("({r} max {n} {a})"),
            (12, Some(one)) => format!("({r} value {one})"),
            (13, Some(one)) => format!("({a} or {{{one}}})"),
            _ => format!("({r} some {a})"),
        }
    }

    fn any_expression(&mut self) -> String {
        self.is_positive = self.random.bool();
        let depth = [0, 1, 1, 1, 2, 2, 3][self.random.usize(..7)];
        self.expression(depth)
    }

    fn axiom(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.any_expression());
        let [r, s, t] = [(); 3].map(|()| self.property());
        match (self.random.u8(..16), self.individual(), self.individual()) {
            (0, ..) => format!("{a} EquivalentTo {b}"),
            (1, ..) => format!("{a} DisjointWith {b}"),
            (2, ..) => format!("{r} SubPropertyOf {s}"),
            (3, ..) => format!("{r} o {s} SubPropertyOf {t}"),
            (4, ..) => format!("Functional: {r}"),
            (5, ..) => format!("Reflexive: {r}"),
            (6 | 7, Some(x), _) => format!("{x} Type {a}"),
            (8, Some(x), Some(y)) => format!("{x} {r} {y}"),
            (9, Some(x), Some(y)) => format!("{x} SameAs {y}"),
            (10, Some(x), Some(y)) => format!("{x} DifferentFrom {y}"),
            _ => format!("{a} SubClassOf {b}"),
        }
    }
}

/// A sparse ontology like those of the life sciences: mostly Horn, with sole parents, chains and inverses.
fn anatomy(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut text = String::from("Prefix(:=<urn:a:>) Ontology(Declaration(ObjectProperty(:r3))\n");
    for role_axiom in [
        "TransitiveObjectProperty(:r0)",
        "InverseObjectProperties(:r0 :r1)",
        "SubObjectPropertyOf(:r2 :r0)",
        "SubObjectPropertyOf(ObjectPropertyChain(:r1 :r0) :r3)",
        "ObjectPropertyRange(:r2 :C1)",
        "ObjectPropertyDomain(:r1 :C2)",
        "InverseFunctionalObjectProperty(:r2)",
        "SubClassOf(:C3 ObjectHasSelf(:r2))",
    ] {
        if random.u8(..5) < 2 {
            text += role_axiom;
        }
    }
    for own in 1..14 {
        writeln!(text, "Declaration(Class(:C{own}))").unwrap();
        for _ in 0..random.u8(..3) {
            let (above, other, r) = (random.u8(..own), random.u8(..14), random.u8(..3));
            let some = format!("ObjectSomeValuesFrom(:r{r} :C{other})");
            let only = format!("ObjectAllValuesFrom(:r{r} :C{other})");
            match random.u8(..24) {
                0..9 => writeln!(text, "SubClassOf(:C{own} :C{above})"),
                9..18 => writeln!(text, "SubClassOf(:C{own} {some})"),
                18 | 19 => writeln!(
                    text,
                    "EquivalentClasses(:C{own} ObjectIntersectionOf(:C{above} {some}))"
                ),
                20 => writeln!(text, "SubClassOf(:C{own} {only})"),
                21 => writeln!(
                    text,
                    "EquivalentClasses(:C{own} ObjectIntersectionOf(:C{above} {only}))"
                ),
                22 => writeln!(text, "SubClassOf(:C{own} ObjectUnionOf(:C{above} {some}))"),
                _ => writeln!(text, "ClassAssertion(:C{own} :i{r})"),
            }
            .unwrap();
        }
    }
    text + ")"
}

/// Compares the answers to some questions, and gives how many of them the kept session gave.
fn compare(seed: u64, text: &str, options: &Options) -> Result<u64, Error> {
    // A few cases with counting take very long, and are passed over.
    let options = (options.clone()).deadline(Instant::now() + Duration::from_secs(1));
    let ontology = Ontology::parse_with(text, &options)?;
    let oracle = Reasoner::with_options(&ontology, &options.clone().verify(true))?;
    let engine = [Engine::Auto, Engine::Tableau][usize::from(seed.is_multiple_of(8))];
    let kept = Reasoner::with_options(&ontology, &options.engine(engine))?;
    if kept.is_consistent()? && seed.is_multiple_of(2) {
        kept.classify_object_properties()?;
        kept.property_assertions()?;
    }
    macro_rules! agree {
        ($method:ident($argument:expr), $asked:expr) => {
            match (kept.$method($argument), oracle.$method($argument)) {
                (Err(stop @ Error::Interrupted { .. }), _)
                | (_, Err(stop @ Error::Interrupted { .. })) => return Err(stop),
                (found, expected) => assert_eq!(
                    found.map_err(|it| it.to_string()),
                    expected.map_err(|it| it.to_string()),
                    "seed {seed}: {} {}\n{text}",
                    stringify!($method),
                    $asked
                ),
            }
        };
    }
    let mut asker = Asker::new(seed, &kept);
    for round in 0..6 {
        let asked = [(); 2].map(|()| asker.axiom());
        let axioms = asked
            .iter()
            .flat_map(|it| ontology.parse_axioms(it).expect(it));
        let axioms = Vec::from_iter(axioms);
        agree!(entails(&axioms), asked.join("; "));
        let asked = asker.any_expression();
        let expression = ontology.parse_class_expression(&asked).expect(&asked);
        agree!(query(&expression), asked);
        match round {
            0 => agree!(instances(&expression), asked),
            1 => agree!(disjoint_classes(&expression), asked),
            2 => {
                let property = asker.property();
                agree!(ranges(property.trim_matches(['<', '>'])), property);
            }
            _ => {}
        }
    }
    let counters = kept.stats().into_iter();
    Ok(
        (counters.filter(|it| it.0 == "questions on the kept session"))
            .map(|it| it.1)
            .sum(),
    )
}

fn check(seeds: std::ops::Range<u64>, text: impl Fn(u64) -> String) {
    let (options, mut kept) = (Options::default().threads(2), 0);
    for seed in seeds.clone() {
        let text = text(seed);
        match options.install(|| compare(seed, &text, &options)).flatten() {
            Ok(count) => kept += count,
            Err(Error::Interrupted { .. } | Error::Unsupported(_)) => {}
            Err(error) => panic!("seed {seed}: {error}\n{text}"),
        }
    }
    println!("{kept} questions on kept sessions");
    assert!(
        kept > 3 * (seeds.end - seeds.start),
        "only {kept} questions"
    );
}

fn sroiq(seed: u64) -> String {
    let features = match seed % 5 {
        0 => Features::crowded(seed),
        _ => Features::sroiq(seed),
    };
    functional_syntax(&random_kb(seed, features))
}

fn seams(seed: u64) -> String {
    functional_syntax(&seam_kb(seed))
}

#[test]
fn the_kept_session_agrees_with_a_rebuild_on_sroiq() {
    check(0..80, sroiq);
}

#[test]
fn the_kept_session_agrees_with_a_rebuild_at_the_seams_of_blocking() {
    check(0..40, seams);
}

#[test]
fn the_kept_session_agrees_with_a_rebuild_on_sparse_ontologies() {
    check(0..200, anatomy);
}

#[test]
#[ignore = "takes minutes"]
fn the_kept_session_agrees_with_a_rebuild_at_length() {
    check(1_000..9_000, anatomy);
    check(1_000..4_000, seams);
    check(1_000..5_000, sroiq);
}

#[test]
fn a_successor_by_a_property_that_only_loops_needs_a_rebuild() {
    let ontology = Ontology::parse(
        "Prefix(:=<urn:a:>) Ontology(
         SubClassOf(:Neuron ObjectHasSelf(:neuron))
         SubClassOf(:Neuron ObjectSomeValuesFrom(:partOf :Nerve))
         SubObjectPropertyOf(:partOf :near)
         SubObjectPropertyOf(ObjectPropertyChain(:neuron :partOf) :near)
         SubClassOf(:Probe ObjectAllValuesFrom(:near :Seen)))",
    )
    .unwrap();
    let reasoner = Reasoner::new(&ontology).unwrap();
    reasoner.classify().unwrap();
    let claim = "Probe and neuron some (partOf some Nerve) SubClassOf near some Seen";
    let answer = reasoner.entails(&ontology.parse_axioms(claim).unwrap());
    assert!(answer.unwrap().holds());
}
