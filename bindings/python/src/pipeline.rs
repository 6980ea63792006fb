//! Release steps. The options of each come as the attributes of one object.

use std::collections::BTreeSet;

use glaux::horned_owl::model::{Annotation, Build, Literal};
use glaux::{
    AnnotateOptions, Contents, Equivalences, Error, Generator, MaterializeOptions, MergeOptions,
    Monitor, ReduceOptions, RelaxOptions, ReleaseOptions, Tally, Tautologies,
};
use parking_lot::Mutex;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{call, call_with};
use crate::ontology::{Notice, Ontology, Options, notices};

#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Pipeline {
    inner: Mutex<glaux::Pipeline>,
    monitor: Monitor,
}

/// The numbers of axioms that were added and removed, and the warnings that the step added.
type Outcome = (usize, usize, Vec<Notice>);

/// The default options of a step, with these fields taken from the items of a dictionary.
macro_rules! options {
    ($kind:ty, $items:expr, $($field:ident),*) => {{
        let mut options = <$kind>::default();
        $(options.$field = $items.as_any().get_item(stringify!($field))?.extract()?;)*
        options
    }};
}

/// The value whose name is `word`, without regard to case, hyphens and underscores.
fn choose<T: Copy + std::fmt::Debug>(word: &str, among: &[T]) -> PyResult<T> {
    let is_named = |it: &&T| format!("{it:?}").eq_ignore_ascii_case(&word.replace(['-', '_'], ""));
    let found = among.iter().find(is_named).copied();
    found.ok_or_else(|| PyValueError::new_err(format!("{word:?} is none of {among:?}")))
}

impl Pipeline {
    fn lock(&self) -> PyResult<parking_lot::MutexGuard<'_, glaux::Pipeline>> {
        let busy = || PyRuntimeError::new_err("another thread is running a step of this pipeline");
        self.inner.try_lock().ok_or_else(busy)
    }

    fn step(
        &self,
        py: Python,
        timeout: Option<f64>,
        step: impl FnOnce(&mut glaux::Pipeline) -> Result<Tally, Error> + Send,
    ) -> PyResult<Outcome> {
        let pipeline = &mut *self.lock()?;
        self.monitor.resume();
        call_with(py, &self.monitor, timeout, |_| {
            let known = pipeline.warnings().len();
            let tally = step(pipeline)?;
            Ok((
                tally.added,
                tally.removed,
                notices(&pipeline.warnings()[known..]),
            ))
        })
    }
}

#[pymethods]
impl Pipeline {
    #[new]
    fn new(py: Python, ontology: &Ontology, options: &Options) -> PyResult<Self> {
        call(py, None, |monitor| {
            let inner =
                glaux::Pipeline::new((*ontology.get()).clone(), &options.watched_by(monitor));
            Ok(Self {
                inner: inner.into(),
                monitor: monitor.clone(),
            })
        })
    }

    fn ontology(&self, py: Python) -> PyResult<Ontology> {
        let pipeline = &*self.lock()?;
        call(py, None, |_| Ok(pipeline.ontology().clone().into()))
    }

    fn merge(
        &self,
        py: Python,
        others: Vec<PyRef<Ontology>>,
        items: &Bound<PyDict>,
        timeout: Option<f64>,
    ) -> PyResult<Outcome> {
        let wanted = options!(
            MergeOptions,
            items,
            collapse_import_closure,
            include_annotations,
            annotate_defined_by,
            annotate_derived_from
        );
        let others = Vec::from_iter(others.iter().map(|it| it.get()));
        self.step(py, timeout, |it| {
            it.merge(others.iter().map(|it| (**it).clone()).collect(), &wanted)
        })
    }

    fn reason(&self, py: Python, items: &Bound<PyDict>, timeout: Option<f64>) -> PyResult<Outcome> {
        let mut wanted = options!(
            ReleaseOptions,
            items,
            include_indirect,
            remove_redundant,
            annotate,
            exclude_duplicates,
            exclude_external,
            exclude_owl_thing
        );
        let word = |key: &str| items.as_any().get_item(key)?.extract::<String>();
        let words = |key: &str| items.as_any().get_item(key)?.extract::<Vec<String>>();
        let generators = words("generators")?
            .into_iter()
            .map(|it| choose(&it, Generator::ALL));
        wanted.generators = generators.collect::<PyResult<_>>()?;
        wanted.known_failures = BTreeSet::from_iter(words("known_failures")?);
        let contents = [
            Contents::Everything,
            Contents::Inferences,
            Contents::InferencesAndAnnotations,
        ];
        wanted.contents = choose(&word("contents")?, &contents)?;
        let tautologies = [Tautologies::None, Tautologies::Structural, Tautologies::All];
        wanted.exclude_tautologies = choose(&word("exclude_tautologies")?, &tautologies)?;
        let equivalences = [
            Equivalences::All,
            Equivalences::AssertedOnly,
            Equivalences::None,
        ];
        wanted.equivalences = choose(&word("equivalences")?, &equivalences)?;
        self.step(py, timeout, |it| it.reason(&wanted))
    }

    fn relax(&self, py: Python, items: &Bound<PyDict>, timeout: Option<f64>) -> PyResult<Outcome> {
        let wanted = options!(
            RelaxOptions,
            items,
            exclude_named_classes,
            include_subclass_of,
            enforce_obo_format
        );
        self.step(py, timeout, |it| it.relax(&wanted))
    }

    fn reduce(&self, py: Python, items: &Bound<PyDict>, timeout: Option<f64>) -> PyResult<Outcome> {
        let wanted = options!(
            ReduceOptions,
            items,
            preserve_annotated_axioms,
            named_classes_only,
            include_subproperties
        );
        self.step(py, timeout, |it| it.reduce(&wanted))
    }

    fn materialize(
        &self,
        py: Python,
        items: &Bound<PyDict>,
        timeout: Option<f64>,
    ) -> PyResult<Outcome> {
        let wanted = options!(
            MaterializeOptions,
            items,
            properties,
            create_new_ontology,
            known_failures
        );
        self.step(py, timeout, |it| it.materialize(&wanted))
    }

    /// Each annotation is a property's IRI and a text.
    fn annotate(
        &self,
        py: Python,
        annotations: Vec<(String, String)>,
        items: &Bound<PyDict>,
        timeout: Option<f64>,
    ) -> PyResult<Outcome> {
        let mut wanted = options!(
            AnnotateOptions,
            items,
            ontology_iri,
            version_iri,
            remove_annotations
        );
        wanted.annotations.extend(
            annotations
                .into_iter()
                .map(|(property, literal)| Annotation {
                    ap: Build::new_arc().annotation_property(property),
                    av: Literal::Simple { literal }.into(),
                    ann: BTreeSet::new(),
                }),
        );
        self.step(py, timeout, |it| it.annotate(&wanted))
    }

    fn remove_imports(&self, py: Python, timeout: Option<f64>) -> PyResult<Outcome> {
        self.step(py, timeout, glaux::Pipeline::remove_imports)
    }

    fn remove_external(
        &self,
        py: Python,
        bases: Vec<String>,
        timeout: Option<f64>,
    ) -> PyResult<Outcome> {
        self.step(py, timeout, |it| it.remove_external(&bases))
    }
}
