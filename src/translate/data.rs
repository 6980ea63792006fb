//! Data restrictions, data axioms and keys.

use horned_owl::model::{ArcStr, ClassExpression, Component};

use super::{Refusal, Translation};
use crate::dl::Concept;

impl Translation {
    pub(super) fn data_concept(&mut self, _: &ClassExpression<ArcStr>) -> Result<Concept, Refusal> {
        Err(Refusal::Data)
    }

    pub(super) fn data_axiom(&mut self, _: &Component<ArcStr>) -> Result<(), Refusal> {
        Err(Refusal::Data)
    }
}
