//! SWRL rules, from the document to the answer.

mod grounding;

use glaux::horned_owl::model::Component;
use glaux::{Error, Explainer, Ontology, Options, Reasoner, WarningKind};

use crate::common::{Folder, functional};

/// `x`, `y`, `z`, `m` and `n` are variables, and `a`, `b` and `c` individuals.
fn term(term: &str) -> String {
    match term {
        "x" | "y" | "z" | "m" | "n" => format!("Variable(:{term})"),
        "a" | "b" | "c" => format!(":{term}"),
        _ => format!("\"{term}\"^^xsd:integer"),
    }
}

/// `p` to `t` are object properties, and `d` to `f` data properties. A class starts with a capital.
fn atom(predicate: &str, terms: &[&str]) -> String {
    let terms = Vec::from_iter(terms.iter().map(|it| term(it))).join(" ");
    match predicate {
        "same" => format!("SameIndividualAtom({terms})"),
        "different" => format!("DifferentIndividualsAtom({terms})"),
        "p" | "q" | "r" | "s" | "t" => format!("ObjectPropertyAtom(:{predicate} {terms})"),
        "d" | "e" | "f" => format!("DataPropertyAtom(:{predicate} {terms})"),
        "select" => format!(
            "BuiltInAtom(<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select> {terms})"
        ),
        _ if predicate.starts_with("Object") => format!("ClassAtom({predicate} {terms})"),
        _ if predicate.starts_with(char::is_uppercase) => {
            format!("ClassAtom(:{predicate} {terms})")
        }
        _ => format!("BuiltInAtom(<http://www.w3.org/2003/11/swrlb#{predicate}> {terms})"),
    }
}

/// From `A(x) r(x,y) -> B(y)`.
fn rule(text: &str) -> String {
    let (body, head) = text.split_once("->").unwrap();
    let [body, head] = [body, head].map(|atoms| {
        let atoms = atoms
            .split_whitespace()
            .map(|it| it.trim_end_matches(')').split_once('(').unwrap());
        String::from_iter(
            atoms.map(|(predicate, terms)| atom(predicate, &Vec::from_iter(terms.split(',')))),
        )
    });
    format!("DLSafeRule(Body({body}) Head({head}))\n")
}

fn value(property: &str, individual: &str, number: i64) -> String {
    format!("DataPropertyAssertion(:{property} :{individual} \"{number}\"^^xsd:integer)\n")
}

fn ontology(axioms: &str) -> Ontology {
    Ontology::parse(functional(axioms)).unwrap()
}

fn reasoner(axioms: &str) -> Reasoner {
    Reasoner::with_options(&ontology(axioms), &Options::default().verify(true)).unwrap()
}

fn ask(reasoner: &Reasoner, conclusion: &str) -> Result<Vec<bool>, Error> {
    let mut axioms = Vec::from_iter(ontology(conclusion).axioms().cloned());
    axioms.retain(|it| !matches!(it.component, Component::OntologyID(_)));
    Ok(reasoner.entails(&axioms)?.verdicts)
}

#[track_caller]
fn entails(premise: &str, conclusion: &str) -> bool {
    let reasoner = reasoner(premise);
    assert_eq!(reasoner.warnings(), []);
    !ask(&reasoner, conclusion).unwrap().contains(&false)
}

#[track_caller]
fn warning(reasoner: &Reasoner) -> &str {
    let [warning] = reasoner.warnings() else {
        panic!("{:?}", reasoner.warnings())
    };
    assert!(warning.kind == WarningKind::Rules && !reasoner.is_complete());
    &warning.message
}

