//! Eliminates the requests from which a goal can only be put off for ever.
//!
//! A goal is put off along its onward role. No edge has that role both ways, so an endless onward
//! path in a tree ends by going down for ever, and only children need watching.
//!
//! The search for a way out keeps a *hypothesis* for each request that it meets: some of the
//! request's facts, with the guess that no onward child has them all. It looks for a neighbourhood
//! whose onward child is under no hypothesis. Where there is none, the hypothesis takes in the facts
//! that this rests on. If every hypothesis comes to be borne out by the others, all are true: an
//! element nearest to the goal among those under one would have a nearer one under another.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Elimination;
use super::facts::{Fact, Place, Rule};
use super::graph::{Neighbourhood, NodeId, Request};
use crate::dl::{Atom, Role};
use crate::monitor::Stop;

struct Hypothesis {
    node: NodeId,
    /// The node's request breaks it.
    rule: Rule,
    /// The hypotheses that were borne out with the help of this one.
    users: Vec<usize>,
    /// The hypothesis whose node led here, and by which neighbourhood.
    origin: Option<(usize, Neighbourhood)>,
}

#[derive(Default)]
pub(super) struct Hypotheses {
    all: Vec<Hypothesis>,
    /// Each use of a hypothesis since this was last emptied.
    used: Vec<usize>,
}

impl Hypotheses {
    pub fn uses(&self) -> usize {
        self.used.len()
    }

    fn add(&mut self, node: NodeId, onward: Role, origin: Option<(usize, Neighbourhood)>) -> usize {
        let rule = Rule::new([Fact::edge(Place::PARENT, onward, Place::CENTRE)], []);
        self.all.push(Hypothesis {
            node,
            rule,
            users: Vec::new(),
            origin,
        });
        self.all.len() - 1
    }
}

impl Elimination {
    /// A proved rule, or else a hypothesis, that the node's request breaks.
    pub(super) fn refutation(&self, id: NodeId, hypotheses: &mut Hypotheses) -> Option<Arc<Rule>> {
        let node = &self.graph.nodes[id];
        node.refuted.clone().or_else(|| {
            let broken = |hypothesis: &Hypothesis| self.breaks(&node.request, &hypothesis.rule);
            let index = hypotheses.all.iter().rposition(broken)?;
            hypotheses.used.push(index);
            Some(Arc::new(hypotheses.all[index].rule.clone()))
        })
    }

    fn breaks(&self, request: &Request, rule: &Rule) -> bool {
        let value = |fact| match fact {
            Fact::Has(Place::CENTRE, atom) if request.lacks.contains(&atom) => Some(false),
            Fact::Has(Place::CENTRE, atom) => {
                (atom == Atom::TOP || request.has.contains(&atom)).then_some(true)
            }
            _ => request.given(fact, &self.memory),
        };
        rule.body.iter().all(|&fact| value(fact) == Some(true))
            && rule.head.iter().all(|&fact| value(fact) == Some(false))
    }

    /// Whether every onward path from these nodes ends. If one does not, it is led out or eliminated.
    pub(super) fn pursue_goals(&mut self, reached: &[NodeId]) -> Result<bool, Stop> {
        // The walk on which each node was first passed. Every earlier walk came to an end.
        let mut passed = FxHashMap::default();
        for &start in reached {
            let request = Arc::clone(&self.graph.nodes[start].request);
            for onward in request.up.iter().map(|role| role.inverse()) {
                let mut next = self.theory.is_onward(onward).then_some(start);
                while let Some(id) = next {
                    match passed.insert((id, onward), start) {
                        Some(walk) if walk == start => {
                            self.find_way_out(id, onward)?;
                            return Ok(false);
                        }
                        Some(_) => break,
                        None => {}
                    }
                    let neighbourhood = self.graph.nodes[id].neighbourhood(Some(onward));
                    next = neighbourhood.and_then(|one| self.onward_child(one, onward));
                }
            }
        }
        Ok(true)
    }

    /// The child to which the goal is put off, unless it is known to be met from there.
    fn onward_child(&self, neighbourhood: &Neighbourhood, onward: Role) -> Option<NodeId> {
        neighbourhood.children.iter().copied().find(|&child| {
            let node = &self.graph.nodes[child];
            !node.granted && node.request.up.contains(&onward.inverse())
        })
    }

    fn find_way_out(&mut self, start: NodeId, onward: Role) -> Result<(), Stop> {
        let mut hypotheses = Hypotheses::default();
        let mut unchecked = vec![hypotheses.add(start, onward, None)];
        while let Some(index) = unchecked.pop() {
            hypotheses.used.clear();
            match self.build(hypotheses.all[index].node, &mut hypotheses)? {
                Ok(neighbourhood) => {
                    let Some(child) = self.onward_child(&neighbourhood, onward) else {
                        self.take_way_out(hypotheses, (index, neighbourhood), onward);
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
                    if hypothesis.rule.widen(&core) {
                        for user in hypothesis.users.drain(..) {
                            if !unchecked.contains(&user) {
                                unchecked.push(user);
                            }
                        }
                    }
                }
            }
        }
        for Hypothesis { node, rule, .. } in hypotheses.all {
            self.eliminate(node, rule);
        }
        Ok(())
    }

    /// Records the neighbourhoods on the path that ends in `last`.
    fn take_way_out(
        &mut self,
        mut hypotheses: Hypotheses,
        last: (usize, Neighbourhood),
        onward: Role,
    ) {
        let mut next = Some(last);
        while let Some((index, neighbourhood)) = next {
            let hypothesis = &mut hypotheses.all[index];
            let known = &mut self.graph.nodes[hypothesis.node].neighbourhoods;
            known.retain(|(pursued, _)| *pursued != Some(onward));
            known.push((Some(onward), neighbourhood));
            next = hypothesis.origin.take();
        }
    }
}
