//! Properties of several kinds in RDF, and that what is written of them means what was read.

use fastrand::Rng;

use super::*;
use crate::owl::WarningKind::{Guess, Unmapped};
use crate::owl::{declared, vocabulary};
use crate::{Generator, Ontology, Options, Reasoner, Release, ReleaseOptions};

const MIXED: &str = "declared as one kind of property";

#[test]
fn a_domain_holds_for_every_kind() {
    let loaded = read(turtle(
        ":p a owl:ObjectProperty, owl:DatatypeProperty ; rdfs:domain :B . :i :p 'x' .",
    ));
    assert_logic(
        &loaded,
        "ObjectPropertyDomain(:p :B)\nDataPropertyDomain(:p :B)\nDataPropertyAssertion(:p :i \"x\")",
    );
    assert_warns(&loaded, &[(Guess, MIXED)]);
}

#[test]
fn a_range_of_the_other_kind_is_flagged() {
    let loaded = read(turtle(
        ":d a owl:DatatypeProperty ; rdfs:domain :B ; rdfs:range owl:Thing .
         :A rdfs:subClassOf [ owl:onProperty :d ; owl:minCardinality 1 ] .",
    ));
    assert_logic(
        &loaded,
        "ObjectPropertyDomain(:d :B)
         DataPropertyDomain(:d :B)
         ObjectPropertyRange(:d owl:Thing)
         SubClassOf(:A DataMinCardinality(1 :d))",
    );
    assert_warns(&loaded, &[(Unmapped, MIXED)]);
}

#[test]
fn values_that_miss_their_property_s_axioms_are_flagged() {
    for triples in [
        ":p a owl:ObjectProperty ; rdfs:domain :B . :i :p 'x' .",
        ":p a owl:DatatypeProperty, owl:InverseFunctionalProperty . :i :p 'x' .",
        ":p a owl:DatatypeProperty, owl:AnnotationProperty ; rdfs:domain :B . :i :p 'x' .",
    ] {
        assert_warns(&read(turtle(triples)), &[(Unmapped, MIXED)]);
    }
}

#[test]
fn kinds_pass_along_the_hierarchy() {
    let kinds =
        ":p a owl:ObjectProperty . :d a owl:DatatypeProperty . :n a owl:AnnotationProperty .
                 :m a owl:AnnotationProperty . :i :n :j .";
    for (triples, axioms) in [
        (
            ":p rdfs:subPropertyOf :n, rdfs:seeAlso . rdfs:seeAlso rdfs:domain :B .",
            "",
        ),
        (
            ":p rdfs:subPropertyOf :m . :m rdfs:subPropertyOf :n . :n rdfs:domain :B .",
            "SubObjectPropertyOf(:p :m)\nSubObjectPropertyOf(:m :n)\nObjectPropertyDomain(:n :B)",
        ),
        (
            ":n rdfs:subPropertyOf :p .",
            "SubObjectPropertyOf(:n :p)\nObjectPropertyAssertion(:n :i :j)",
        ),
        (
            ":n a owl:SymmetricProperty .",
            "SymmetricObjectProperty(:n)\nObjectPropertyAssertion(:n :i :j)",
        ),
        (
            ":d rdfs:subPropertyOf :p . :p rdfs:domain :B .",
            "SubDataPropertyOf(:d :p)\nObjectPropertyDomain(:p :B)\nDataPropertyDomain(:p :B)",
        ),
        (
            ":A owl:hasKey (:k) . :i :k 1 .",
            "HasKey(:A () (:k))\nDataPropertyAssertion(:k :i \"1\"^^xsd:integer)",
        ),
    ] {
        assert_logic(&read(turtle(&format!("{kinds} {triples}"))), axioms);
    }
}

