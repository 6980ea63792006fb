//! Options, ontologies, axioms and names.

use std::path::PathBuf;
use std::sync::Arc;

use glaux::horned_owl::model::{
    self as m, Build, ClassExpression as Ce, Kinded, ObjectPropertyExpression as Ope,
};
use glaux::{Digest, Format, Lexicon, Monitor, Revision, Source, Warning};
use parking_lot::RwLock;
use pyo3::prelude::*;

use crate::call::{Fault, call, invalid};

/// A warning's kind as the command's JSON names it, its message, and whether inferences may be missing.
pub type Notice = (String, String, bool);

pub fn notices(warnings: &[Warning]) -> Vec<Notice> {
    let notice = |it: &Warning| {
        let kind = serde_json::json!(it.kind).as_str().map(String::from);
        (
            kind.unwrap_or_default(),
            it.message.clone(),
            it.may_lose_inferences(),
        )
    };
    warnings.iter().map(notice).collect()
}

/// The format that is named as a file's extension is.
pub fn format(extension: &str) -> Result<Format, Fault> {
    let format = Format::of_path(format!("ontology.{extension}"));
    format.ok_or_else(|| {
        invalid(format!(
            "{extension:?} is no format of OWL that glaux writes"
        ))
    })
}

#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Options(pub glaux::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (
        *, catalog=None, skip_missing_imports=false, fetch_imports=false, skip_annotations=false,
        skip_unsupported=false, strict=false, verify=false, threads=0,
    ))]
    #[allow(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        catalog: Option<PathBuf>,
        skip_missing_imports: bool,
        fetch_imports: bool,
        skip_annotations: bool,
        skip_unsupported: bool,
        strict: bool,
        verify: bool,
        threads: usize,
    ) -> Self {
        let options = glaux::Options::default()
            .skip_missing_imports(skip_missing_imports)
            .fetch_imports(fetch_imports)
            .skip_annotations(skip_annotations)
            .skip_unsupported(skip_unsupported)
            .strict(strict)
            .verify(verify)
            .threads(threads);
        Self(catalog.into_iter().fold(options, glaux::Options::catalog))
    }
}

impl Options {
    pub fn watched_by(&self, monitor: &Monitor) -> glaux::Options {
        self.0.clone().monitor(monitor.clone())
    }
}

#[pyclass(frozen, eq, hash, from_py_object, module = "glaux_owl._native")]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Axiom(pub Arc<glaux::Axiom>);

impl From<&glaux::Axiom> for Axiom {
    fn from(axiom: &glaux::Axiom) -> Self {
        Self(Arc::new(axiom.clone()))
    }
}

pub fn unwrapped(axioms: &[Axiom]) -> Vec<glaux::Axiom> {
    axioms.iter().map(|it| (*it.0).clone()).collect()
}

#[pymethods]
impl Axiom {
    fn kind(&self) -> String {
        let kind = format!("{:?}", self.0.component.kind());
        kind.rsplit(':').next().unwrap_or_default().to_owned()
    }

    fn is_logical(&self) -> bool {
        glaux::is_logical(&self.0)
    }

    fn functional(&self, py: Python) -> PyResult<String> {
        call(py, None, |_| Ok(glaux::functional_syntax(&self.0)))
    }
}

/// Whatever has a lexicon, which it indexes on first use.
#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Names(pub Owner);

pub enum Owner {
    Ontology(Arc<glaux::Ontology>),
    Digest(Arc<Digest>),
    Lexicon(Box<Lexicon>),
}

impl Names {
    pub fn lexicon(&self) -> &Lexicon {
        match &self.0 {
            Owner::Ontology(it) => it.lexicon(),
            Owner::Digest(it) => it.lexicon(),
            Owner::Lexicon(it) => it,
        }
    }
}

#[pymethods]
impl Names {
    fn title(&self, py: Python, iri: &str) -> String {
        py.detach(|| self.lexicon().title(iri))
    }

    fn label(&self, py: Python, iri: &str) -> Option<String> {
        py.detach(|| self.lexicon().label(iri).map(String::from))
    }

    fn render(&self, py: Python, axioms: Vec<Axiom>) -> PyResult<Vec<String>> {
        call(py, None, |_| {
            Ok(axioms
                .iter()
                .map(|it| self.lexicon().render(&it.0))
                .collect())
        })
    }

    fn parse_axioms(&self, py: Python, text: &str) -> PyResult<Vec<Axiom>> {
        call(py, None, |_| {
            Ok(self
                .lexicon()
                .parse_axioms(text)?
                .iter()
                .map(Axiom::from)
                .collect())
        })
    }

    /// Reads a class expression, and gives the IRI of the entity at its top: `A`, `{a}` or `p min 0`.
    fn entity(&self, py: Python, text: &str) -> PyResult<Option<String>> {
        call(py, None, |_| {
            Ok(match &self.lexicon().parse_class_expression(text)? {
                Ce::Class(it) => Some(it.0.to_string()),
                Ce::ObjectOneOf(all) if all.len() == 1 => Some(all[0].to_string()),
                Ce::DataMinCardinality { dp, .. } => Some(dp.0.to_string()),
                Ce::ObjectMinCardinality {
                    ope: Ope::ObjectProperty(it),
                    ..
                } => Some(it.0.to_string()),
                _ => None,
            })
        })
    }
}

