//! An ontology with its imports.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use horned_owl::model::ArcStr;

use super::options::on_deep_stack;
use super::{Axiom, ClassExpression, Error, ExpressionError, Options, Violation, Warning};
use crate::Phase;
use crate::owl::manchester::Lexicon;
use crate::owl::{self, Annotations, Document, LoadOptions, Sink, Source};
use crate::translate::{Intake, Refusal, Translation, translate_rest};

/// An ontology and everything that it imports.
///
/// It can also be collected from [`Axiom`]s, or made [`From`] a horned-owl `SetOntology`. Imports
/// are not followed then.
#[derive(Debug)]
pub struct Ontology {
    /// The first is the one that was asked for. Statements are numbered through all, in order.
    pub(crate) documents: Vec<Document>,
    pub(crate) warnings: Vec<Warning>,
    lexicon: OnceLock<Lexicon>,
    /// Set by [`Self::digest`], whose `documents` lack the statements that it freed.
    digested: Option<Arc<Translation>>,
}

impl Ontology {
    /// Reads a file and its imports. The syntax is told from the content, and gzip is unpacked.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &Options::default())
    }

    /// Like [`Ontology::load`], with choices about imports, progress and time.
    pub fn load_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::read(Source::Path(path.as_ref()), options, Annotations::All, None)
    }

    /// Reads a document from memory, in any syntax.
    pub fn parse(content: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(content, &Options::default())
    }

    /// Like [`Ontology::parse`], with choices about imports, progress and time.
    pub fn parse_with(content: impl AsRef<[u8]>, options: &Options) -> Result<Self, Error> {
        Self::read(
            Source::Bytes(content.as_ref()),
            options,
            Annotations::All,
            None,
        )
    }

    /// Reads a file of axioms to ask about, with this ontology's declarations in hand.
    pub fn load_conclusion(
        &self,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::read(
            Source::Path(path.as_ref()),
            options,
            Annotations::All,
            Some(self),
        )
    }

    pub(crate) fn read(
        source: Source,
        options: &Options,
        annotations: Annotations,
        premise: Option<&Self>,
    ) -> Result<Self, Error> {
        let how = LoadOptions {
            known: premise.map_or(&[], |premise| &premise.documents),
            annotations,
            ..options.loading()
        };
        Self::read_with(source, &how, options)
    }

    /// Translates while it reads, and frees most logical axioms as it goes. The result is good for a
    /// [`Reasoner`](crate::Reasoner) and for names, but not for whatever reads [`Self::axioms`] for
    /// their logic.
    pub(crate) fn digest(source: Source, options: &Options) -> Result<Self, Error> {
        let intake = Arc::new(Intake::default());
        let sink: Arc<dyn Sink> = intake.clone();
        let how = LoadOptions {
            annotations: Annotations::Essential,
            sink: Some(&sink),
            ..options.loading()
        };
        let mut rest = Self::read_with(source, &how, options)?;
        rest.digested = Some(options.run(|| rest.complete(intake.finish(), options))?);
        Ok(rest)
    }

    fn read_with(source: Source, how: &LoadOptions, options: &Options) -> Result<Self, Error> {
        let monitor = options.settings().monitor;
        let loaded = options.run(|| Ok(owl::load(source, how, &monitor)?))?;
        let warnings = loaded
            .warnings
            .into_iter()
            .map(Warning::of_loading)
            .collect();
        Ok(Self::new(loaded.documents, warnings))
    }

    pub(crate) fn new(documents: Vec<Document>, warnings: Vec<Warning>) -> Self {
        Self {
            documents,
            warnings,
            lexicon: OnceLock::new(),
            digested: None,
        }
    }

    /// Everything that the documents state, those of imports included.
    pub fn axioms(&self) -> impl Iterator<Item = &Axiom> + Clone {
        self.documents
            .iter()
            .flat_map(|document| &document.statements)
    }

    /// What loading left out or guessed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The `rdfs:label` by which to show an entity: the English one, if there are several.
    pub fn label(&self, iri: &str) -> Option<&str> {
        self.lexicon().label(iri)
    }

    /// Reads a class expression in Manchester syntax, such as `Pizza and hasTopping some 'blue cheese'`.
    /// An entity may be named by IRI, prefixed name, local name or label.
    pub fn parse_class_expression(&self, text: &str) -> Result<ClassExpression, Error> {
        let parsed = on_deep_stack(|| self.lexicon().parse_class_expression(text));
        Ok(parsed.map_err(|fault| ExpressionError::new(text, &fault))?)
    }

    /// Reads an axiom in Manchester syntax, such as `Margherita SubClassOf Pizza`. A list of
    /// superclasses, types or the like gives one axiom for each.
    pub fn parse_axioms(&self, text: &str) -> Result<Vec<Axiom>, Error> {
        let parsed = on_deep_stack(|| self.lexicon().parse_axioms(text));
        Ok(parsed.map_err(|fault| ExpressionError::new(text, &fault))?)
    }

    /// Writes an axiom on one line of Manchester syntax, with this ontology's labels.
    pub fn render(&self, axiom: &Axiom) -> String {
        on_deep_stack(|| self.lexicon().render(&axiom.component))
    }

    pub(crate) fn lexicon(&self) -> &Lexicon {
        let prefixes = self
            .documents
            .iter()
            .flat_map(|document| &document.prefixes);
        let freed = || self.digested.iter().flat_map(|it| it.names.entities());
        let make = || Lexicon::with_entities(freed(), self.axioms(), prefixes.clone());
        self.lexicon.get_or_init(|| on_deep_stack(make))
    }

    /// The statement with this number, and the document that holds it.
    pub(crate) fn statement(&self, number: u32) -> (&Document, &Axiom) {
        let mut rest = number as usize;
        for document in &self.documents {
            match document.statements.get(rest) {
                Some(statement) => return (document, statement),
                None => rest -= document.statements.len(),
            }
        }
        unreachable!("statement numbers come from translating this ontology")
    }

    /// Frees the statements.
    pub(crate) fn into_lexicon(mut self) -> Lexicon {
        self.lexicon();
        self.lexicon.take().unwrap_or_default()
    }

    pub(crate) fn translate(&self, options: &Options) -> Result<Arc<Translation>, Error> {
        let translation = match &self.digested {
            Some(translation) => Arc::clone(translation),
            None => self.complete(Translation::default(), options)?,
        };
        if translation.mistakes.is_empty() {
            return Ok(translation);
        }
        let mistakes = translation.mistakes.iter();
        Err(Error::Malformed(
            mistakes
                .map(|one| self.breach(one.statement, one.to_string()))
                .collect(),
        ))
    }

    fn complete(&self, begun: Translation, options: &Options) -> Result<Arc<Translation>, Error> {
        let monitor = options.settings().monitor;
        monitor.enter(Phase::Preparing, 0);
        let translation = translate_rest(begun, self.axioms(), &monitor);
        translation.map(Arc::new).map_err(|_| Error::Interrupted {
            phase: Phase::Preparing,
            class: None,
        })
    }

    pub(crate) fn violation(&self, statement: u32, refusal: &Refusal) -> Violation {
        let causes = refusal.causes().iter().filter(|&&cause| cause != statement);
        let causes = causes
            .map(|&cause| self.render(self.statement(cause).1))
            .collect();
        Violation {
            causes,
            ..self.breach(statement, refusal.to_string())
        }
    }

    pub(super) fn breach(&self, statement: u32, reason: String) -> Violation {
        let (document, axiom) = self.statement(statement);
        Violation {
            axiom: self.render(axiom),
            file: document.path.clone(),
            reason,
            causes: Vec::new(),
            in_question: false,
        }
    }
}

impl FromIterator<Axiom> for Ontology {
    fn from_iter<I: IntoIterator<Item = Axiom>>(axioms: I) -> Self {
        let document = Document {
            statements: axioms.into_iter().collect(),
            ..Document::default()
        };
        Self::new(vec![document], Vec::new())
    }
}

impl From<horned_owl::ontology::set::SetOntology<ArcStr>> for Ontology {
    /// A hash set has no order, so the axioms are sorted: results then come in the same order each time.
    fn from(ontology: horned_owl::ontology::set::SetOntology<ArcStr>) -> Self {
        let mut axioms = Vec::from_iter(ontology);
        axioms.sort_unstable();
        axioms.into_iter().collect()
    }
}
