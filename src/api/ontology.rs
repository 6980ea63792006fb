//! An ontology with its imports.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use horned_owl::model::ArcStr;
use parking_lot::Mutex;

use super::stack::on_deep_stack;
use super::{Axiom, ClassExpression, Error, Lexicon, Options, Violation, Warning};
use crate::Phase;
use crate::owl::{Document, manchester, nesting};
use crate::translate::{Refusal, Translation, translate_rest};

/// An ontology and everything that it imports.
///
/// It can also be collected from [`Axiom`]s, or made [`From`] a horned-owl `SetOntology`. Imports
/// are not followed then.
#[derive(Clone, Debug)]
pub struct Ontology {
    /// The first, which is always there, is the ontology's own. Statements are numbered through
    /// all, in order.
    pub(crate) documents: Vec<Document>,
    pub(crate) warnings: Vec<Warning>,
    lexicon: OnceLock<Arc<Lexicon>>,
    /// Inside a [`Digest`](super::Digest), what knows the entities of the statements that are gone.
    pub(super) freed: Option<Arc<Translation>>,
}

impl Ontology {
    pub(crate) fn new(documents: Vec<Document>, warnings: Vec<Warning>) -> Self {
        Self {
            documents,
            warnings,
            lexicon: OnceLock::new(),
            freed: None,
        }
    }

    /// Everything that the documents state, those of imports included.
    pub fn axioms(&self) -> impl Iterator<Item = &Axiom> + Clone {
        self.documents
            .iter()
            .flat_map(|document| &document.statements)
    }

    /// What the ontology's own document states: the first of [`Self::axioms`].
    pub fn own_axioms(&self) -> &[Axiom] {
        &self.documents[0].statements
    }

    /// The file of the ontology's own document.
    pub fn path(&self) -> Option<&Path> {
        self.documents[0].path.as_deref()
    }

    /// The prefixes of the ontology's own document: each name, without its colon, and its IRI.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.documents[0].prefixes.iter()).map(|(name, iri)| (&**name, &**iri))
    }

    /// What loading left out or guessed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The ontology's names, which are indexed on first use.
    pub fn lexicon(&self) -> &Lexicon {
        (self.lexicon).get_or_init(|| Arc::new(self.lexicon_with(&[])))
    }

    /// The ontology's names together with those of further axioms, such as a question's.
    pub fn lexicon_with(&self, further: &[Axiom]) -> Lexicon {
        on_deep_stack(|| {
            let prefixes = self.documents.iter().flat_map(|it| &it.prefixes);
            let freed = self.freed.iter().flat_map(|it| it.names.entities());
            let axioms = self.axioms().chain(further);
            Lexicon(manchester::Lexicon::with_entities(freed, axioms, prefixes))
        })
    }

    /// Short for [`Lexicon::label`].
    pub fn label(&self, iri: &str) -> Option<&str> {
        self.lexicon().label(iri)
    }

    /// Short for [`Lexicon::parse_class_expression`].
    pub fn parse_class_expression(&self, text: &str) -> Result<ClassExpression, Error> {
        self.lexicon().parse_class_expression(text)
    }

    /// Short for [`Lexicon::parse_axioms`].
    pub fn parse_axioms(&self, text: &str) -> Result<Vec<Axiom>, Error> {
        self.lexicon().parse_axioms(text)
    }

    /// Short for [`Lexicon::render`].
    pub fn render(&self, axiom: &Axiom) -> String {
        self.lexicon().render(axiom)
    }

    /// The only way to change the documents, since the names have to be indexed again.
    pub(crate) fn documents_mut(&mut self) -> &mut Vec<Document> {
        self.lexicon.take();
        self.documents.iter_mut().for_each(|it| it.lines.clear());
        &mut self.documents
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

    pub(crate) fn translate(&self, options: &Options) -> Result<Arc<Translation>, Error> {
        self.axioms().try_for_each(nesting::check_statement)?;
        let translation = self.translate_after(Translation::default(), options)?;
        self.check_mistakes(&translation).map(|()| translation)
    }

    /// Completes a translation that was begun with the statements that are gone.
    pub(super) fn translate_after(
        &self,
        begun: Translation,
        options: &Options,
    ) -> Result<Arc<Translation>, Error> {
        let monitor = options.settings().monitor;
        monitor.enter(Phase::Preparing, 0);
        let translation = translate_rest(begun, self.axioms(), &monitor);
        translation.map(Arc::new).map_err(|_| Error::Interrupted {
            phase: Phase::Preparing,
            class: None,
        })
    }

    pub(super) fn check_mistakes(&self, translation: &Translation) -> Result<(), Error> {
        let mistakes = translation.mistakes.iter();
        match Vec::from_iter(mistakes.map(|one| self.breach(one.statement, one.to_string()))) {
            none if none.is_empty() => Ok(()),
            mistakes => Err(Error::Malformed(mistakes)),
        }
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
            question: None,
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
        let axioms = Mutex::new(Vec::from_iter(ontology));
        on_deep_stack(|| axioms.lock().sort_unstable());
        axioms.into_inner().into_iter().collect()
    }
}
