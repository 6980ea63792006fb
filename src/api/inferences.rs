//! Inferences as an ontology of their own, streamed one entity after another.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use horned_owl::model::{self as m, ArcStr, Component, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::stack::write_on_deep_stack;
use super::writing::{save, warnings};
use super::{
    Axiom, Error, Hierarchy, Ontology, PropertyAssertions, Realization, Reasoner, Warning,
};
use crate::Format;
use crate::owl::vocabulary::{GLAUX, Term, is_reserved};
use crate::owl::{self, Iri, Kind, Writer};

/// A document of what a reasoner infers, with the ontology's labels, prefixes, closures and unions,
/// and a note on whatever was left out. It starts empty, and each step reasons to add a part.
///
/// It has no IRI, so that it is never mistaken for the ontology when imports are resolved. For the
/// ontology together with its inferences, see [`Release`](crate::Release).
///
/// ```
/// use glaux::{Format, Inferences, Ontology, Reasoner};
///
/// let ontology = Ontology::load("ontologies/cafe.omn")?;
/// let reasoner = Reasoner::new(&ontology)?;
/// let mut text = Vec::new();
/// Inferences::new(&ontology, &reasoner).classes()?.write(&mut text, Format::Functional)?;
/// assert!(String::from_utf8(text)?.contains("SubClassOf(:OatLatte :VeganDrink)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Inferences<'a> {
    ontology: &'a Ontology,
    reasoner: &'a Reasoner,
    classes: Option<&'a Hierarchy>,
    properties: Option<[&'a Hierarchy; 2]>,
    realization: Option<&'a Realization>,
    has_indirect_types: bool,
    assertions: Option<&'a PropertyAssertions>,
}

impl<'a> Inferences<'a> {
    /// The ontology, which gives the labels, should be the reasoner's.
    pub fn new(ontology: &'a Ontology, reasoner: &'a Reasoner) -> Self {
        Self {
            ontology,
            reasoner,
            classes: None,
            properties: None,
            realization: None,
            has_indirect_types: false,
            assertions: None,
        }
    }

    /// Adds the class hierarchy, as [`Hierarchy::axioms`] gives it.
    pub fn classes(mut self) -> Result<Self, Error> {
        self.classes = Some(self.reasoner.classify()?);
        Ok(self)
    }

    /// Adds the hierarchies of the object and the data properties.
    pub fn properties(mut self) -> Result<Self, Error> {
        let objects = self.reasoner.classify_object_properties()?;
        self.properties = Some([objects, self.reasoner.classify_data_properties()?]);
        Ok(self)
    }

    /// Adds the individuals, with their most specific types and their equals.
    pub fn individuals(mut self) -> Result<Self, Error> {
        self.realization = Some(self.reasoner.realize()?);
        Ok(self)
    }

    /// Like [`Self::individuals`], with all their types.
    pub fn indirect_types(mut self) -> Result<Self, Error> {
        self.has_indirect_types = true;
        self.individuals()
    }

    /// Like [`Self::individuals`], with what [`Reasoner::property_assertions`] finds.
    pub fn assertions(mut self) -> Result<Self, Error> {
        self.assertions = Some(self.reasoner.property_assertions()?);
        self.individuals()
    }

    /// Writes the document. The warnings tell what the format could not hold.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<Vec<Warning>> {
        write_on_deep_stack(out, |out| {
            let (notes, declaration) = left_out(self.reasoner.warnings());
            let prefixes = &self.ontology.documents[0].prefixes;
            let writer = Writer::new(out, format, &Vec::from_iter(&notes), prefixes)?;
            let mut stream = Stream::new(writer, self.ontology);
            (declaration.iter()).try_for_each(|it| stream.writer.statement(it))?;
            stream.extensions(self.ontology)?;
            let properties = self.properties.into_iter().flatten();
            for hierarchy in self.classes.into_iter().chain(properties) {
                stream.hierarchy(hierarchy)?;
            }
            if let Some(realization) = self.realization {
                stream.individuals(realization, self.has_indirect_types, self.assertions)?;
            }
            stream.writer.finish().map(|lost| warnings(lost, format))
        })
    }

    /// Like [`Self::write`], to a file whose name gives the format.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<Vec<Warning>> {
        save(path.as_ref(), |out, format| self.write(out, format))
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
pub(super) fn left_out(warnings: &[Warning]) -> (Vec<Axiom>, Option<Axiom>) {
    let property = owl::iri(&format!("{GLAUX}leftOut"));
    let losses = warnings.iter().filter(|it| it.may_lose_inferences());
    let notes = Vec::from_iter(losses.map(|warning| {
        let literal = warning.message.clone();
        m::OntologyAnnotation(annotation(property.clone(), Literal::Simple { literal })).into()
    }));
    let declaration =
        (!notes.is_empty()).then(|| Kind::AnnotationProperty.declaration(property).into());
    (notes, declaration)
}