/// Triples over few names, each of which is declared as any kinds or as none.
fn random_graph(rng: &mut Rng) -> String {
    fn pick(rng: &mut Rng, names: &'static str) -> &'static str {
        rng.choice(Vec::from_iter(names.split(' '))).unwrap()
    }
    const FORMS: [&str; 24] = [
        "P rdfs:subPropertyOf P",
        "P rdfs:subPropertyOf P",
        "P owl:equivalentProperty P",
        "P owl:inverseOf P",
        "P owl:propertyDisjointWith P",
        "P rdfs:domain C",
        "P rdfs:domain C",
        "P rdfs:range R",
        "P a Q",
        "I P I",
        "I P I",
        "I P V",
        "I P V",
        "I a C",
        "C rdfs:subClassOf C",
        "C owl:equivalentClass R",
        "C rdfs:subClassOf [ owl:onProperty P ; owl:someValuesFrom R ]",
        "C owl:equivalentClass [ owl:onProperty P ; owl:minCardinality 1 ]",
        "C owl:equivalentClass [ owl:onProperty P ; owl:hasValue V ]",
        "C owl:equivalentClass [ owl:onProperty P ; owl:hasValue I ]",
        "C owl:hasKey ( P )",
        "P owl:propertyChainAxiom ( P P )",
        "I P ( V I )",
        "[] a owl:Axiom ; owl:annotatedSource I ; owl:annotatedProperty rdf:type ; owl:annotatedTarget C ; P V",
    ];
    let mut triples = String::new();
    for name in [":p", ":q", ":r"] {
        for _ in 0..rng.choice([0, 1, 1, 1, 2]).unwrap() {
            let kind = pick(rng, "ObjectProperty DatatypeProperty AnnotationProperty");
            triples += &format!("{name} a owl:{kind} .\n");
        }
    }
    for declaration in [
        ":A a owl:Class",
        ":B a owl:Class",
        ":T a rdfs:Datatype",
        ":p a owl:Class",
    ] {
        triples.extend(rng.bool().then(|| format!("{declaration} .\n")));
    }
    for _ in 0..rng.usize(2..9) {
        for word in rng.choice(FORMS).unwrap().split(' ').chain([".\n"]) {
            triples += match word {
                "P" if rng.u8(..6) == 0 => {
                    pick(rng, "rdfs:label rdfs:seeAlso rdf:value rdfs:member")
                }
                "P" => pick(rng, ":p :q :r"),
                "C" => pick(rng, ":A :A :B :B :p rdfs:Resource"),
                "R" => pick(rng, ":A :B :T owl:Thing xsd:string rdfs:Literal"),
                "I" => pick(rng, ":i :j :A :q"),
                "V" => pick(rng, "'x' 'y' 'z'^^:T"),
                "Q" => pick(
                    rng,
                    "owl:FunctionalProperty owl:InverseFunctionalProperty owl:SymmetricProperty",
                ),
                word => word,
            };
            triples += " ";
        }
    }
    turtle(&triples)
}

/// The logical axioms, but for the names of anonymous individuals.
fn bare_logic(loaded: &Loaded) -> BTreeSet<String> {
    let bare = |axiom: String| {
        let words = axiom
            .split(' ')
            .map(|it| if it.starts_with("_:") { "_" } else { it });
        Vec::from_iter(words).join(" ")
    };
    logic(loaded).into_iter().map(bare).collect()
}

/// What follows about the names of [`random_graph`], if the ontology is consistent.
fn inferences(ontology: &Ontology, options: &Options) -> Option<BTreeSet<String>> {
    let reasoner = Reasoner::with_options(ontology, options).unwrap();
    reasoner.is_consistent().unwrap().then_some(())?;
    let (classes, individuals) = (reasoner.classify().unwrap(), reasoner.realize().unwrap());
    let names = ["A", "B", "i", "j", "p", "q"].map(|it| format!("http://e/{it}"));
    let mut found = BTreeSet::new();
    for (first, second) in names.iter().flat_map(|a| names.iter().map(move |b| (a, b))) {
        if first != second
            && classes.is_below(first, second)
            && !classes.is_below(vocabulary::Term::Thing.iri(), second)
            && classes.unsatisfiable().all(|it| it != first)
        {
            found.insert(format!("{first} below {second}"));
        }
        let types = individuals.types(first);
        if types
            .iter()
            .any(|it| !it.is_top() && it.members().any(|it| it == second))
        {
            found.insert(format!("{first} is a {second}"));
        }
    }
    Some(found)
}

#[test]
fn what_is_written_means_what_was_read() {
    write_and_read_again(0..1_000);
}

#[test]
#[ignore = "takes a minute"]
fn what_is_written_means_what_was_read_on_many_seeds() {
    write_and_read_again(1_000..20_000);
}

fn write_and_read_again(seeds: std::ops::Range<usize>) {
    let options = Options::default().skip_unsupported(true).threads(1);
    let wanted = ReleaseOptions {
        generators: vec![Generator::SubClass, Generator::ClassAssertion],
        ..ReleaseOptions::default()
    };
    let (mut mixed, mut released) = (0, 0);
    for seed in seeds.clone() {
        let text = random_graph(&mut Rng::with_seed(seed as u64));
        let first = read(&text);
        mixed += usize::from(first.warnings.iter().any(|it| it.message.contains(MIXED)));
        let ontology = Ontology::parse(&text).unwrap();
        let release = (seed % 10 == 0)
            .then(|| Release::new(&ontology, &wanted, &options).ok())
            .flatten();
        released += usize::from(release.is_some());
        if seed % 4 == 0 {
            check_arranged_formats(&ontology, &options, &format!("seed {seed}\n{text}"));
        }
        for format in FORMATS {
            let mut bytes = Vec::new();
            ontology.write(&mut bytes, format).unwrap();
            let context = format!("seed {seed}\n{text}\n{}", String::from_utf8_lossy(&bytes));
            let second = read(&bytes);
            assert_eq!(bare_logic(&first), bare_logic(&second), "{context}");
            let mut declared = second.statements().filter_map(|it| declared(&it.component));
            assert!(
                declared.all(|it| !vocabulary::is_reserved(it.1)),
                "{context}"
            );
            if let Some(release) = &release {
                bytes.clear();
                release.write(&mut bytes, format).unwrap();
                let again = Ontology::parse(&bytes).unwrap();
                assert_eq!(
                    inferences(&ontology, &options),
                    inferences(&again, &options),
                    "{context}"
                );
            }
        }
    }
    assert!(
        mixed > seeds.len() / 4 && released > seeds.len() / 20,
        "{mixed} mixed, {released} released"
    );
}

/// These formats may spell an axiom otherwise, or warn that they lack it.
fn check_arranged_formats(ontology: &Ontology, options: &Options, context: &str) {
    let expected = inferences(ontology, options);
    let unchecked = OboOptions {
        check: false,
        ..OboOptions::default()
    };
    for format in [Format::Manchester, Format::Obo, Format::OboGraphs] {
        let mut bytes = Vec::new();
        let warnings = match format {
            Format::Obo => ontology.write_obo(&mut bytes, &unchecked),
            _ => ontology.write(&mut bytes, format),
        };
        let context = format!("{context}\n{}", String::from_utf8_lossy(&bytes));
        let again = Ontology::parse(&bytes).unwrap_or_else(|error| panic!("{error}\n{context}"));
        if (warnings.unwrap().iter()).all(|it| !it.message.contains("logical axiom")) {
            assert_eq!(expected, inferences(&again, options), "{context}");
        }
    }
}

#[test]
fn a_data_property_below_a_label_stays_one() {
    let document = read(turtle(
        ":name a owl:DatatypeProperty ; rdfs:subPropertyOf rdfs:label . :i :name 'x' .",
    ))
    .documents
    .remove(0);
    for format in FORMATS {
        assert_logic(
            &read(written(&document, format)),
            "DataPropertyAssertion(:name :i \"x\")",
        );
    }
}

#[test]
fn a_second_kind_is_declared_where_a_triple_needs_it() {
    for (axioms, logical) in [
        (
            "Declaration(DataProperty(:d)) AnnotationAssertion(:d :A \"x\")",
            "",
        ),
        (
            "Declaration(AnnotationProperty(:p)) ObjectPropertyAssertion(:p :i :j)",
            "ObjectPropertyAssertion(:p :i :j)",
        ),
    ] {
        let document = read(functional(axioms)).documents.remove(0);
        assert_logic(&read(written(&document, Format::Turtle)), logical);
    }
}
