//! The state that each test starts from, and is undone to.

use super::graph::{Graph, Mark};
use super::node::{Blocker, NodeId};
use crate::dl::Table;

/// It holds only what the knowledge base says, and the choices made for that. The default is the
/// empty graph, on which the ABox itself is searched.
#[derive(Default)]
pub(super) struct Base {
    pub mark: Mark,
    /// How many choices it holds.
    pub levels: usize,
    /// No rule applies in it.
    pub is_model: bool,
    /// Which model of the ABox it is, if witnesses may be tied to it.
    pub serial: Option<u32>,
    /// Facts after it may be assumptions of a test.
    pub has_assumptions: bool,
    /// By node: its successors, the nodes that it blocks, and its neighbours that are blockers.
    pub successors: Table<NodeId>,
    pub blocked: Table<NodeId>,
    pub blockers_beside: Table<NodeId>,
}

impl Base {
    /// The graph as it is. No fact may await propagation.
    pub fn new(graph: &mut Graph, is_model: bool) -> Self {
        let count = graph.node_count();
        let (mut successors, mut blocked, mut beside) = (Vec::new(), Vec::new(), Vec::new());
        for w in (0..count).map(NodeId).filter(|&w| graph[w].is_alive()) {
            successors.extend(graph[w].parent.map(|v| (v.index(), w)));
            if let Blocker::Copy(other) | Blocker::Cycle(other) = graph[w].status.blocker {
                blocked.push((other.index(), w));
            }
        }
        let blocked = Table::new(count as usize, &blocked);
        for other in (0..count).map(NodeId) {
            if !blocked.row(other.index()).is_empty() {
                beside.extend(graph.edges(other).map(|edge| (edge.to.index(), other)));
            }
        }
        Self {
            mark: graph.mark(),
            levels: graph.levels.len(),
            is_model,
            serial: None,
            has_assumptions: true,
            successors: Table::new(count as usize, &successors),
            blocked,
            blockers_beside: Table::new(count as usize, &beside),
        }
    }
}
