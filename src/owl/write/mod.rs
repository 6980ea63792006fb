//! Writing statements as RDF/XML, OWL/XML, functional syntax or Turtle, one after another, and what
//! the other writers share with these.

mod declarations;
mod file;
mod functional;
mod graph;
mod losses;
mod owl_xml;
mod rdf_xml;
mod spelling;
mod triples;
mod turtle;

use std::io::{self, Write};

use horned_owl::model::{ArcStr, Component, DisjointUnion, EquivalentClasses, OntologyID};
use rustc_hash::FxHashMap;

use super::{Document, Statement, declared, is_logical, vocabulary};
use crate::monitor::Monitor;
pub(crate) use declarations::missing_declarations;
pub(crate) use file::{discard_unfinished_files, replace_file};
pub(crate) use functional::render;
pub(crate) use losses::{Loss, Losses};
use spelling::Buffer;
pub(super) use spelling::{Prefixes, anonymous, language};

pub(super) type Annotation = horned_owl::model::Annotation<ArcStr>;

/// A format that takes statements one after another.
#[derive(Clone, Copy)]
pub(super) enum Streamed {
    RdfXml,
    OwlXml,
    Functional,
    Turtle,
}

/// One format's spelling of a document.
trait Serializer {
    /// `header` holds the imports and then the ontology's annotations.
    fn start(&mut self, out: &mut Buffer, id: &OntologyID<ArcStr>, header: &[&Statement]);
    fn statement(&mut self, out: &mut Buffer, statement: &Statement);
    fn finish(&mut self, out: &mut Buffer);
}

/// Writes a document whose statements come one at a time, through a buffer of its own.
///
/// The RDF formats need every entity declared, and read best when a subject's statements are
/// adjacent. [`write()`] sees to both.
pub(crate) struct Stream<'w> {
    out: &'w mut dyn Write,
    buffer: Buffer,
    serializer: Box<dyn Serializer>,
}

impl<'w> Stream<'w> {
    /// Starts a document with the `OntologyID`, imports and ontology annotations of `header`.
    pub(super) fn new(
        out: &'w mut dyn Write,
        format: Streamed,
        header: &[&Statement],
        prefixes: &[(String, String)],
    ) -> io::Result<Self> {
        let prefixes = Prefixes::new(prefixes);
        let serializer: Box<dyn Serializer> = match format {
            Streamed::RdfXml => Box::new(graph::Graph::new(rdf_xml::RdfXml::new(prefixes))),
            Streamed::OwlXml => Box::new(owl_xml::OwlXml(prefixes)),
            Streamed::Functional => Box::new(functional::Functional(prefixes)),
            Streamed::Turtle => Box::new(graph::Graph::new(turtle::Turtle(prefixes))),
        };
        let (mut id, mut imports, mut annotations) = (None, Vec::new(), Vec::new());
        for &statement in header {
            match &statement.component {
                Component::OntologyID(it) => id = id.or(Some(it)),
                Component::Import(_) => imports.push(statement),
                Component::OntologyAnnotation(_) => annotations.push(statement),
                _ => debug_assert!(is_header(statement)),
            }
        }
        imports.append(&mut annotations);
        let mut writer = Self {
            out,
            buffer: Buffer::default(),
            serializer,
        };
        let id = id.cloned().unwrap_or_default();
        writer.serializer.start(&mut writer.buffer, &id, &imports);
        writer.flush()?;
        Ok(writer)
    }

    /// Writes an axiom, declaration or rule.
    pub(super) fn statement(&mut self, statement: &Statement) -> io::Result<()> {
        debug_assert!(!is_header(statement));
        if let Some(simpler) = without_lone_disjoint(statement) {
            return simpler.map_or(Ok(()), |simpler| self.statement(&simpler));
        }
        let replaced = self.buffer.replaced;
        self.serializer.statement(&mut self.buffer, statement);
        if self.buffer.replaced > replaced && is_logical(statement) {
            // Its annotations may change, but not what it says.
            let mut bare = Buffer::default();
            owl_xml::component(&mut bare, &statement.component);
            if bare.replaced > 0 {
                let axiom = render(statement, &[]);
                self.buffer
                    .refuse(format!("XML cannot hold a control character in {axiom}"));
            }
        }
        if self.buffer.text.len() >= 64 << 10 {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(super) fn finish(mut self) -> io::Result<Losses> {
        self.serializer.finish(&mut self.buffer);
        self.flush()?;
        self.out.flush()?;
        Ok(Losses {
            replaced: self.buffer.replaced,
            ..Losses::default()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Some(reason) = self.buffer.refusal.take() {
            return Err(io::Error::new(io::ErrorKind::InvalidData, reason));
        }
        self.out.write_all(self.buffer.text.as_bytes())?;
        self.buffer.text.clear();
        Ok(())
    }
}

/// Writes a whole document, whose header may lie anywhere among the statements.
///
/// In RDF only a declaration tells what a triple means, so the RDF formats declare the entities
/// that neither these statements nor the `imported` documents do.
pub(super) fn write<'a>(
    out: &mut dyn Write,
    format: Streamed,
    statements: impl IntoIterator<Item = &'a Statement>,
    prefixes: &[(String, String)],
    imported: &[Document],
    monitor: &Monitor,
) -> io::Result<Losses> {
    let all: Vec<&Statement> = statements.into_iter().collect();
    let is_rdf = matches!(format, Streamed::RdfXml | Streamed::Turtle);
    let declarations = if is_rdf {
        missing_declarations(&all, imported)
    } else {
        Vec::new()
    };
    let (header, mut body): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| is_header(it));
    if is_rdf {
        body.extend(&declarations);
        group_by_subject(&mut body);
    }
    let mut writer = Stream::new(out, format, &header, prefixes)?;
    for chunk in body.chunks(4096) {
        monitor.check().map_err(io::Error::other)?;
        chunk
            .iter()
            .try_for_each(|statement| writer.statement(statement))?;
    }
    writer.finish()
}

fn is_header(statement: &Statement) -> bool {
    use Component as C;
    matches!(
        statement.component,
        C::OntologyID(_) | C::DocIRI(_) | C::Import(_) | C::OntologyAnnotation(_)
    )
}

/// No syntax can say that fewer than two things are disjoint. For such an axiom this gives what is
/// left to write, if anything.
pub(super) fn without_lone_disjoint(statement: &Statement) -> Option<Option<Statement>> {
    let operands = match &statement.component {
        Component::DisjointClasses(all) => all.0.len(),
        Component::DisjointObjectProperties(all) => all.0.len(),
        Component::DisjointDataProperties(all) => all.0.len(),
        Component::DifferentIndividuals(all) => all.0.len(),
        Component::DisjointUnion(DisjointUnion(class, parts)) if parts.len() < 2 => {
            let nothing = || super::iri(vocabulary::Term::Nothing.iri()).into();
            let union = parts.first().cloned().unwrap_or_else(nothing);
            let axiom = EquivalentClasses(vec![class.into(), union]);
            return Some(Some(Statement::new(axiom, statement.ann.clone())));
        }
        _ => return None,
    };
    (operands < 2).then_some(None)
}

/// Subjects keep the order in which they first occur, each with its declarations first.
fn group_by_subject(statements: &mut [&Statement]) {
    let mut groups = FxHashMap::default();
    statements.sort_by_cached_key(|&statement| {
        let next = groups.len() as u32;
        let subject = triples::subject(&statement.component);
        let group = subject.map_or(u32::MAX, |iri| *groups.entry(iri).or_insert(next));
        (group, declared(&statement.component).is_none())
    });
}
