//! Hostile and damaged input, with the exit status and the words that each must get. The tests
//! check those, and `cargo bench -- refusals` the time.

use std::io::Write;
use std::path::Path;
use std::process::Command;

pub struct Case {
    pub name: String,
    /// The input is the first; it imports the others.
    files: Vec<Vec<u8>>,
    /// The input is padded with zeros to this size.
    size: Option<u64>,
    pub status: i32,
    pub words: &'static str,
}

impl Case {
    pub fn new(name: &str, content: impl Into<Vec<u8>>, status: i32, words: &'static str) -> Self {
        Self {
            name: name.to_owned(),
            files: vec![content.into()],
            size: None,
            status,
            words,
        }
    }

    /// Writes the files, and gives the command that classifies them into `out.owx` with 1 GB of
    /// address space and twenty seconds of processor time.
    pub fn command(&self, folder: &Path) -> Command {
        for (number, content) in self.files.iter().enumerate() {
            let name = if number == 0 {
                "in".to_owned()
            } else {
                format!("{number}.ofn")
            };
            let mut file = std::fs::File::create(folder.join(name)).unwrap();
            file.write_all(content).unwrap();
            self.size.inspect(|&size| file.set_len(size).unwrap());
        }
        let script =
            "ulimit -v 1048576; ulimit -t 20; exec \"$0\" classify in --threads 2 -o out.owx";
        let mut command = Command::new("sh");
        command
            .args(["-c", script, env!("CARGO_BIN_EXE_glaux")])
            .current_dir(folder);
        command
    }
}

fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://t/>)\nOntology(\n{axioms}\n)\n")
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

pub fn nesting() -> Vec<Case> {
    let syntaxes = [
        "functional",
        "Manchester",
        "OWL/XML",
        "RDF/XML",
        "Turtle",
        "JSON-LD",
    ];
    let depths = [
        (1_000, 0, "classified"),
        (20_000, 2, "nesting is deeper than the limit"),
        (500_000, 2, "nesting is deeper than the limit"),
    ];
    let cases = depths.into_iter().flat_map(|(depth, status, words)| {
        let documents = syntaxes.into_iter().zip(nested(depth));
        documents.map(move |(syntax, text)| {
            Case::new(&format!("{syntax}, {depth} deep"), text, status, words)
        })
    });
    cases.collect()
}

pub fn explosions() -> Vec<Case> {
    let doubling = (0..40).map(|it| format!("_:n{it} owl:unionOf (_:n{0} _:n{0}) .\n", it + 1));
    let doubling =
        String::from_iter(doubling) + "_:n40 owl:complementOf :B . :A rdfs:subClassOf _:n0 .";
    let entities = |levels: usize, copies: usize| {
        let entity = |it| {
            format!(
                "<!ENTITY e{it} '{}'>",
                format!("&e{};", it + 1).repeat(copies)
            )
        };
        let entities = String::from_iter((0..levels).map(entity));
        format!(
            "<!DOCTYPE x [{entities}<!ENTITY e{levels} 'ha'>]><rdf:RDF><owl:Class rdfs:label='&e0;'/></rdf:RDF>"
        )
    };
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let bomb = |filling: &str| {
        let megabyte = gzip(&filling.repeat((1 << 20) / filling.len()));
        [gzip("Ontology("), megabyte.repeat(4_000)].concat()
    };
    let unpacked = "unpacked size is above the limit";
    vec![
        Case::new(
            "shared blank nodes",
            turtle(&doubling),
            2,
            "shared blank nodes",
        ),
        Case::new(
            "entities that multiply",
            entities(12, 10),
            2,
            "entity expansion is past its limit",
        ),
        Case::new(
            "a chain of entities",
            entities(100, 1),
            2,
            "nested too deep",
        ),
        Case::new("a gzip bomb of spaces", bomb(" "), 2, unpacked),
        Case::new(
            "a gzip bomb of axioms",
            bomb("SubClassOf(<a> <b>)"),
            2,
            unpacked,
        ),
    ]
}

pub fn sizes() -> Vec<Case> {
    let at_least = |n: u64| functional(&format!("SubClassOf(:A ObjectMinCardinality({n} :p))"));
    let namespaces = String::from_iter((0..2_001).map(|it| format!(" xmlns:p{it}='urn:p'")));
    let literal = "x".repeat(65 << 20);
    let imports = (0..=10_000).map(|it| format!("Ontology(<urn:o{it}> Import(<{}.ofn>))", it + 1));
    vec![
        Case::new(
            "a cardinality of 5,000,000,000",
            at_least(5_000_000_000),
            2,
            "in:3:36: the cardinality",
        ),
        Case::new("a minimum of 2,000,000", at_least(2_000_000), 3, "limit"),
        Case::new(
            "2,001 namespaces",
            format!("<rdf:RDF><owl:Class{namespaces}/></rdf:RDF>"),
            2,
            "namespaces",
        ),
        Case::new(
            "a literal of 65 MiB, functional",
            functional(&format!("Annotation(:p \"{literal}\")")),
            2,
            "limit of 64 MiB",
        ),
        Case::new(
            "a literal of 65 MiB, RDF/XML",
            format!("<rdf:RDF><owl:Class rdfs:label='{literal}'/></rdf:RDF>"),
            2,
            "limit of 64 MiB",
        ),
        Case::new(
            "a literal of 65 MiB, Turtle",
            turtle(&format!(":A :p '{literal}' .")),
            2,
            "limit of 16 MiB",
        ),
        Case {
            size: Some(17 << 30),
            ..Case::new("a file of 17 GiB", "Ontology(", 2, "limit of 16 GiB")
        },
        Case {
            files: imports.map(String::into_bytes).collect(),
            ..Case::new("10,001 documents", "", 2, "imports are more than the limit")
        },
    ]
}

pub fn damage() -> Vec<Case> {
    let refused = [
        ("an empty file", "", "in: the file is empty"),
        (
            "an HTML page",
            "<!doctype html><title>404</title>",
            "in: the file is an HTML page",
        ),
        (
            "a Git LFS pointer",
            "version https://git-lfs.github.com/spec/v1\n",
            "in: the file is a Git LFS pointer",
        ),
        (
            "RDF/XML without its closing tag",
            "<rdf:RDF>\n<owl:Class rdf:about='urn:A'/>\n",
            "in:3:1: the file is truncated",
        ),
        (
            "OWL/XML cut inside a literal",
            "<Ontology><Annotation><AnnotationProperty IRI='n'/><Literal>cu",
            "ends inside the element `Literal`",
        ),
        (
            "an external entity",
            "<!DOCTYPE x [<!ENTITY e SYSTEM 'in.ofn'>]><Ontology><Import>&e;</Import></Ontology>",
            "external entities are never read",
        ),
    ];
    let left_out = [
        (
            "a cyclic list",
            ":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest _:x .",
        ),
        (
            "a cyclic expression",
            ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
        ),
        (
            "an empty blank node in a chain",
            ":p owl:propertyChainAxiom (:q []) .",
        ),
    ];
    let refused = refused.map(|(name, content, words)| Case::new(name, content, 2, words));
    let left_out = left_out.map(|(name, triples)| Case::new(name, turtle(triples), 0, "no axiom"));
    refused.into_iter().chain(left_out).collect()
}