/// Each conclusion follows, and no longer does without the last of the axioms.
#[test]
fn rules_see_all_that_a_model_holds() {
    let closure =
        "Declaration(ObjectProperty(:r)) AnnotationAssertion(glaux:transitiveClosureOf :t :r)";
    let union = "Declaration(ObjectProperty(:r)) AnnotationAssertion(glaux:subPropertyOfUnionOf :r :p) AnnotationAssertion(glaux:subPropertyOfUnionOf :r :q)";
    let (b, three) = ("ClassAssertion(:B :a)", value("d", "a", 3));
    let link = "ObjectPropertyAssertion(:r :a :b)";
    for (rules, axioms, last, conclusion) in [
        (
            &["t(x,y) A(y) -> B(x)"][..],
            &format!("{closure} ClassAssertion(:A :b)")[..],
            "ClassAssertion(ObjectSomeValuesFrom(:r ObjectHasValue(:r :b)) :a)",
            b,
        ),
        (
            &["p(x,y) -> t(x,y)"],
            &format!("{closure} ObjectPropertyDomain(:r :B)"),
            "ObjectPropertyAssertion(:p :a :b)",
            b,
        ),
        (&["p(x,y) -> B(x)", "q(x,y) -> B(x)"], union, link, b),
        (
            &["t(x,x) -> B(x)"],
            "SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:r)) :t) ClassAssertion(ObjectSomeValuesFrom(:p :A) :a)",
            "SubObjectPropertyOf(:p :r)",
            b,
        ),
        (
            &["r(x,y) different(x,y) -> B(x)"],
            link,
            "IrreflexiveObjectProperty(:r)",
            b,
        ),
        (
            &["A(x) -> B(x)"],
            "ClassAssertion(:A _:someone)",
            "SameIndividual(_:someone :a)",
            b,
        ),
        (
            &["A(x) -> B(x)"],
            "SubClassOf(:C :A)",
            "SubClassOf(:C ObjectOneOf(:a :b))",
            "SubClassOf(:C :B)",
        ),
        (
            &["d(x,n) greaterThan(n,17) -> B(x)"],
            "",
            "ClassAssertion(DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer xsd:minInclusive \"18\"^^xsd:integer)) :a)",
            b,
        ),
        (
            &["d(x,n) multiply(m,n,n) greaterThan(m,0) -> B(x)"],
            "ClassAssertion(DataSomeValuesFrom(:d xsd:byte) :a) DataPropertyRange(:d xsd:nonNegativeInteger)",
            "NegativeDataPropertyAssertion(:d :a \"0\"^^xsd:integer)",
            b,
        ),
        (
            &["d(x,n) add(m,n,1) -> e(x,m)"],
            "SubClassOf(DataHasValue(:f \"4\"^^xsd:integer) :B) ClassAssertion(DataSomeValuesFrom(:f xsd:integer) :a) SubDataPropertyOf(:e :g) SubDataPropertyOf(:f :g) FunctionalDataProperty(:g)",
            &three,
            b,
        ),
        (
            &["d(x,n) add(m,n,1) -> e(x,m)"],
            &format!("HasKey(owl:Thing () (:e)) {}", value("e", "b", 4)),
            &three,
            "SameIndividual(:a :b)",
        ),
    ] {
        let premise = String::from_iter(rules.iter().map(|it| rule(it))) + axioms;
        assert!(
            entails(&format!("{premise} {last}"), conclusion),
            "{rules:?}"
        );
        assert!(!entails(&premise, conclusion), "{rules:?}");
    }
}

#[test]
fn a_rule_that_cannot_be_used_is_named_with_its_atom() {
    for (text, said) in [
        (
            "d(x,n) listConcat(m,n) -> A(x)",
            "listConcat(?m, ?n)` is no built-in",
        ),
        (
            "d(x,n) lessThan(n) -> A(x)",
            "lessThan(?n)` has a wrong number",
        ),
        (
            "d(x,n) add(n,m,1) -> e(x,m)",
            "add(?n, ?m, 1)` has a variable that the body cannot bind",
        ),
        ("A(x) -> r(x,y)", "`r(?x, ?y)` has a variable"),
        ("A(x) -> d(x,n)", "`d(?x, ?n)` has a variable"),
        (
            "r(x,y) lessThan(y,1) -> A(x)",
            "takes an individual for a data value",
        ),
        ("d(x,1.5) -> A(x)", "the literal \"1.5\""),
    ] {
        let reasoner = reasoner(&(rule(text) + &rule("A(x) -> B(x)") + "ClassAssertion(:A :a)"));
        let message = warning(&reasoner);
        assert!(
            message.starts_with("left out 1 SWRL rule: in `Rule: ") && message.contains(said),
            "{message}"
        );
        assert_eq!(ask(&reasoner, "ClassAssertion(:B :a)").unwrap(), [true]);
    }
    assert!(!entails(
        &(rule("A(x) -> select(x)") + "ClassAssertion(:A :a)"),
        "ClassAssertion(:B :a)"
    ));
}

#[test]
fn a_value_that_only_exists_costs_a_warning_where_a_rule_would_read_it() {
    let base = rule("A(x) d(x,n) add(m,n,1) -> e(x,m)")
        + &value("d", "a", 1)
        + "ClassAssertion(:A :a) SubClassOf(ObjectUnionOf(:A :B) DataSomeValuesFrom(:d xsd:integer)) ClassAssertion(:B :b)";
    assert!(entails(&base, &value("e", "a", 2)));
    // The counterexample needs a further value, and any will do.
    assert!(!entails(
        &base,
        "ClassAssertion(DataMaxCardinality(1 :d) :a)"
    ));

    let open = base + "ClassAssertion(:A :c)";
    let reasoner = reasoner(&open);
    assert!(
        warning(&reasoner)
            .contains("`d(?x, ?n)` would have to see a value that is only known to exist")
    );
    assert_eq!(
        ask(&reasoner, &(value("e", "a", 2) + &value("e", "c", 2))).unwrap(),
        [true, false]
    );
    Folder::with(&open)
        .glaux(&["realize", "in.ofn", "--strict"])
        .expect(3);
    Folder::with(&open)
        .glaux(&["explain", "in.ofn", "-a", "a Type e value 2"])
        .expect(0)
        .says("only known to exist");
}

