//! Giving the element of a test as many further classes as come easily.
//!
//! Each *extra* is a choice, made only when the graph is finished, so that it costs just what it
//! adds. If it clashes with what was there, or makes a long search, it is undone and left out. That
//! proves nothing and derives nothing, so the outcome of the test stays what it was.

use super::graph::{Clash, Graph};
use super::node::NodeId;
use crate::dl::Class;

/// An extra may meet this many clashes: enough to go through the members of an enumeration.
const MAX_CLASHES: u32 = 64;
/// No more are tried once they have added this many facts. What each sends goes to the successors of
/// all the others, so their cost can grow with the square of their number.
const MAX_FACTS: u32 = 200_000;

#[derive(Default)]
pub(super) struct Extras {
    node: NodeId,
    /// The last is tried first.
    pending: Vec<Class>,
    /// The count of facts when the first was tried.
    start: Option<u32>,
    /// The level of the one that is being tried, and the clashes that it has met.
    trial: Option<(usize, u32)>,
}

impl Extras {
    pub fn new(node: NodeId, classes: &[Class]) -> Self {
        Self {
            node,
            pending: classes.iter().rev().copied().collect(),
            start: None,
            trial: None,
        }
    }

    /// The levels that a restart must keep.
    pub fn levels(&self) -> usize {
        self.trial.map_or(0, |trial| trial.0)
    }

    /// Accepts the current one, and chooses the next, if there is any. No task may be left.
    pub fn try_next(&mut self, graph: &mut Graph) -> Option<Result<(), Clash>> {
        self.trial = None;
        let facts = graph.fact_count();
        if facts.saturating_sub(*self.start.get_or_insert(facts)) > MAX_FACTS {
            return None;
        }
        while let Some(atom) = self.pending.pop().map(Class::atom) {
            let x = graph.canonical(self.node);
            if !graph[x].literals.contains_key(&atom) {
                graph.open_level();
                self.trial = Some((graph.levels.len(), 0));
                return Some(graph.add_literal(x, atom, true, &[]));
            }
        }
        None
    }

    /// Meets a conflict at this level by undoing the current one, or says that it is left to the search.
    pub fn drop_for(&mut self, level: usize, graph: &mut Graph) -> bool {
        let Some((own, clashes)) = &mut self.trial else {
            return false;
        };
        *clashes += 1;
        let drops = level <= *own || *clashes > MAX_CLASHES;
        if drops {
            graph.restore(graph.levels[*own - 1]);
            self.trial = None;
        }
        drops
    }
}
