//! Datatypes and keys, from the document to the answer.

use glaux::{Ontology, Reasoner, WarningKind};

use crate::common::{Folder, functional};

fn reasoner(axioms: &str) -> Reasoner {
    Reasoner::new(&Ontology::parse(functional(axioms)).unwrap()).unwrap()
}

fn is_consistent(axioms: &str) -> bool {
    reasoner(axioms).is_consistent().unwrap()
}

fn counter(reasoner: &Reasoner, name: &str) -> u64 {
    reasoner
        .stats()
        .into_iter()
        .find(|counter| counter.0 == name)
        .unwrap()
        .1
}

fn repeated(count: usize, axiom: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| axiom(index) + "\n").collect()
}

fn is_below(reasoner: &Reasoner, sub: &str, sup: &str) -> bool {
    reasoner
        .classify()
        .unwrap()
        .is_below(&format!("http://t/{sub}"), &format!("http://t/{sup}"))
}

fn same_as(axioms: &str, individual: &str) -> Vec<String> {
    let reasoner = reasoner(axioms);
    let same = reasoner
        .realize()
        .unwrap()
        .same_as(&format!("http://t/{individual}"));
    same.iter()
        .map(|iri| iri.replace("http://t/", ""))
        .collect()
}

#[test]
fn thousands_of_value_definitions_need_no_search() {
    let definitions = repeated(2000, |i| {
        format!(
            "EquivalentClasses(:C{i} DataHasValue(:code \"{i}\"^^xsd:int)) SubClassOf(:C{i} :Coded)"
        )
    });
    let reasoner = reasoner(&format!(
        "{definitions} FunctionalDataProperty(:code) DataPropertyRange(:code xsd:int)
         SubClassOf(:Coded DataSomeValuesFrom(:code rdfs:Literal))
         EquivalentClasses(:Low DataSomeValuesFrom(:code DatatypeRestriction(xsd:int xsd:maxExclusive \"9\"^^xsd:int)))
         SubClassOf(:Seven ObjectIntersectionOf(:Coded DataAllValuesFrom(:code DataOneOf(\"7.0\"^^xsd:decimal))))"
    ));
    assert!(is_below(&reasoner, "C8", "Low") && !is_below(&reasoner, "C9", "Low"));
    assert!(is_below(&reasoner, "Seven", "C7") && !is_below(&reasoner, "Coded", "C7"));
    assert_eq!(counter(&reasoner, "saturation contexts not settled"), 0);
    assert!(counter(&reasoner, "saturation atoms") < 2000 * 20);
}

#[test]
fn tests_on_asserted_values_need_no_choice() {
    let codes = repeated(100, |i| format!("\"{i}\""));
    let classes = repeated(100, |i| {
        format!(
            "EquivalentClasses(:C{i} DataHasValue(:code \"{i}\")) DataPropertyAssertion(:code :a{i} \"{i}\")"
        )
    });
    let reasoner = reasoner(&format!(
        "{classes} DataPropertyRange(:code DataOneOf({codes})) DataPropertyDomain(:code :Coded)
         SubClassOf(:Coded DataSomeValuesFrom(:code xsd:string))"
    ));
    assert!(reasoner.is_consistent().unwrap());
    assert_eq!(counter(&reasoner, "disjunction choices"), 0);
}

#[test]
fn definitions_may_come_in_any_order_and_twice() {
    let definitions = "DataPropertyRange(:p :small)
        DatatypeDefinition(:small DatatypeRestriction(:natural xsd:maxExclusive \"2\"^^xsd:int))
        DatatypeDefinition(:natural xsd:nonNegativeInteger)";
    assert!(is_consistent(&format!(
        "{definitions} ClassAssertion(DataMinCardinality(2 :p) :a)"
    )));
    assert!(!is_consistent(&format!(
        "{definitions} ClassAssertion(DataMinCardinality(3 :p) :a)"
    )));
    assert!(is_consistent(&format!(
        "{definitions} DatatypeDefinition(:small DataOneOf(\"0\"^^xsd:int \"1\"^^xsd:int))"
    )));
    assert!(!is_consistent(&format!(
        "{definitions} DatatypeDefinition(:small xsd:byte)"
    )));
}

#[test]
fn what_cannot_be_read_is_named_and_can_be_skipped() {
    let doubling = repeated(40, |i| {
        format!(
            "DatatypeDefinition(:t{} DataUnionOf(DataIntersectionOf(:t{i} xsd:Name) DataIntersectionOf(:t{i} xsd:token)))",
            i + 1
        )
    });
    for (axioms, message) in [
        (
            "DataPropertyAssertion(:p :a \"1.5\"^^xsd:integer)",
            "\"1.5\"^^<http://www.w3.org/2001/XMLSchema#integer> is ill-typed",
        ),
        (
            "DataPropertyRange(:p DatatypeRestriction(xsd:string xsd:pattern \"(a\"))",
            "a `(` is not closed",
        ),
        (
            "DataPropertyRange(:p DatatypeRestriction(xsd:string xsd:length \"-1\"^^xsd:int))",
            "not a value that this facet",
        ),
        (
            "DatatypeDefinition(:t DataComplementOf(:u)) DatatypeDefinition(:u :t)",
            "cycle of definitions",
        ),
        (
            "DatatypeDefinition(xsd:hexBinary xsd:token)",
            "built-in datatype",
        ),
        (&doubling, "more than 20000 parts"),
    ] {
        let folder = Folder::with(axioms);
        folder
            .glaux(&["consistent", "in.ofn"])
            .expect(3)
            .says(message);
        folder
            .glaux(&["consistent", "in.ofn", "--skip-unsupported"])
            .expect(0);
    }
}

#[test]
fn datatypes_outside_the_map_warn_only_where_they_can_matter() {
    let date = "DataPropertyAssertion(:p :a \"2020-01-01\"^^:day)";
    for (axioms, warns) in [
        ("DataPropertyAssertion(:p :a \"x\")", false),
        (
            "DataPropertyRange(:p :day) DataPropertyDomain(:p :A)",
            false,
        ),
        ("SubClassOf(DataSomeValuesFrom(:p :day) :A)", false),
        (
            "DataPropertyRange(:q :year) FunctionalDataProperty(:q)",
            false,
        ),
        ("FunctionalDataProperty(:q) SubDataPropertyOf(:p :q)", true),
        ("DataPropertyRange(:p xsd:dateTime)", true),
        ("HasKey(:A () (:p))", true),
        (
            "SubClassOf(DataHasValue(:p \"2020-01-01Z\"^^:day) :A)",
            true,
        ),
        (
            "DataPropertyRange(:q DatatypeRestriction(xsd:integer xsd:totalDigits \"2\"^^xsd:int))",
            true,
        ),
    ] {
        let reasoner = reasoner(&format!("{date} {axioms}"));
        assert!(reasoner.is_consistent().unwrap());
        let warned = reasoner
            .warnings()
            .iter()
            .any(|warning| warning.kind == WarningKind::UnknownDatatype);
        assert_eq!(warned, warns, "{axioms}");
    }
    assert!(!is_consistent(&format!(
        "{date} DataPropertyRange(:p DataComplementOf(:day))"
    )));
    assert_eq!(
        same_as(
            &format!(
                "{date} {} HasKey(owl:Thing () (:p))",
                date.replace(":a ", ":b ")
            ),
            "a"
        ),
        ["b"]
    );
}

#[test]
fn dates_are_decided_and_an_ill_typed_one_is_named() {
    let day = |text: &str| format!("DataPropertyAssertion(:p :a \"{text}\"^^xsd:date)");
    let (first, second, wrong) = (day("2020-01-01"), day("2020-01-02"), day("05/12/2021"));
    assert!(!is_consistent(&format!(
        "{first} {second} FunctionalDataProperty(:p)"
    )));
    assert!(!is_consistent(&format!(
        "{first} DataPropertyRange(:p xsd:dateTime)"
    )));
    assert!(
        reasoner(&format!("{first} HasKey(:A () (:p))"))
            .warnings()
            .is_empty()
    );
    for (axiom, is_complete) in [
        ("DataPropertyRange(:p xsd:date)", true),
        ("FunctionalDataProperty(:p)", false),
    ] {
        let reasoner = reasoner(&format!("{first} {wrong} {axiom}"));
        assert!(reasoner.is_consistent().unwrap());
        assert_eq!(reasoner.is_complete(), is_complete, "{axiom}");
        let warning = reasoner.warnings().last().unwrap();
        assert_eq!(warning.kind, WarningKind::IllTypedLiteral);
        assert!(warning.message.contains("05/12/2021"));
    }
}

#[test]
fn keys_count_values_that_are_forced() {
    let people = |count, range: &str| {
        let names = repeated(count, |i| format!(":i{i}"));
        format!(
            "HasKey(owl:Thing () (:p)) SubClassOf(owl:Thing DataSomeValuesFrom(:p {range})) DifferentIndividuals({names})"
        )
    };
    let letters = "DatatypeRestriction(xsd:string xsd:pattern \"[ab]{2}\")";
    for (count, range, possible) in [
        (2, "xsd:boolean", true),
        (3, "xsd:boolean", false),
        (4, letters, true),
        (5, letters, false),
        (256, "xsd:byte", true),
        (257, "xsd:byte", false),
        (2000, "xsd:string", true),
    ] {
        assert_eq!(
            is_consistent(&people(count, range)),
            possible,
            "{count} {range}"
        );
    }
    let forced = "HasKey(owl:Thing () (:p)) DataPropertyAssertion(:p :a \"5\"^^xsd:int)
        SubDataPropertyOf(:p :u) SubDataPropertyOf(:q :u) FunctionalDataProperty(:u)
        DataPropertyAssertion(:q :b \"5.0\"^^xsd:decimal) ClassAssertion(DataMinCardinality(1 :p) :b)
        DataPropertyAssertion(:q :c \"5\"^^xsd:int)";
    assert_eq!(same_as(forced, "a"), ["b"]);
}

#[test]
fn keys_bind_named_individuals_along_any_path() {
    let axioms = "HasKey(:A (:partOf) ()) TransitiveObjectProperty(:partOf)
        ClassAssertion(:A :a) ClassAssertion(:A :b) ClassAssertion(:A :c) ClassAssertion(:A :d) ClassAssertion(:A _:x)
        ObjectPropertyAssertion(:partOf :a :whole) ObjectPropertyAssertion(:partOf _:x :whole)
        ClassAssertion(ObjectSomeValuesFrom(:partOf ObjectHasValue(:partOf :whole)) :b)
        ObjectPropertyAssertion(:partOf :c _:y) ObjectPropertyAssertion(:partOf :d _:y)
        ClassAssertion(:B :a) ClassAssertion(ObjectComplementOf(:B) _:x)";
    assert_eq!(same_as(axioms, "a"), ["b"]);
    assert!(same_as(axioms, "c").is_empty());
}

#[test]
fn keys_hold_in_tests_on_classes() {
    let reasoner = reasoner(
        "HasKey(owl:Thing () (:p)) DataPropertyAssertion(:p :a \"x\") ClassAssertion(:A :a)
         SubClassOf(:B ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:b) DataHasValue(:p \"x\"))))
         SubClassOf(:C ObjectSomeValuesFrom(:r DataHasValue(:p \"x\")))
         EquivalentClasses(:D ObjectSomeValuesFrom(:r :A))",
    );
    assert!(is_below(&reasoner, "B", "D") && !is_below(&reasoner, "C", "D"));
}

#[test]
fn keys_compare_individuals_with_many_values() {
    let values = |individual: &str, first: usize| {
        let value = |i| {
            format!(
                "DataPropertyAssertion(:p {individual} \"{i}\") DataPropertyAssertion(:q {individual} \"{i}\")"
            )
        };
        repeated(50, |i| value(first + i))
    };
    let axioms = format!(
        "HasKey(owl:Thing () (:p :q)) {} {} {}
         DataPropertyAssertion(:p :d \"3\") DataPropertyAssertion(:q :d \"90\")",
        values(":a", 0),
        values(":b", 49),
        values(":c", 99),
    );
    assert_eq!(same_as(&axioms, "a"), ["b", "d"]);
}
