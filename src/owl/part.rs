//! One document of an import closure: the choice of its reader, and the two steps of reading.

use std::path::Path;

use horned_owl::model::{ArcStr, OntologyID};

use super::builder::Draft;
use super::error::Result;
use super::input::Input;
use super::rdf::{self, Graph, Reading, Usage};
use super::structural::{functional, owl_xml};
use super::text::Text;
use super::xml::Xml;
use super::{
    Annotations, Builder, LoadError, LoadErrorKind, Syntax, WarningKind, conflict, foreign,
    manchester, obo, obographs, sniff,
};
use crate::monitor::Monitor;

/// A document that has been read at least as far as its imports.
pub(super) struct Part<'a> {
    pub input: Input<'a>,
    pub syntax: Syntax,
    pub draft: Draft,
    rest: Rest,
}

/// What waits for the declarations of the closure.
enum Rest {
    Nothing,
    Graph(Graph),
    Manchester(String),
}

impl<'a> Part<'a> {
    pub fn read(mut input: Input<'a>, builder: &mut Builder) -> Result<Self> {
        let (syntax, rest) = parse(&input, None, Reading::Fast, builder)
            .or_else(|error| reread_turtle(error, &mut input, builder))
            .map_err(|error| locate(error, None, (&input, None), builder))?;
        let draft = std::mem::take(&mut builder.draft);
        Ok(Self {
            input,
            syntax,
            draft,
            rest,
        })
    }

    pub fn needs_kinds(&self) -> bool {
        !matches!(self.rest, Rest::Nothing)
    }

    pub fn graph(&self) -> Option<&Graph> {
        match &self.rest {
            Rest::Graph(graph) => Some(graph),
            _ => None,
        }
    }

    /// Reads the rest, once the builder knows the kinds of all entities.
    pub fn finish(mut self, usage: &Usage, builder: &mut Builder) -> Result<Self> {
        builder.draft = self.draft;
        let outcome = match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Nothing => Ok(()),
            Rest::Graph(graph) => rdf::map(&graph, usage, builder),
            Rest::Manchester(source) => manchester::read(&source, builder).map_err(|it| (it, None)),
        };
        let document = (
            &self.input,
            Some(self.syntax).filter(|it| it.is_like_turtle()),
        );
        outcome.map_err(|(error, triple)| locate(error, triple, document, builder))?;
        self.draft = std::mem::take(&mut builder.draft);
        Ok(self)
    }
}

/// Gives an error its file and, by reading again, the place that an RDF parser does not tell.
fn locate(
    mut error: LoadError,
    triple: Option<rdf::Triple>,
    (input, syntax): (&Input, Option<Syntax>),
    builder: &mut Builder,
) -> LoadError {
    let has_place = triple.is_some() || error.kind() == LoadErrorKind::Syntax;
    if has_place
        && error.position().is_none()
        && let Err(again) = parse(input, syntax, Reading::Stepwise(triple), builder)
    {
        error = error.at_place_of(&again);
    }
    conflict::explain(error, input, &builder.monitor).in_file(&input.name)
}

/// A text that starts as Turtle does and is refused may be N-Quads or N3, or have slips that can be
/// mended. If it is none of these, the reading that got furthest knows best what is wrong.
fn reread_turtle(
    mut best: LoadError,
    input: &mut Input,
    builder: &mut Builder,
) -> Result<(Syntax, Rest)> {
    let is_of_text =
        |it: &LoadError| matches!(it.kind(), LoadErrorKind::Syntax | LoadErrorKind::Truncated);
    let monitor = builder.monitor.clone();
    let is_turtle = || {
        Ok::<_, LoadError>(
            sniff::text(&mut input.open(&monitor)?)?.is_some_and(Syntax::is_like_turtle),
        )
    };
    if !is_of_text(&best) || is_turtle() != Ok(true) {
        return Err(best);
    }
    let mut attempt = |input: &Input, syntax, builder: &mut Builder| match parse(
        input,
        Some(syntax),
        Reading::Fast,
        builder,
    ) {
        Err(error) if is_of_text(&error) => {
            if best.kind() == LoadErrorKind::Syntax && error.position() > best.position() {
                best = error;
            }
            None
        }
        outcome => Some(outcome),
    };
    if let Some(outcome) = attempt(input, Syntax::NQuads, builder) {
        return outcome;
    }
    let mut text = input.open(&monitor)?;
    let (source, legacy_line) = (text.read_to_end()?, text.legacy_line);
    drop(text);
    let repaired = rdf::repair(&source);
    let mut syntaxes = Vec::new();
    if repaired.text != source {
        syntaxes.extend([Syntax::Turtle, Syntax::NQuads]);
    }
    syntaxes.extend(repaired.looks_like_n3.then_some(Syntax::N3));
    drop(source);
    let mended = input.with_bytes(repaired.text.into_bytes());
    let found = (syntaxes.into_iter()).find_map(|syntax| attempt(&mended, syntax, builder));
    let read = found.ok_or(best)??;
    *input = mended;
    builder.draft.remarks.add_slips(repaired.remarks);
    note_encoding(legacy_line, builder);
    Ok(read)
}

