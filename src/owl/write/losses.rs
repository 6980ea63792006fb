//! The count of what a format could not hold.

use std::collections::BTreeMap;

/// What became of something that a format cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    /// A logical axiom or a rule was left out.
    Axiom,
    /// An annotation, or another statement without logic, was left out.
    Annotation,
    /// The value of an annotation lost its language, its datatype or a carriage return, or turned
    /// from an IRI into a text or back.
    Value,
    /// An IRI that no logical axiom uses will be read back as another.
    Name,
}

#[derive(Debug, Default)]
pub(crate) struct Losses {
    /// How many characters of annotations became U+FFFD because XML cannot hold them.
    pub replaced: usize,
    /// How often each loss occurred, and its first example.
    pub tallies: BTreeMap<Loss, (usize, String)>,
}

impl Losses {
    pub(in crate::owl) fn note(&mut self, loss: Loss, example: impl FnOnce() -> String) {
        self.tallies.entry(loss).or_insert_with(|| (0, example())).0 += 1;
    }

    pub(in crate::owl) fn leave_out(&mut self, statement: &super::Statement) {
        let loss = match super::is_logical(statement) {
            true => Loss::Axiom,
            false => Loss::Annotation,
        };
        self.note(loss, || super::render(statement, &[]));
    }

    /// Notes that these annotations of an axiom or of an annotation were left out.
    pub(in crate::owl) fn leave_out_annotations<'a>(
        &mut self,
        annotations: impl IntoIterator<Item = &'a super::Annotation>,
    ) {
        for annotation in annotations {
            self.note(Loss::Annotation, || annotation.ap.0.to_string());
        }
    }
}
