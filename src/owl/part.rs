//! One document of an import closure: the choice of its reader, and the two steps of reading.

use std::path::Path;

use horned_owl::model::{ArcStr, OntologyID};

use super::builder::Draft;
use super::error::Result;
use super::input::Input;
use super::rdf::{self, Graph, Reading};
use super::structural::{functional, owl_xml};
use super::text::Text;
use super::xml::Xml;
use super::{Annotations, Builder, LoadError, LoadErrorKind, Syntax, manchester, obo, sniff};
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
        let mut outcome = parse(&input, Reading::Fast, builder);
        if outcome
            .as_ref()
            .is_err_and(|it| it.kind() == LoadErrorKind::Syntax)
            && let Some(repaired) = with_valid_tags(&input, &builder.monitor)
        {
            input.replace_bytes(repaired);
            outcome = parse(&input, Reading::Fast, builder);
        }
        let (syntax, rest) = outcome.map_err(|error| locate(error, None, &input, builder))?;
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
    pub fn finish(mut self, builder: &mut Builder) -> Result<Self> {
        builder.draft = self.draft;
        let outcome = match std::mem::replace(&mut self.rest, Rest::Nothing) {
            Rest::Nothing => Ok(()),
            Rest::Graph(graph) => rdf::map(&graph, builder),
            Rest::Manchester(source) => manchester::read(&source, builder).map_err(|it| (it, None)),
        };
        outcome.map_err(|(error, triple)| locate(error, triple, &self.input, builder))?;
        self.draft = std::mem::take(&mut builder.draft);
        Ok(self)
    }
}

/// Gives an error its file and, by reading again, the place that an RDF parser does not tell.
fn locate(
    mut error: LoadError,
    triple: Option<rdf::Triple>,
    input: &Input,
    builder: &mut Builder,
) -> LoadError {
    let has_place = triple.is_some() || error.kind() == LoadErrorKind::Syntax;
    if has_place
        && error.position().is_none()
        && let Err(again) = parse(input, Reading::Stepwise(triple), builder)
    {
        error = error.at_place_of(&again);
    }
    error.in_file(&input.name)
}

fn with_valid_tags(input: &Input, monitor: &Monitor) -> Option<Vec<u8>> {
    let mut text = input.open(monitor).ok()?;
    sniff::text(&mut text)
        .ok()?
        .filter(|&syntax| syntax == Syntax::Turtle)?;
    rdf::with_valid_tags(text.read_to_end().ok()?)
}

fn parse(input: &Input, reading: Reading, builder: &mut Builder) -> Result<(Syntax, Rest)> {
    builder.draft = Draft::new(input.base.clone());
    let mut text = input.open(&builder.monitor)?;
    let (syntax, rest) = match sniff::text(&mut text)? {
        Some(syntax) => (syntax, parse_text(syntax, &mut text, reading, builder)?),
        None if sniff::is_html(&text.window) => return Err(sniff::html()),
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
    if let Some(line) = text.legacy_line {
        let guess = format!(
            "line {line} is not UTF-8, so it was read as Windows-1252; save the file as UTF-8"
        );
        builder.draft.guesses.push(guess);
    }
    Ok((syntax, rest))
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
        _ => rdf::read_text(syntax, text, reading, builder).map(Rest::Graph),
    }
}

/// The IRIs of the ontology in a file, as far as it can be read. Reads little more than its header.
pub(super) fn identify(path: &Path, monitor: &Monitor) -> OntologyID<ArcStr> {
    let mut builder = Builder::new(Annotations::Essential, "b", monitor);
    builder.header_only = true;
    // A damaged file still matches, so that its fault is reported when it is read.
    let _ = parse(&Input::file(path), Reading::Fast, &mut builder);
    builder.draft.id
}
