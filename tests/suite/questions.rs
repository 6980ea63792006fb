//! `entails`, `query`, `realize`, `inspect` and the property hierarchies, on cases with known answers.

use glaux::{Error, Monitor, Ontology, Options, Reasoner};
use serde_json::json;

use crate::common::{Folder, functional, glaux};

fn ontology(axioms: &str) -> Ontology {
    Ontology::parse(functional(axioms)).unwrap()
}

fn entails(premise: &str, conclusion: &str) -> Result<bool, Error> {
    let conclusion = Vec::from_iter(ontology(conclusion).axioms().cloned());
    Ok(Reasoner::new(&ontology(premise))?
        .entails(&conclusion)?
        .holds())
}

/// Each conclusion follows from its premise, and no longer does without the premise's last axiom.
#[test]
fn every_kind_of_axiom_is_decided() {
    let cases = [
        (
            "SubClassOf(:A :B)",
            "SubClassOf(:B :C)",
            "SubClassOf(:A :C)",
        ),
        (
            "SubClassOf(:A :B)",
            "SubClassOf(:B :A)",
            "EquivalentClasses(:A :B)",
        ),
        (
            "DisjointClasses(:A :B) DisjointClasses(:B :C)",
            "DisjointClasses(:A :C)",
            "DisjointClasses(:A :B :C)",
        ),
        (
            "EquivalentClasses(:A ObjectUnionOf(:B :C))",
            "DisjointClasses(:B :C)",
            "DisjointUnion(:A :B :C)",
        ),
        (
            "SubObjectPropertyOf(:r :s)",
            "TransitiveObjectProperty(:s)",
            "SubObjectPropertyOf(ObjectPropertyChain(:r :s :r) :s)",
        ),
        (
            "ObjectPropertyDomain(:r ObjectHasValue(:s :a))",
            "ObjectPropertyRange(:r ObjectOneOf(:a))",
            "SubObjectPropertyOf(:r :s)",
        ),
        (
            "InverseObjectProperties(:r :s)",
            "SymmetricObjectProperty(:r)",
            "EquivalentObjectProperties(:r :s)",
        ),
        (
            "SymmetricObjectProperty(:r)",
            "EquivalentObjectProperties(:r :s)",
            "InverseObjectProperties(:r :s) SymmetricObjectProperty(:s)",
        ),
        (
            "TransitiveObjectProperty(:r) ObjectPropertyRange(:r :A) ObjectPropertyRange(:s :B)",
            "DisjointClasses(:A :B)",
            "DisjointObjectProperties(:r :s)",
        ),
        (
            "SubObjectPropertyOf(:r :s)",
            "ObjectPropertyDomain(:s :A)",
            "ObjectPropertyDomain(:r :A) ObjectPropertyRange(ObjectInverseOf(:r) :A)",
        ),
        (
            "TransitiveObjectProperty(:r)",
            "ObjectPropertyRange(:r ObjectOneOf(:a))",
            "FunctionalObjectProperty(:r)",
        ),
        (
            "InverseObjectProperties(:r :s)",
            "FunctionalObjectProperty(:s)",
            "InverseFunctionalObjectProperty(:r)",
        ),
        (
            "TransitiveObjectProperty(:r) SymmetricObjectProperty(:r)",
            "SubClassOf(owl:Thing ObjectSomeValuesFrom(:r owl:Thing))",
            "ReflexiveObjectProperty(:r)",
        ),
        (
            "ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B)",
            "DisjointClasses(:A :B)",
            "IrreflexiveObjectProperty(:r) AsymmetricObjectProperty(:r) TransitiveObjectProperty(:r)",
        ),
        (
            "",
            "SubClassOf(owl:Thing ObjectOneOf(:a))",
            "SubObjectPropertyOf(:r ObjectInverseOf(:r)) SameIndividual(:b :c)",
        ),
        (
            "DataPropertyDomain(:p DataHasValue(:q \"x\"))",
            "DataPropertyRange(:p DataOneOf(\"x\"))",
            "SubDataPropertyOf(:p :q) FunctionalDataProperty(:p)",
        ),
        (
            "SubDataPropertyOf(:p :q)",
            "SubDataPropertyOf(:q :p)",
            "EquivalentDataProperties(:p :q)",
        ),
        (
            "DataPropertyRange(:p xsd:string)",
            "DataPropertyRange(:q xsd:integer)",
            "DisjointDataProperties(:p :q)",
        ),
        (
            "DataPropertyRange(:p xsd:byte)",
            "DataPropertyRange(:p xsd:nonNegativeInteger)",
            "DataPropertyRange(:p xsd:unsignedByte)",
        ),
        (
            "",
            "DatatypeDefinition(:t DataIntersectionOf(xsd:nonNegativeInteger xsd:nonPositiveInteger))",
            "DatatypeDefinition(:t DataOneOf(\"0\"^^xsd:int))",
        ),
        (
            "HasKey(:A (:r) (:p)) SubDataPropertyOf(:q :p)",
            "SubClassOf(:B :A)",
            "HasKey(:B (:r :s) (:q))",
        ),
        (
            "SubClassOf(:A :B)",
            "InverseFunctionalObjectProperty(:r)",
            "HasKey(:A (:r) ())",
        ),
        (
            "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :b :c)",
            "TransitiveObjectProperty(:r)",
            "ObjectPropertyAssertion(:r :a :c)",
        ),
        (
            "ClassAssertion(:A :a) ClassAssertion(:B :b) ObjectPropertyRange(:r :A)",
            "DisjointClasses(:A :B)",
            "DifferentIndividuals(:a :b) NegativeObjectPropertyAssertion(:r :a :b)",
        ),
        (
            "ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c)",
            "FunctionalObjectProperty(:r)",
            "SameIndividual(:b :c)",
        ),
        (
            "DataPropertyAssertion(:p :a \"01\"^^xsd:int)",
            "SubDataPropertyOf(:p :q)",
            "DataPropertyAssertion(:q :a \"1.0\"^^xsd:decimal)",
        ),
        (
            "DataPropertyAssertion(:p :a \"x\")",
            "FunctionalDataProperty(:p)",
            "NegativeDataPropertyAssertion(:p :a \"y\")",
        ),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)))",
            "ClassAssertion(:A :a)",
            "ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:s _:x _:y) ClassAssertion(:B _:y)",
        ),
        (
            "ClassAssertion(:A _:x) ClassAssertion(:B :b)",
            "ClassAssertion(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A :B)) :a)",
            "ClassAssertion(:A _:x) ClassAssertion(:B _:x)",
        ),
        (
            "ObjectPropertyAssertion(:r :a :c) ObjectPropertyAssertion(:r :b :d)",
            "SameIndividual(:c :d)",
            "ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:r :b _:x)",
        ),
        (
            "SubObjectPropertyOf(:r :p) TransitiveObjectProperty(:p)",
            "SubObjectPropertyOf(:p :r)",
            "AnnotationAssertion(glaux:transitiveClosureOf :p :r)",
        ),
        (
            "",
            "SubObjectPropertyOf(:r :t)",
            "AnnotationAssertion(glaux:subPropertyOfUnionOf :r :s) AnnotationAssertion(glaux:subPropertyOfUnionOf :r :t)",
        ),
    ];
    for (premise, needed, conclusion) in cases {
        assert!(
            entails(&format!("{premise} {needed}"), conclusion).unwrap(),
            "{conclusion}"
        );
        assert!(!entails(premise, conclusion).unwrap(), "{conclusion}");
    }
}

