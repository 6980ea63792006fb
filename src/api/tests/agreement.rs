//! On random ontologies, `classify`, `entails`, `query` and `realize` never contradict each other.
//!
//! Each takes its own route: subsumers read off models, probes for counterexamples, a defined
//! class, and the ABox's graph. Assertions are also checked by adding their negation.

use std::collections::BTreeSet;

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::owl::manchester::local_name;
use crate::testing::{Features, functional_syntax, random_kb};
use crate::{Error, Group, Ontology, Options, Reasoner};

const VALUES: [&str; 3] = ["\"a\"", "\"b\"", "\"c\""];

struct Case {
    text: String,
    ontology: Ontology,
    reasoner: Reasoner,
}

fn names<'a>(iris: impl IntoIterator<Item = &'a str>) -> BTreeSet<&'a str> {
    iris.into_iter().map(local_name).collect()
}

fn members<'a>(groups: impl IntoIterator<Item = Group<'a>>) -> BTreeSet<&'a str> {
    names(groups.into_iter().flat_map(Group::members))
}

fn listed(iris: &[String]) -> BTreeSet<&str> {
    names(iris.iter().map(String::as_str))
}

impl Case {
    /// Asserts that `entails` gives each axiom the verdict beside it.
    fn agree(&self, expected: &[(String, bool)]) -> Result<(), Error> {
        let axioms = expected
            .iter()
            .flat_map(|(text, _)| self.ontology.parse_axioms(text).unwrap());
        let found = self.reasoner.entails(&Vec::from_iter(axioms))?;
        for ((axiom, expected), found) in expected.iter().zip(found.verdicts) {
            assert_eq!(found, *expected, "{axiom} in\n{}", self.text);
        }
        Ok(())
    }

    /// Asserts that `axiom` follows exactly when its `negation` is inconsistent with the ontology.
    fn refutes(&self, axiom: &str, negation: &str) -> Result<(), Error> {
        let negated = self
            .ontology
            .axioms()
            .cloned()
            .chain(self.ontology.parse_axioms(negation)?);
        let consistent =
            Reasoner::with_options(&negated.collect(), &self.reasoner.options)?.is_consistent()?;
        self.agree(&[(axiom.to_owned(), !consistent)])
    }

    fn hierarchies(&self) -> Result<(), Error> {
        let reasoner = &self.reasoner;
        for (hierarchy, keyword) in [
            (reasoner.classify()?, "SubClassOf"),
            (reasoner.classify_object_properties()?, "SubPropertyOf"),
            (reasoner.classify_data_properties()?, "SubPropertyOf"),
        ] {
            let all = Vec::from_iter(hierarchy.groups().flat_map(Group::members));
            let pairs = all
                .iter()
                .flat_map(|sub| all.iter().map(move |sup| (sub, sup)));
            // The top property would bring a nominal into every test of the batch.
            let pairs = pairs.filter(|(sub, sup)| !sub.contains("#top") && !sup.contains("#top"));
            self.agree(&Vec::from_iter(pairs.map(|(sub, sup)| {
                (
                    format!("<{sub}> {keyword} <{sup}>"),
                    hierarchy.is_below(sub, sup),
                )
            })))?;
        }
        Ok(())
    }

