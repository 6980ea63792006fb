//! Telling a document's syntax from its content.

use std::fmt;

use super::error::{Result, quote};
use super::foreign::{self, not_an_ontology};
use super::text::Text;
use super::xml::Xml;
use super::{iri, vocabulary};

/// A syntax that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    RdfXml,
    OwlXml,
    Functional,
    Manchester,
    /// N-Triples too, which is part of Turtle.
    Turtle,
    /// These three start as Turtle does, and show what they are only as they are read.
    TriG,
    NQuads,
    N3,
    JsonLd,
    RdfJson,
    Obo,
    OboGraphs,
}

impl Syntax {
    pub(super) fn is_like_turtle(self) -> bool {
        matches!(self, Self::Turtle | Self::TriG | Self::NQuads | Self::N3)
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RdfXml => "RDF/XML",
            Self::OwlXml => "OWL/XML",
            Self::Functional => "functional",
            Self::Manchester => "Manchester",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            Self::NQuads => "N-Quads",
            Self::N3 => "N3",
            Self::RdfJson => "RDF/JSON",
            Self::JsonLd => "JSON-LD",
            Self::Obo => "OBO",
            Self::OboGraphs => "OBO Graphs",
        })
    }
}

/// The syntax of the text, or `None` for XML, whose root element tells more. Consumes nothing.
pub(super) fn text(text: &mut Text) -> Result<Option<Syntax>> {
    const ENOUGH: usize = 4096;
    while skip_comments(&text.window).len() < ENOUGH && text.fill()? {}
    let start = skip_comments(&text.window);
    let offset = text.window.len() - start.len();
    let start = &start[..start.floor_char_boundary(ENOUGH)];
    let is_word = |character: char| character.is_alphanumeric() || "-_.".contains(character);
    let (word, rest) = start.split_at(start.find(|it| !is_word(it)).unwrap_or(start.len()));
    let lower = word.to_lowercase();
    let is_turtle_keyword = ["prefix", "base", "graph"].contains(&&*lower);
    foreign::refuse_text(start)?;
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
        ("", Some('{')) => json(rest),
        ("", Some('[')) if is_json_array(rest) => Syntax::JsonLd,
        ("", Some('[')) if is_stanza(rest) => Syntax::Obo,
        ("", Some('<' | '[' | '@' | '(')) | ("_", Some(':')) => Syntax::Turtle,
        ("Prefix" | "Ontology", Some('(')) => Syntax::Functional,
        _ if is_turtle_keyword && rest.starts_with(char::is_whitespace) => Syntax::Turtle,
        _ if rest.starts_with(':') && is_manchester(word, &rest[1..]) => Syntax::Manchester,
        _ if rest.starts_with(':') && OBO_HEADER_TAGS.contains(&word) => Syntax::Obo,
        _ if rest.starts_with(": ") && text.window.lines().any(is_stanza) => Syntax::Obo,
        _ if rest.starts_with(':') && has_predicate(rest) => Syntax::Turtle,
        _ if start.contains('\0') => return Err(not_an_ontology("the file is binary")),
        _ if let Some(error) = foreign::by_lines(start) => return Err(error),
        _ => {
            let line = quote(start.lines().next().unwrap_or(start));
            let error = not_an_ontology(format!("no ontology syntax starts with {line}"));
            return Err(error.at_offset(&text.window, offset));
        }
    }))
}

/// The syntax of a text that starts with a brace.
fn json(start: &str) -> Syntax {
    if skip_comments(&start[1..]).starts_with(|it| it != '"' && it != '}')
        && has_predicate(&start[1..])
    {
        return Syntax::TriG;
    }
    // Between its quotes, RDF/JSON starts with a subject, a predicate and a key of an object.
    let mut strings = start.split('"').skip(1).step_by(2);
    let mut next = || strings.next().unwrap_or_default();
    let (subject, predicate, key) = (next(), next(), next());
    let is_rdf_json = !subject.starts_with('@')
        && iri::is_absolute(predicate)
        && ["type", "value", "lang", "datatype"].contains(&key);
    let has_graphs = start
        .split_once("\"graphs\"")
        .is_some_and(|(before, after)| {
            let value = after.trim_start().strip_prefix(':').unwrap_or_default();
            value.trim_start().starts_with('[')
                && !before.contains("\"@graph\"")
                && !before.contains("\"@id\"")
        });
    if is_rdf_json {
        Syntax::RdfJson
    } else if has_graphs {
        Syntax::OboGraphs
    } else {
        Syntax::JsonLd
    }
}

fn is_json_array(start: &str) -> bool {
    let rest = start[1..].trim();
    rest.starts_with('{') || rest == "]"
}

/// Whether the second word is a predicate, or opens a graph.
fn has_predicate(start: &str) -> bool {
    let second = skip_comments(start).split_whitespace().nth(1);
    second
        .is_some_and(|it| it == "a" || it == "=" || it.starts_with(['<', '{']) || it.contains(':'))
        && !start.starts_with(": ")
}

/// Headings may be in any case, but two of them are tags of OBO, which has no angle brackets.
fn is_manchester(heading: &str, rest: &str) -> bool {
    const HEADINGS: &str = "Prefix Ontology Import Class ObjectProperty DataProperty \
                            AnnotationProperty Individual Datatype";
    let is_loose = rest.starts_with(char::is_whitespace)
        && (!OBO_HEADER_TAGS.contains(&heading) || rest.trim_start().starts_with('<'));
    let mut all = HEADINGS.split(' ');
    all.any(|it| it == heading || is_loose && it.eq_ignore_ascii_case(heading))
}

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
        || inside.contains('=') && inside.contains(['"', '\'']) && !name.contains(['/', '=', '#'])
        || start.trim_end().ends_with(&format!("</{name}>"))
        || ["html", "ontology", "rdf:rdf", "head", "body", "h1"].contains(&&*name.to_lowercase())
}

/// The syntax of an XML document that has been read up to its root element.
pub(super) fn xml(xml: &Xml) -> Result<Syntax> {
    let is_node = xml.attributes().any(|(name, _)| name.ends_with(":about"));
    let uses_rdf = xml.attributes().any(|(_, value)| value == vocabulary::RDF);
    if !is_node {
        foreign::refuse_root(xml.local_name())?;
    }
    match xml.local_name() {
        "Ontology" if !is_node => Ok(Syntax::OwlXml),
        name if name == "RDF" || uses_rdf => Ok(Syntax::RdfXml),
        _ => {
            let root = quote(xml.name());
            Err(not_an_ontology(format!(
                "the file is XML, but its root element is {root}"
            )))
        }
    }
}