#[test]
fn what_cannot_be_decided_is_refused() {
    for conclusion in [
        "SubClassOf(:A ObjectMaxCardinality(1 :r))",
        "ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:r _:y _:x)",
        "ObjectPropertyAssertion(:r _:x _:x)",
        "ClassAssertion(ObjectHasValue(:r _:x) :a)",
        "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:A Variable(:x))))",
    ] {
        let outcome = entails("TransitiveObjectProperty(:r)", conclusion);
        assert!(
            matches!(outcome, Err(Error::Unsupported(_))),
            "{conclusion}: {outcome:?}"
        );
    }
}

#[test]
fn entails_names_the_axioms_that_do_not_follow() {
    let ask = |extra: &[&str]| {
        glaux(
            &[
                &[
                    "entails",
                    "ontologies/cafe.omn",
                    "-a",
                    "OatLatte SubClassOf VeganDrink",
                ],
                extra,
            ]
            .concat(),
        )
    };
    assert_eq!(ask(&[]).expect(0).stdout, "entailed\n");
    let more = [
        "--axiom",
        "MilkTea SubClassOf Blend, hasIngredient some OatMilk",
    ];
    assert_eq!(
        ask(&more).expect(1).stdout,
        "not entailed: MilkTea SubClassOf 'has ingredient' some 'oat milk'\n"
    );
    let answer = ask(&[&more[..], &["--to", "json"]].concat())
        .expect(1)
        .json();
    assert_eq!(
        [
            &answer["entailed"],
            &answer["axioms"][1]["entailed"],
            &answer["axioms"][2]["entailed"]
        ],
        [false, true, false]
    );
    let inconsistent = Folder::with("ClassAssertion(owl:Nothing :a) Declaration(Class(:A))");
    inconsistent
        .glaux(&["entails", "in.ofn", "-a", "a Type A"])
        .expect(0)
        .says("inconsistent");
}