/// An edit copies the ontology only if a reasoner or a name still needs it as it was.
#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Ontology(RwLock<Arc<glaux::Ontology>>);

impl From<glaux::Ontology> for Ontology {
    fn from(ontology: glaux::Ontology) -> Self {
        Self(RwLock::new(Arc::new(ontology)))
    }
}

impl Ontology {
    pub fn get(&self) -> Arc<glaux::Ontology> {
        Arc::clone(&self.0.read())
    }

    fn edit<T: Send>(
        &self,
        py: Python,
        edit: impl FnOnce(&mut glaux::Ontology) -> T + Send,
    ) -> PyResult<T> {
        call(py, None, |_| Ok(edit(Arc::make_mut(&mut self.0.write()))))
    }

    fn read(py: Python, source: Source, options: &Options, timeout: Option<f64>) -> PyResult<Self> {
        call(py, timeout, |it| {
            Ok(glaux::Ontology::read(source, &options.watched_by(it))?.into())
        })
    }
}

#[pymethods]
impl Ontology {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, options: &Options, timeout: Option<f64>) -> PyResult<Self> {
        Self::read(py, Source::Path(&path), options, timeout)
    }

    #[staticmethod]
    fn load_revision(
        py: Python,
        path: PathBuf,
        revision: &str,
        options: &Options,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        call(py, timeout, |it| {
            Ok(Revision::new(revision, path)?
                .load(&options.watched_by(it))?
                .into())
        })
    }

    #[staticmethod]
    fn parse(
        py: Python,
        content: &[u8],
        options: &Options,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        Self::read(py, Source::Bytes(content), options, timeout)
    }

    fn copy(&self) -> Self {
        Self(RwLock::new(self.get()))
    }

    fn names(&self) -> Names {
        Names(Owner::Ontology(self.get()))
    }

    fn warnings(&self) -> Vec<Notice> {
        notices(self.get().warnings())
    }

    fn prefixes(&self) -> Vec<(String, String)> {
        Vec::from_iter(
            self.get()
                .prefixes()
                .map(|(name, iri)| (name.into(), iri.into())),
        )
    }

    fn count(&self) -> usize {
        self.get().axioms().count()
    }

    fn axioms(&self, py: Python, imports: bool) -> PyResult<Vec<Axiom>> {
        let ontology = self.get();
        let count = if imports {
            usize::MAX
        } else {
            ontology.own_axioms().len()
        };
        call(py, None, |_| {
            Ok(ontology.axioms().take(count).map(Axiom::from).collect())
        })
    }

    fn add(&self, py: Python, axioms: Vec<Axiom>) -> PyResult<()> {
        self.edit(py, |it| it.extend(unwrapped(&axioms)))
    }

    fn remove(&self, py: Python, axioms: Vec<Axiom>) -> PyResult<usize> {
        self.edit(py, |it| {
            axioms.iter().filter(|axiom| it.remove(&axiom.0)).count()
        })
    }

    fn declare(&self, py: Python, kind: &str, iris: Vec<String>) -> PyResult<()> {
        let build = Build::new_arc();
        let declarations = iris.iter().map(|iri| {
            Ok(glaux::Axiom::from(match kind {
                "Class" => m::Component::from(m::DeclareClass(build.class(&**iri))),
                "ObjectProperty" => m::DeclareObjectProperty(build.object_property(&**iri)).into(),
                "DataProperty" => m::DeclareDataProperty(build.data_property(&**iri)).into(),
                "Individual" => m::DeclareNamedIndividual(build.named_individual(&**iri)).into(),
                "Datatype" => m::DeclareDatatype(build.datatype(&**iri)).into(),
                "AnnotationProperty" => {
                    m::DeclareAnnotationProperty(build.annotation_property(&**iri)).into()
                }
                _ => {
                    return Err(pyo3::exceptions::PyValueError::new_err(format!(
                        "{kind:?} is no kind of entity"
                    )));
                }
            }))
        });
        let declarations = declarations.collect::<PyResult<Vec<_>>>()?;
        self.edit(py, |it| it.extend(declarations))
    }

    fn set_prefixes(&self, py: Python, prefixes: Vec<(String, String)>) -> PyResult<()> {
        self.edit(py, |it| {
            prefixes
                .into_iter()
                .for_each(|(name, iri)| it.set_prefix(name, iri))
        })
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<Notice>> {
        call(py, None, |_| Ok(notices(&self.get().save(path)?)))
    }

    fn write(&self, py: Python, extension: &str) -> PyResult<(Vec<u8>, Vec<Notice>)> {
        call(py, None, |_| {
            let mut bytes = Vec::new();
            let warnings = self.get().write(&mut bytes, format(extension)?)?;
            Ok((bytes, notices(&warnings)))
        })
    }
}
