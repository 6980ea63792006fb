//! Documents in and out, as horned-owl components.

use std::path::PathBuf;

use horned_owl::model::{AnnotatedComponent, ArcStr};

/// One axiom, declaration, import or header, with its annotations.
pub(crate) type Statement = AnnotatedComponent<ArcStr>;

/// One parsed file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    /// Where it was read from; `None` for standard input and for ontologies built in memory.
    pub path: Option<PathBuf>,
    /// Prefix names, without the colon, and their expansions.
    pub prefixes: Vec<(String, String)>,
    pub statements: Vec<Statement>,
}