#[test]
fn a_conclusion_is_read_with_the_declarations_of_the_premise() {
    let folder = Folder::with("Declaration(ObjectProperty(:r)) Declaration(NamedIndividual(:a))");
    folder.write("fact.ttl", "<http://t/a> <http://t/r> <http://t/b> .");
    assert!(
        folder
            .glaux(&["entails", "in.ofn", "fact.ttl"])
            .expect(1)
            .stdout
            .contains("a r b")
    );
}

#[test]
fn query_places_an_expression() {
    let query = |extra: &[&str]| glaux(&[&["query", "ontologies/family.ttl"], extra].concat());
    let direct = "satisfiable\nEquivalent classes (1)\n  Mother\nDirect superclasses (3)\n  MotherOrFather\n  Parent\n  Woman\n\
                  Direct subclasses (1)\n  Grandmother\nDirect instances (0)\n";
    assert_eq!(
        query(&["Parent and not Man", "--direct"]).expect(0).stdout,
        direct
    );
    let answer = query(&["hasAunt value Cleo", "--to", "json"]).json();
    assert_eq!(
        answer["instances"],
        json!([{"iri": "http://example.org/family#ada", "label": "Ada"}])
    );
    assert!(
        query(&["Man and Woman"])
            .expect(0)
            .stdout
            .starts_with("unsatisfiable\n")
    );
    query(&["Man and Persn"])
        .expect(2)
        .says("did you mean Person?")
        .says("\n  Man and Persn\n          ^");
    query(&["hasAncestor min 2"]).expect(3).says("not simple");
}