    fn individuals(&self, random: &mut Rng) -> Result<(), Error> {
        let (realization, assertions) = (
            self.reasoner.realize()?,
            self.reasoner.property_assertions()?,
        );
        let own = |groups: Vec<Group<'_>>| {
            Vec::from_iter(
                groups
                    .into_iter()
                    .flat_map(Group::members)
                    .filter(|iri| !iri.contains("/owl#"))
                    .map(String::from),
            )
        };
        let classes = own(self.reasoner.classify()?.groups().collect());
        let roles = own(self
            .reasoner
            .classify_object_properties()?
            .groups()
            .collect());
        let properties = own(self.reasoner.classify_data_properties()?.groups().collect());
        let (mut expected, mut negations) = (Vec::new(), Vec::new());
        let mut claim = |axiom: String, negation: String, holds: bool| {
            expected.push((axiom, holds));
            negations.push(negation);
        };
        for a in realization.individuals() {
            let types = members(realization.types(a));
            for class in &classes {
                claim(
                    format!("<{a}> Type <{class}>"),
                    format!("<{a}> Type not <{class}>"),
                    types.contains(local_name(class)),
                );
            }
            for b in realization.individuals().filter(|&b| b != a) {
                claim(
                    format!("<{a}> SameAs <{b}>"),
                    format!("<{a}> DifferentFrom <{b}>"),
                    realization.same_as(a).contains(&b),
                );
            }
            for (role, b) in roles
                .iter()
                .flat_map(|role| realization.individuals().map(move |b| (role, b)))
            {
                let fact = format!("<{a}> <{role}> <{b}>");
                claim(
                    fact.clone(),
                    format!("not {fact}"),
                    assertions.objects(a).contains(&(role, b)),
                );
            }
            for (property, value) in properties
                .iter()
                .flat_map(|property| VALUES.map(|value| (property, value)))
            {
                let holds = assertions
                    .values(a)
                    .iter()
                    .any(|(p, v)| p == property && v.literal() == value.trim_matches('"'));
                let fact = format!("<{a}> <{property}> {value}");
                claim(fact.clone(), format!("not {fact}"), holds);
            }
        }
        self.agree(&expected)?;
        for _ in 0..expected.len().min(4) {
            let at = random.usize(..expected.len());
            self.refutes(&expected[at].0, &negations[at])?;
        }
        Ok(())
    }

    fn queries(&self, random: &mut Rng) -> Result<(), Error> {
        let (hierarchy, realization) = (self.reasoner.classify()?, self.reasoner.realize()?);
        let classes = Vec::from_iter(hierarchy.groups().flat_map(Group::members));
        let [a, b] = [(); 2].map(|()| classes[random.usize(..classes.len())]);
        if let Some(group) = hierarchy.group(a).filter(|group| !group.is_bottom()) {
            let found = self
                .reasoner
                .query(&self.ontology.parse_class_expression(&format!("<{a}>"))?)?;
            let instances = realization
                .individuals()
                .filter(|one| realization.direct_types(one).contains(&group));
            let expected = [
                members([group]),
                members(group.parents()),
                members(group.children()),
                names(instances),
            ];
            let found = [
                &found.equivalents,
                &found.direct_superclasses,
                &found.direct_subclasses,
                &found.direct_instances,
            ];
            assert_eq!(
                found.map(|iris| listed(iris)),
                expected,
                "{a} in\n{}",
                self.text
            );
        }
        let roles = self
            .reasoner
            .classify_object_properties()?
            .groups()
            .flat_map(Group::members);
        let roles = Vec::from_iter(roles.filter(|iri| !iri.contains("/owl#")));
        let (role, how) = (
            roles[random.usize(..roles.len())],
            ["some", "only"][random.usize(..2)],
        );
        let expression = format!(
            "(<{a}> {} <{role}> {how} <{b}>)",
            ["and", "or"][random.usize(..2)]
        );
        let found = self
            .reasoner
            .query(&self.ontology.parse_class_expression(&expression)?)?;
        let mut expected = vec![(
            format!("{expression} SubClassOf Nothing"),
            !found.satisfiable,
        )];
        for class in classes {
            let is_in = |list: &[String]| {
                list.iter()
                    .chain(&found.equivalents)
                    .any(|iri| iri == class)
            };
            let is_empty = hierarchy.group(class).is_some_and(Group::is_bottom);
            expected.push((
                format!("{expression} SubClassOf <{class}>"),
                is_in(&found.superclasses),
            ));
            expected.push((
                format!("<{class}> SubClassOf {expression}"),
                is_in(&found.subclasses) || is_empty,
            ));
        }
        let is_instance = |one: &str| found.instances.iter().any(|iri| iri == one);
        expected.extend(
            realization
                .individuals()
                .map(|one| (format!("<{one}> Type {expression}"), is_instance(one))),
        );
        self.agree(&expected)
    }
}