#[test]
fn a_value_that_only_exists_is_compared_with_a_float() {
    let float = |text| format!("\"{text}\"^^xsd:float");
    let heavy = rule("d(x,n) greaterThan(n,0) -> B(x)").replace(&term("0"), &float("2.5"));
    for (least, follows) in [("2.6", true), ("2.5", false)] {
        for datatype in ["xsd:float", "xsd:double", "xsd:decimal"] {
            let range =
                format!("DatatypeRestriction({datatype} xsd:minInclusive \"{least}\"^^{datatype})");
            let premise = format!("{heavy} ClassAssertion(DataSomeValuesFrom(:d {range}) :a)");
            assert_eq!(
                entails(&premise, "ClassAssertion(:B :a)"),
                follows,
                "{range}"
            );
        }
    }
}

#[test]
fn a_test_that_turns_on_one_of_many_values_is_undecided() {
    let reasoner = reasoner(
        &(rule("d(x,n) multiply(m,n,n) greaterThanOrEqual(m,0) -> A(x)")
            + "Declaration(NamedIndividual(:a))"),
    );
    let outcome = ask(
        &reasoner,
        "ClassAssertion(ObjectUnionOf(:A DataAllValuesFrom(:d DataComplementOf(xsd:integer))) :a)",
    );
    assert!(
        matches!(&outcome, Err(Error::Undecided(why)) if why.contains("multiply")),
        "{outcome:?}"
    );
}

#[test]
fn endless_invention_meets_a_limit() {
    for step in ["add(m,n,1)", "multiply(m,n,n)"] {
        let counting = rule(&format!("d(x,n) {step} -> d(x,m)")) + &value("d", "a", 2);
        let reasoner = reasoner(&counting);
        assert!(warning(&reasoner).ends_with("d(?x, ?m)`, it invents values beyond the limit"));
        assert_eq!(reasoner.property_assertions().unwrap().count(), 1);
        assert!(entails(
            &(counting + "FunctionalDataProperty(:d)"),
            "SubClassOf(owl:Thing owl:Nothing)"
        ));
    }
    let bounded = rule("d(x,n) lessThan(n,5000) add(m,n,1) -> d(x,m)") + &value("d", "a", 1);
    assert_eq!(
        reasoner(&bounded).property_assertions().unwrap().count(),
        5000
    );
}

#[test]
fn rules_are_premises_of_explanations() {
    let sizes = |axioms: &str, goal: &str| {
        let ontology = ontology(&(rule("C(x) -> B(x)") + axioms));
        let why = Explainer::new(&ontology)
            .unwrap()
            .explain(&ontology.parse_axioms(goal).unwrap(), 5)
            .unwrap();
        Vec::from_iter(why.justifications.iter().map(|it| it.premises.len()))
    };
    let computed =
        rule("d(x,n) add(m,n,1) -> e(x,m)") + &rule("e(x,n) r(y,x) greaterThan(n,3) -> B(y)");
    assert_eq!(
        sizes(
            &(computed + &value("d", "b", 3) + "ObjectPropertyAssertion(:r :a :b)"),
            "a Type B"
        ),
        [4]
    );
    // The rule needs some individual, and only a declaration has one.
    assert_eq!(
        sizes(
            &(rule("A(x) ->") + "SubClassOf(owl:Thing :A) Declaration(NamedIndividual(:a))"),
            "B SubClassOf C"
        ),
        [3]
    );
}

#[test]
fn rules_work_in_every_syntax_that_is_written() {
    let folder = Folder::with(
        &(rule("d(a,n) r(x,y) different(x,y) add(m,n,1) -> e(x,m)")
            + &value("d", "a", 1)
            + "ObjectPropertyAssertion(:r :b :c) DifferentIndividuals(:b :c)"),
    );
    for name in ["out.owl", "out.owx", "out.ofn", "out.ttl"] {
        folder
            .glaux(&["reason", "--strict", "-i", "in.ofn", "-o", name])
            .expect(0);
        assert!(!folder.read(name).contains("leftOut"));
        folder
            .glaux(&["entails", name, "--strict", "-a", "b Type e value 2"])
            .expect(0);
    }
}

#[test]
fn without_individuals_rules_cost_nothing() {
    let classes = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) TransitiveObjectProperty(:r)";
    let work = |axioms: &str| {
        let reasoner = reasoner(axioms);
        assert!(reasoner.classify().is_ok() && reasoner.is_complete());
        reasoner.stats()
    };
    assert_eq!(
        work(&(rule("A(x) r(x,y) -> B(x) r(y,x)") + classes)),
        work(classes)
    );
}
