//! Tests of reading and writing. Expected ontologies are given in functional syntax.

mod arranged;
mod errors;
#[cfg(feature = "fetch")]
mod fetching;
mod fuzzing;
mod habits;
mod imports;
mod kinds;
mod limits;
mod obo;
mod random;
mod rdf;
mod round_trips;
mod threads;
mod upstream;
mod variety;
mod writing;

use std::collections::BTreeSet;

use super::load::Loaded;
use super::{
    Document, Format, LoadError, LoadOptions, Losses, OboOptions, Source, Statement, is_logical,
    load, render, write,
};
use crate::monitor::Monitor;

/// The formats that take statements one at a time.
const FORMATS: [Format; 4] = [
    Format::Functional,
    Format::OwlXml,
    Format::RdfXml,
    Format::Turtle,
];

fn try_read(bytes: impl AsRef<[u8]>) -> Result<Loaded, LoadError> {
    load(
        Source::Bytes(bytes.as_ref()),
        &LoadOptions::default(),
        &Monitor::default(),
    )
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Loaded {
    match try_read(&bytes) {
        Ok(loaded) => loaded,
        Err(error) => panic!(
            "{error}\nin {:.3000}",
            String::from_utf8_lossy(bytes.as_ref())
        ),
    }
}

#[track_caller]
fn error(bytes: impl AsRef<[u8]>) -> LoadError {
    try_read(bytes)
        .map(|loaded| logic(&loaded))
        .expect_err("the input is refused")
}

fn try_write(
    document: &Document,
    format: Format,
    options: &OboOptions,
) -> std::io::Result<(String, Losses)> {
    let (mut bytes, monitor) = (Vec::new(), Monitor::default());
    let (statements, prefixes) = (&document.statements, &document.prefixes);
    let losses = write(
        &mut bytes,
        (format, options),
        statements,
        prefixes,
        &[],
        &monitor,
    )?;
    Ok((String::from_utf8(bytes).unwrap(), losses))
}

fn written(document: &Document, format: Format) -> String {
    try_write(document, format, &OboOptions::default())
        .unwrap()
        .0
}

fn shown(statement: &Statement) -> String {
    let prefixes = [
        ("", "http://e/"),
        ("obo", "http://purl.obolibrary.org/obo/"),
    ];
    render(
        statement,
        &prefixes.map(|(name, iri)| (name.to_owned(), iri.to_owned())),
    )
}

/// The logical axioms, without their annotations.
fn logic(loaded: &Loaded) -> BTreeSet<String> {
    loaded
        .statements()
        .filter(|it| is_logical(it))
        .map(shown)
        .collect()
}

/// Checks the logical axioms, given one to a line, and that nothing was left out.
#[track_caller]
fn assert_logic(loaded: &Loaded, expected: &str) {
    let expected = expected.lines().map(str::trim).filter(|it| !it.is_empty());
    assert_eq!(logic(loaded), expected.map(str::to_owned).collect());
    assert_eq!(loaded.left_out, 0, "{:?}", loaded.warnings);
}

/// Checks each warning's kind, and words that it holds.
#[track_caller]
fn assert_warns(loaded: &Loaded, expected: &[(super::WarningKind, &str)]) {
    let warnings = &loaded.warnings;
    let mut pairs = warnings.iter().zip(expected);
    let agree = pairs.all(|(it, (kind, words))| it.kind == *kind && it.message.contains(words));
    assert!(
        agree && warnings.len() == expected.len(),
        "{warnings:#?} is not {expected:?}"
    );
}

fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://e/>)\nOntology(\n{axioms}\n)\n")
}

fn turtle(triples: &str) -> String {
    format!("@prefix : <http://e/> .\n{triples}\n")
}

fn owl_xml(axioms: &str) -> String {
    format!(
        "<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\" xml:base=\"http://e/\">\n{axioms}\n</Ontology>\n"
    )
}

fn rdf_xml(nodes: &str) -> String {
    format!("<rdf:RDF xmlns=\"http://e/\" xml:base=\"http://e/\">\n{nodes}\n</rdf:RDF>\n")
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
