//! The tracer against the reasoner: whatever it derives follows from the axioms that it names.

use super::{Theory, Tracer};
use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, Concept, KnowledgeBase};
use crate::monitor::{Monitor, Stop};
use crate::services::{Session, Settings};
use crate::testing::{Features, functional_syntax, random_kb};
use crate::translate::translate;

/// Whether these axioms of `kb` allow an instance of the concept that `ask` makes.
fn allows(
    (kb, ranges): (&KnowledgeBase, &Ranges),
    axioms: &[u32],
    ask: impl FnOnce(&mut KnowledgeBase) -> Concept,
) -> Result<bool, Stop> {
    let mut part = kb.clone();
    part.axioms = Vec::from_iter(axioms.iter().map(|&it| kb.axioms[it as usize].clone()));
    let (concept, somebody) = (ask(&mut part), part.new_individual(false));
    part.axioms.push(Axiom::Instance(somebody, concept));
    Session::new(&part, ranges, &Settings::default())?.is_consistent()
}

#[test]
fn a_trace_entails_its_aim() {
    let (monitor, mut checked) = (Monitor::default(), 0);
    for seed in 0..400 {
        let kb = random_kb(seed, Features::sroiq(seed));
        let theory = Theory::new(&kb, kb.concepts.clone(), &[]);
        let mut tracer = Tracer::new(&theory, &monitor).unwrap();
        let classes = (0..kb.concepts.class_count()).map(|it| kb.concepts.class(Class::at(it)));
        let aims = (classes.clone()).flat_map(|sub| classes.clone().map(move |sup| (sub, sup)));
        let (whole, text) = ((&kb, &Ranges::default()), functional_syntax(&kb));
        for (sub, sup) in aims {
            let Some(trace) = tracer.trace((sub, sup)).unwrap() else {
                continue;
            };
            let stray = allows(whole, &trace.axioms, |kb| kb.concepts.and([sub, !sup]));
            assert_eq!(stray, Ok(false), "{sub:?} {sup:?} {trace:?}\n{text}");
            checked += usize::from(trace.axioms.len() > 1);
        }
        if let Some(trace) = tracer.trace_inconsistency().unwrap() {
            let model = allows(whole, &trace.axioms, |_| Concept::TOP);
            assert_eq!(model, Ok(false), "{trace:?}\n{text}");
        }
    }
    assert!(checked > 500, "only {checked} were checked");
}

/// The classes that the trace of `A ⊑ ⊥` needs, if there is one.
fn refutation(axioms: &str) -> Option<Vec<String>> {
    let text = format!("Prefix(:=<urn:x:>) Ontology({axioms})");
    let (ontology, monitor) = (crate::Ontology::parse(&text).unwrap(), Monitor::default());
    let translation = translate(ontology.axioms(), &monitor).unwrap();
    let (kb, classes) = (&translation.kb, &translation.names.classes);
    let theory = Theory::new(kb, kb.concepts.clone(), &[]);
    let aim = (kb.concepts.class(classes.id("urn:x:A")?), Concept::BOTTOM);
    let trace = Tracer::new(&theory, &monitor)
        .unwrap()
        .trace(aim)
        .unwrap()?;
    let whole = (kb, &translation.ranges);
    assert_eq!(allows(whole, &trace.axioms, |_| aim.0), Ok(false));
    let needed = trace.needed.iter().filter_map(|&it| classes.name(it));
    Some(Vec::from_iter(needed.filter_map(|it| {
        Some(it.strip_prefix("urn:x:")?.to_owned())
    })))
}

#[test]
fn the_usual_faults_of_large_ontologies_are_traced() {
    for axioms in [
        // What a part is part of.
        "InverseObjectProperties(:partOf :hasPart) TransitiveObjectProperty(:partOf)
         SubClassOf(:A ObjectSomeValuesFrom(:hasPart :B)) SubClassOf(:A ObjectSomeValuesFrom(:partOf :L))
         SubClassOf(:B ObjectSomeValuesFrom(:partOf :R))
         DisjointClasses(ObjectSomeValuesFrom(:partOf :L) ObjectSomeValuesFrom(:partOf :R))",
        // Two universals meet, one of them along a chain.
        "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:r) :in) :in) SubClassOf(:A ObjectSomeValuesFrom(:r :B))
         SubClassOf(:A ObjectSomeValuesFrom(:in :T)) SubClassOf(:A ObjectAllValuesFrom(:in :M))
         SubClassOf(:B ObjectAllValuesFrom(:in ObjectComplementOf(:M)))",
        // A definition is recognised under a range.
        "EquivalentClasses(:D ObjectIntersectionOf(:C ObjectSomeValuesFrom(:s :E))) ObjectPropertyRange(:r :C)
         SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectSomeValuesFrom(:s :E)) DisjointClasses(:B :D :F)",
        "FunctionalObjectProperty(:r) SubObjectPropertyOf(:s :r) DisjointClasses(:B :C)
         SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:s :C)))",
        "SubClassOf(:A ObjectMinCardinality(3 :r :B)) SubClassOf(:A ObjectMaxCardinality(2 :r))",
        "SubClassOf(:A ObjectHasValue(:r :a)) ObjectPropertyAssertion(:s :a :b) ClassAssertion(:B :b)
         DisjointClasses(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)))",
        "SubClassOf(:A DataHasValue(:p \"1\")) DataPropertyDomain(:p :B) DisjointClasses(:A :B)",
    ] {
        assert!(refutation(axioms).is_some(), "{axioms}");
    }
}

#[test]
fn what_one_predecessor_sends_does_not_reach_another() {
    let axioms = "SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:s :B)))
        ObjectPropertyRange(:r :C) ObjectPropertyRange(:s :D) DisjointClasses(:C :D)";
    assert_eq!(refutation(axioms), None);
}

#[test]
fn a_class_of_one_case_is_not_needed() {
    let cases =
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) SubClassOf(:B owl:Nothing)
        SubClassOf(:C :D) SubClassOf(ObjectSomeValuesFrom(:r :D) owl:Nothing)";
    assert_eq!(refutation(cases), Some(Vec::new()));
    let plain = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B owl:Nothing)";
    assert!(refutation(plain).unwrap().contains(&"B".to_owned()));
}
