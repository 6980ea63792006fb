//! Writing ontologies.

use std::io::{self, Write};
use std::path::Path;

use horned_owl::model::{ClassExpression::Class, Component};
use rustc_hash::FxHashSet;

use super::stack::write_on_deep_stack;
use super::{Axiom, Ontology, Warning, WarningKind, count, files};
use crate::owl::{self, Document};
use crate::{Format, Monitor};

impl Format {
    /// The format that a file's extension names, as in `pizza.ofn` or `pizza.ttl.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let unpacked = match files::is_packed(path) {
            true => Path::new(path.file_stem()?),
            false => path,
        };
        match &*unpacked.extension()?.to_str()?.to_ascii_lowercase() {
            "owl" | "rdf" => Some(Self::RdfXml),
            "owx" => Some(Self::OwlXml),
            "ofn" => Some(Self::Functional),
            "ttl" => Some(Self::Turtle),
            _ => None,
        }
    }

    pub(crate) fn is_rdf(self) -> bool {
        matches!(self, Self::RdfXml | Self::Turtle)
    }
}

impl Ontology {
    /// Writes the ontology's own document, with its prefixes and import statements, and declares
    /// the entities that lack a declaration. The warnings tell what the format could not hold.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<Vec<Warning>> {
        let document = Outgoing {
            statements: self.own_axioms().iter().collect(),
            prefixes: &self.documents[0].prefixes,
            imported: &self.documents[1..],
        };
        document.write(out, format)
    }

    /// Like [`Self::write`], to a file whose name gives the format. The file is replaced only by a
    /// complete document.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<Vec<Warning>> {
        save(path.as_ref(), |out, format| self.write(out, format))
    }
}

pub(super) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write, Format) -> io::Result<Vec<Warning>>,
) -> io::Result<Vec<Warning>> {
    let format = Format::of_path(path).ok_or_else(|| {
        let cause = format!("the name {} gives no format of OWL", path.display());
        io::Error::new(io::ErrorKind::InvalidInput, cause)
    })?;
    files::replace(path, |out| write(out, format))
}

/// A document that is about to be written.
pub(super) struct Outgoing<'a> {
    pub statements: Vec<&'a Axiom>,
    pub prefixes: &'a [(String, String)],
    pub imported: &'a [Document],
}

impl Outgoing<'_> {
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<Vec<Warning>> {
        let too_deep = |cause| io::Error::new(io::ErrorKind::InvalidData, cause);
        (self
            .statements
            .iter()
            .copied()
            .try_for_each(owl::nesting::check_statement))
        .map_err(too_deep)?;
        write_on_deep_stack(out, |out| {
            // OWL 2 DL wants every entity declared. The RDF writers see to that unasked.
            let declarations = match format.is_rdf() {
                true => Vec::new(),
                false => owl::missing_declarations(&self.statements, self.imported),
            };
            // In RDF a link and its annotated twin share one triple.
            let annotated = self.statements.iter().filter(|it| !it.ann.is_empty());
            let annotated = annotated.filter(|it| format.is_rdf() && is_named_link(it));
            let annotated = FxHashSet::from_iter(annotated.map(|it| &it.component));
            let is_twin = |it: &Axiom| {
                it.ann.is_empty() && is_named_link(it) && annotated.contains(&it.component)
            };
            let statements = self.statements.iter().copied().filter(|it| !is_twin(it));
            let all = declarations.iter().chain(statements);
            let monitor = Monitor::default();
            owl::write(out, format, all, self.prefixes, self.imported, &monitor).map(losses)
        })
    }
}

fn is_named_link(axiom: &Axiom) -> bool {
    matches!(&axiom.component, Component::SubClassOf(it)
        if matches!((&it.sub, &it.sup), (Class(_), Class(_))))
}

/// The warning for so many characters that XML could not hold.
pub(super) fn losses(replaced: usize) -> Vec<Warning> {
    let characters = count(replaced, "control character");
    let message = format!("XML cannot hold {characters}; each became U+FFFD");
    Vec::from_iter((replaced > 0).then(|| Warning::new(WarningKind::Unwritable, message)))
}
