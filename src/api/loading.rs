//! Reading an ontology and its imports.

use std::path::Path;

use super::{Error, Ontology, Options, Warning};
use crate::owl::{self, LoadOptions};
use crate::{LoadError, LoadErrorKind};

/// Where a document comes from. Its syntax is told from the content, and gzip is unpacked.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// A file.
    Path(&'a Path),
    /// Standard input.
    Stdin,
    /// The document itself.
    Bytes(&'a [u8]),
    /// The ontology with this IRI, which is found as an import is.
    Iri(&'a str),
}

impl Ontology {
    /// Reads a file and its imports. The syntax is told from the content, and gzip is unpacked.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &Options::default())
    }

    /// Like [`Ontology::load`], with choices about imports, progress and time.
    pub fn load_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::read(Source::Path(path.as_ref()), options)
    }

    /// Reads a document from memory, in any syntax.
    pub fn parse(content: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(content, &Options::default())
    }

    /// Like [`Ontology::parse`], with choices about imports, progress and time.
    pub fn parse_with(content: impl AsRef<[u8]>, options: &Options) -> Result<Self, Error> {
        Self::read(Source::Bytes(content.as_ref()), options)
    }

    /// Reads a document and its imports from any source.
    pub fn read(source: Source, options: &Options) -> Result<Self, Error> {
        Self::read_with(source, &options.loading(), options)
    }

    /// Reads a file of axioms to ask about, with this ontology's declarations in hand.
    pub fn load_conclusion(
        &self,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        self.read_conclusion(Source::Path(path.as_ref()), options)
    }

    /// Like [`Ontology::load_conclusion`], from any source.
    pub fn read_conclusion(&self, source: Source, options: &Options) -> Result<Self, Error> {
        let how = LoadOptions {
            known: &self.documents,
            ..options.loading()
        };
        Self::read_with(source, &how, options)
    }

    pub(super) fn read_with(
        source: Source,
        how: &LoadOptions,
        options: &Options,
    ) -> Result<Self, Error> {
        let monitor = options.settings().monitor;
        let load = |source| options.run(|| Ok(owl::load(source, how, &monitor)?));
        let loaded = match source {
            Source::Path(path) => load(owl::Source::Path(path))?,
            Source::Stdin => load(owl::Source::Stdin)?,
            Source::Bytes(bytes) => load(owl::Source::Bytes(bytes))?,
            Source::Iri(iri) if iri.contains(['<', '>']) => {
                return Err(LoadError::syntax(format!("{iri} is not an IRI")).into());
            }
            Source::Iri(iri) => {
                let importer = format!("Ontology(Import(<{iri}>))");
                let source = owl::Source::Bytes(importer.as_bytes());
                let mut loaded = options.run(|| Ok(owl::load(source, how, &monitor)?))?;
                loaded.documents.remove(0);
                if loaded.documents.is_empty() {
                    let cause = format!("cannot find <{iri}>");
                    return Err(LoadError::new(LoadErrorKind::MissingImport, cause).into());
                }
                loaded
            }
        };
        let warnings = loaded.warnings.into_iter().map(Warning::of_loading);
        Ok(Self::new(loaded.documents, warnings.collect()))
    }
}
