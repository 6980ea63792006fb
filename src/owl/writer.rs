//! The choice of a format's writer. Four formats take statements one after another. OBO, OBO Graphs
//! and Manchester syntax arrange a whole document by entity, and their writers stand beside their
//! readers.

use std::io::{self, Write};

use super::write::{Losses, Stream, Streamed};
use super::{Document, OboOptions, Statement, manchester, obo, obographs};
use crate::monitor::Monitor;

/// A syntax that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// RDF/XML (`.owl`, `.rdf`).
    RdfXml,
    /// OWL/XML (`.owx`).
    OwlXml,
    /// Functional syntax (`.ofn`).
    Functional,
    /// Turtle (`.ttl`).
    Turtle,
    /// Manchester syntax (`.omn`).
    Manchester,
    /// OBO 1.4 (`.obo`). [`Ontology::write_obo`](crate::Ontology::write_obo) has its options.
    Obo,
    /// OBO Graphs JSON (`.json`), which holds only part of OWL. The imports are further graphs.
    OboGraphs,
}

impl Format {
    fn streamed(self) -> Option<Streamed> {
        match self {
            Self::RdfXml => Some(Streamed::RdfXml),
            Self::OwlXml => Some(Streamed::OwlXml),
            Self::Functional => Some(Streamed::Functional),
            Self::Turtle => Some(Streamed::Turtle),
            Self::Manchester | Self::Obo | Self::OboGraphs => None,
        }
    }
}

/// Writes a whole document, whose header may lie anywhere among the statements.
pub(crate) fn write<'a>(
    out: &mut dyn Write,
    (format, options): (Format, &OboOptions),
    statements: impl IntoIterator<Item = &'a Statement>,
    prefixes: &[(String, String)],
    imported: &[Document],
    monitor: &Monitor,
) -> io::Result<Losses> {
    if let Some(format) = format.streamed() {
        return super::write::write(out, format, statements, prefixes, imported, monitor);
    }
    let all = Vec::from_iter(statements);
    match format {
        Format::Obo => obo::write(out, &all, prefixes, imported, options, monitor),
        Format::OboGraphs => obographs::write(out, &all, imported, monitor),
        _ => manchester::write::write(out, &all, prefixes, imported, monitor),
    }
}

/// Writes a document whose statements come one at a time.
pub(crate) enum Writer<'w> {
    Streaming(Stream<'w>),
    /// The format needs the whole document.
    Gathering {
        out: &'w mut dyn Write,
        format: Format,
        prefixes: Vec<(String, String)>,
        statements: Vec<Statement>,
    },
}

impl<'w> Writer<'w> {
    /// Starts a document with the `OntologyID`, imports and ontology annotations of `header`.
    pub(crate) fn new(
        out: &'w mut dyn Write,
        format: Format,
        header: &[&Statement],
        prefixes: &[(String, String)],
    ) -> io::Result<Self> {
        Ok(match format.streamed() {
            Some(format) => Self::Streaming(Stream::new(out, format, header, prefixes)?),
            None => Self::Gathering {
                out,
                format,
                prefixes: prefixes.to_vec(),
                statements: header.iter().map(|&it| it.clone()).collect(),
            },
        })
    }

    /// Writes an axiom, declaration or rule.
    pub(crate) fn statement(&mut self, statement: &Statement) -> io::Result<()> {
        match self {
            Self::Streaming(stream) => return stream.statement(statement),
            Self::Gathering { statements, .. } => statements.push(statement.clone()),
        }
        Ok(())
    }

    /// Ends the document. In OBO an entity keeps one label, as no option could ask for that.
    pub(crate) fn finish(self) -> io::Result<Losses> {
        match self {
            Self::Streaming(stream) => stream.finish(),
            Self::Gathering {
                out,
                format,
                prefixes,
                statements,
            } => {
                let obo = OboOptions {
                    drop_extra_labels: true,
                    ..OboOptions::default()
                };
                write(
                    out,
                    (format, &obo),
                    &statements,
                    &prefixes,
                    &[],
                    &Monitor::default(),
                )
            }
        }
    }
}
