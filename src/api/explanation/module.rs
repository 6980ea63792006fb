//! The part of an ontology that bears on some axioms.

use std::collections::BTreeSet;

use horned_owl::model::{self as m, Component};
use rustc_hash::FxHashSet;

use super::Explainer;
use crate::api::{Axiom, Error, Ontology};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{self, Document};
use crate::services::explanation::mentions;
use crate::translate::is_claim;

impl Explainer<'_> {
    /// A module for the entities of `axioms`, which may be mere declarations: a part of the ontology
    /// that entails all that the whole does about them, and holds every justification for it
    /// (a ⊥-locality module).
    ///
    /// Its entities come with their declarations and annotations. If the ontology has imports, each
    /// logical axiom names the one that it comes from, by `rdfs:isDefinedBy`.
    pub fn module(&self, axioms: &[Axiom]) -> Result<Ontology, Error> {
        let claims = Vec::from_iter(axioms.iter().map(|it| &it.component));
        self.argue(|arguer| {
            let premises = arguer.module(&claims);
            let parts = premises.iter().flat_map(|it| arguer.premises.parts(it));
            Ok(self.ontology().part(parts.copied()))
        })
    }
}

impl Ontology {
    /// The statements with these numbers, and what is said of their entities.
    fn part(&self, numbers: impl Iterator<Item = u32>) -> Self {
        let (mut logical, mut entities) = (Vec::new(), BTreeSet::new());
        for (document, statement) in numbers.map(|it| self.statement(it)) {
            mentions(&statement.component, &mut |kind, iri| {
                entities.extend((!is_reserved(iri)).then_some((kind, iri)));
            });
            let mut statement = statement.clone();
            if let Component::OntologyID(id) = &document.statements[0].component
                && self.documents.len() > 1
            {
                statement.ann.extend(id.iri.iter().map(|iri| m::Annotation {
                    ap: owl::iri(Term::IsDefinedBy.iri()).into(),
                    av: iri.clone().into(),
                    ann: Default::default(),
                }));
            }
            logical.push(statement);
        }
        let iris = FxHashSet::from_iter(entities.iter().map(|&(_, iri)| iri));
        let notes = self.axioms().filter(|statement| {
            !is_claim(statement)
                && matches!(&statement.component, Component::AnnotationAssertion(it)
                    if matches!(&it.subject, m::AnnotationSubject::IRI(iri) if iris.contains(iri)))
        });
        let declarations =
            (entities.iter()).map(|&(kind, iri)| kind.declaration(iri.clone()).into());
        let document = Document {
            prefixes: self.documents[0].prefixes.clone(),
            statements: declarations.chain(notes.cloned()).chain(logical).collect(),
            ..Document::default()
        };
        Self::new(vec![document], Vec::new())
    }
}
