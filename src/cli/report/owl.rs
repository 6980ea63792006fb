//! Inferences as an ontology of their own, streamed one entity after another.

use std::io::{self, Write};

use horned_owl::model::{self as m, ArcStr, Component, Literal};
use rustc_hash::FxHashMap;

use crate::cli::Context;
use crate::owl::manchester::{label_rank, local_name};
use crate::owl::vocabulary::{GLAUX, Term};
use crate::owl::{self, Iri, Kind, Statement, Writer};
use crate::{Hierarchy, Ontology, Warning};

/// What an output ontology takes over from the input.
#[derive(Default)]
pub(in crate::cli) struct Carried {
    prefixes: Vec<(String, String)>,
    /// The annotations that declare closures and unions.
    extensions: Vec<Statement>,
    /// Each label, with the place of the same entity's previous one.
    labels: Vec<(Literal<ArcStr>, Option<u32>)>,
    last_label: FxHashMap<Iri, u32>,
}

impl Carried {
    /// Frees everything else.
    pub fn take(mut ontology: Ontology) -> Self {
        let prefixes = std::mem::take(&mut ontology.documents[0].prefixes);
        let mut carried = Self {
            prefixes,
            ..Self::default()
        };
        for statement in ontology
            .documents
            .into_iter()
            .flat_map(|document| document.statements)
        {
            let Component::AnnotationAssertion(assertion) = statement.component else {
                continue;
            };
            if assertion.ann.ap.starts_with(GLAUX) {
                carried.extensions.push(assertion.into());
            } else if assertion.ann.ap.is_as(Term::Label.iri())
                && let (m::AnnotationSubject::IRI(iri), m::AnnotationValue::Literal(label)) =
                    (assertion.subject, assertion.ann.av)
            {
                let previous = carried.last_label.insert(iri, carried.labels.len() as u32);
                carried.labels.push((label, previous));
            }
        }
        carried.extensions.sort_unstable();
        carried.extensions.dedup();
        carried
    }

    /// A name for messages.
    pub fn title(&self, iri: &str) -> String {
        let ranked = self
            .labels(iri)
            .into_iter()
            .filter_map(|label| Some((label_rank(iri, label)?, label.literal())));
        ranked
            .min()
            .map_or(local_name(iri), |(_, label)| label)
            .to_owned()
    }

    fn labels(&self, iri: &str) -> Vec<&Literal<ArcStr>> {
        let places = std::iter::successors(self.last_label.get(iri).copied(), |&at| {
            self.labels[at as usize].1
        });
        let mut labels = Vec::from_iter(places.map(|at| &self.labels[at as usize].0));
        labels.sort_unstable();
        labels.dedup();
        labels
    }
}

fn annotation(property: Iri, value: Literal<ArcStr>) -> m::Annotation<ArcStr> {
    m::Annotation {
        ap: property.into(),
        av: value.into(),
        ann: Default::default(),
    }
}

/// The ontology annotations that say what was left out, and their property's declaration.
pub(in crate::cli) fn left_out(warnings: &[Warning]) -> (Vec<Statement>, Option<Statement>) {
    let property = owl::iri(&format!("{GLAUX}leftOut"));
    let losses = warnings
        .iter()
        .filter(|warning| warning.may_lose_inferences());
    let notes = losses.map(|warning| {
        annotation(
            property.clone(),
            Literal::Simple {
                literal: warning.message.clone(),
            },
        )
    });
    let notes = Vec::from_iter(notes.map(|note| m::OntologyAnnotation(note).into()));
    let declaration =
        (!notes.is_empty()).then(|| Kind::AnnotationProperty.declaration(property).into());
    (notes, declaration)
}

pub(in crate::cli) struct Inferences<'a> {
    writer: Writer<'a>,
    carried: &'a Carried,
    context: &'a Context,
    label: Iri,
}

impl<'a> Inferences<'a> {
    /// The ontology has no IRI, so that it is never mistaken for the input when imports are resolved.
    pub fn start(
        out: &'a mut dyn Write,
        format: owl::Format,
        carried: &'a Carried,
        context: &'a Context,
    ) -> io::Result<Self> {
        let (notes, declaration) = left_out(&context.warnings());
        let writer = Writer::new(out, format, &Vec::from_iter(&notes), &carried.prefixes)?;
        let mut inferences = Self {
            writer,
            carried,
            context,
            label: owl::iri(Term::Label.iri()),
        };
        declaration
            .iter()
            .try_for_each(|it| inferences.writer.statement(it))?;
        inferences.extensions()?;
        Ok(inferences)
    }

    fn extensions(&mut self) -> io::Result<()> {
        let mut entities = std::collections::BTreeSet::new();
        for statement in &self.carried.extensions {
            if let Component::AnnotationAssertion(it) = &statement.component
                && let (m::AnnotationSubject::IRI(subject), m::AnnotationValue::IRI(value)) =
                    (&it.subject, &it.ann.av)
            {
                entities.extend([
                    (Kind::AnnotationProperty, &it.ann.ap.0),
                    (Kind::ObjectProperty, subject),
                    (Kind::ObjectProperty, value),
                ]);
            }
        }
        entities
            .into_iter()
            .try_for_each(|(kind, iri)| self.axiom(kind.declaration(iri.clone())))?;
        self.carried
            .extensions
            .iter()
            .try_for_each(|statement| self.writer.statement(statement))
    }

    pub fn axiom(&mut self, axiom: impl Into<Component<ArcStr>>) -> io::Result<()> {
        self.writer.statement(&axiom.into().into())
    }

    /// Declares an entity, with its labels.
    pub fn entity(&mut self, kind: Kind, iri: &Iri) -> io::Result<()> {
        self.axiom(kind.declaration(iri.clone()))?;
        for label in self.carried.labels(iri) {
            self.axiom(m::AnnotationAssertion::new(
                iri.into(),
                annotation(self.label.clone(), label.clone()),
            ))?;
        }
        Ok(())
    }

    /// Each member is below one member of each parent group, and each group is one equivalence.
    pub fn hierarchy(&mut self, kind: Kind, hierarchy: &Hierarchy) -> io::Result<()> {
        for group in hierarchy.groups() {
            for iri in group
                .iris()
                .skip(usize::from(group.is_top() || group.is_bottom()))
            {
                self.entity(kind, iri)?;
                for parent in group.parents() {
                    let (sub, sup) = (iri.clone(), parent.first().clone());
                    self.axiom(match kind {
                        Kind::Class => Component::from(m::SubClassOf {
                            sub: sub.into(),
                            sup: sup.into(),
                        }),
                        Kind::DataProperty => m::SubDataPropertyOf {
                            sub: sub.into(),
                            sup: sup.into(),
                        }
                        .into(),
                        _ => m::SubObjectPropertyOf {
                            sub: m::ObjectPropertyExpression::from(sub).into(),
                            sup: sup.into(),
                        }
                        .into(),
                    })?;
                }
            }
            if group.iris().len() > 1 {
                let members = group.iris().cloned();
                self.axiom(match kind {
                    Kind::Class => {
                        Component::from(m::EquivalentClasses(members.map(Into::into).collect()))
                    }
                    Kind::DataProperty => {
                        m::EquivalentDataProperties(members.map(Into::into).collect()).into()
                    }
                    _ => m::EquivalentObjectProperties(members.map(Into::into).collect()).into(),
                })?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.context.note_replaced(self.writer.finish()?);
        Ok(())
    }
}
