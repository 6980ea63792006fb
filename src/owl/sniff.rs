//! Telling a document's syntax from its content, and naming the files that are no ontology.

use std::fmt;

use super::error::{Result, quote};
use super::text::Text;
use super::xml::Xml;
use super::{LoadError, LoadErrorKind, vocabulary};

/// A syntax that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    RdfXml,
    OwlXml,
    Functional,
    Manchester,
    /// N-Triples too, which is part of Turtle.
    Turtle,
    JsonLd,
    Obo,
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RdfXml => "RDF/XML",
            Self::OwlXml => "OWL/XML",
            Self::Functional => "functional",
            Self::Manchester => "Manchester",
            Self::Turtle => "Turtle",
            Self::JsonLd => "JSON-LD",
            Self::Obo => "OBO",
        })
    }
}

const SYNTAXES: &str = "give a file in RDF/XML, OWL/XML, functional or Manchester syntax, Turtle, \
                        N-Triples, JSON-LD or OBO";

pub(super) fn not_an_ontology(cause: impl Into<String>) -> LoadError {
    LoadError::new(LoadErrorKind::NotAnOntology, cause).remedy(SYNTAXES)
}

/// Names the binary formats that are mistaken for ontologies.
pub(super) fn refuse_binary(start: &[u8]) -> Result<()> {
    const UNPACK: &str = "unpack it first: only gzip is read directly";
    let (what, remedy) = match start {
        [b'P', b'K', 3, 4, ..] => ("a ZIP archive", UNPACK),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => ("packed with bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("packed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed with Zstandard", UNPACK),
        [0x1f, 0x8b, ..] => ("packed with gzip twice", "unpack it once"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("in UTF-32", "save it as UTF-8"),
        [b'%', b'P', b'D', b'F', ..] => ("a PDF document", SYNTAXES),
        _ if start.get(257..263) == Some(b"ustar\0")
            || start.get(257..265) == Some(b"ustar  \0") =>
        {
            ("a tar archive", UNPACK)
        }
        _ => return Ok(()),
    };
    Err(not_an_ontology(format!("the file is {what}")).remedy(remedy))
}

/// The syntax of the text, or `None` for XML, whose root element tells more. Consumes nothing.
pub(super) fn text(text: &mut Text) -> Result<Option<Syntax>> {
    const ENOUGH: usize = 4096;
    while skip_comments(&text.window).len() < ENOUGH && text.fill()? {}
    let start = skip_comments(&text.window);
    let offset = text.window.len() - start.len();
    let start = &start[..start.floor_char_boundary(ENOUGH)];
    let is_word = |character: char| character.is_alphanumeric() || "-_".contains(character);
    let (word, rest) = start.split_at(start.find(|it| !is_word(it)).unwrap_or(start.len()));
    let is_turtle_keyword = ["prefix", "base"].contains(&&*word.to_lowercase());
    Ok(Some(match (word, skip_comments(rest).chars().next()) {
        ("", None) => {
            let what = if text.window.trim().is_empty() {
                ""
            } else {
                " but for comments"
            };
            return Err(not_an_ontology(format!("the file is empty{what}"))
                .remedy("download or save it again"));
        }
        ("version", _) if rest.starts_with(" https://git-lfs") => {
            return Err(
                not_an_ontology("the file is a Git LFS pointer, not the ontology itself")
                    .remedy("run `git lfs pull`"),
            );
        }
        ("", Some('<')) if is_markup(rest) => return Ok(None),
        ("", Some('{')) => Syntax::JsonLd,
        ("", Some('[')) if rest[1..].trim_start().starts_with('{') => Syntax::JsonLd,
        ("", Some('[')) if is_stanza(rest) => Syntax::Obo,
        ("", Some('<' | '[' | '@' | '(')) | ("_", Some(':')) => Syntax::Turtle,
        ("Prefix" | "Ontology", Some('(')) => Syntax::Functional,
        _ if is_turtle_keyword && rest.starts_with(char::is_whitespace) => Syntax::Turtle,
        _ if rest.starts_with(':') && MANCHESTER_KEYWORDS.contains(&word) => Syntax::Manchester,
        _ if rest.starts_with(':') && OBO_HEADER_TAGS.contains(&word) => Syntax::Obo,
        _ if rest.starts_with(": ") && text.window.lines().any(is_stanza) => Syntax::Obo,
        _ if start.contains('\0') => return Err(not_an_ontology("the file is binary")),
        _ => {
            let line = quote(start.lines().next().unwrap_or(start));
            let error = not_an_ontology(format!("no ontology syntax starts with {line}"));
            return Err(error.at_offset(&text.window, offset));
        }
    }))
}

const MANCHESTER_KEYWORDS: [&str; 9] = [
    "Prefix",
    "Ontology",
    "Import",
    "Class",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "Individual",
    "Datatype",
];

const OBO_HEADER_TAGS: [&str; 12] = [
    "format-version",
    "data-version",
    "ontology",
    "date",
    "saved-by",
    "auto-generated-by",
    "default-namespace",
    "remark",
    "import",
    "idspace",
    "subsetdef",
    "synonymtypedef",
];

fn is_stanza(line: &str) -> bool {
    ["[Term]", "[Typedef]", "[Instance]"]
        .iter()
        .any(|name| line.starts_with(name))
}

fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with(['#', '!']) {
            return text;
        }
        text = &text[text.find(['\n', '\r']).unwrap_or(text.len())..];
    }
}

/// Tells an XML tag from the IRI that starts a triple.
fn is_markup(start: &str) -> bool {
    let inside = start[1..].split('>').next().unwrap_or_default();
    let name = inside
        .split_whitespace()
        .next()
        .unwrap_or_default()
        .trim_end_matches('/');
    inside.starts_with(['?', '!'])
        || inside.contains('=') && inside.contains(['"', '\''])
        || ["html", "ontology", "rdf:rdf", "head", "body", "h1"].contains(&&*name.to_lowercase())
}

/// The syntax of an XML document that has been read up to its root element.
pub(super) fn xml(xml: &Xml) -> Result<Syntax> {
    let is_node = xml.attributes().any(|(name, _)| name.ends_with(":about"));
    let uses_rdf = xml.attributes().any(|(_, value)| value == vocabulary::RDF);
    match xml.local_name() {
        "Ontology" if !is_node => Ok(Syntax::OwlXml),
        name if ["html", "head", "body", "h1"].contains(&&*name.to_lowercase()) => Err(html()),
        name if name == "RDF" || uses_rdf => Ok(Syntax::RdfXml),
        _ => {
            let root = quote(xml.name());
            Err(not_an_ontology(format!(
                "the file is XML, but its root element is {root}"
            )))
        }
    }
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
