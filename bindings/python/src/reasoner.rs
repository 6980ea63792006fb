//! A reasoner's questions. Expressions come as Manchester syntax, and entities as IRIs.

use std::path::PathBuf;
use std::sync::Arc;

use glaux::{Classes, Digest, Explainer, Inferences, Lexicon, Monitor, Source};
use pyo3::prelude::*;

use crate::call::{Fault, call, invalid};
use crate::explanation::{self as told, Explanation, Repair, RootCause, WhyNot};
use crate::ontology::{Axiom, Names, Notice, Ontology, Options, Owner, format, notices, unwrapped};
use crate::results::{Hierarchy, Realization, Value, values};
use crate::snapshot::{Changes, Snapshot, changes, take};

#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Reasoner(Kind);

enum Kind {
    Whole(Arc<glaux::Ontology>, Box<Explainer<'static>>),
    Lean(Arc<Digest>),
}

/// Whether it is satisfiable; the equivalents; the direct ones and then all of the superclasses, the
/// subclasses and the instances; and the warnings.
type Placement = (bool, [Vec<String>; 7], Vec<Notice>);

impl Reasoner {
    fn reasoner(&self) -> &glaux::Reasoner {
        match &self.0 {
            Kind::Whole(_, explainer) => explainer.reasoner(),
            Kind::Lean(digest) => digest.reasoner(),
        }
    }

    fn lexicon(&self) -> &Lexicon {
        match &self.0 {
            Kind::Whole(ontology, _) => ontology.lexicon(),
            Kind::Lean(digest) => digest.lexicon(),
        }
    }

    fn ask<T: Send>(
        &self,
        py: Python,
        timeout: Option<f64>,
        question: impl FnOnce(&glaux::Reasoner) -> Result<T, Fault> + Send,
    ) -> PyResult<T> {
        call(py, timeout, |monitor| {
            question(&self.reasoner().watched_by(monitor.clone()))
        })
    }

    /// For the questions that need the axioms.
    fn explain_with<T: Send>(
        &self,
        py: Python,
        timeout: Option<f64>,
        question: impl FnOnce(&Explainer) -> Result<T, Fault> + Send,
    ) -> PyResult<T> {
        call(py, timeout, |monitor| question(&self.explainer(monitor)?))
    }

    fn explainer(&self, monitor: &Monitor) -> Result<Explainer<'static>, Fault> {
        match &self.0 {
            Kind::Whole(_, explainer) => Ok(explainer.watched_by(monitor.clone())),
            Kind::Lean(_) => Err(invalid(
                "Reasoner.load keeps no axioms: use Reasoner(Ontology.load(path))".to_owned(),
            )),
        }
    }
}

fn both(classes: Classes) -> (Vec<String>, Vec<String>) {
    (classes.direct, classes.all)
}

#[pymethods]
impl Reasoner {
    #[new]
    fn new(
        py: Python,
        ontology: &Ontology,
        options: &Options,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        call(py, timeout, |monitor| {
            let ontology = ontology.get();
            let explainer = Explainer::owning(Arc::clone(&ontology), &options.watched_by(monitor))?;
            Ok(Self(Kind::Whole(ontology, explainer.into())))
        })
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf, options: &Options, timeout: Option<f64>) -> PyResult<Self> {
        call(py, timeout, |monitor| {
            let digest = Digest::read(Source::Path(&path), &options.watched_by(monitor))?;
            Ok(Self(Kind::Lean(digest.into())))
        })
    }

    fn names(&self) -> Names {
        Names(match &self.0 {
            Kind::Whole(ontology, _) => Owner::Ontology(Arc::clone(ontology)),
            Kind::Lean(digest) => Owner::Digest(Arc::clone(digest)),
        })
    }

    fn warnings(&self) -> Vec<Notice> {
        notices(self.reasoner().warnings())
    }

    fn stats(&self) -> Vec<(&'static str, u64)> {
        self.reasoner().stats()
    }

    fn is_consistent(&self, py: Python, timeout: Option<f64>) -> PyResult<bool> {
        self.ask(py, timeout, |it| Ok(it.is_consistent()?))
    }

    fn classes(&self, py: Python, timeout: Option<f64>) -> PyResult<Hierarchy> {
        self.ask(py, timeout, |it| Ok(Hierarchy(it.classify()?.clone())))
    }

    fn object_properties(&self, py: Python, timeout: Option<f64>) -> PyResult<Hierarchy> {
        self.ask(py, timeout, |it| {
            Ok(Hierarchy(it.classify_object_properties()?.clone()))
        })
    }