/// Reads the document in the given syntax, or else in the one that it starts like.
fn parse(
    input: &Input,
    syntax: Option<Syntax>,
    reading: Reading,
    builder: &mut Builder,
) -> Result<(Syntax, Rest)> {
    builder.draft = Draft::new(input.base.clone());
    let mut text = input.open(&builder.monitor)?;
    let syntax = syntax.map_or_else(|| sniff::text(&mut text), |it| Ok(Some(it)))?;
    let (syntax, rest) = match syntax {
        Some(syntax) => (syntax, parse_text(syntax, &mut text, reading, builder)?),
        None if foreign::is_html(&text.window) => return Err(foreign::html()),
        None => {
            let mut xml = Xml::open(text)?;
            let syntax = sniff::xml(&xml)?;
            let rest = match syntax {
                Syntax::OwlXml => owl_xml::read(&mut xml, builder).map(|()| Rest::Nothing)?,
                _ => Rest::Graph(rdf::read_xml(&mut xml, reading, builder)?),
            };
            text = xml.text;
            (syntax, rest)
        }
    };
    note_encoding(text.legacy_line, builder);
    Ok(match (syntax, &rest) {
        (Syntax::Turtle, Rest::Graph(graph)) if graph.is_union => (Syntax::TriG, rest),
        _ => (syntax, rest),
    })
}

fn note_encoding(legacy_line: Option<u64>, builder: &mut Builder) {
    if let Some(line) = legacy_line {
        let guess = format!(
            "line {line} is not UTF-8, so it was read as Windows-1252; save the file as UTF-8"
        );
        builder
            .draft
            .remarks
            .others
            .push((WarningKind::Guess, guess));
    }
}

fn parse_text(
    syntax: Syntax,
    text: &mut Text,
    reading: Reading,
    builder: &mut Builder,
) -> Result<Rest> {
    match syntax {
        Syntax::Manchester => {
            let source = text.read_to_end()?;
            manchester::declare(&source, builder).map(|()| Rest::Manchester(source))
        }
        Syntax::Functional => functional::read(text, builder).map(|()| Rest::Nothing),
        Syntax::Obo => obo::read(text, builder).map(|()| Rest::Nothing),
        Syntax::OboGraphs => obographs::read(text, builder).map(|()| Rest::Nothing),
        _ => rdf::read_text(syntax, text, reading, builder).map(Rest::Graph),
    }
}

/// The IRIs of the ontology in a file, as far as it can be read. Reads little more than its header.
pub(super) fn identify(path: &Path, monitor: &Monitor) -> OntologyID<ArcStr> {
    let mut builder = Builder::new(Annotations::Essential, "b", monitor);
    builder.header_only = true;
    // A damaged file still matches, so that its fault is reported when it is read.
    let mut input = Input::file(path);
    let outcome = parse(&input, None, Reading::Fast, &mut builder);
    if let (Err(error), None) = (outcome, &builder.draft.id.iri) {
        let _ = reread_turtle(error, &mut input, &mut builder);
    }
    builder.draft.id
}

/// Reads a document alone, only to learn whether it is an ontology that says something.
#[cfg(feature = "fetch")]
pub(super) fn check(input: Input, monitor: &Monitor) -> Result<()> {
    let mut builder = Builder::new(Annotations::All, "b", monitor);
    let part = Part::read(input, &mut builder)?;
    let (has_imports, is_rdf) = (!part.draft.imports.is_empty(), part.graph().is_some());
    if part.graph().is_some_and(Graph::is_empty) {
        return Err(foreign::not_an_ontology("the file holds no triples"));
    }
    let usage = rdf::infer_kinds(part.graph().as_slice(), &mut builder);
    match part.finish(&usage, &mut builder) {
        // How Manchester syntax is parsed depends on what the imports declare.
        Err(error) if has_imports && !is_rdf && error.kind() == LoadErrorKind::Syntax => Ok(()),
        outcome => outcome.map(drop),
    }
}
