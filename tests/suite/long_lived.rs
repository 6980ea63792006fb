//! One reasoner, many calls: limits, questions of an editor, and expressions built in memory.

use std::time::{Duration, Instant};

use glaux::horned_owl::model::{Build, SubClassOf};
use glaux::{
    Axiom, ClassExpression, Engine, Error, Format, LoadErrorKind, Monitor, Ontology, Options,
    Reasoner,
};

use crate::common::{Folder, functional, root};

fn parse(axioms: &str) -> (Ontology, Reasoner) {
    let ontology = Ontology::parse(functional(axioms)).unwrap();
    let reasoner = Reasoner::new(&ontology).unwrap();
    (ontology, reasoner)
}

fn local(iris: &[String]) -> Vec<&str> {
    Vec::from_iter(iris.iter().filter_map(|iri| iri.rsplit(['/', '#']).next()))
}

fn counter(reasoner: &Reasoner, name: &str) -> u64 {
    (reasoner.stats().into_iter().find(|it| it.0 == name)).map_or(u64::MAX, |it| it.1)
}

#[test]
fn a_cancelled_monitor_stops_only_the_calls_that_it_watches() {
    for engine in [Engine::Auto, Engine::Tableau, Engine::Elimination] {
        let ontology =
            Ontology::parse(functional("SubClassOf(:A :B) ClassAssertion(:A :a)")).unwrap();
        let reasoner =
            Reasoner::with_options(&ontology, &Options::default().engine(engine)).unwrap();
        let monitor = Monitor::default();
        let watched = reasoner.watched_by(monitor.clone());
        // The session is made under the monitor that is then cancelled.
        assert!(watched.is_consistent().unwrap());
        monitor.cancel();
        assert!(matches!(watched.classify(), Err(Error::Interrupted { .. })));
        assert!(
            reasoner
                .classify()
                .unwrap()
                .is_below("http://t/A", "http://t/B")
        );
        monitor.resume();
        assert_eq!(watched.realize().unwrap().types("http://t/a").len(), 3);
    }
}

/// Whatever step a deadline falls in, what is left behind gives the right answers.
#[test]
fn answers_are_the_same_after_any_number_of_time_outs() {
    let ontology = Ontology::load(root().join("ontologies/orchestra.ofn")).unwrap();
    let expression = ontology
        .parse_class_expression("not Nothing and Thing")
        .unwrap();
    let answers = |it: &Reasoner| -> Result<_, Error> {
        let (classes, types) = (it.classify()?, it.realize()?);
        Ok((format!("{classes:?} {types:?}"), it.query(&expression)?))
    };
    let expected = answers(&Reasoner::new(&ontology).unwrap()).unwrap();
    let reasoner = Reasoner::new(&ontology).unwrap();
    let mut patience = Duration::ZERO;
    let found = loop {
        match answers(&reasoner.until(Instant::now() + patience)) {
            Err(Error::Interrupted { .. }) => patience += patience / 8 + Duration::from_micros(10),
            found => break found.unwrap(),
        }
    };
    assert!(!patience.is_zero());
    assert_eq!(found, expected);
}

#[test]
fn questions_after_classification_prepare_nothing_again() {
    let (ontology, reasoner) = parse(
        "TransitiveObjectProperty(:partOf) SubClassOf(:Hand ObjectSomeValuesFrom(:partOf :Arm))
         SubClassOf(:Thumb :Finger) SubClassOf(:Finger ObjectSomeValuesFrom(:partOf :Hand))
         ClassAssertion(:Thumb :mine)",
    );
    reasoner.realize().unwrap();
    let entails = |text| {
        reasoner
            .entails(&ontology.parse_axioms(text).unwrap())
            .unwrap()
            .verdicts
    };
    let query = |text| {
        reasoner
            .query(&ontology.parse_class_expression(text).unwrap())
            .unwrap()
    };

    let before = reasoner.stats();
    assert_eq!(entails("Thumb SubClassOf Finger, Hand"), [true, false]);
    assert_eq!(entails("mine Type Finger, Hand"), [true, false]);
    assert_eq!(local(&query("Finger").instances), ["mine"]);
    assert_eq!(reasoner.stats(), before);

    let contexts = counter(&reasoner, "saturation contexts");
    assert_eq!(
        entails("Thumb SubClassOf partOf some Arm, partOf only Arm"),
        [true, false]
    );
    let found = query("partOf some Arm");
    assert_eq!(local(&found.direct_subclasses), ["Hand", "Finger"]);
    assert_eq!(local(&found.instances), ["mine"]);
    assert_eq!(counter(&reasoner, "saturation contexts"), contexts);
}

#[test]
fn a_query_tests_no_class_that_its_model_rules_out() {
    let parts = (0..50).map(|n| {
        format!(
            "SubClassOf(:Part{n} ObjectSomeValuesFrom(:partOf :Whole{n}))
             SubClassOf(:Whole{n} ObjectSomeValuesFrom(:hasPart :Core{n}))"
        )
    });
    // In the last query, the inner path goes up from a successor.
    let (ontology, reasoner) = parse(&format!(
        "TransitiveObjectProperty(:partOf) InverseObjectProperties(:partOf :hasPart) {}",
        String::from_iter(parts)
    ));
    reasoner.classify().unwrap();
    for (text, expected) in [
        ("partOf some Whole7", vec!["Part7"]),
        (
            "partOf some (hasPart some Core7) or Core3",
            vec!["Core3", "Part7"],
        ),
        (
            "hasPart some (Core7 and partOf some Whole7)",
            vec!["Whole7"],
        ),
    ] {
        let before = counter(&reasoner, "tableau tests");
        let found = reasoner
            .query(&ontology.parse_class_expression(text).unwrap())
            .unwrap();
        let mut subclasses = local(&found.subclasses);
        subclasses.sort_unstable();
        assert_eq!(subclasses, expected, "{text}");
        assert!(counter(&reasoner, "tableau tests") - before < 10, "{text}");
    }
}

