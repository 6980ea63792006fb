//! A graph in which no rule applies and every block holds, as the model that it stands for.

use super::base::Base;
use super::graph::Graph;
use super::knowledge::Knowledge;
use super::node::{Blocker, NodeId};
use crate::dl::{Atom, Index};

#[derive(Clone, Copy)]
pub(super) struct Finished<'t> {
    pub graph: &'t Graph,
    pub base: &'t Base,
    pub rules: &'t Index,
    pub knowledge: &'t Knowledge,
}

impl<'t> Finished<'t> {
    /// Whether `x` has a place in the model, if only through a stand-in.
    pub fn is_shown(&self, x: NodeId) -> bool {
        self.graph[x].is_alive() && !self.graph[x].status.is_hidden
    }

    /// The node whose label and successors the occurrences of `x` have, unless a witness gives them.
    pub fn stand_in(&self, x: NodeId) -> NodeId {
        match self.graph[x].status.blocker {
            Blocker::Copy(other) | Blocker::Cycle(other) => other,
            _ => x,
        }
    }

    /// The atoms that `x` has in the model.
    pub fn label(&self, x: NodeId) -> &'t [Atom] {
        let witness = self.knowledge.witness(self.graph[x].status.blocker);
        witness.map_or(&self.graph[self.stand_in(x)].atoms, |witness| {
            &witness.label
        })
    }

    /// Whether `x` has the atom in the model.
    pub fn shows(&self, x: NodeId, atom: Atom) -> bool {
        let witness = self.knowledge.witness(self.graph[x].status.blocker);
        witness.map_or_else(
            || self.graph[self.stand_in(x)].has(atom),
            |witness| witness.has(atom),
        )
    }

    /// The nodes before this one are as they were in a model.
    pub fn first_unchecked(&self) -> u32 {
        let is_intact = self.base.is_model && self.graph.changes_since(self.base.mark).is_empty();
        if is_intact { self.base.mark.nodes } else { 0 }
    }
}
