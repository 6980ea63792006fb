use std::collections::BTreeSet;

use super::Lexicon;
use crate::monitor::Monitor;
use crate::owl::{self, Document, LoadError, LoadErrorKind, LoadOptions, Source, Statement};

const HEAD: &str = "Prefix: : <http://example.org/t#>\nOntology: <http://example.org/t>\n";

fn load(text: &str) -> Result<Document, LoadError> {
    let source = Source::Bytes(text.as_bytes());
    let mut loaded = owl::load(source, &LoadOptions::default(), &Monitor::default())?;
    Ok(loaded.documents.remove(0))
}

fn frames(text: &str) -> Result<Document, LoadError> {
    load(&format!("{HEAD}{text}"))
}

fn functional(axioms: &str) -> Document {
    load(&format!(
        "Prefix(:=<http://example.org/t#>) Ontology(<http://example.org/t> {axioms})"
    ))
    .unwrap()
}

fn lexicon(document: &Document) -> Lexicon {
    Lexicon::new(document.statements.iter(), document.prefixes.iter())
}

fn logical(document: &Document) -> BTreeSet<&Statement> {
    document
        .statements
        .iter()
        .filter(|it| owl::is_logical(it))
        .collect()
}

const EVERY_FRAME: &str = r#"
Class: A
    Annotations: rdfs:label "an \"A\""@en
    SubClassOf: Annotations: rdfs:comment "why" B, not C and r some (B or {i, j}), r min 2, inverse r max 1 B
    SubClassOf: r Self, r value i, r only notes, inverse (s) exactly 3 (not B), d value 1.5f
    EquivalentTo: d min 3 and d some xsd:integer[>= 3, <10], d only (not {1, "a"} or string)
    DisjointWith: C  # a comment
    DisjointUnionOf: B, C
    HasKey: r, d
Class: r some B SubClassOf:A
ObjectProperty: r
    Domain: A Range: B SubPropertyOf: s EquivalentTo: inverse t DisjointWith: u InverseOf: v
    Characteristics: Functional, InverseFunctional, Reflexive, Irreflexive, Symmetric, Asymmetric, Transitive
    SubPropertyChain: s o inverse t
Individual: i Types: A Facts: r j, not r i, d 2.50, not d true SameAs: j DifferentFrom: k
DataProperty: d Domain: A Range: age Characteristics: Functional SubPropertyOf: e DisjointWith: f
Datatype: age EquivalentTo: xsd:string[pattern "a\\d+"]
DisjointClasses: A, B, C
EquivalentProperties: e, d, f
DisjointProperties: s, t, u
DifferentIndividuals: i, j, k
"#;

const EVERY_AXIOM: &str = r#"
SubClassOf(Annotation(rdfs:comment "why") :A :B)
SubClassOf(:A ObjectIntersectionOf(ObjectComplementOf(:C) ObjectSomeValuesFrom(:r ObjectUnionOf(:B ObjectOneOf(:i :j)))))
SubClassOf(:A ObjectMinCardinality(2 :r)) SubClassOf(:A ObjectMaxCardinality(1 ObjectInverseOf(:r) :B))
SubClassOf(:A ObjectHasSelf(:r)) SubClassOf(:A ObjectHasValue(:r :i)) SubClassOf(:A ObjectAllValuesFrom(:r :notes))
SubClassOf(:A ObjectExactCardinality(3 ObjectInverseOf(:s) ObjectComplementOf(:B)))
SubClassOf(:A DataHasValue(:d "1.5"^^xsd:float))
EquivalentClasses(:A ObjectIntersectionOf(DataMinCardinality(3 :d) DataSomeValuesFrom(:d
    DatatypeRestriction(xsd:integer xsd:minInclusive "3"^^xsd:integer xsd:maxExclusive "10"^^xsd:integer))))
