//! Loading: against oxrdfio alone, and for ten times the input. Each load is a process of its own.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use glaux::Ontology;
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSerializer};

use crate::process::{alternate, medians};

const SMALL: usize = 10_000;

/// A start, a part that is repeated and an end. In the part, `{n}` counts up, and `{m}` and `{k}`
/// are smaller numbers.
type Template = [&'static str; 3];

const TURTLE: Template = [
    "@prefix : <http://example.org/obo/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n:part_of a owl:ObjectProperty .\n",
    ":T_{n} a owl:Class ; rdfs:label \"the term with the number {n}\" ; rdfs:subClassOf :T_{m} ,
  [ a owl:Restriction ; owl:onProperty :part_of ; owl:someValuesFrom :T_{k} ] .\n",
    "",
];

const INPUTS: [(&str, Template); 11] = [
    ("RDF/XML", [
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"><owl:ObjectProperty rdf:about="http://example.org/obo/part_of"/>"#,
        r#"
    <owl:Class rdf:about="http://example.org/obo/T_{n}">
        <rdfs:label>the term with the number {n}</rdfs:label>
        <rdfs:subClassOf rdf:resource="http://example.org/obo/T_{m}"/>
        <rdfs:subClassOf>
            <owl:Restriction>
                <owl:onProperty rdf:resource="http://example.org/obo/part_of"/>
                <owl:someValuesFrom rdf:resource="http://example.org/obo/T_{k}"/>
            </owl:Restriction>
        </rdfs:subClassOf>
    </owl:Class>"#,
        "</rdf:RDF>",
    ]),
    ("Turtle", TURTLE),
    ("N-Triples", TURTLE),
    ("JSON-LD", TURTLE),
    ("OWL/XML", [
        r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://example.org/obo/">"#,
        r#"
    <Declaration><Class IRI="T_{n}"/></Declaration>
    <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>T_{n}</IRI>
        <Literal>the term with the number {n}</Literal></AnnotationAssertion>
    <SubClassOf><Class IRI="T_{n}"/><Class IRI="T_{m}"/></SubClassOf>
    <SubClassOf><Class IRI="T_{n}"/>
        <ObjectSomeValuesFrom><ObjectProperty IRI="part_of"/><Class IRI="T_{k}"/></ObjectSomeValuesFrom></SubClassOf>"#,
        "</Ontology>",
    ]),
    ("Functional", [
        "Prefix(:=<http://example.org/obo/>) Ontology(\n",
        "Declaration(Class(:T_{n})) AnnotationAssertion(rdfs:label :T_{n} \"the term with the number {n}\")
SubClassOf(:T_{n} :T_{m}) SubClassOf(:T_{n} ObjectSomeValuesFrom(:part_of :T_{k}))\n",
        ")",
    ]),
    ("Manchester", [
        "Prefix: : <http://example.org/obo/>\nOntology:\nObjectProperty: part_of\n",
        "Class: T_{n}\n  Annotations: rdfs:label \"the term with the number {n}\"
  SubClassOf: T_{m}, part_of some T_{k}\n",
        "",
    ]),
    ("OBO", [
        "ontology: t\n",
        "\n[Term]\nid: T:{n}\nname: the term with the number {n}\nis_a: T:{m}\nrelationship: part_of T:{k}\n",
        "\n[Typedef]\nid: part_of\n",
    ]),
    ("One list of disjoint classes", ["@prefix : <urn:x:> . [] a owl:AllDisjointClasses ; owl:members (", " :T_{n}", ") ."]),
    ("One list of different individuals", ["Ontology(DifferentIndividuals(", " <urn:x:{n}>", "))"]),
    ("One shared blank node", [
        "@prefix : <urn:x:> . _:x owl:onProperty :p ; owl:someValuesFrom :T .",
        " :T_{n} rdfs:subClassOf _:x .",
        "",
    ]),
];

fn generate(name: &str, [start, part, end]: Template, count: usize, path: &Path) {
    let mut out = BufWriter::new(File::create(path).unwrap());
    let parts = (0..count).map(|n| {
        let numbers = [("{n}", n), ("{m}", n / 2), ("{k}", n / 3)];
        numbers
            .iter()
            .fold(part.to_owned(), |text, (name, number)| {
                text.replace(name, &format!("{number:07}"))
            })
    });
    for text in [start.to_owned()]
        .into_iter()
        .chain(parts)
        .chain([end.to_owned()])
    {
        out.write_all(text.as_bytes()).unwrap();
    }
    out.flush().unwrap();
    let format = match name {
        "N-Triples" => RdfFormat::NTriples,
        "JSON-LD" => RdfFormat::JsonLd {
            profile: JsonLdProfileSet::empty(),
        },
        _ => return,
    };
    let turtle = path.with_extension("ttl");
    std::fs::rename(path, &turtle).unwrap();
    let mut out =
        RdfSerializer::from_format(format).for_writer(BufWriter::new(File::create(path).unwrap()));
    for quad in RdfParser::from_format(RdfFormat::Turtle).for_reader(File::open(turtle).unwrap()) {
        out.serialize_quad(&quad.unwrap()).unwrap();
    }
    out.finish().unwrap().flush().unwrap();
}

/// What a child process does: `glaux`, or the syntax that oxrdfio alone is to parse.
fn child(task: &str, path: &str) -> ! {
    let format = match task {
        "RDF/XML" => RdfFormat::RdfXml,
        "Turtle" => RdfFormat::Turtle,
        _ => {
            let ontology = Ontology::load(path).unwrap();
            assert!(ontology.axioms().count() > 1 && ontology.warnings().is_empty());
            std::process::exit(0);
        }
    };
    let quads = RdfParser::from_format(format).for_reader(File::open(path).unwrap());
    assert!(quads.map(Result::unwrap).count() > SMALL);
    std::process::exit(0);
}

pub fn run(arguments: &[String]) -> bool {
    if let [task, path] = arguments {
        child(task, path);
    }
    let folder = tempfile::tempdir().unwrap();
    let (small, large) = (folder.path().join("small"), folder.path().join("large"));
    println!(
        "| Input | MB | Seconds | Peak MB | Time, 10x ÷ 1x | Memory, 10x ÷ 1x | Time ÷ oxrdfio's |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut is_met = true;
    for (name, template) in INPUTS {
        generate(name, template, SMALL, &small);
        generate(name, template, 10 * SMALL, &large);
        let parser = ["RDF/XML", "Turtle"]
            .contains(&name)
            .then_some((name, &large));
        let tasks = [("glaux", &small), ("glaux", &large)]
            .into_iter()
            .chain(parser);
        let mut commands = Vec::from_iter(tasks.map(|(task, path)| {
            let mut command = Command::new(std::env::current_exe().unwrap());
            command.args(["loading", task]).arg(path);
            command
        }));
        let runs = Vec::from_iter(
            alternate(&mut commands, 5)
                .into_iter()
                .map(|it| medians(&it.unwrap())),
        );
        let [seconds, memory] = runs[1];
        let growth = [seconds / runs[0][0], memory / runs[0][1]];
        let over_parser = runs.get(2).map(|parser| seconds / parser[0]);
        is_met &= growth.iter().all(|&it| it <= 12.0) && over_parser.is_none_or(|it| it <= 2.0);
        println!(
            "| {name} | {:.0} | {seconds:.3} | {memory:.0} | {:.1} | {:.1} | {} |",
            large.metadata().unwrap().len() as f64 / 1e6,
            growth[0],
            growth[1],
            over_parser.map_or(String::new(), |it| format!("{it:.2}")),
        );
    }
    is_met
}