fn annotations(ontology: &Ontology) -> impl Iterator<Item = &m::AnnotationAssertion<ArcStr>> {
    ontology.axioms().filter_map(|it| match &it.component {
        Component::AnnotationAssertion(assertion) => Some(assertion),
        _ => None,
    })
}

/// A document that is being written, with the labels of its entities at hand.
struct Stream<'a> {
    writer: Writer<'a>,
    labels: FxHashMap<&'a Iri, smallvec::SmallVec<[&'a Literal<ArcStr>; 2]>>,
    label: Iri,
}

impl<'a> Stream<'a> {
    fn new(writer: Writer<'a>, ontology: &'a Ontology) -> Self {
        let mut stream = Self {
            writer,
            labels: FxHashMap::default(),
            label: owl::iri(Term::Label.iri()),
        };
        for it in annotations(ontology).filter(|it| it.ann.ap.is_as(Term::Label.iri())) {
            if let (m::AnnotationSubject::IRI(iri), m::AnnotationValue::Literal(label)) =
                (&it.subject, &it.ann.av)
            {
                stream.labels.entry(iri).or_default().push(label);
            }
        }
        for labels in stream.labels.values_mut() {
            labels.sort_unstable();
            labels.dedup();
        }
        stream
    }

    fn axiom(&mut self, axiom: impl Into<Component<ArcStr>>) -> io::Result<()> {
        self.writer.statement(&axiom.into().into())
    }

    /// Declares an entity, with its labels.
    fn entity(&mut self, kind: Kind, iri: &Iri) -> io::Result<()> {
        // A declaration would make other tools misread the triples that use a reserved term.
        if !owl::vocabulary::is_reserved(iri) {
            self.axiom(kind.declaration(iri.clone()))?;
        }
        for &label in self.labels.get(iri).into_iter().flatten() {
            let label = annotation(self.label.clone(), label.clone());
            let assertion = m::AnnotationAssertion::new(iri.into(), label);
            self.writer.statement(&assertion.into())?;
        }
        Ok(())
    }

    /// The annotations that declare closures and unions.
    fn extensions(&mut self, ontology: &Ontology) -> io::Result<()> {
        let all = annotations(ontology).filter(|it| it.ann.ap.starts_with(GLAUX));
        let (all, mut entities) = (BTreeSet::from_iter(all), BTreeSet::new());
        for it in &all {
            if let (m::AnnotationSubject::IRI(subject), m::AnnotationValue::IRI(value)) =
                (&it.subject, &it.ann.av)
            {
                entities.insert((Kind::AnnotationProperty, &it.ann.ap.0));
                entities.extend([subject, value].map(|iri| (Kind::ObjectProperty, iri)));
            }
        }
        for (kind, iri) in entities {
            self.axiom(kind.declaration(iri.clone()))?;
        }
        all.into_iter().try_for_each(|it| self.axiom(it.clone()))
    }

    fn hierarchy(&mut self, hierarchy: &Hierarchy) -> io::Result<()> {
        for group in hierarchy.groups() {
            for member in group.own() {
                self.entity(hierarchy.kind, member)?;
                (group.links_of(member)).try_for_each(|link| self.axiom(link))?;
            }
            (group.equivalence().into_iter()).try_for_each(|it| self.axiom(it))?;
        }
        Ok(())
    }

    fn individuals(
        &mut self,
        realization: &Realization,
        indirect: bool,
        assertions: Option<&PropertyAssertions>,
    ) -> io::Result<()> {
        let mut entities = FxHashSet::default();
        for (at, iri) in realization.iris() {
            self.entity(Kind::NamedIndividual, iri)?;
            let values = assertions.into_iter().flat_map(|all| all.axioms_at(at));
            let axioms = realization.types_at(at, indirect).chain(values);
            for axiom in axioms.chain(realization.equality_at(at)) {
                owl::axiom_signature(&axiom, &mut |kind, iri| {
                    if !matches!(kind, Kind::NamedIndividual | Kind::Datatype) {
                        entities.insert((kind, iri.clone()));
                    }
                });
                self.axiom(axiom)?;
            }
        }
        let entities = entities.into_iter().filter(|(_, iri)| !is_reserved(iri));
        (BTreeSet::from_iter(entities).iter()).try_for_each(|(kind, iri)| self.entity(*kind, iri))
    }
}
