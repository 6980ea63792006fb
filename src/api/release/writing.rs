//! A release as a document.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use super::{Contents, Release};
use crate::Format;
use crate::api::writing::{Outgoing, save};
use crate::api::{Axiom, Warning};
use crate::owl::{Iri, Kind};
use crate::services::explanation::mentions;

impl Release<'_> {
    /// How many of the added axioms are new, and not stated already with annotations.
    pub fn count_new(&self) -> usize {
        self.added.len() - self.twins.len()
    }

    /// Writes the release with the ontology's prefixes, and a note on whatever was left out. The
    /// warnings tell what the format could not hold.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<Vec<Warning>> {
        // In RDF an axiom and its annotated twin share one triple.
        let is_twin = |place| format.is_rdf() && self.twins.binary_search(&place).is_ok();
        let added = (0..).zip(&self.added).filter(|&(at, _)| !is_twin(at));
        let further = self.further_statements();
        let statements = self.kept.iter().copied().chain(&further);
        let document = Outgoing {
            statements: statements.chain(added.map(|(_, axiom)| axiom)).collect(),
            prefixes: &self.ontology.documents[0].prefixes,
            imported: match self.contents {
                Contents::Everything => &self.ontology.documents[1..],
                _ => &[],
            },
        };
        document.write(out, format)
    }

    /// Like [`Self::write`], to a file whose name gives the format.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<Vec<Warning>> {
        save(path.as_ref(), |out, format| self.write(out, format))
    }

    /// The notes on what was left out, and the properties that closure and union annotations need.
    pub(super) fn further_statements(&self) -> Vec<Axiom> {
        let mut further = self.notes.missing_from(self.kept.iter().copied());
        if self.contents == Contents::InferencesAndAnnotations {
            let mut properties = BTreeSet::new();
            for statement in &self.kept {
                mentions(&statement.component, &mut |kind, iri| {
                    properties.extend((kind == Kind::ObjectProperty).then_some(iri));
                });
            }
            let declare = |iri: &Iri| Kind::ObjectProperty.declaration(iri.clone()).into();
            further.extend(properties.into_iter().map(declare));
        }
        further
    }
}
