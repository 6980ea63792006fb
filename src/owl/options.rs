//! What to load, and how.

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use super::{Document, Iri, Kind, Statement};

/// Where the root document comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source<'a> {
    Path(&'a Path),
    Stdin,
    Bytes(&'a [u8]),
}

/// Which annotations a load keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Annotations {
    #[default]
    All,
    /// Labels, OBO relation ids, the `urn:glaux:vocab#` namespace, and typed literals, which may be ill-typed.
    Essential,
}

/// Takes statements as they are read, in the order of the documents, and may use some of them up.
pub(crate) trait Sink: Debug + Send + Sync {
    /// Gives an empty list for the next batch.
    fn take(self: Arc<Self>, batch: Vec<Statement>) -> Vec<Statement>;

    /// Takes a document's last statements, and gives back all that it has not used up, in order.
    fn end_document(&self, last: Vec<Statement>) -> Vec<Statement>;

    /// Calls `found` with each entity of the statements that it has taken.
    fn signature(&self, found: &mut dyn FnMut(Kind, &Iri));
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LoadOptions<'a> {
    /// A catalog that is tried before any `catalog-v001.xml` beside the documents.
    pub catalog: Option<&'a Path>,
    pub skip_missing_imports: bool,
    pub fetch_imports: bool,
    /// Documents whose entities count as declared, and whose anonymous individuals are others.
    pub known: &'a [Document],
    pub annotations: Annotations,
    pub sink: Option<&'a Arc<dyn Sink>>,
}
