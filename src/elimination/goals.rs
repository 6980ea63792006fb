//! Eliminates the requests from which a goal can only be put off for ever.
//!
//! A goal is put off along its onward role. No edge has that role both ways, so an endless onward
//! path in a tree ends by going down for ever, and only children need watching.
//!
//! The search for a way out keeps a *hypothesis* for each request that it meets: some of the
//! request's propositions, with the guess that no onward child has them all. It looks for a neighbourhood
//! whose onward child is under no hypothesis. Where there is none, the hypothesis takes in the propositions
//! that this rests on. If every hypothesis comes to be borne out by the others, all are true: an
//! element nearest to the goal among those under one would have a nearer one under another.

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::graph::{Graph, Neighbourhood, NodeId};
use super::hypotheses::{Hypotheses, Hypothesis};
use super::neighbourhoods::build;
use super::theory::Theory;
use crate::dl::Role;
use crate::monitor::{Monitor, Stop};

/// A node on a cycle of one goal's onward role, if these nodes lead to one.
pub(super) fn find_cycle(
    reached: &[NodeId],
    graph: &Graph,
    theory: &Theory,
) -> Option<(NodeId, Role)> {
    // The walk on which each node was first passed. Every earlier walk came to an end.
    let mut passed = FxHashMap::default();
    for &start in reached {
        let request = &graph.nodes[start].request;
        for onward in request.up.iter().map(|role| role.inverse()) {
            let mut next = theory.is_onward(onward).then_some(start);
            while let Some(id) = next {
                match passed.insert((id, onward), start) {
                    Some(walk) if walk == start => return Some((id, onward)),
                    Some(_) => break,
                    None => {}
                }
                let neighbourhood = graph.nodes[id].neighbourhood(Some(onward));
                next = neighbourhood.and_then(|one| onward_child(one, onward, graph));
            }
        }
    }
    None
}

/// The child to which the goal is put off, unless it is known to be met from there.
fn onward_child(neighbourhood: &Neighbourhood, onward: Role, graph: &Graph) -> Option<NodeId> {
    let mut children = neighbourhood.children.iter().map(|child| child.0);
    children.find(|&child| {
        let node = &graph.nodes[child];
        !node.granted && node.request.up.contains(&onward.inverse())
    })
}

/// Gives the nodes on some path from `start` neighbourhoods that lead to the goal, or else
/// eliminates `start` and all the nodes that it can be put off to.
///
/// A depth-first search. A hypothesis is checked again when one that it used has been weakened.
pub(super) fn find_way_out(
    (start, onward): (NodeId, Role),
    graph: &mut Graph,
    constraints: &mut Constraints,
    monitor: &Monitor,
) -> Result<(), Stop> {
    let mut hypotheses = Hypotheses::default();
    let mut unchecked = vec![hypotheses.add(start, onward, None)];
    while let Some(index) = unchecked.pop() {
        hypotheses.used.clear();
        let node = hypotheses.all[index].node;
        match build(node, graph, constraints, &mut hypotheses, monitor)? {
            Ok(neighbourhood) => {
                let Some(child) = onward_child(&neighbourhood, onward, graph) else {
                    take_way_out(hypotheses, (index, neighbourhood), onward, graph);
                    return Ok(());
                };
                let next = hypotheses.add(child, onward, Some((index, neighbourhood)));
                unchecked.extend([index, next]);
            }
            Err(core) => {
                for used in std::mem::take(&mut hypotheses.used) {
                    hypotheses.all[used].users.push(index);
                }
                let hypothesis = &mut hypotheses.all[index];
                if hypothesis.sequent.widen(&core) {
                    for user in hypothesis.users.drain(..) {
                        if !unchecked.contains(&user) {
                            unchecked.push(user);
                        }
                    }
                }
            }
        }
    }
    for Hypothesis { node, sequent, .. } in hypotheses.all {
        graph.eliminate(node, sequent, &mut constraints.theory);
    }
    Ok(())
}

/// Records the neighbourhoods on the path that ends in `last`.
fn take_way_out(
    mut hypotheses: Hypotheses,
    last: (usize, Neighbourhood),
    onward: Role,
    graph: &mut Graph,
) {
    let mut next = Some(last);
    while let Some((index, neighbourhood)) = next {
        let hypothesis = &mut hypotheses.all[index];
        let known = &mut graph.nodes[hypothesis.node].neighbourhoods;
        known.retain(|(pursued, _)| *pursued != Some(onward));
        known.push((Some(onward), neighbourhood));
        next = hypothesis.origin.take();
    }
}
