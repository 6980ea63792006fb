//! `merge`: moving the axioms of imports and of other ontologies into the ontology's own document.

use horned_owl::model::{self as m, AnnotationSubject, AnonymousIndividual, ArcStr, Component};
use horned_owl::visitor::mutable::{VisitMut, WalkMut};
use rustc_hash::FxHashSet;

use super::{Effect, Pipeline, Tally, annotation, id_of};
use crate::api::{Axiom, Error, Ontology, is_logical};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{self, Document, Iri};

const WAS_DERIVED_FROM: &str = "http://www.w3.org/ns/prov#wasDerivedFrom";

/// Choices for [`Pipeline::merge`]. Each is an option of `glaux merge`, with the same default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MergeOptions {
    /// Takes in the axioms of all imports, and drops the import declarations. Otherwise the
    /// ontology keeps its imports, and those of the others are lost.
    pub collapse_import_closure: bool,
    /// Takes in the other ontologies' annotations, though never those of an import.
    pub include_annotations: bool,
    /// Gives each entity without `rdfs:isDefinedBy` the IRI of a document that mentions it,
    /// imports first.
    pub annotate_defined_by: bool,
    /// Gives each axiom without `prov:wasDerivedFrom` its document's version IRI, or else its IRI.
    pub annotate_derived_from: bool,
}

impl Default for MergeOptions {
    fn default() -> Self {
        Self {
            collapse_import_closure: true,
            include_annotations: false,
            annotate_defined_by: false,
            annotate_derived_from: false,
        }
    }
}

impl Pipeline {
    /// Merges the imports and the `others` into the ontology, whose IRIs and annotations stay.
    pub fn merge(&mut self, others: Vec<Ontology>, wanted: &MergeOptions) -> Result<Tally, Error> {
        self.step(|this| Ok(this.take_in(others, wanted)))
    }

    pub(super) fn take_in(&mut self, others: Vec<Ontology>, wanted: &MergeOptions) -> Tally {
        others.iter().for_each(|it| self.warn(it.warnings()));
        // A new declaration is news to the reasoner too.
        let is_news = |it: &Axiom| is_logical(it) || owl::declared(&it.component).is_some();
        let ontology = self.edit(
            match others.iter().flat_map(Ontology::axioms).any(is_news) {
                true => Effect::OtherModels,
                false => Effect::SameModels,
            },
        );
        // Each document that is taken in, and whether it is an import.
        let mut incoming = Vec::new();
        let mut names = Anonymous::default();
        if !others.is_empty() {
            names.note(ontology.documents_mut());
        }
        if wanted.collapse_import_closure {
            incoming.extend(ontology.documents_mut().drain(1..).map(|it| (it, true)));
        }
        for mut other in others {
            ontology.warnings.append(&mut other.warnings);
            let documents = other.documents_mut();
            if !wanted.collapse_import_closure {
                documents.truncate(1);
            }
            names.keep_apart(documents);
            incoming.extend((documents.drain(..).enumerate()).map(|(at, it)| (it, at > 0)));
        }
        let own = &mut ontology.documents_mut()[0];
        let origins = wanted.annotate_defined_by.then(|| {
            let [imports, others] = [true, false].map(|is_import| {
                (incoming.iter().filter(move |it| it.1 == is_import)).map(|it| &it.0)
            });
            defined_by(&Vec::from_iter(imports.rev().chain([&*own]).chain(others)))
        });
        if wanted.annotate_derived_from {
            note_derivation(own);
            incoming
                .iter_mut()
                .for_each(|it| note_derivation(&mut it.0));
        }
        let before = own.statements.len();
        if wanted.collapse_import_closure {
            (own.statements).retain(|it| !matches!(it.component, Component::Import(_)));
        }
        let removed = before - own.statements.len();
        let mut new = Vec::new();
        for (document, is_import) in incoming {
            for prefix in document.prefixes {
                if (own.prefixes.iter()).all(|it| it.0 != prefix.0 && it.1 != prefix.1) {
                    own.prefixes.push(prefix);
                }
            }
            new.extend(
                document
                    .statements
                    .into_iter()
                    .filter(|it| match it.component {
                        Component::OntologyAnnotation(_) => {
                            wanted.include_annotations && !is_import
                        }
                        _ => is_axiom(it),
                    }),
            );
        }
        new.extend(origins.into_iter().flatten());
        let added = add_new(&mut own.statements, new);
        Tally { added, removed }
    }
}

