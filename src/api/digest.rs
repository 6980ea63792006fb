//! The lean way to load: for callers that want answers, and not the axioms.

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use horned_owl::model::Component;
use rustc_hash::FxHashSet;

use super::{Axiom, Error, Inferences, Lexicon, Ontology, Options, Reasoner, Source};
use crate::owl::{self, Annotations, Document, Kind, LoadOptions, Sink};
use crate::translate::Intake;

/// A [`Reasoner`] with the names to show its answers by, and without the axioms that it was made
/// from. It loads faster than an [`Ontology`] and in less memory, because a second thread translates
/// and frees the axioms while the file is still being read. It cannot be explained, edited or saved.
///
/// ```
/// let digest = glaux::Digest::load("ontologies/cafe.omn")?;
/// let empty = digest.reasoner().classify()?.unsatisfiable();
/// assert!(empty.map(|iri| digest.lexicon().title(iri)).eq(["VeganCappuccino"]));
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Debug)]
pub struct Digest {
    reasoner: Reasoner,
    /// The prefixes, and the statements that give names. It never leaves the digest.
    names: Ontology,
}

impl Digest {
    /// Reads a file and its imports. Fails where [`Ontology::load`] or [`Reasoner::new`] does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(Source::Path(path.as_ref()), &Options::default())
    }

    /// Like [`Digest::load`], from any source and with options.
    pub fn read(source: Source, options: &Options) -> Result<Self, Error> {
        let intake = Arc::new(Intake::default());
        let sink: Arc<dyn Sink> = intake.clone();
        let how = LoadOptions {
            annotations: Annotations::Essential,
            sink: Some(&sink),
            ..options.loading()
        };
        let mut rest = Ontology::read_with(source, &how, options)?;
        options.run(|| {
            let translation = rest.translate_after(intake.finish(), options)?;
            rest.freed = Some(Arc::clone(&translation));
            rest.check_mistakes(&translation)?;
            let reasoner = Reasoner::of_translation(&rest, translation, options)?;
            for document in &mut rest.documents {
                let datatypes = datatypes(&document.statements);
                document.statements.retain(gives_names);
                document.statements.extend(datatypes);
                document.statements.shrink_to_fit();
            }
            let names = rest;
            Ok(Self { reasoner, names })
        })
    }

    /// The digest of an ontology that is in memory already.
    pub fn new(ontology: &Ontology, options: &Options) -> Result<Self, Error> {
        let reasoner = Reasoner::with_options(ontology, options)?;
        let rest = |document: &Document| {
            let kept = document.statements.iter().filter(|it| gives_names(it));
            Document {
                prefixes: document.prefixes.clone(),
                statements: (kept.cloned().chain(datatypes(&document.statements))).collect(),
                ..Document::default()
            }
        };
        let documents = options.run(|| Ok(ontology.documents.iter().map(rest).collect()))?;
        let mut names = Ontology::new(documents, Vec::new());
        names.freed = Some(Arc::clone(&reasoner.translation));
        Ok(Self { reasoner, names })
    }

    /// The reasoner, which also has the warnings.
    pub fn reasoner(&self) -> &Reasoner {
        &self.reasoner
    }

    /// The ontology's names, which are indexed on first use.
    pub fn lexicon(&self) -> &Lexicon {
        self.names.lexicon()
    }

    /// Starts a document of inferences, as [`Inferences::new`] does.
    pub fn inferences(&self) -> Inferences<'_> {
        Inferences::new(&self.names, &self.reasoner)
    }
}

/// The translation knows the entities of every other statement, but for its [`datatypes`] and built-ins.
fn gives_names(statement: &Axiom) -> bool {
    !owl::is_logical(statement) || matches!(statement.component, Component::Rule(_))
}

/// A declaration for each datatype of the statements that will be freed.
fn datatypes(statements: &[Axiom]) -> Vec<Axiom> {
    let (mut seen, mut declarations) = (FxHashSet::default(), Vec::new());
    for statement in statements.iter().filter(|it| !gives_names(it)) {
        owl::axiom_signature(&statement.component, &mut |kind, iri| {
            if kind == Kind::Datatype && seen.insert(iri) {
                declarations.push(kind.declaration(iri.clone()).into());
            }
        });
    }
    declarations
}