pub(super) fn data_axioms(random: &mut Rng) -> String {
    String::from_iter((0..random.usize(3..9)).map(|_| {
        let [p, q] = [(); 2].map(|()| format!(":d{}", random.u8(..3)));
        let [v, w] = [(); 2].map(|()| VALUES[random.usize(..VALUES.len())]);
        let (class, one) = (
            format!(":C{}", random.u8(2..5)),
            format!(":i{}", random.u8(..3)),
        );
        match random.u8(..10) {
            0 | 1 => format!("SubDataPropertyOf({p} {q})\n"),
            2 => format!("FunctionalDataProperty({p})\n"),
            3 => format!("DataPropertyRange({p} DataOneOf({v} {w}))\n"),
            4 => format!("SubClassOf({class} DataSomeValuesFrom({p} rdfs:Literal))\n"),
            5 => format!("SubClassOf({class} DataHasValue({p} {v}))\n"),
            6 => format!("DataPropertyDomain({p} {class})\n"),
            7 => format!("HasKey({class} () ({p}))\n"),
            _ => format!("DataPropertyAssertion({p} {one} {v})\n"),
        }
    }))
}

/// Checks a case for each seed, and asserts that most were consistent and decided.
fn check(seeds: std::ops::Range<u64>, features: fn(u64) -> Features, data: bool) {
    let (options, mut checked) = (Options::default().threads(2).verify(true), 0);
    for seed in seeds.clone() {
        // A few cases with jumps take very long, and are passed over.
        let options = options
            .clone()
            .deadline(Instant::now() + Duration::from_secs(5));
        let mut random = Rng::with_seed(seed);
        let text = functional_syntax(&random_kb(seed, features(seed)));
        let extra = if data {
            data_axioms(&mut random)
        } else {
            String::new()
        };
        let text = format!(
            "# seed {seed}\n{}{extra})",
            text.strip_suffix(")\n").unwrap()
        );
        let ontology = Ontology::parse_with(&text, &options).unwrap();
        let outcome = Reasoner::with_options(&ontology, &options).and_then(|reasoner| {
            let case = Case {
                text,
                ontology,
                reasoner,
            };
            if !case.reasoner.is_consistent()? {
                case.agree(&[("Thing SubClassOf Nothing".to_owned(), true)])?;
            }
            case.hierarchies()
                .and_then(|()| case.individuals(&mut random))
                .and_then(|()| case.queries(&mut random))
        });
        match outcome {
            Ok(()) => checked += 1,
            Err(
                Error::Inconsistent
                | Error::Unsupported(_)
                | Error::Undecided(_)
                | Error::Interrupted { .. },
            ) => {}
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(
        2 * checked > seeds.end - seeds.start,
        "only {checked} cases were checked"
    );
}

fn with_abox(seed: u64) -> Features {
    Features {
        abox: true,
        ..Features::sroiq(seed)
    }
}

fn with_extensions(seed: u64) -> Features {
    let (closures, unions) = (!seed.is_multiple_of(3), seed % 3 != 1);
    let base = with_abox(seed);
    Features {
        closures,
        unions,
        jumps: seed.is_multiple_of(5),
        counting: base.counting && !base.nominals,
        ..base
    }
}

#[test]
fn services_agree_on_sroiq() {
    check(0..150, with_abox, false);
}

#[test]
fn services_agree_on_data() {
    check(200..300, with_abox, true);
}

#[test]
fn services_agree_on_closures_and_unions() {
    check(400..500, with_extensions, false);
}

#[test]
#[ignore = "takes minutes"]
fn services_agree_at_length() {
    check(1_000..4_000, with_abox, false);
    check(4_000..7_000, with_abox, true);
    check(7_000..10_000, with_extensions, false);
}