/// Whether the statement is no part of a document's header.
pub(super) fn is_axiom(statement: &Axiom) -> bool {
    use Component as C;
    !matches!(
        statement.component,
        C::OntologyID(_) | C::DocIRI(_) | C::Import(_) | C::OntologyAnnotation(_)
    )
}

/// Adds those of the statements that are not there yet, and tells how many they are.
pub(super) fn add_new(statements: &mut Vec<Axiom>, new: Vec<Axiom>) -> usize {
    let before = statements.len();
    let mut unseen = FxHashSet::from_iter(&new);
    if !new.is_empty() {
        statements.iter().for_each(|it| _ = unseen.remove(it));
    }
    let is_new = Vec::from_iter(new.iter().map(|it| unseen.remove(it)));
    statements
        .extend((new.into_iter().zip(is_new)).filter_map(|(it, is_new)| is_new.then_some(it)));
    statements.len() - before
}

/// For each entity that no document gives an `rdfs:isDefinedBy`, the first that mentions it.
pub(super) fn defined_by(documents: &[&Document]) -> Vec<Axiom> {
    let property = owl::iri(Term::IsDefinedBy.iri());
    let mut done = FxHashSet::<&Iri>::default();
    for statement in documents.iter().flat_map(|it| &it.statements) {
        if let Component::AnnotationAssertion(it) = &statement.component
            && let AnnotationSubject::IRI(subject) = &it.subject
            && it.ann.ap.0 == property
        {
            done.insert(subject);
        }
    }
    let mut assertions = Vec::new();
    for document in documents {
        let Some(origin) = id_of(document).iri else {
            continue;
        };
        for statement in &document.statements {
            owl::signature(statement, &mut |_, iri| {
                if !is_reserved(iri) && done.insert(iri) {
                    let note = annotation(property.clone(), origin.clone());
                    assertions.push(m::AnnotationAssertion::new(iri.clone().into(), note).into());
                }
            });
        }
    }
    assertions
}

/// Annotates each axiom that does not say so yet with the document that it comes from.
pub(super) fn note_derivation(document: &mut Document) {
    let id = id_of(document);
    let Some(origin) = id.viri.or(id.iri) else {
        return;
    };
    let note = annotation(owl::iri(WAS_DERIVED_FROM), origin);
    for statement in document.statements.iter_mut().filter(|it| is_axiom(it)) {
        if statement.ann.iter().all(|it| it.ap != note.ap) {
            statement.ann.insert(note.clone());
        }
    }
}

/// The names of the anonymous individuals so far. Such a name is local to its ontology: `_:b1` of
/// one and `_:b1` of another must not become one individual.
#[derive(Default)]
struct Anonymous(FxHashSet<ArcStr>);

impl Anonymous {
    fn note(&mut self, documents: &mut [Document]) {
        each_anonymous(documents, |name| _ = self.0.insert(name.clone()));
    }

    fn keep_apart(&mut self, documents: &mut [Document]) {
        let mut own = Self::default();
        own.note(documents);
        if !own.0.is_disjoint(&self.0) {
            let mut suffix = "m".to_owned();
            while self.0.iter().any(|name| name.ends_with(&suffix)) {
                suffix.push('m');
            }
            each_anonymous(documents, |name| *name = format!("{name}{suffix}").into());
        }
        self.note(documents);
    }
}

fn each_anonymous(documents: &mut [Document], visit: impl FnMut(&mut ArcStr)) {
    struct Visitor<F>(F);
    impl<F: FnMut(&mut ArcStr)> VisitMut<ArcStr> for Visitor<F> {
        fn visit_anonymous_individual(&mut self, it: &mut AnonymousIndividual<ArcStr>) {
            (self.0)(&mut it.0);
        }
    }
    let mut walk = WalkMut::new(Visitor(visit));
    let statements = documents.iter_mut().flat_map(|it| &mut it.statements);
    statements.for_each(|statement| walk.annotated_component(statement));
}
