//! Folding the model that a graph stands for into a finite one.
//!
//! Unravelling makes fresh instances for ever. But an instance that does not count its predecessor
//! can serve any number of them, so it is made once and shared. Sharing keeps to the depth modulo 3,
//! and then no two edges join the same pair and none becomes a loop. A chain of instances that all
//! count their predecessors does not fold: some knowledge bases have only infinite models.

use rustc_hash::FxHashMap;

use super::instances::Counter;
use super::{Target, View};
use crate::dl::{Atom, Role};

/// A finite model of the normal form. Its elements are numbered from 0.
#[derive(Debug, Default)]
pub(super) struct Finite<'a> {
    /// By element, sorted.
    pub labels: Vec<&'a [Atom]>,
    /// Each stands for its inverse too.
    pub edges: Vec<(usize, Role, usize)>,
    /// By individual, its element; empty if the graph leaves the ABox out.
    pub individuals: Vec<usize>,
}

/// `None` if it would take more than `limit` elements. The graph must have passed the check.
pub(super) fn fold<'a>(
    view: View<'a>,
    counter: &mut Counter<'a>,
    limit: usize,
) -> Option<Finite<'a>> {
    let graph = view.graph;
    let elements = graph.ids().filter(|&x| !graph[x].is_pattern());
    let starts = Vec::from_iter(elements.chain(graph.tops.iter().copied()).take(limit + 1));
    let numbers = FxHashMap::from_iter(starts.iter().map(|&x| Target::Node(x)).zip(0..));
    let mut made = Vec::from_iter(
        starts
            .iter()
            .map(|&x| (Target::Node(x), counter.alone(&graph[x]), 0)),
    );
    let (mut finite, mut shared) = (Finite::default(), FxHashMap::default());
    while let Some((id, instance, layer)) = made.get(finite.labels.len()) {
        let (near, id, node, layer) = (finite.labels.len(), *id, instance.node, (layer + 1) % 3);
        let links = instance.links(view);
        finite.labels.push(&node.label);
        for &(index, ref link) in &links {
            for copy in 0..link.count {
                let mut roles = link.roles.clone();
                let far = if link.to == Target::Itself {
                    near
                } else if view.node(node, link.to).is_pattern() {
                    let instance = counter.below(id, node, link);
                    roles = instance
                        .roles_up()
                        .iter()
                        .map(|role| role.inverse())
                        .collect();
                    let owner = instance.limits_parent(view).then_some(near);
                    *shared
                        .entry((id, index, copy, layer, owner))
                        .or_insert_with(|| {
                            made.push((link.to, instance, layer));
                            made.len() - 1
                        })
                } else {
                    // The rest of an earlier graph is not at hand.
                    *numbers.get(&link.to)?
                };
                if made.len() > limit {
                    return None;
                }
                finite
                    .edges
                    .extend(roles.iter().map(|&role| (near, role, far)));
            }
        }
    }
    let individuals = graph
        .individuals
        .iter()
        .map(|&x| numbers.get(&Target::Node(x)).copied());
    finite.individuals = individuals.collect::<Option<_>>()?;
    (1..=limit).contains(&made.len()).then_some(finite)
}
