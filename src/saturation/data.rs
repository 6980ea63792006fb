//! Data restrictions in a context. They never reach beyond it, so the solver decides them there.

use super::label::Label;
use crate::datatypes::Solver;
use crate::dl::{Atom, DataRestriction};

pub(super) struct Data<'a> {
    solver: Solver<'a>,
    /// Those of the label.
    pub restrictions: Vec<DataRestriction>,
    /// Values were found for them.
    pub is_met: bool,
    /// Those values also meet each open disjunction that has an idle limit.
    pub meets_disjunctions: bool,
}

impl<'a> Data<'a> {
    pub fn new(solver: Solver<'a>) -> Self {
        Self {
            solver,
            restrictions: Vec::new(),
            is_met: true,
            meets_disjunctions: false,
        }
    }

    /// Whether values exist for the restrictions and `more`; `None` is left to the tableau.
    fn allows(&mut self, more: &[DataRestriction]) -> Option<bool> {
        let count = self.restrictions.len();
        self.restrictions.extend(more);
        let conflict = self.solver.conflict(&self.restrictions);
        self.restrictions.truncate(count);
        conflict.ok().map(|conflict| conflict.is_none())
    }
}

impl Label<'_> {
    /// Adds `⊥` if the restrictions conflict, and `A` if they rule out the limit in `≤n p.D ⊔ A`.
    pub(super) fn check_data(&mut self) {
        let heads = self
            .disjunctions
            .iter()
            .filter(|&&index| !self.meets(index))
            .map(|&index| &self.rules.clause(index).head);
        let limited = heads.filter_map(|head| Some((head, self.rules.idle_limit(head)?)));
        let open: Vec<_> = limited.collect();
        let limits: Vec<_> = open.iter().map(|&(_, (_, limit))| limit).collect();
        let is_idle = limits.is_empty() && self.data.restrictions.is_empty();
        self.data.meets_disjunctions = is_idle || self.data.allows(&limits) == Some(true);
        let alone = if self.data.meets_disjunctions {
            Some(true)
        } else {
            self.data.allows(&[])
        };
        self.data.is_met = alone == Some(true);
        if alone == Some(false) {
            self.add(Atom::BOTTOM);
        } else if !self.data.meets_disjunctions {
            for (head, (atom, limit)) in open {
                if let [first, second] = head[..]
                    && self.data.allows(&[limit]) == Some(false)
                {
                    self.add(if first == atom { second } else { first });
                }
            }
        }
    }
}
