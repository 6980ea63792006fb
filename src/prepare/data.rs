//! Atoms for data restrictions.

use super::Normaliser;
use crate::dl::{Atom, DataProperty, DataRange, DataRestriction, Meaning};

impl Normaliser<'_> {
    /// Whether [`Self::data_trigger`] recognises exactly `≥n p.D`.
    pub(super) fn is_data_absorbable(&mut self, _: u32, _: DataProperty, _: DataRange) -> bool {
        false
    }

    /// An atom that every instance of `≥n p.D` has.
    pub(super) fn data_trigger(&mut self, _: u32, _: DataProperty, _: DataRange) -> Atom {
        Atom::TOP
    }

    /// An atom that demands `≥n p.D`, or its complement.
    pub(super) fn data_restriction(
        &mut self,
        negated: bool,
        n: u32,
        property: DataProperty,
        range: DataRange,
    ) -> Atom {
        self.fresh(Meaning::Data(if negated {
            DataRestriction::AtMost(n - 1, property, range)
        } else {
            DataRestriction::AtLeast(n, property, range)
        }))
    }
}
