//! Hostile and damaged input gets its message and exit status from a binary that has 1 GB of address
//! space and ten seconds of processor time.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::Command;

use crate::common::{Folder, Run, functional};

fn classify(content: impl AsRef<[u8]>) -> Run {
    let folder = Folder::with("");
    std::fs::write(folder.path().join("in"), content).unwrap();
    folder.write("out.owx", "old");
    let mut command = Command::new("sh");
    let script = "ulimit -v 1048576; ulimit -t 10; exec \"$0\" classify in --threads 2 -o out.owx";
    command.args(["-c", script, env!("CARGO_BIN_EXE_glaux")]);
    command.current_dir(folder.path());
    let run = Run::of(command, "");
    assert_eq!(folder.read("out.owx") == "old", run.status != Some(0));
    run
}

fn turtle(triples: &str) -> String {
    format!("@prefix : <http://t/> .\n{triples}\n")
}

fn nested(depth: usize) -> [String; 6] {
    let nest = |open: &str, core: &str, close: &str| {
        [&open.repeat(depth), core, &close.repeat(depth)].concat()
    };
    let owl_xml = nest(
        "<ObjectComplementOf>",
        "<Class IRI='urn:B'/>",
        "</ObjectComplementOf>",
    );
    let rdf_xml = nest(
        "<owl:Class><owl:complementOf>",
        "<owl:Class rdf:about='urn:B'/>",
        "</owl:complementOf></owl:Class>",
    );
    let json = nest("{\"complementOf\": ", "{\"@id\": \"urn:B\"}", "}");
    [
        functional(&format!(
            "SubClassOf(:A {})",
            nest("ObjectSomeValuesFrom(:p ", ":B", ")")
        )),
        format!(
            "Prefix: : <urn:>\nOntology: ObjectProperty: p Class: B Class: A SubClassOf: {}",
            nest("p some (", "B", ")")
        ),
        format!("<Ontology><SubClassOf><Class IRI='urn:A'/>{owl_xml}</SubClassOf></Ontology>"),
        format!(
            "<rdf:RDF><owl:Class rdf:about='urn:A'><rdfs:subClassOf>{rdf_xml}</rdfs:subClassOf></owl:Class></rdf:RDF>"
        ),
        turtle(&format!(
            ":A rdfs:subClassOf {} .",
            nest("[ owl:onProperty :p ; owl:allValuesFrom ", ":B", "]")
        )),
        format!(
            r#"{{"@context": {{"@vocab": "http://www.w3.org/2002/07/owl#"}}, "@id": "urn:A", "disjointWith": {json}}}"#
        ),
    ]
}

#[test]
fn nesting() {
    for document in nested(1_000) {
        classify(document).expect(0);
    }
    for document in nested(20_000) {
        classify(document)
            .expect(2)
            .says("nesting is deeper than the limit");
    }
}

#[test]
fn explosions() {
    let doubling = (0..40).map(|it| format!("_:n{it} owl:unionOf (_:n{0} _:n{0}) .\n", it + 1));
    let doubling =
        String::from_iter(doubling) + "_:n40 owl:complementOf :B . :A rdfs:subClassOf _:n0 .";
    classify(turtle(&doubling))
        .expect(2)
        .says("shared blank nodes");

    let entities =
        (0..12).map(|it| format!("<!ENTITY e{it} '{}'>", format!("&e{};", it + 1).repeat(10)));
    let doctype = format!(
        "<!DOCTYPE x [{}<!ENTITY e12 'ha'>]>",
        String::from_iter(entities)
    );
    let laughs = doctype + "<rdf:RDF><owl:Class rdfs:label='&e0;'/></rdf:RDF>";
    classify(laughs)
        .expect(2)
        .says("entity expansion is past its limit");

    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    for filling in [" ", "SubClassOf(<a> <b>)"] {
        let bomb = [
            gzip("Ontology("),
            gzip(&filling.repeat((1 << 20) / filling.len())).repeat(4_000),
        ];
        classify(bomb.concat())
            .expect(2)
            .says("unpacked size is above the limit");
    }
}

#[test]
fn damage() {
    let external =
        "<!DOCTYPE x [<!ENTITY e SYSTEM 'in.ofn'>]><Ontology><Import>&e;</Import></Ontology>";
    for (content, words) in [
        ("", "in: the file is empty"),
        (
            "<!doctype html><title>404</title>",
            "in: the file is an HTML page",
        ),
        (
            "version https://git-lfs.github.com/spec/v1\n",
            "in: the file is a Git LFS pointer",
        ),
        (
            "<rdf:RDF>\n<owl:Class rdf:about='urn:A'/>\n",
            "in:3:1: the file is truncated",
        ),
        (
            "<Ontology><Annotation><AnnotationProperty IRI='n'/><Literal>cu",
            "ends inside the element `Literal`",
        ),
        (external, "external entities are never read"),
        (
            &functional("SubClassOf(:A ObjectMinCardinality(5000000000 :p))"),
            "in:4:36: the cardinality",
        ),
    ] {
        classify(content).expect(2).says(words);
    }
}

#[test]
fn triples_that_mean_nothing_are_left_out_aloud() {
    for triples in [
        ":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest _:x .",
        ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
        ":p owl:propertyChainAxiom (:q []) .",
    ] {
        classify(turtle(triples)).expect(0).says("no axiom");
    }
}

#[test]
fn a_full_disk_is_reported() {
    let folder = Folder::with("SubClassOf(:A :B)");
    folder.write("out.owx", "old");
    // With this signal ignored, a write past the size limit fails as it does on a full disk.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" classify in.ofn -o out.owx";
    let mut command = Command::new("sh");
    command
        .args(["-c", script, env!("CARGO_BIN_EXE_glaux")])
        .current_dir(folder.path());
    Run::of(command, "").expect(2).says("out.owx");
    assert_eq!(folder.read("out.owx"), "old");
    assert_eq!(folder.files(), ["in.ofn", "out.owx"]);
}
