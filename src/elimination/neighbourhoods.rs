//! Gives each request a neighbourhood, and eliminates those that have none.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::children;
use super::constraints::Constraints;
use super::graph::{Graph, Neighbourhood, NodeId};
use super::hypotheses::Hypotheses;
use super::propositions::{Place, Proposition, Sequent};
use super::site::{Neighbour, Site};
use crate::monitor::{Monitor, Stop};

/// A neighbourhood with no child that is refuted or under a hypothesis, or a sequent that the
/// request breaks. That sequent rests on the hypotheses that were used.
///
/// The search proposes a label that keeps the clauses. Whatever else is wrong with it comes back as
/// sequents that it breaks, so no label is proposed twice. Those that used no hypothesis are lemmas.
pub(super) fn build(
    id: NodeId,
    graph: &mut Graph,
    constraints: &mut Constraints,
    hypotheses: &mut Hypotheses,
    monitor: &Monitor,
) -> Result<Result<Neighbourhood, Sequent>, Stop> {
    let request = Arc::clone(&graph.nodes[id].request);
    let mut search = match request.search() {
        Ok(search) => search,
        Err(core) => return Ok(Err(core)),
    };
    loop {
        if let Err(core) = graph.resume(&mut search, &request, &constraints.theory, monitor)? {
            return Ok(Err(core));
        }
        let (mut label, mut loops) = (Vec::new(), Vec::new());
        for proposition in search.propositions() {
            match proposition {
                Proposition::Has(_, atom) => label.push(atom),
                Proposition::Edge(_, role, _) => loops.extend([role, role.inverse()]),
                Proposition::Same(..) => {}
            }
        }
        label.sort_unstable();
        let centre = Neighbour {
            place: Place::CENTRE,
            roles: &loops,
            label: &label,
        };
        let parent = Neighbour {
            place: Place::PARENT,
            roles: &request.up,
            label: &request.parent,
        };
        let site = Site {
            neighbours: vec![centre, parent],
        };
        let mut broken = graph.memory.check(&site, &constraints.theory);
        if broken.is_empty() {
            broken = constraints.faults(&site, monitor)?;
        }
        let uses = hypotheses.uses();
        if broken.is_empty() {
            match children::find(&site, &constraints.theory, graph, hypotheses, monitor)? {
                Ok(children) => {
                    return Ok(Ok(Neighbourhood {
                        label,
                        loops,
                        children,
                    }));
                }
                Err(sequents) => broken = sequents,
            }
        }
        for mut sequent in broken {
            constraints.theory.order_head(&mut sequent);
            debug_assert!({
                let holds = |&it: &_| request.given(it, &graph.memory).unwrap_or(search.holds(it));
                sequent.body.iter().all(holds) && !sequent.head.iter().any(holds)
            });
            if hypotheses.uses() == uses {
                constraints.theory.learn(sequent.clone());
            }
            search.add(sequent);
        }
    }
}

/// One depth-first pass that gives each node a neighbourhood or eliminates it. Unless it eliminates
/// a root, it gives the nodes that it reached and that are not granted yet.
pub(super) fn expand(
    roots: &[NodeId],
    graph: &mut Graph,
    constraints: &mut Constraints,
    monitor: &Monitor,
) -> Result<Option<Vec<NodeId>>, Stop> {
    let (mut reached, mut seen) = (Vec::new(), FxHashSet::default());
    for &root in roots {
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            if graph.nodes[id].granted || !repair(id, graph, constraints, monitor)? {
                stack.pop();
                continue;
            }
            if seen.insert(id) {
                reached.push(id);
            }
            let is_new = |child: &NodeId| !graph.nodes[*child].granted && !seen.contains(child);
            match graph.nodes[id].children().find(is_new) {
                Some(child) => stack.push(child),
                None => _ = stack.pop(),
            }
        }
        if graph.is_refuted(root) {
            return Ok(None);
        }
    }
    Ok(Some(reached))
}

/// Replaces the neighbourhoods that have lost a child, and says whether the node still stands.
fn repair(
    id: NodeId,
    graph: &mut Graph,
    constraints: &mut Constraints,
    monitor: &Monitor,
) -> Result<bool, Stop> {
    let mut neighbourhoods = std::mem::take(&mut graph.nodes[id].neighbourhoods);
    neighbourhoods.retain(|(_, one)| !one.children.iter().any(|child| graph.is_refuted(child.0)));
    graph.nodes[id].neighbourhoods = neighbourhoods;
    if !graph.is_refuted(id) && graph.nodes[id].neighbourhood(None).is_none() {
        match build(id, graph, constraints, &mut Hypotheses::default(), monitor)? {
            Ok(usual) => graph.nodes[id].neighbourhoods.push((None, usual)),
            Err(core) => graph.eliminate(id, core, &mut constraints.theory),
        }
    }
    Ok(!graph.is_refuted(id))
}