    fn data_properties(&self, py: Python, timeout: Option<f64>) -> PyResult<Hierarchy> {
        self.ask(py, timeout, |it| {
            Ok(Hierarchy(it.classify_data_properties()?.clone()))
        })
    }

    fn realize(&self, py: Python, timeout: Option<f64>) -> PyResult<Realization> {
        self.ask(py, timeout, |it| Realization::new(it.clone()))
    }

    #[allow(clippy::type_complexity, reason = "two lists of triples")]
    fn assertions(
        &self,
        py: Python,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<(String, String, String)>, Vec<(String, String, Value)>)> {
        self.ask(py, timeout, |it| {
            let (assertions, mut found) = (it.property_assertions()?, (Vec::new(), Vec::new()));
            for subject in it.realize()?.individuals() {
                let objects = assertions.objects(subject).into_iter();
                found
                    .0
                    .extend(objects.map(|(p, o)| (subject.into(), p.into(), o.into())));
                found
                    .1
                    .extend(values(assertions, subject).map(|(p, v)| (subject.into(), p, v)));
            }
            Ok(found)
        })
    }

    fn entails(
        &self,
        py: Python,
        axioms: Vec<Axiom>,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<bool>, bool, Vec<Notice>)> {
        self.ask(py, timeout, |it| {
            let found = it.entails(&unwrapped(&axioms))?;
            Ok((found.verdicts, found.consistent, notices(&found.warnings)))
        })
    }

    fn query(&self, py: Python, text: &str, timeout: Option<f64>) -> PyResult<Placement> {
        self.ask(py, timeout, |it| {
            let found = it.query(&self.lexicon().parse_class_expression(text)?)?;
            let lists = [
                found.equivalents,
                found.direct_superclasses,
                found.superclasses,
                found.direct_subclasses,
                found.subclasses,
                found.direct_instances,
                found.instances,
            ];
            Ok((found.satisfiable, lists, notices(&found.warnings)))
        })
    }

    fn is_satisfiable(&self, py: Python, text: &str, timeout: Option<f64>) -> PyResult<bool> {
        self.ask(py, timeout, |it| {
            Ok(it.is_satisfiable(&self.lexicon().parse_class_expression(text)?)?)
        })
    }

    fn instances(&self, py: Python, text: &str, timeout: Option<f64>) -> PyResult<Vec<String>> {
        self.ask(py, timeout, |it| {
            Ok(it.instances(&self.lexicon().parse_class_expression(text)?)?)
        })
    }

    fn disjoint_classes(
        &self,
        py: Python,
        text: &str,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<String>, Vec<String>)> {
        self.ask(py, timeout, |it| {
            Ok(both(it.disjoint_classes(
                &self.lexicon().parse_class_expression(text)?,
            )?))
        })
    }

    fn domains(
        &self,
        py: Python,
        iri: &str,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<String>, Vec<String>)> {
        self.ask(py, timeout, |it| Ok(both(it.domains(iri)?)))
    }

    fn ranges(
        &self,
        py: Python,
        iri: &str,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<String>, Vec<String>)> {
        self.ask(py, timeout, |it| Ok(both(it.ranges(iri)?)))
    }

    fn inverses(&self, py: Python, iri: &str, timeout: Option<f64>) -> PyResult<Vec<String>> {
        self.ask(py, timeout, |it| Ok(it.inverses(iri)?))
    }

    fn different_individuals(
        &self,
        py: Python,
        iri: &str,
        timeout: Option<f64>,
    ) -> PyResult<Vec<String>> {
        self.ask(py, timeout, |it| Ok(it.different_individuals(iri)?))
    }

    /// A document with the parts that are named, which are methods of [`Inferences`].
    fn inferences(
        &self,
        py: Python,
        parts: Vec<String>,
        extension: &str,
        timeout: Option<f64>,
    ) -> PyResult<(Vec<u8>, Vec<Notice>)> {
        self.ask(py, timeout, |it| {
            let mut document = match &self.0 {
                Kind::Whole(ontology, _) => Inferences::new(ontology, it),
                Kind::Lean(digest) => digest.inferences(),
            };
            // A digest's document asks the digest's own reasoner, which this call's monitor cannot stop.
            for part in &parts {
                document = match &**part {
                    "classes" => it.classify().and_then(|_| document.classes()),
                    "properties" => (it
                        .classify_object_properties()
                        .and(it.classify_data_properties()))
                    .and_then(|_| document.properties()),
                    "individuals" => it.realize().and_then(|_| document.individuals()),
                    "indirect_types" => it.realize().and_then(|_| document.indirect_types()),
                    "assertions" => it.property_assertions().and_then(|_| document.assertions()),
                    _ => return Err(invalid(format!("{part:?} is no kind of inference"))),
                }?;
            }
            let mut bytes = Vec::new();
            let warnings = document.write(&mut bytes, format(extension)?)?;
            Ok((bytes, notices(&warnings)))
        })
    }

