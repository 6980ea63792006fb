//! `glaux_owl._native`: the public API of glaux, as handles, strings and tuples.
//!
//! It only carries values across. The classes that users see are in `python/glaux_owl`, and
//! `_native.pyi` there describes what is here.

mod call;
mod explanation;
mod ontology;
mod pipeline;
mod reasoner;
mod results;
mod snapshot;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::ontology::{Axiom, Names, Ontology, Options};
    #[pymodule_export]
    use crate::pipeline::Pipeline;
    #[pymodule_export]
    use crate::reasoner::Reasoner;
    #[pymodule_export]
    use crate::results::{Hierarchy, Realization};
    #[pymodule_export]
    use crate::snapshot::Snapshot;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `glaux` command, and gives its exit status.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| glaux::cli::run(arguments))
    }

    /// Panics as a fault in glaux would, so that the tests can see what becomes of one.
    #[pyfunction]
    fn panic(py: Python) -> PyResult<()> {
        crate::call::call(py, None, |_| panic!("a panic that was asked for"))
    }
}
