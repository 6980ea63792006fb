//! A few axioms as an ontology of their own, which is what `explain` passes on.

use horned_owl::model::{AnnotationSubject, Component};
use rustc_hash::FxHashSet;

use super::merge::add_new;
use crate::api::stack::on_deep_stack;
use crate::api::{Axiom, Ontology};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Document};

impl Ontology {
    /// An ontology without an IRI that has these axioms, this ontology's prefixes, and its labels
    /// for their entities.
    pub fn excerpt<'a>(&self, axioms: impl IntoIterator<Item = &'a Axiom>) -> Self {
        let axioms = Vec::from_iter(axioms);
        on_deep_stack(|| {
            let mut entities = FxHashSet::default();
            for axiom in &axioms {
                owl::axiom_signature(&axiom.component, &mut |_, iri| _ = entities.insert(iri));
            }
            let labels = self.axioms().filter(|statement| {
                matches!(&statement.component, Component::AnnotationAssertion(it)
                    if it.ann.ap.is_as(Term::Label.iri())
                    && matches!(&it.subject, AnnotationSubject::IRI(iri) if entities.contains(iri)))
            });
            let mut document = Document {
                prefixes: self.documents[0].prefixes.clone(),
                ..Document::default()
            };
            let all = labels.chain(axioms.iter().copied());
            add_new(&mut document.statements, all.cloned().collect());
            Self::new(vec![document], Vec::new())
        })
    }
}
