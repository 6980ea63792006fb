//! `annotate`: the ontology's IRIs and annotations.

use horned_owl::model::{self as m, Annotation, AnnotationValue, ArcStr, Component, Literal};

use super::merge::{add_new, defined_by, is_axiom, note_derivation};
use super::{Effect, MergeOptions, Pipeline, Tally, id_of};
use crate::api::{Error, Ontology};
use crate::owl;

/// Choices for [`Pipeline::annotate`], in the order in which they act. Each is an option of
/// `glaux annotate`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnnotateOptions {
    /// Clears the ontology's annotations.
    pub remove_annotations: bool,
    /// Further annotations for the ontology. They replace none.
    pub annotations: Vec<Annotation<ArcStr>>,
    /// In those, expands `%{ontology_iri}` and `%{version_iri}` to the IRIs before this step.
    pub interpolate: bool,
    /// Further annotations for every axiom.
    pub axiom_annotations: Vec<Annotation<ArcStr>>,
    /// Ontologies whose own annotations and axioms are taken in.
    pub annotation_files: Vec<Ontology>,
    /// The new ontology IRI.
    pub ontology_iri: Option<String>,
    /// The new version IRI.
    pub version_iri: Option<String>,
    /// Like [`MergeOptions::annotate_defined_by`], with the new IRIs.
    pub annotate_defined_by: bool,
    /// Like [`MergeOptions::annotate_derived_from`], with the new IRIs.
    pub annotate_derived_from: bool,
}

impl Pipeline {
    /// Sets the ontology's IRIs and annotations. Fails with [`Error::Invalid`] if it would get a
    /// version IRI and have no ontology IRI.
    pub fn annotate(&mut self, wanted: &AnnotateOptions) -> Result<Tally, Error> {
        self.step(|this| {
            let old = id_of(&this.ontology.documents[0]);
            let new = m::OntologyID {
                iri: (wanted.ontology_iri.as_deref().map(owl::iri)).or(old.iri.clone()),
                viri: (wanted.version_iri.as_deref().map(owl::iri)).or(old.viri.clone()),
            };
            if new.iri.is_none() && new.viri.is_some() {
                let cause = "the ontology has no IRI, so it cannot have a version IRI";
                return Err(Error::Invalid(cause.to_owned()));
            }
            let mut tally = this.annotate_header(wanted, &old);
            if !wanted.annotation_files.is_empty() {
                let how = MergeOptions {
                    collapse_import_closure: false,
                    include_annotations: true,
                    ..MergeOptions::default()
                };
                tally.added += this.take_in(wanted.annotation_files.clone(), &how).added;
            }
            let ontology = this.edit(Effect::SameModels);
            if new != old {
                ontology.add(new);
            }
            let own = &mut ontology.documents_mut()[0];
            let origins = wanted.annotate_defined_by.then(|| defined_by(&[own]));
            if wanted.annotate_derived_from {
                note_derivation(own);
            }
            tally.added += add_new(&mut own.statements, origins.unwrap_or_default());
            Ok(tally)
        })
    }

    fn annotate_header(&mut self, wanted: &AnnotateOptions, old: &m::OntologyID<ArcStr>) -> Tally {
        let own = self.own_mut(Effect::SameModels);
        let before = own.len();
        if wanted.remove_annotations {
            own.retain(|it| !matches!(it.component, Component::OntologyAnnotation(_)));
        }
        let removed = before - own.len();
        let expanded = |annotation: &Annotation<ArcStr>| match wanted.interpolate {
            true => interpolated(annotation.clone(), old),
            false => annotation.clone(),
        };
        for annotation in wanted.annotations.iter().map(expanded) {
            let statement = m::OntologyAnnotation(annotation).into();
            if !own.contains(&statement) {
                own.push(statement);
            }
        }
        for annotation in wanted.axiom_annotations.iter().map(expanded) {
            let axioms = own.iter_mut().filter(|it| is_axiom(it));
            axioms.for_each(|it| _ = it.ann.insert(annotation.clone()));
        }
        let added = own.len() + removed - before;
        Tally { added, removed }
    }
}

fn interpolated(mut note: Annotation<ArcStr>, id: &m::OntologyID<ArcStr>) -> Annotation<ArcStr> {
    let expand = |text: &str| {
        let marks = [("%{ontology_iri}", &id.iri), ("%{version_iri}", &id.viri)];
        (marks.into_iter()).fold(text.to_owned(), |text, (mark, iri)| match iri {
            Some(iri) => text.replace(mark, iri),
            None => text,
        })
    };
    match &mut note.av {
        AnnotationValue::IRI(iri) => *iri = owl::iri(&expand(iri)),
        AnnotationValue::Literal(
            Literal::Simple { literal }
            | Literal::Language { literal, .. }
            | Literal::Datatype { literal, .. },
        ) => *literal = expand(literal),
        AnnotationValue::AnonymousIndividual(_) => {}
    }
    note
}
