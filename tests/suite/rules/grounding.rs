//! Random rules against their grounding: one plain axiom for each binding of the variables.
//!
//! The data properties range over three numbers, so that data variables can be grounded too.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use fastrand::Rng;
use glaux::{Engine, Error, Options, Reasoner};

use super::{ask, atom, ontology, term, value};

const INDIVIDUALS: [&str; 3] = ["a", "b", "c"];
const NUMBERS: [&str; 4] = ["0", "1", "2", "3"];
/// `a` sees every individual, so that one assertion on it can speak of them all.
const FRAME: &str = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(ObjectProperty(:p))
    Declaration(ObjectProperty(:q)) Declaration(ObjectProperty(:t)) Declaration(DataProperty(:d)) Declaration(DataProperty(:e))
    ObjectPropertyAssertion(:sees :a :a) ObjectPropertyAssertion(:sees :a :b) ObjectPropertyAssertion(:sees :a :c)
    DataPropertyRange(:d DataOneOf(\"0\"^^xsd:integer \"1\"^^xsd:integer \"2\"^^xsd:integer))
    DataPropertyRange(:e DataOneOf(\"0\"^^xsd:integer \"1\"^^xsd:integer \"2\"^^xsd:integer))\n";

type Atom = (String, Vec<&'static str>);

struct Generator(Rng);

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn class(&mut self, depth: usize) -> String {
        let (simple, any, property) = (
            self.pick(&["p", "q"]),
            self.pick(&["p", "q", "t"]),
            self.pick(&["d", "e"]),
        );
        match self.0.usize(..if depth == 0 { 1 } else { 15 }) {
            0..=3 => format!(":{}", self.pick(&["A", "B", "C"])),
            4 => format!("ObjectComplementOf({})", self.class(depth - 1)),
            5 => format!(
                "ObjectUnionOf({} {})",
                self.class(depth - 1),
                self.class(depth - 1)
            ),
            6 => format!(
                "ObjectIntersectionOf({} {})",
                self.class(depth - 1),
                self.class(depth - 1)
            ),
            7 | 8 => format!("ObjectSomeValuesFrom(:{any} {})", self.class(depth - 1)),
            9 => format!("ObjectAllValuesFrom(:{any} {})", self.class(depth - 1)),
            10 => format!(
                "ObjectOneOf(:{} :{})",
                self.pick(&INDIVIDUALS),
                self.pick(&INDIVIDUALS)
            ),
            11 => format!(
                "ObjectMaxCardinality(1 :{simple} {})",
                self.class(depth - 1)
            ),
            12 => format!(
                "DataHasValue(:{property} {})",
                term(self.pick(&NUMBERS[..3]))
            ),
            13 => format!("DataSomeValuesFrom(:{property} {})", self.range()),
            _ => format!("DataMaxCardinality(1 :{property})"),
        }
    }

    fn range(&mut self) -> String {
        format!(
            "DatatypeRestriction(xsd:integer xsd:minInclusive {})",
            term(self.pick(&NUMBERS[..3]))
        )
    }

    fn axiom(&mut self, has_extensions: bool) -> String {
        let [a, b] = [(); 2].map(|()| self.pick(&INDIVIDUALS));
        let (role, property) = (self.pick(&["p", "q", "t"]), self.pick(&["d", "e"]));
        match self.0.usize(..16) {
            0..=2 => format!("ClassAssertion({} :{a})", self.class(2)),
            3..=6 => format!("ObjectPropertyAssertion(:{role} :{a} :{b})"),
            7 | 8 => value(property, a, self.0.i64(0..3)),
            9 => format!("SubClassOf({} {})", self.class(1), self.class(2)),
            10 => format!("EquivalentClasses({} {})", self.class(0), self.class(2)),
            11 => format!("ClassAssertion({} :{a})", self.class(0)),
            12 | 13 if has_extensions => self.pick(&[
                "AnnotationAssertion(glaux:transitiveClosureOf :t :p)",
                "AnnotationAssertion(glaux:subPropertyOfUnionOf :q :t) AnnotationAssertion(glaux:subPropertyOfUnionOf :q :p)",
            ]).into(),
            12 | 13 => self.pick(&[
                "TransitiveObjectProperty(:t) SubObjectPropertyOf(:p :t)",
                "SubObjectPropertyOf(ObjectPropertyChain(:p ObjectInverseOf(:q)) :t)",
                "SubObjectPropertyOf(ObjectPropertyChain(:t :q) :t)",
            ]).into(),
            _ => self.pick(&[
                "FunctionalObjectProperty(:p)", "InverseObjectProperties(:p :q)", "AsymmetricObjectProperty(:q)", "FunctionalDataProperty(:d)",
                "FunctionalDataProperty(:e)", "SubDataPropertyOf(:d :e)", "DisjointDataProperties(:d :e)", "HasKey(:A () (:e))",
                "DifferentIndividuals(:a :b)", "DisjointClasses(:A :B)", "ClassAssertion(:A _:someone) ObjectPropertyAssertion(:p :b _:someone)",
            ]).into(),
        }
    }

    fn object_atom(&mut self, terms: &[&'static str]) -> Atom {
        let [x, y] = [(); 2].map(|()| self.pick(terms));
        match self.0.usize(..10) {
            0..=2 => (self.pick(&["A", "B", "C"]).into(), vec![x]),
            3 => (format!("ObjectUnionOf({0} {0})", self.class(1)), vec![x]),
            4..=7 => (self.pick(&["p", "q", "t"]).into(), vec![x, y]),
            _ => (
                self.pick(&["same", "different", "different"]).into(),
                vec![x, y],
            ),
        }
    }

    fn rule(&mut self) -> [Vec<Atom>; 2] {
        let has_data = self.0.usize(..5) < 2;
        let terms = &["x", "x", "y", "y", "a", "z"][..6 - usize::from(has_data)];
        let mut body = Vec::from_iter((0..self.0.usize(1..=2)).map(|_| self.object_atom(terms)));
        let mut numbers = Vec::new();
        if has_data {
            body.truncate(self.0.usize(..2));
            body.push((self.pick(&["d", "e"]).into(), vec![self.pick(terms), "n"]));
            numbers.push("n");
            match self.0.usize(..6) {
                0 => body.push((self.pick(&["d", "e"]).into(), vec![self.pick(terms), "n"])),
                1 => body.extend([
                    ("e".into(), vec![self.pick(terms), "m"]),
                    ("lessThan".into(), vec!["n", "m"]),
                ]),
                2 => body.push((
                    self.pick(&["lessThan", "notEqual"]).into(),
                    vec!["n", self.pick(&NUMBERS)],
                )),
                3 | 4 => {
                    body.extend([
                        ("add".into(), vec!["m", "n", "1"]),
                        ("lessThan".into(), vec!["n", self.pick(&NUMBERS[2..])]),
                    ]);
                    numbers = vec!["m"];
                }
                _ => {}
            }
        }
        self.0.shuffle(&mut body);
        let mut bound = Vec::from_iter(
            body.iter()
                .flat_map(|it| &it.1)
                .copied()
                .filter(|it| terms.contains(it)),
        );
        bound.push("b");
        let head = match self.0.usize(..12) {
            0 => vec![],
            1 if has_data => vec![("lessThan".into(), vec![numbers[0], "2"])],
            2..=7 if has_data => vec![(
                self.pick(&["d", "e"]).into(),
                vec![self.pick(&bound), numbers[0]],
            )],
            8 => vec![self.object_atom(&bound), self.object_atom(&bound)],
            _ => vec![self.object_atom(&bound)],
        };
        [body, head]
    }
}

/// A class that `a` is in exactly if the atom holds, under the binding.
fn as_class((predicate, terms): &Atom, binding: &[(&str, &str)]) -> String {
    let bound = |term| {
        binding
            .iter()
            .find(|it| it.0 == term)
            .map_or(term, |it| it.1)
    };
    let terms = Vec::from_iter(terms.iter().map(|&it| bound(it)));
    let number = |index: usize| terms[index].parse::<i64>().unwrap();
    let truth = |holds| if holds { "owl:Thing" } else { "owl:Nothing" }.to_owned();
    let class = match &predicate[..] {
        "lessThan" => return truth(number(0) < number(1)),
        "notEqual" => return truth(number(0) != number(1)),
        "add" => return truth(number(0) == number(1) + number(2)),
        "same" => format!("ObjectOneOf(:{})", terms[1]),
        "different" => format!("ObjectComplementOf(ObjectOneOf(:{}))", terms[1]),
        "p" | "q" | "t" => format!("ObjectHasValue(:{predicate} :{})", terms[1]),
        "d" | "e" => format!("DataHasValue(:{predicate} {})", term(terms[1])),
        "A" | "B" | "C" => format!(":{predicate}"),
        _ => predicate.clone(),
    };
    format!(
        "ObjectSomeValuesFrom(:sees ObjectIntersectionOf(ObjectOneOf(:{}) {class}))",
        terms[0]
    )
}

fn grounded([body, head]: &[Vec<Atom>; 2]) -> String {
    let mut bindings = vec![Vec::new()];
    for variable in ["x", "y", "z", "n", "m"]
        .into_iter()
        .filter(|it| body.iter().any(|atom| atom.1.contains(it)))
    {
        let domain = if variable < "x" {
            &NUMBERS[..]
        } else {
            &INDIVIDUALS
        };
        let extended = |old: &Vec<_>| {
            Vec::from_iter(
                domain
                    .iter()
                    .map(|&it| [&old[..], &[(variable, it)]].concat()),
            )
        };
        bindings = bindings.iter().flat_map(extended).collect();
    }
    let all = |atoms: &[Atom], binding: &[_]| {
        format!(
            "ObjectIntersectionOf(owl:Thing {})",
            Vec::from_iter(atoms.iter().map(|it| as_class(it, binding))).join(" ")
        )
    };
    let instance = |binding: &Vec<_>| {
        let head = if head.is_empty() {
            "owl:Nothing".to_owned()
        } else {
            all(head, binding)
        };
        format!(
            "ClassAssertion(ObjectUnionOf(ObjectComplementOf({}) {head}) :a)\n",
            all(body, binding)
        )
    };
    bindings.iter().map(instance).collect()
}

fn written(rule: &[Vec<Atom>; 2]) -> String {
    let [body, head] = rule
        .each_ref()
        .map(|atoms| String::from_iter(atoms.iter().map(|it| atom(&it.0, &it.1))));
    format!("DLSafeRule(Body({body}) Head({head}))\n")
}

/// What each service says, as lines. The deadline only keeps a hard seed from stalling the test.
fn answers(axioms: &str, questions: &str, options: Options) -> Result<BTreeSet<String>, Error> {
    let options = options.deadline(Instant::now() + Duration::from_secs(2));
    let reasoner = Reasoner::with_options(&ontology(axioms), &options)?;
    assert_eq!(reasoner.warnings(), [], "{axioms}");
    if !reasoner.is_consistent()? {
        return Ok(BTreeSet::new());
    }
    let (classes, types, assertions) = (
        reasoner.classify()?,
        reasoner.realize()?,
        reasoner.property_assertions()?,
    );
    let iri = |name| format!("http://t/{name}");
    let mut lines = BTreeSet::from([format!("{:?}", ask(&reasoner, questions)?)]);
    for (sub, sup) in ["A", "B", "C"]
        .into_iter()
        .flat_map(|sub| ["A", "B", "C"].map(|sup| (sub, sup)))
    {
        lines.extend(
            classes
                .is_below(&iri(sub), &iri(sup))
                .then(|| format!("{sub} < {sup}")),
        );
    }
    for one in INDIVIDUALS.map(iri) {
        lines.extend(
            types
                .types(&one)
                .iter()
                .flat_map(|it| it.members())
                .map(|it| format!("{one} : {it}")),
        );
        lines.extend(types.same_as(&one).iter().map(|it| format!("{one} = {it}")));
        lines.extend(
            assertions
                .objects(&one)
                .iter()
                .map(|it| format!("{one} {it:?}")),
        );
        lines.extend(
            assertions
                .values(&one)
                .iter()
                .map(|it| format!("{one} {} {}", it.0, it.1.literal())),
        );
    }
    Ok(lines)
}

fn compare(seeds: std::ops::Range<u64>) {
    let (mut compared, mut telling) = (0, 0);
    for seed in seeds.clone() {
        let mut random = Generator(Rng::with_seed(seed));
        let mut axioms = FRAME.to_owned();
        axioms.extend((0..random.0.usize(4..11)).map(|_| random.axiom(seed % 5 == 4) + "\n"));
        let rules = Vec::from_iter((0..random.0.usize(1..4)).map(|_| random.rule()));
        let question = |_| {
            format!(
                "ClassAssertion({} :{}) SubClassOf({} {})",
                random.class(2),
                random.pick(&INDIVIDUALS),
                random.class(2),
                random.class(1)
            )
        };
        let questions = String::from_iter((0..3).map(question));
        let [with_rules, with_axioms] = [written, grounded]
            .map(|write| axioms.clone() + &String::from_iter(rules.iter().map(write)));
        let found = answers(
            &with_rules,
            &questions,
            Options::default().verify(seed % 2 == 0),
        );
        match (found, answers(&with_axioms, &questions, Options::default())) {
            (Ok(found), Ok(expected)) => {
                let difference = Vec::from_iter(
                    found
                        .symmetric_difference(&expected)
                        .map(|it| (it, found.contains(it))),
                );
                assert_eq!(difference, [], "seed {seed}:\n{with_rules}\n{questions}");
                compared += 1;
                match answers(
                    &with_rules,
                    &questions,
                    Options::default().engine(Engine::Elimination),
                ) {
                    Ok(second) => {
                        assert_eq!(second, found, "seed {seed}:\n{with_rules}\n{questions}")
                    }
                    Err(error) => assert!(
                        matches!(error, Error::Undecided(_) | Error::Interrupted { .. }),
                        "seed {seed}: {error}"
                    ),
                }
                telling += u64::from(
                    answers(&axioms, &questions, Options::default()).is_ok_and(|it| it != found),
                );
            }
            (Err(Error::Undecided(_) | Error::Unsupported(_)), _) if seed % 5 == 4 => {
                println!("seed {seed} is undecided")
            }
            (Ok(_), Err(_)) => {}
            (Err(Error::Interrupted { .. }), _) => {
                println!("seed {seed} is slow:\n{with_rules}\n{questions}")
            }
            (Err(error), _) => panic!("seed {seed}: {error}\n{with_rules}\n{questions}"),
        }
    }
    let count = seeds.end - seeds.start;
    println!("of {count} seeds, {compared} were compared, and the rules mattered in {telling}");
    assert!(compared > count * 2 / 3 && telling > count / 5);
}

#[test]
fn rules_say_what_their_grounding_does() {
    compare(0..120);
}

#[test]
#[ignore = "slow"]
fn rules_say_what_their_grounding_does_on_many_seeds() {
    compare(120..3_000);
}