EquivalentClasses(:A DataAllValuesFrom(:d DataUnionOf(DataComplementOf(DataOneOf("1"^^xsd:integer "a")) xsd:string)))
DisjointClasses(:A :C) DisjointUnion(:A :B :C) HasKey(:A (:r) (:d))
SubClassOf(ObjectSomeValuesFrom(:r :B) :A)
ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B) SubObjectPropertyOf(:r :s)
EquivalentObjectProperties(:r ObjectInverseOf(:t)) DisjointObjectProperties(:r :u) InverseObjectProperties(:r :v)
FunctionalObjectProperty(:r) InverseFunctionalObjectProperty(:r) ReflexiveObjectProperty(:r)
IrreflexiveObjectProperty(:r) SymmetricObjectProperty(:r) AsymmetricObjectProperty(:r) TransitiveObjectProperty(:r)
SubObjectPropertyOf(ObjectPropertyChain(:s ObjectInverseOf(:t)) :r)
ClassAssertion(:A :i) ObjectPropertyAssertion(:r :i :j) NegativeObjectPropertyAssertion(:r :i :i)
DataPropertyAssertion(:d :i "2.50"^^xsd:decimal) NegativeDataPropertyAssertion(:d :i "true"^^xsd:boolean)
SameIndividual(:i :j) DifferentIndividuals(:i :k)
DataPropertyDomain(:d :A) DataPropertyRange(:d :age) FunctionalDataProperty(:d) SubDataPropertyOf(:d :e)
DisjointDataProperties(:d :f) DatatypeDefinition(:age DatatypeRestriction(xsd:string xsd:pattern "a\\d+"))
DisjointClasses(:A :B :C) EquivalentDataProperties(:e :d :f) DisjointObjectProperties(:s :t :u)
DifferentIndividuals(:i :j :k)
"#;

#[test]
fn frames_give_the_axioms_of_the_functional_syntax() {
    let (ours, theirs) = (frames(EVERY_FRAME).unwrap(), functional(EVERY_AXIOM));
    let (ours, theirs) = (logical(&ours), logical(&theirs));
    assert_eq!(
        Vec::from_iter(ours.symmetric_difference(&theirs)),
        [] as [&&Statement; 0]
    );
}

#[test]
fn every_rendered_axiom_reads_back() {
    let labels = r#"AnnotationAssertion(rdfs:label :A "it's (an) A") AnnotationAssertion(rdfs:label :r "some")
        AnnotationAssertion(rdfs:label :B "twin") AnnotationAssertion(rdfs:label :C "twin")
        AnnotationAssertion(rdfs:label :i "42") AnnotationAssertion(rdfs:label :s "Domain")"#;
    let closure = "AnnotationAssertion(<urn:glaux:vocab#transitiveClosureOf> :s :t)";
    let document = functional(&format!("{EVERY_AXIOM} {labels} {closure}"));
    let lexicon = lexicon(&document);
    for statement in logical(&document)
        .into_iter()
        .chain(document.statements.last())
    {
        let text = lexicon.render(&statement.component);
        let read = lexicon
            .parse_axioms(&text)
            .unwrap_or_else(|fault| panic!("{text}: {fault:?}"));
        assert_eq!(read, [statement.component.clone().into()], "{text}");
    }
}

#[test]
fn rules_are_read_and_rendered() {
    let rule = "Rule: A(?x), (B or C)(?x), r(?x, ?y), d(?y, ?v), xsd:integer[> 1](?v), \
                swrlb:add(?w, ?v, 1), SameAs(?x, i) -> inverse r(?x, ?y), e(?x, \"a\")";
    let prefix = "Prefix: swrlb: <http://www.w3.org/2003/11/swrlb#>";
    let document = frames(&format!("{prefix} DataProperty: d {rule}")).unwrap();
    let read = &document.statements.last().unwrap().component;
    assert_eq!(lexicon(&document).render(read), rule.replace("swrlb:", ""));
    assert_eq!(format!("{read:?}").matches("DataPropertyAtom").count(), 2);
}

#[test]
fn a_declaration_in_an_import_makes_a_data_restriction() {
    let folder = tempfile::tempdir().unwrap();
    let (root, import) = (
        folder.path().join("root.omn"),
        folder.path().join("import.omn"),
    );
    std::fs::write(
        &root,
        format!("{HEAD} Import: <http://example.org/i> Class: A SubClassOf: d min 3"),
    )
    .unwrap();
    std::fs::write(
        import,
        "Ontology: <http://example.org/i> DataProperty: <http://example.org/t#d>",
    )
    .unwrap();
    let loaded = owl::load(
        Source::Path(&root),
        &LoadOptions::default(),
        &Monitor::default(),
    )
    .unwrap();
    let expected = functional("SubClassOf(:A DataMinCardinality(3 :d))");
    assert_eq!(logical(&loaded.documents[0]), logical(&expected));
}

