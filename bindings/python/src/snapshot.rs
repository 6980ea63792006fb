//! Snapshots and their differences.

use std::io::Write;
use std::path::PathBuf;

use glaux::{Error, Explainer};
use pyo3::prelude::*;

use crate::call::{call, raise};
use crate::ontology::{Axiom, Names, Owner};

/// The unsatisfiable classes, equivalences, subsumptions and types; the other axioms; and those that
/// are undecided.
pub type Changes = (
    Vec<String>,
    Vec<Vec<String>>,
    Vec<(String, String)>,
    Vec<(String, String)>,
    Vec<Axiom>,
    Vec<Axiom>,
);

pub fn changes(it: glaux::Changes) -> Changes {
    let others = [
        it.links,
        it.properties,
        it.same_individuals,
        it.assertions,
        it.axioms,
    ];
    let others = others.iter().flatten().map(Axiom::from).collect();
    let undecided = it.undecided.iter().map(Axiom::from).collect();
    (
        it.unsatisfiable,
        it.equivalences,
        it.subsumptions,
        it.types,
        others,
        undecided,
    )
}

pub fn take(explainer: &Explainer, relations: bool) -> Result<glaux::Snapshot, Error> {
    match relations {
        true => glaux::Snapshot::with_relations(explainer.ontology(), explainer.reasoner()),
        false => glaux::Snapshot::new(explainer.ontology(), explainer.reasoner()),
    }
}

#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Snapshot(pub glaux::Snapshot);

#[pymethods]
impl Snapshot {
    #[staticmethod]
    fn parse(py: Python, text: &str) -> PyResult<Self> {
        let parsed = call(py, None, |_| Ok(text.parse::<glaux::Snapshot>()))?;
        parsed
            .map(Self)
            .map_err(|error| raise(py, "LoadError", (error.to_string(),)))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        call(py, None, |_| Ok(self.0.to_string()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let write = |out: &mut dyn Write| write!(out, "{}", self.0);
        call(py, None, |_| Ok(glaux::files::replace(&path, write)?))
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    fn has_relations(&self) -> bool {
        self.0.has_relations()
    }

    /// What `new` gained and lost, and the names of both.
    fn diff(&self, py: Python, new: &Self) -> PyResult<(Changes, Changes, Names)> {
        call(py, None, |_| {
            let (diff, names) = (self.0.diff(&new.0), new.0.lexicon_with(&self.0));
            Ok((
                changes(diff.gained),
                changes(diff.lost),
                Names(Owner::Lexicon(names.into())),
            ))
        })
    }
}