#[test]
fn realize_finds_what_only_cases_show() {
    let folder = Folder::with(
        "ClassAssertion(ObjectUnionOf(ObjectHasValue(:r :b) ObjectHasValue(:s :b)) :a)
         SubObjectPropertyOf(:r :t) SubObjectPropertyOf(:s :t)
         ClassAssertion(ObjectOneOf(:b :d) :c) ClassAssertion(ObjectOneOf(:b :e) :c) DifferentIndividuals(:d :e)
         ClassAssertion(ObjectUnionOf(DataHasValue(:p \"x\") DataHasValue(:q \"x\")) :a)
         SubDataPropertyOf(:p :u) SubDataPropertyOf(:q :u)
         ClassAssertion(ObjectUnionOf(:A :B) :a) SubClassOf(:A :C) SubClassOf(:B :C) SubClassOf(:C :D)",
    );
    let text = folder
        .glaux(&["realize", "in.ofn", "--assertions"])
        .expect(0)
        .stdout;
    assert!(
        text.starts_with(
            "a\n  Type C\n  t b\n  t c\n  u \"x\"\nb\n  Type owl:Thing\n  SameAs c\nc\n"
        ),
        "{text}"
    );
    let answer = folder
        .glaux(&["realize", "in.ofn", "--indirect", "--to", "json"])
        .json();
    let types = [
        "http://t/C",
        "http://t/D",
        "http://www.w3.org/2002/07/owl#Thing",
    ];
    assert_eq!(
        answer["individuals"][0],
        json!({"iri": "http://t/a", "label": null, "types": types, "sameAs": []})
    );
    for name in ["out.owl", "out.ttl"] {
        folder
            .glaux(&["realize", "in.ofn", "--assertions", "-o", name])
            .expect(0);
        folder
            .glaux(&["entails", "in.ofn", name, "--strict"])
            .expect(0);
        assert_eq!(
            folder.glaux(&["realize", name, "--assertions"]).stdout,
            text
        );
    }
}

#[test]
fn property_hierarchies_hold_what_no_inclusion_states() {
    let reasoner = Reasoner::new(&ontology(
        "SubObjectPropertyOf(ObjectPropertyChain(:r :same) :s) ReflexiveObjectProperty(:same)
         ObjectPropertyDomain(:never :A) ObjectPropertyDomain(:never ObjectComplementOf(:A))
         SubObjectPropertyOf(owl:topObjectProperty :all)
         DataPropertyRange(:p DataOneOf(\"x\")) DataPropertyDomain(:p DataHasValue(:q \"x\"))
         DataPropertyDomain(:other DataSomeValuesFrom(:q rdfs:Literal))
         DataPropertyRange(:none xsd:string) DataPropertyRange(:none xsd:integer)",
    ))
    .unwrap();
    let (objects, data) = (
        reasoner.classify_object_properties().unwrap(),
        reasoner.classify_data_properties().unwrap(),
    );
    assert!(
        objects.is_below("http://t/r", "http://t/s")
            && !objects.is_below("http://t/s", "http://t/r")
    );
    assert!(objects.group("http://t/all").unwrap().is_top());
    assert!(
        data.is_below("http://t/p", "http://t/q") && !data.is_below("http://t/other", "http://t/q")
    );
    assert_eq!(
        Vec::from_iter(objects.unsatisfiable().chain(data.unsatisfiable())),
        ["http://t/never", "http://t/none"]
    );
}

#[test]
fn inspect_tells_the_logic_and_the_profiles() {
    let declarations =
        "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(ObjectProperty(:r))
                        Declaration(ObjectProperty(:s)) Declaration(DataProperty(:p))";
    for (axioms, expressivity, profiles) in [
        ("SubClassOf(:A :B)", "EL", "EL QL RL DL"),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubObjectPropertyOf(:r :s)",
            "ELH",
            "EL QL DL",
        ),
        (
            "SubClassOf(ObjectSomeValuesFrom(:r :B) :A) TransitiveObjectProperty(:r)",
            "S",
            "EL RL DL",
        ),
        (
            "InverseObjectProperties(:r :s) SubClassOf(:A ObjectComplementOf(:B))",
            "ALCI",
            "QL RL DL",
        ),
        (
            "SubClassOf(:A ObjectMaxCardinality(1 :r :B)) DataPropertyRange(:p xsd:boolean)",
            "ALCQ(D)",
            "RL DL",
        ),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:s :s) :r) ObjectPropertyRange(:r :A)",
            "SR",
            "RL DL",
        ),
        (
            "SubClassOf(:A ObjectOneOf(:a :b)) FunctionalObjectProperty(:r)",
            "ALCOF",
            "DL",
        ),
        ("SubClassOf(:A :Undeclared)", "EL", ""),
        (
            "TransitiveObjectProperty(:r) SubClassOf(:A ObjectMinCardinality(1 :r))",
            "SN",
            "",
        ),
    ] {
        let found = ontology(&format!("{declarations} {axioms}"))
            .inspect(&Options::default())
            .unwrap();
        let held = Vec::from_iter(
            found
                .profiles
                .iter()
                .filter(|it| it.holds)
                .map(|it| it.name),
        )
        .join(" ");
        assert_eq!(
            (&*found.expressivity, &*held),
            (expressivity, profiles),
            "{axioms}"
        );
        assert_eq!(
            (found.unsupported.len(), found.tolerated.len()),
            (0, usize::from(profiles.is_empty()))
        );
    }
}

#[test]
fn inspect_lists_imports_and_broken_restrictions() {
    let folder = Folder::with("Import(<http://t/part>) FunctionalObjectProperty(:r)");
    folder.write("part.ofn", "Ontology(<http://t/part> Declaration(ObjectProperty(<http://t/r>)) TransitiveObjectProperty(<http://t/r>))");
    let answer = folder
        .glaux(&["inspect", "in.ofn", "--to", "json"])
        .expect(0)
        .json();
    assert_eq!(
        answer["documents"][0]["imports"][0],
        answer["documents"][1]["iri"]
    );
    assert_eq!(
        answer["logicalAxioms"],
        json!({"FunctionalObjectProperty": 1, "TransitiveObjectProperty": 1})
    );
    let broken = &answer["unsupported"][0];
    assert_eq!(
        [&broken["axiom"], &broken["file"], &broken["causes"][0]],
        ["Functional: r", "in.ofn", "Transitive: r"]
    );
    assert!(
        folder
            .glaux(&["inspect", "in.ofn"])
            .stdout
            .contains("see: Transitive: r")
    );
}

#[test]
fn the_library_takes_a_horned_owl_ontology_and_can_be_cancelled() {
    use glaux::horned_owl::model::{Build, MutableOntology, SubClassOf};
    let (build, mut set) = (
        Build::new_arc(),
        glaux::horned_owl::ontology::set::SetOntology::new(),
    );
    for (sub, sup) in [("urn:a", "urn:b"), ("urn:b", "urn:c")] {
        set.insert(SubClassOf {
            sub: build.class(sub).into(),
            sup: build.class(sup).into(),
        });
    }
    let ontology = Ontology::from(set);
    assert!(
        Reasoner::new(&ontology)
            .unwrap()
            .classify()
            .unwrap()
            .is_below("urn:a", "urn:c")
    );

    let monitor = Monitor::default();
    let reasoner =
        Reasoner::with_options(&ontology, &Options::default().monitor(monitor.clone())).unwrap();
    monitor.cancel();
    assert!(matches!(
        reasoner.classify(),
        Err(Error::Interrupted { .. })
    ));
    let late = Options::default().deadline(std::time::Instant::now());
    assert!(matches!(
        Reasoner::with_options(&ontology, &late),
        Err(Error::Interrupted { .. })
    ));
}

#[test]
fn deep_questions_need_no_deep_stack_from_the_caller() {
    let ontology = ontology("SubClassOf(:A ObjectSomeValuesFrom(:r :A))");
    let text = format!(
        "A SubClassOf {}A{}",
        "r some (".repeat(1_000),
        ")".repeat(1_000)
    );
    let axioms = ontology.parse_axioms(&text).unwrap();
    assert_eq!(ontology.render(&axioms[0]).matches("r some").count(), 1_000);
    assert!(
        Reasoner::new(&ontology)
            .unwrap()
            .entails(&axioms)
            .unwrap()
            .holds()
    );
}
