//! Writing ontologies.

use std::io::{self, Write};
use std::path::Path;

use horned_owl::model::{ClassExpression::Class, Component};
use rustc_hash::FxHashSet;

use super::stack::write_on_deep_stack;
use super::{Axiom, Ontology, Warning, WarningKind, count, files};
use crate::owl::{self, Document, Loss, Losses};
use crate::{Format, Monitor, OboOptions};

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
            "omn" => Some(Self::Manchester),
            "obo" => Some(Self::Obo),
            "json" => Some(Self::OboGraphs),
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
        self.outgoing().write(out, format)
    }

    /// Like [`Self::write`] in [`Format::Obo`], with other options than the default ones.
    ///
    /// ```
    /// use glaux::{OboOptions, Ontology};
    ///
    /// let ontology = Ontology::parse(b"[Term]\nid: X:1\nname: cell\nname: cellule\n")?;
    /// let (mut options, mut text) = (OboOptions::default(), Vec::new());
    /// assert!(ontology.write_obo(&mut text, &options).is_err());
    /// options.drop_extra_labels = true;
    /// ontology.write_obo(&mut text, &options)?;
    /// assert!(text.ends_with(b"id: X:1\nname: cell\n\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_obo(&self, out: &mut dyn Write, options: &OboOptions) -> io::Result<Vec<Warning>> {
        self.outgoing().write_with(out, Format::Obo, options)
    }

    fn outgoing(&self) -> Outgoing<'_> {
        Outgoing {
            statements: self.own_axioms().iter().collect(),
            prefixes: &self.documents[0].prefixes,
            imported: &self.documents[1..],
        }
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
        self.write_with(out, format, &OboOptions::default())
    }

    fn write_with(
        &self,
        out: &mut dyn Write,
        format: Format,
        obo: &OboOptions,
    ) -> io::Result<Vec<Warning>> {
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
            let lost = owl::write(
                out,
                (format, obo),
                all,
                self.prefixes,
                self.imported,
                &monitor,
            )?;
            Ok(warnings(lost, format))
        })
    }
}

fn is_named_link(axiom: &Axiom) -> bool {
    matches!(&axiom.component, Component::SubClassOf(it)
        if matches!((&it.sub, &it.sup), (Class(_), Class(_))))
}

/// One warning for each kind of thing that the format could not hold.
pub(super) fn warnings(losses: Losses, format: Format) -> Vec<Warning> {
    let name = match format {
        Format::Obo => "OBO",
        Format::OboGraphs => "OBO Graphs",
        Format::Manchester => "Manchester",
        _ => "OWL",
    };
    let characters = count(losses.replaced, "control character");
    let replaced = format!("XML cannot hold {characters}; each became U+FFFD");
    let tallies = losses.tallies.into_iter().map(|(loss, (number, example))| {
        let (verb, noun) = match loss {
            Loss::Axiom => ("lacks", "logical axiom"),
            Loss::Annotation => ("lacks", "annotation"),
            Loss::Value => (
                "does not keep the language, type or line ends of",
                "annotation value",
            ),
            Loss::Name => ("does not keep the namespace of", "IRI"),
        };
        let (things, example) = (count(number, noun), owl::quote(&example));
        format!("the {name} output {verb} {things}, such as {example}")
    });
    let messages = (losses.replaced > 0)
        .then_some(replaced)
        .into_iter()
        .chain(tallies);
    messages
        .map(|it| Warning::new(WarningKind::Unwritable, it))
        .collect()
}
