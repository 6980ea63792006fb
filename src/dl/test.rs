//! A test as the engines behind the tableau take it, and their answer.

use super::{Atom, Class, Individual, NormalForm};

/// Is there a model with an element that has some atoms and lacks others? Unless the test involves
/// the ABox, that must be known to be consistent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Test<'a> {
    /// Which element; `None` for any.
    pub individual: Option<Individual>,
    pub has: &'a [Atom],
    pub lacks: &'a [Atom],
    /// Set if the individuals' labels are wanted, with all their classes. By individual, the classes
    /// that it had best lack.
    pub observed: Option<&'a [Vec<Class>]>,
}

impl Test<'_> {
    pub fn involves_abox(&self, form: &NormalForm) -> bool {
        self.individual.is_some() || self.observed.is_some() || form.has_nominals
    }

    /// The atoms to have, with `true`, and then those to lack.
    pub fn literals(&self) -> impl Iterator<Item = (Atom, bool)> {
        let has = self.has.iter().map(|&atom| (atom, true));
        has.chain(self.lacks.iter().map(|&atom| (atom, false)))
    }
}

/// Sorted labels from one model. Only their classes have a meaning outside the engine.
#[derive(Debug)]
pub(crate) struct Labels {
    /// Of the element that a test on any element found.
    pub element: Vec<Atom>,
    /// Empty unless the test involved them.
    pub individuals: Vec<Vec<Atom>>,
}