    /// For each class that has any, the properties and fillers of its direct links.
    fn relations(
        &self,
        py: Python,
        properties: Option<Vec<String>>,
        timeout: Option<f64>,
    ) -> PyResult<Vec<(String, String, String)>> {
        self.ask(py, timeout, |it| {
            let properties = match &properties {
                Some(iris) => Vec::from_iter(iris.iter().map(String::as_str)),
                None => {
                    let groups = it.classify_object_properties()?.groups();
                    let own = groups.filter(|group| !group.is_top() && !group.is_bottom());
                    own.flat_map(|group| group.members()).collect()
                }
            };
            let links = it.links(&properties, &|_| true)?;
            let mut found = Vec::new();
            for class in it.classify()?.groups().flat_map(|group| group.members()) {
                for parent in links.equivalents(class).iter().chain(links.parents(class)) {
                    if let glaux::Parent::Link {
                        property, filler, ..
                    } = parent
                    {
                        found.push((class.into(), property.to_string(), filler.to_string()));
                    }
                }
            }
            Ok(found)
        })
    }

    fn snapshot(&self, py: Python, relations: bool, timeout: Option<f64>) -> PyResult<Snapshot> {
        self.explain_with(py, timeout, |it| Ok(Snapshot(take(it, relations)?)))
    }

    /// What `new` gained and lost.
    fn diff(
        &self,
        py: Python,
        new: &Self,
        relations: bool,
        timeout: Option<f64>,
    ) -> PyResult<(Changes, Changes)> {
        call(py, timeout, |monitor| {
            let (old, new) = (self.explainer(monitor)?, new.explainer(monitor)?);
            let mut diff = take(&old, relations)?.diff(&take(&new, relations)?);
            if relations {
                diff.refine(Some(&old), Some(&new))?;
            }
            Ok((changes(diff.gained), changes(diff.lost)))
        })
    }

    fn page(&self, py: Python, title: &str, timeout: Option<f64>) -> PyResult<Vec<u8>> {
        self.explain_with(py, timeout, |it| {
            let mut bytes = Vec::new();
            it.page(title)?.write(&mut bytes)?;
            Ok(bytes)
        })
    }

    fn module(&self, py: Python, axioms: Vec<Axiom>, timeout: Option<f64>) -> PyResult<Ontology> {
        self.explain_with(py, timeout, |it| Ok(it.module(&unwrapped(&axioms))?.into()))
    }

    /// Without axioms, the inconsistency is explained.
    fn explain(
        &self,
        py: Python,
        axioms: Option<Vec<Axiom>>,
        most: usize,
        timeout: Option<f64>,
    ) -> PyResult<Explanation> {
        self.explain_with(py, timeout, |it| {
            Ok(told::explanation(&match axioms {
                Some(axioms) => it.explain(&unwrapped(&axioms), most)?,
                None => it.explain_inconsistency(most)?,
            }))
        })
    }

    fn root_causes(
        &self,
        py: Python,
        most: usize,
        timeout: Option<f64>,
    ) -> PyResult<Vec<RootCause>> {
        self.explain_with(py, timeout, |it| {
            Ok(it.root_causes(most)?.iter().map(told::root_cause).collect())
        })
    }

    /// Without axioms, the inconsistency is repaired.
    fn repairs(
        &self,
        py: Python,
        axioms: Option<Vec<Axiom>>,
        most: usize,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Repair>> {
        self.explain_with(py, timeout, |it| {
            let repairs = match axioms {
                Some(axioms) => it.repairs(&unwrapped(&axioms), most)?,
                None => it.repair_inconsistency(most)?,
            };
            Ok(repairs.iter().map(told::repair).collect())
        })
    }

    fn why_not(
        &self,
        py: Python,
        axioms: Vec<Axiom>,
        timeout: Option<f64>,
    ) -> PyResult<Option<WhyNot>> {
        self.explain_with(py, timeout, |it| {
            let found = it.why_not(&unwrapped(&axioms))?;
            Ok(found.map(|found| told::why_not(&found, self.lexicon())))
        })
    }
}
