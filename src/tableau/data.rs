//! Data restrictions. They never reach beyond their node, so each node is checked on its own.

use smallvec::SmallVec;

use super::Tableau;
use super::graph::{Clash, FactId, Task};
use super::node::NodeId;
use super::propagation::Reasons;
use crate::dl::{DataRestriction, Meaning};
use crate::monitor::Stop;

pub(super) type Restrictions = SmallVec<[DataRestriction; 16]>;

impl Tableau<'_> {
    /// The data restrictions of `x`, from its atoms and from the choices made for keys.
    pub(super) fn data_facts(&self, x: NodeId) -> impl Iterator<Item = (DataRestriction, FactId)> {
        let node = &self.graph[x];
        let atoms = node
            .atoms
            .iter()
            .filter_map(|&atom| match self.rules.meaning(atom) {
                Meaning::Data(restriction) => Some((restriction, node.fact(atom)?)),
                _ => None,
            });
        atoms.chain(self.graph.keys.chosen(x))
    }

    pub(super) fn data_restrictions(&self, x: NodeId) -> Restrictions {
        self.data_facts(x)
            .map(|(restriction, _)| restriction)
            .collect()
    }

    /// Clashes if no data values meet the restrictions of `x`, and takes it off the queue.
    pub(super) fn check_data(&mut self, x: NodeId) -> Result<Result<(), Clash>, Stop> {
        self.graph.queue(Task::Data).pop();
        if !self.graph[x].is_alive() {
            return Ok(Ok(()));
        }
        self.stats.data_checks += 1;
        let Some(mut conflict) = self.solver.conflict(&self.data_restrictions(x))? else {
            return Ok(Ok(()));
        };
        conflict.sort_unstable();
        let facts = self
            .data_facts(x)
            .filter(|(restriction, _)| conflict.binary_search(restriction).is_ok());
        let facts: Reasons = facts.map(|(_, fact)| fact).collect();
        Ok(self.graph.clash(&facts, None))
    }
}