#[test]
fn the_questions_of_an_editor_have_inferred_answers() {
    let (ontology, reasoner) = parse(
        "SubObjectPropertyOf(:mother :parent) ObjectPropertyDomain(:parent :Child)
         SubClassOf(:Child :Person) ObjectPropertyRange(:mother :Woman) SubClassOf(:Woman :Person)
         InverseObjectProperties(:parent :child) EquivalentObjectProperties(:child :kid)
         SymmetricObjectProperty(:spouse) DisjointClasses(:Person :Place) SubClassOf(:Town :Place)
         SubDataPropertyOf(:zip :code) DataPropertyDomain(:code :Town)
         ObjectPropertyAssertion(:mother :bo :ann) ClassAssertion(:Town :oslo)",
    );
    let expression = |text| ontology.parse_class_expression(text).unwrap();
    // The first round starts with a session of its own, and the second has the kept one.
    for _ in 0..2 {
        let domains = reasoner.domains("http://t/mother").unwrap();
        assert_eq!(local(&domains.direct), ["Child"]);
        assert_eq!(local(&domains.all), ["Child", "Person", "Thing"]);
        assert_eq!(
            local(&reasoner.domains("http://t/zip").unwrap().direct),
            ["Town"]
        );
        assert_eq!(
            local(&reasoner.ranges("http://t/kid").unwrap().direct),
            ["Child"]
        );
        assert_eq!(
            local(&reasoner.inverses("http://t/parent").unwrap()),
            ["child", "kid"]
        );
        assert_eq!(
            local(&reasoner.inverses("http://t/spouse").unwrap()),
            ["spouse"]
        );
        assert!(reasoner.inverses("http://t/mother").unwrap().is_empty());
        let disjoint = reasoner.disjoint_classes(&expression("Woman")).unwrap();
        assert_eq!(local(&disjoint.direct), ["Place"]);
        assert_eq!(local(&disjoint.all), ["Place", "Town"]);
        assert!(
            reasoner
                .is_satisfiable(&expression("mother some Child"))
                .unwrap()
        );
        assert!(
            !reasoner
                .is_satisfiable(&expression("mother some Town"))
                .unwrap()
        );
        assert_eq!(
            local(&reasoner.instances(&expression("kid some Person")).unwrap()),
            ["ann"]
        );
        let different = |iri| reasoner.different_individuals(iri).unwrap();
        assert_eq!(local(&different("http://t/oslo")), ["bo", "ann"]);
        assert_eq!(local(&different("http://t/bo")), ["oslo"]);
    }

    let (ontology, reasoner) = parse("ClassAssertion(owl:Nothing :a)");
    let thing = ontology.parse_class_expression("Thing").unwrap();
    assert!(matches!(
        reasoner.is_satisfiable(&thing),
        Err(Error::Inconsistent)
    ));
    assert!(matches!(
        reasoner.instances(&thing),
        Err(Error::Inconsistent)
    ));
    assert!(matches!(
        reasoner.inverses("http://t/r"),
        Err(Error::Inconsistent)
    ));
}

#[test]
fn expressions_built_in_memory_meet_the_limit_on_nesting() {
    let build = Build::new_arc();
    let nested = |depth| {
        (0..depth).fold(build.class("http://t/A").into(), |inner, _| {
            ClassExpression::ObjectComplementOf(Box::new(inner))
        })
    };
    let axiom = |depth| {
        Axiom::from(SubClassOf {
            sub: nested(0),
            sup: nested(depth),
        })
    };
    let is_refused = |it: Error| matches!(it, Error::Load(it) if it.kind() == LoadErrorKind::Limit);
    let (mut ontology, reasoner) = parse("SubClassOf(:A :B)");
    assert!(reasoner.query(&nested(2_000)).unwrap().satisfiable);
    assert!(reasoner.entails(&[axiom(2_000)]).unwrap().holds());
    assert!(is_refused(reasoner.query(&nested(2_001)).unwrap_err()));
    assert!(is_refused(
        reasoner.is_satisfiable(&nested(2_001)).unwrap_err()
    ));
    assert!(is_refused(reasoner.entails(&[axiom(2_001)]).unwrap_err()));
    ontology.add(axiom(2_001));
    assert!(is_refused(Reasoner::new(&ontology).unwrap_err()));
    assert!(ontology.write(&mut Vec::new(), Format::Functional).is_err());
}

#[test]
fn query_takes_several_expressions() {
    let folder = Folder::with("SubClassOf(:A :B) SubClassOf(:B ObjectSomeValuesFrom(:r :C))");
    let run = |rest: &[&str]| folder.glaux(&[&["query", "in.ofn"], rest].concat());
    let [first, second] = ["B", "r some C"].map(|it| run(&[it]).expect(0).stdout);
    let both = run(&["B", "r some C"]).expect(0).stdout;
    assert_eq!(both, format!("B\n{first}\nr some C\n{second}"));

    let json = |rest: &[&str]| -> serde_json::Value {
        serde_json::from_str(&run(&[rest, &["--to", "json"]].concat()).expect(0).stdout).unwrap()
    };
    let (one, both) = (json(&["r some C"]), json(&["B", "r some C"]));
    assert_eq!(both["queries"][1]["subclasses"], one["subclasses"]);
    assert_eq!(both["queries"][0]["expression"], "B");
    assert_eq!(both["complete"], true);
    assert_eq!(run(&["B", "r some"]).expect(2).stdout, "");
}
