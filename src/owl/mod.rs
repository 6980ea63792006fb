//! Documents in and out, as horned-owl components. `docs/formats.md` says what is read and how.
//!
//! Bytes become [`text`], whose syntax is [`sniff`]ed. That syntax's reader fills a [`Builder`],
//! and [`load`] does the same for every import.

mod builder;
mod conflict;
mod entity;
mod error;
mod foreign;
mod imports;
mod input;
mod iri;
mod kind;
pub(crate) mod limits;
mod load;
pub(crate) mod manchester;
mod misspelling;
pub(crate) mod nesting;
mod obo;
mod obographs;
mod options;
mod part;
mod rdf;
mod remarks;
mod respelling;
mod sniff;
mod structural;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod vocabulary;
mod write;
mod writer;
mod xml;

use std::path::PathBuf;

use horned_owl::model::{AnnotatedComponent, ArcStr, Component, IRI};

pub(crate) use builder::{Builder, has_literal_of};
pub(crate) use entity::{axiom_signature, has_anonymous, has_inverse, signature};
pub use error::{LoadError, LoadErrorKind};
pub(crate) use error::{Warning, WarningKind, quote};
pub(crate) use iri::{Interner, iri, widen};
pub(crate) use kind::{Kind, Kinds, declared};
pub(crate) use load::load;
pub use obo::OboOptions;
pub(crate) use options::{Annotations, LoadOptions, Sink, Source};
pub(crate) use sniff::Syntax;
pub(crate) use write::{
    Loss, Losses, discard_unfinished_files, missing_declarations, render, replace_file,
};
pub use writer::Format;
pub(crate) use writer::{Writer, write};

/// One axiom, declaration, import or header, with its annotations.
pub(crate) type Statement = AnnotatedComponent<ArcStr>;

/// A shared IRI. Within one load, equal IRIs share their text.
pub(crate) type Iri = IRI<ArcStr>;

/// One parsed file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    /// Where it was read from; `None` for standard input and for ontologies built in memory.
    pub path: Option<PathBuf>,
    /// The syntax that it was read from; `None` for ontologies built in memory.
    pub syntax: Option<Syntax>,
    /// Prefix names, without the colon, and their expansions.
    pub prefixes: Vec<(String, String)>,
    /// A loaded document starts with its `OntologyID`. A statement may occur twice.
    pub statements: Vec<Statement>,
    /// By statement, the line at which it starts, or 0. Empty once the statements have changed.
    pub lines: Vec<u32>,
}

impl Document {
    pub fn line(&self, statement: usize) -> Option<u32> {
        let are_current = self.lines.len() == self.statements.len();
        (self.lines.get(statement).copied()).filter(|&line| are_current && line > 0)
    }
}

/// Whether the statement is an axiom or rule that constrains models.
pub(crate) fn is_logical(statement: &Statement) -> bool {
    use Component as C;
    !matches!(
        statement.component,
        C::OntologyID(_)
            | C::DocIRI(_)
            | C::Import(_)
            | C::OntologyAnnotation(_)
            | C::AnnotationAssertion(_)
            | C::SubAnnotationPropertyOf(_)
            | C::AnnotationPropertyDomain(_)
            | C::AnnotationPropertyRange(_)
    ) && declared(&statement.component).is_none()
}
