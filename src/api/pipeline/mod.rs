//! The steps of a release, on one ontology that they pass on in memory. They follow the commands
//! of ROBOT (Jackson et al. 2019, "ROBOT: a tool for automating ontology workflows"), and
//! `docs/pipelines.md` lists where they differ.
//!
//! Invariant: the kept reasoner is that of an ontology with the same models as the present one.
//! So each step says, by an [`Effect`], whether it has kept the models.

mod annotate;
mod excerpt;
mod materialize;
mod merge;
mod reason;
mod reduce;
mod relax;
mod remove;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use horned_owl::model::{self as m, ArcStr, Component};
use rustc_hash::FxHashSet;

pub use annotate::AnnotateOptions;
pub use materialize::MaterializeOptions;
pub use merge::MergeOptions;
pub use reduce::ReduceOptions;
pub use relax::RelaxOptions;

use super::editing::in_order;
use super::{Axiom, Error, Explainer, Ontology, Options, Reasoner, Warning};
use crate::owl::{Document, Iri};

type Bare = Component<ArcStr>;

/// An ontology on its way to release. Each method is one step, and the steps share their reasoning
/// for as long as none changes what follows. A step that fails leaves the ontology as it was.
///
/// ```
/// use glaux::{Ontology, Options, Pipeline};
///
/// let ontology = Ontology::parse(
///     "Prefix: : <urn:pets:>
///      Ontology:
///      ObjectProperty: eats
///      Class: Cat EquivalentTo: Hunter and eats some Mouse  SubClassOf: Animal
///      Class: Hunter SubClassOf: Animal",
/// )?;
/// let mut pipeline = Pipeline::new(ontology, &Options::default());
/// assert_eq!(pipeline.relax(&Default::default())?.added, 2);
/// assert_eq!(pipeline.reduce(&Default::default())?.removed, 1);
/// let release = pipeline.ontology();
/// assert!(release.axioms().any(|it| release.render(it) == "Cat SubClassOf eats some Mouse"));
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pipeline {
    ontology: Arc<Ontology>,
    options: Options,
    /// It numbers the statements, so any edit ends it.
    explainer: Option<Explainer<'static>>,
    reasoner: Option<Reasoner>,
    /// The object properties that can link nothing, once a gate has asked.
    empty_properties: Option<Vec<String>>,
    /// The known failures that a gate has let pass. Later steps leave them alone too.
    accepted: BTreeSet<String>,
    warnings: Vec<Warning>,
}

/// What a step did to the ontology's own document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The number of new statements.
    pub added: usize,
    /// The number of statements that are gone.
    pub removed: usize,
}

/// What an edit does to the models of the import closure.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    SameModels,
    OtherModels,
}

impl Pipeline {
    /// Starts from an ontology. Nothing is checked or inferred yet.
    pub fn new(ontology: Ontology, options: &Options) -> Self {
        Self {
            warnings: ontology.warnings().to_vec(),
            ontology: Arc::new(ontology),
            options: options.clone(),
            explainer: None,
            reasoner: None,
            empty_properties: None,
            accepted: BTreeSet::new(),
        }
    }

    /// The ontology as the steps so far have left it.
    pub fn ontology(&self) -> &Ontology {
        &self.ontology
    }

    /// Ends the pipeline, and gives its ontology.
    pub fn into_ontology(mut self) -> Ontology {
        self.explainer = None;
        Arc::unwrap_or_clone(self.ontology)
    }

    /// What loading and the steps so far left out or guessed, each once.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The reasoner that the steps share.
    pub fn reasoner(&mut self) -> Result<Reasoner, Error> {
        match &self.reasoner {
            Some(reasoner) => Ok(reasoner.clone()),
            None => Ok(self.explainer()?.reasoner().clone()),
        }
    }

    /// An explainer for the ontology as it stands. It shares the reasoning of a gate that has just
    /// failed.
    pub fn explainer(&mut self) -> Result<Explainer<'static>, Error> {
        if let Some(explainer) = &self.explainer {
            return Ok(explainer.clone());
        }
        let explainer = Explainer::owning(Arc::clone(&self.ontology), &self.options)?;
        self.warn(explainer.reasoner().warnings());
        (self.reasoner).get_or_insert_with(|| explainer.reasoner().clone());
        Ok(self.explainer.insert(explainer).clone())
    }

    /// Like [`Ontology::set_prefix`].
    pub fn set_prefix(&mut self, name: impl Into<String>, iri: impl Into<String>) {
        self.edit(Effect::SameModels).set_prefix(name, iri);
    }

    /// Goes on with another ontology in place of the present one.
    pub fn replace(&mut self, ontology: Ontology) {
        self.forget(Effect::OtherModels);
        self.warn(ontology.warnings());
        self.ontology = Arc::new(ontology);
    }

    fn warn(&mut self, warnings: &[Warning]) {
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    fn forget(&mut self, effect: Effect) {
        self.explainer = None;
        if effect == Effect::OtherModels {
            (self.reasoner, self.empty_properties) = (None, None);
        }
    }

    /// The only way to change the ontology.
    fn edit(&mut self, effect: Effect) -> &mut Ontology {
        self.forget(effect);
        Arc::make_mut(&mut self.ontology)
    }

    fn own_mut(&mut self, effect: Effect) -> &mut Vec<Axiom> {
        &mut self.edit(effect).documents_mut()[0].statements
    }

    /// Keeps the own statements whose flag is set, and tells how many are gone.
    fn keep(&mut self, effect: Effect, stays: &[bool]) -> usize {
        let removed = stays.iter().filter(|&&stays| !stays).count();
        if removed > 0 {
            let mut flags = stays.iter();
            self.own_mut(effect).retain(|_| flags.next() == Some(&true));
        }
        removed
    }

    /// Runs a step on the worker threads, whose stacks are deep enough for any expression.
    fn step<T: Send>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.options.clone().run(|| work(self))
    }
}

/// The document's ontology IRI and version IRI.
fn id_of(document: &Document) -> m::OntologyID<ArcStr> {
    let id = document
        .statements
        .iter()
        .find_map(|it| match &it.component {
            Component::OntologyID(id) => Some(id.clone()),
            _ => None,
        });
    id.unwrap_or_default()
}

/// The subclass axioms that are stated without annotations, with their operands in order.
fn bare_inclusions<'a>(statements: impl IntoIterator<Item = &'a Axiom>) -> FxHashSet<Bare> {
    let bare = (statements.into_iter())
        .filter(|it| it.ann.is_empty() && matches!(it.component, Component::SubClassOf(_)));
    bare.map(|it| in_order(&it.component)).collect()
}

fn annotation(
    property: Iri,
    value: impl Into<m::AnnotationValue<ArcStr>>,
) -> m::Annotation<ArcStr> {
    m::Annotation {
        ap: property.into(),
        av: value.into(),
        ann: BTreeSet::new(),
    }
}
