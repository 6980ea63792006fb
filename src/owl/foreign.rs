//! Naming the files that are no ontology, or one in a format that is not read.

use super::error::{LoadError, LoadErrorKind, Result};

const SYNTAXES: &str = "give a file in RDF (RDF/XML, Turtle, JSON-LD and the like), OWL/XML, \
                        functional or Manchester syntax, or OBO";

pub(super) fn not_an_ontology(cause: impl Into<String>) -> LoadError {
    LoadError::new(LoadErrorKind::NotAnOntology, cause).remedy(SYNTAXES)
}

fn not_read(format: &str) -> LoadError {
    not_an_ontology(format!("the file is {format}, which glaux does not read"))
}

/// Names the binary formats that are mistaken for ontologies.
pub(super) fn refuse_binary(start: &[u8]) -> Result<()> {
    const UNPACK: &str = "unpack it first: only gzip is read directly";
    let (what, remedy) = match start {
        [b'P', b'K', 3, 4, ..] => ("a ZIP archive", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7-Zip archive", UNPACK),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => ("a RAR archive", UNPACK),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => ("packed with bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("packed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed with Zstandard", UNPACK),
        [0x1f, 0x8b, ..] => ("packed with gzip twice", "unpack it once"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("in UTF-32", "save it as UTF-8"),
        [b'%', b'P', b'D', b'F', ..] => ("a PDF document", SYNTAXES),
        [b'$', b'H', b'D', b'T', ..] => return Err(not_read("HDT")),
        [b'B', b'R', b'D', b'F', 0, ..] => return Err(not_read("RDF4J's binary RDF")),
        _ if start.starts_with(b"SQLite format 3\0") => ("an SQLite database", SYNTAXES),
        _ if start.get(257..263) == Some(b"ustar\0")
            || start.get(257..265) == Some(b"ustar  \0") =>
        {
            ("a tar archive", UNPACK)
        }
        _ => return Ok(()),
    };
    Err(not_an_ontology(format!("the file is {what}")).remedy(remedy))
}

/// Names a text whose first word belongs to a language that is not read.
pub(super) fn refuse_text(start: &str) -> Result<()> {
    const OPENINGS: [(&str, &str); 6] = [
        (
            "KRSS",
            "(define- (defprimconcept (defconcept (defprimrole (implies (in-tbox (in-knowledge-base",
        ),
        (
            "a Protégé 3 frames project",
            "(defclass ([BROWSER_SLOT_NAMES]",
        ),
        ("Common Logic", "(cl-text (cl:text (cl-comment (forall"),
        (
            "the abstract syntax of OWL 1 or of a draft of OWL 2",
            "Namespace(",
        ),
        ("YAML", "--- %YAML graphs: prefixes:"),
        ("HexTuples", "[\"http [\"_:"),
    ];
    // The languages of the Lisp family have comments of their own.
    let mut lines = start.lines().map(str::trim_start);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with(';'));
    let opens = |words: &str| {
        let mut words = words.split(' ');
        words.any(|word| first.is_some_and(|line| line.starts_with(word)))
    };
    let found = OPENINGS.iter().find(|it| opens(it.1));
    found.map_or(Ok(()), |it| Err(not_read(it.0)))
}

/// Names a text that starts like no syntax, if it has the lines of a table or of a YAML mapping.
pub(super) fn by_lines(start: &str) -> Option<LoadError> {
    let lines = Vec::from_iter(start.lines().filter(|it| !it.is_empty()).take(3));
    let columns = |line: &str, separator| line.matches(separator).count();
    let is_table = |separator| {
        let first = columns(lines[0], separator);
        first > 0 && lines.iter().all(|it| columns(it, separator) >= first)
    };
    let is_entry = |line: &&str| {
        let key = line.split_once(": ").map(|it| it.0);
        let key = key.or(line.strip_suffix(':'));
        key.is_some_and(|key| !key.trim_start().contains(' '))
    };
    match lines.len() {
        0 | 1 => None,
        _ if lines.iter().all(is_entry) => Some(not_read("YAML")),
        _ if is_table('\t') || is_table(',') => Some(not_read("a table (CSV or TSV)")),
        _ => None,
    }
}

/// Names an XML document by the local name of its root element.
pub(super) fn refuse_root(name: &str) -> Result<()> {
    Err(match &*name.to_lowercase() {
        "html" | "head" | "body" | "h1" => html(),
        "trix" => not_read("TriX"),
        "schema" => not_read("an XML schema"),
        "sparql" => not_read("a table of SPARQL results"),
        "obo" => not_read("OBO-XML"),
        "catalog" => not_an_ontology("the file is a catalog of imports")
            .remedy("name the ontology, and give this file to --catalog"),
        _ => return Ok(()),
    })
}

/// Whether the markup is a web page, which need not be well-formed XML.
pub(super) fn is_html(start: &str) -> bool {
    let start = start[..start.floor_char_boundary(1024)].to_lowercase();
    let start = start.trim_start();
    start.starts_with("<!doctype html") || start.starts_with("<html")
}

pub(super) fn html() -> LoadError {
    not_an_ontology("the file is an HTML page, not an ontology")
        .remedy("a download may have saved an error page or a preview: fetch the raw file")
}
