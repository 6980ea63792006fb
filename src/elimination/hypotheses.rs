//! Sequents that are taken to hold while a way to a goal is sought. `goals` says why that is sound.

use std::sync::Arc;

use super::graph::{Graph, Neighbourhood, NodeId};
use super::propositions::{Place, Proposition, Sequent};
use crate::dl::{Atom, Role};

pub(super) struct Hypothesis {
    pub node: NodeId,
    /// The node's request breaks it.
    pub sequent: Sequent,
    /// The hypotheses that were borne out with the help of this one.
    pub users: Vec<usize>,
    /// The hypothesis whose node led here, and by which neighbourhood.
    pub origin: Option<(usize, Neighbourhood)>,
}

#[derive(Default)]
pub(super) struct Hypotheses {
    pub all: Vec<Hypothesis>,
    /// Each use of a hypothesis since this was last emptied.
    pub used: Vec<usize>,
}

impl Hypotheses {
    pub fn uses(&self) -> usize {
        self.used.len()
    }

    /// Starts with the boldest guess, that there is no onward edge at all.
    pub fn add(
        &mut self,
        node: NodeId,
        onward: Role,
        origin: Option<(usize, Neighbourhood)>,
    ) -> usize {
        self.all.push(Hypothesis {
            node,
            sequent: Sequent::new(
                [Proposition::edge(Place::PARENT, onward, Place::CENTRE)],
                [],
            ),
            users: Vec::new(),
            origin,
        });
        self.all.len() - 1
    }

    /// A proved sequent, or else a hypothesis, that the node's request breaks.
    pub fn refutation(&mut self, id: NodeId, graph: &Graph) -> Option<Arc<Sequent>> {
        let (node, request) = (&graph.nodes[id], &graph.nodes[id].request);
        let value = |proposition| match proposition {
            Proposition::Has(Place::CENTRE, atom) if request.lacks.contains(&atom) => Some(false),
            Proposition::Has(Place::CENTRE, atom) => {
                (atom == Atom::TOP || request.has.contains(&atom)).then_some(true)
            }
            _ => request.given(proposition, &graph.memory),
        };
        let is_broken = |Hypothesis { sequent, .. }: &Hypothesis| {
            sequent.body.iter().all(|&it| value(it) == Some(true))
                && sequent.head.iter().all(|&it| value(it) == Some(false))
        };
        node.refuted.clone().or_else(|| {
            let index = self.all.iter().rposition(is_broken)?;
            self.used.push(index);
            Some(Arc::new(self.all[index].sequent.clone()))
        })
    }
}
