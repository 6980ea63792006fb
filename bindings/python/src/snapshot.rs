//! Snapshots and their differences.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::call::{call, raise};
use crate::ontology::{Names, Owner};

/// The unsatisfiable classes, equivalences, subsumptions and types.
type Changes = (
    Vec<String>,
    Vec<Vec<String>>,
    Vec<(String, String)>,
    Vec<(String, String)>,
);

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

    /// What `new` gained and lost, and the names of both.
    fn diff(&self, py: Python, new: &Self) -> PyResult<(Changes, Changes, Names)> {
        call(py, None, |_| {
            let lists =
                |it: glaux::Changes| (it.unsatisfiable, it.equivalences, it.subsumptions, it.types);
            let (diff, names) = (self.0.diff(&new.0), new.0.lexicon_with(&self.0));
            Ok((
                lists(diff.gained),
                lists(diff.lost),
                Names(Owner::Lexicon(names.into())),
            ))
        })
    }
}
