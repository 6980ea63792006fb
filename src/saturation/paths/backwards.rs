//! The upper trees, read backwards: from the nodes that have a class to the contexts whose paths
//! lead there. It touches only what it finds, so it suits one question about all classes.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Paths, States, Trees};
use crate::dl::{Atom, Class, Table};
use crate::saturation::network::{ContextId, EdgeId};

/// The rows of the upper trees, turned round.
pub(crate) struct Backwards {
    pub trees: Arc<Trees>,
    /// By class, the contexts in which a node may have its atom.
    bearers: Table<ContextId>,
    predecessors: Table<(EdgeId, ContextId)>,
}

/// The states from which one of `by_state` leads into `goal`.
fn before(by_state: &[States], goal: States) -> States {
    let numbered = by_state.iter().enumerate();
    numbered.fold(0, |all, (state, &it)| {
        all | States::from(it & goal != 0) << state
    })
}

impl Backwards {
    pub fn new(trees: Trees, class_count: usize) -> Self {
        let (upper, count) = (&trees.upper, trees.upper.classes.rows());
        let bearers = (0..count).flat_map(|id| {
            let classes = upper.classes.row(id).iter();
            classes.map(move |class| (class.index(), id as ContextId))
        });
        let predecessors = (0..count).flat_map(|id| {
            let successors = upper.successors.row(id).iter();
            successors.map(move |&(edge, target)| (target as usize, (edge, id as ContextId)))
        });
        Self {
            bearers: Table::of(class_count, bearers),
            predecessors: Table::of(count, predecessors),
            trees: Arc::new(trees),
        }
    }

    /// The empty set of contexts.
    pub fn none(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.predecessors.rows())
    }

    /// The contexts in which a node may have the class's atom.
    pub fn bearers(&self, class: Class) -> FixedBitSet {
        let mut found = self.none();
        found.extend(
            self.bearers
                .row(class.index())
                .iter()
                .map(|&id| id as usize),
        );
        found
    }

    /// The context of `atom`, if it is a model.
    pub fn root(&self, atom: Atom) -> Option<usize> {
        let saturation = &self.trees.saturation;
        let context = saturation.of(atom)?;
        saturation.model(context).map(|_| context.0 as usize)
    }

    /// The contexts from which an accepted path may lead to a node of one of `ends`.
    ///
    /// From a root, a path only returns to nodes and goes down. From any other node it may first go
    /// up, and every predecessor of the context then counts as the parent.
    pub fn starts(&self, paths: &Paths, ends: &FixedBitSet, from_root: bool) -> FixedBitSet {
        let [_, returns] = &paths.returns;
        let (mut found, size) = (self.none(), paths.size);
        // By context, the states in which a path from it can be accepted.
        let mut good: Vec<States> = vec![0; found.len()];
        let mut pending = Vec::from_iter(ends.ones().map(|id| (id, paths.accepting)));
        while let Some((id, goal)) = pending.pop() {
            let new = before(&returns[id * size..][..size], goal) & !good[id];
            if new == 0 {
                continue;
            }
            good[id] |= new;
            found.set(id, good[id] & 1 != 0);
            let down = self.predecessors.row(id).iter().map(|it| (it, 0));
            let below = self.trees.upper.successors.row(id).iter();
            let up = below.filter(|_| !from_root).map(|it| (it, 1));
            for (&(edge, start), direction) in down.chain(up) {
                let moves = paths.along(edge);
                let states = moves.map_or(0, |it| before(&it[direction].0, new));
                pending.extend((states != 0).then_some((start as usize, states)));
            }
        }
        found
    }
}