#[test]
fn errors_give_the_line_and_column() {
    for (text, place, kind, cause) in [
        (
            "Class: A\n  SubClassOf: B C",
            (4, 17),
            LoadErrorKind::Syntax,
            "found `C`",
        ),
        (
            "Class: é SubClassOf: x:B",
            (3, 22),
            LoadErrorKind::Syntax,
            "prefix",
        ),
        (
            "Class: A SubClassOf: r some",
            (3, 28),
            LoadErrorKind::Truncated,
            "truncated",
        ),
        (
            "Class: A SubClassOf: r min 5000000000",
            (3, 28),
            LoadErrorKind::Limit,
            "limit",
        ),
        (
            "Class: A Annotations: rdfs:label \"open",
            (3, 34),
            LoadErrorKind::Syntax,
            "closing",
        ),
        (
            "Class: A Domain: B",
            (3, 10),
            LoadErrorKind::Syntax,
            "does not belong",
        ),
        (
            "Class: A SubClassOf: p some (X or xsd:int)",
            (3, 35),
            LoadErrorKind::Syntax,
            "is a datatype",
        ),
    ] {
        let error = frames(text).unwrap_err();
        assert_eq!(
            (error.position(), error.kind()),
            (Some(place), kind),
            "{error}"
        );
        assert!(error.reason().contains(cause), "{error}");
    }
}

#[test]
fn nesting_works_up_to_the_limit() {
    let nested = |depth: usize| {
        let text = format!(
            "Class: A SubClassOf: {}B{}",
            "r some (A and ".repeat(depth),
            ")".repeat(depth)
        );
        let thread = std::thread::Builder::new().stack_size(64 << 20);
        let outcome = thread.spawn(move || frames(&text).map(|document| logical(&document).len()));
        outcome
            .unwrap()
            .join()
            .unwrap()
            .map_err(|error| error.kind())
    };
    assert_eq!(nested(1_000), Ok(1));
    assert_eq!(nested(100_000), Err(LoadErrorKind::Limit));
}

#[test]
fn no_damage_to_a_document_panics() {
    let mut random = fastrand::Rng::with_seed(7);
    let lexicon = lexicon(&functional(EVERY_AXIOM));
    let alphabet: Vec<char> = "()[]{},<>\"'\\^@?:#-é \u{1}".chars().collect();
    let mut refused = 0;
    for _ in 0..500 {
        let mut text: Vec<char> = EVERY_FRAME.chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] = alphabet[random.usize(..alphabet.len())];
        }
        text.truncate(random.usize(text.len() / 2..2 * text.len()));
        let text = String::from_iter(text);
        refused += usize::from(frames(&text).is_err());
        refused += text
            .lines()
            .filter(|line| lexicon.parse_axioms(&format!("A {line}")).is_err())
            .count();
    }
    assert!(refused > 500);
}

#[test]
fn questions_name_entities_in_any_way() {
    let document = functional(
        r#"SubClassOf(:Pizza ObjectSomeValuesFrom(:hasTopping <http://purl.example/GO_01>))
           AnnotationAssertion(rdfs:label <http://purl.example/GO_01> "blue cheese")
           Declaration(Class(:Twin)) Declaration(Class(<http://other.example/Twin>))"#,
    );
    let lexicon = lexicon(&document);
    let answer = |text: &str| match lexicon.parse_class_expression(text) {
        Ok(expression) => lexicon.render_class_expression(&expression),
        Err(fault) => format!("{}: {}", fault.offset, fault.error),
    };
    for name in [
        "'blue cheese'",
        "GO_01",
        "GO:01",
        "<http://purl.example/GO_01>",
        "http://purl.example/GO_01",
    ] {
        assert_eq!(
            answer(&format!(":hasTopping SOME {name}")),
            "hasTopping some 'blue cheese'"
        );
    }
    assert_eq!(
        answer("Thing and not Nothing"),
        "owl:Thing and (not owl:Nothing)"
    );
    assert_eq!(
        answer("not Piza"),
        "4: `Piza` is not a class of this ontology; did you mean Pizza?"
    );
    assert_eq!(
        answer("cheese"),
        "0: `cheese` is not a class of this ontology; did you mean 'blue cheese'?"
    );
    assert_eq!(
        answer("Twin"),
        "0: `Twin` is ambiguous: it may be :Twin or <http://other.example/Twin>"
    );
    assert!(
        answer("hasTopping som Pizza")
            .contains("is an object property, not a class; follow it with `some`")
    );
    assert_eq!(
        answer("Pizza Pizza"),
        "6: expected `and`, `or` or the end, found `Pizza`"
    );
}
