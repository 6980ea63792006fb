//! Goals that are put off in vain.
//!
//! A goal that is put off round a cycle of real edges is a clash. One that is put off into a blocked
//! node is not, and the test goes to the elimination engine. But that engine is slow on a large ABox,
//! and another choice among the individuals often gives a model. So the search first *presumes* that
//! such a path fails. The presumption is a choice of its own, before all others: nothing that rests
//! on it is certain or becomes a lemma, and to undo it is to give up.

use rustc_hash::FxHashMap;

use super::base::Base;
use super::graph::{Clash, Graph};
use super::node::{Choice, Edge, FactId, Node, NodeId};
use super::thresholds::Thresholds;
use crate::dl::{Atom, Class, Goal, Index, Meaning};
use crate::monitor::Stop;
use crate::stats::Stats;

#[derive(Clone, Copy)]
pub(super) struct Presumption {
    fact: FactId,
    /// The count of clashes at which the search gives up.
    deadline: u64,
}

/// What the search for a detour may touch.
pub(super) struct Detours<'t> {
    pub graph: &'t mut Graph,
    pub presumption: &'t mut Option<Presumption>,
    pub stats: &'t mut Stats,
    pub base: &'t Base,
    pub thresholds: &'t Thresholds,
}

impl Detours<'_> {
    pub(super) fn give_up(&mut self) -> Stop {
        self.stats.unmet_goals += 1;
        Stop::Undecided("the tableau found no path for a closure".into())
    }

    /// Whether a conflict at this level, or the clashes so far, end the presumption.
    pub(super) fn presumed_in_vain(&self, level: usize) -> bool {
        self.presumption.is_some_and(|it| {
            level == self.graph.fact(it.fact).level as usize || self.stats.clashes > it.deadline
        })
    }

    /// Deals with a finished graph in which `goal` is not met from `x`, and not for a cycle.
    ///
    /// The first time, the search starts again under the presumption. From then on such a graph is a
    /// clash, between the presumption and the end of the path.
    pub(super) fn reject_path(&mut self, goal: Goal, x: NodeId) -> Result<Result<(), Clash>, Stop> {
        if let Some(Presumption { fact, .. }) = *self.presumption {
            let last = self
                .graph
                .onward_path(goal, x, self.thresholds.onward_steps)
                .last()
                .map_or(x, |edge| edge.to);
            let node = &self.graph[last];
            let reason = node.fact(goal.atom).or(node.fact(Atom::TOP));
            return Ok(self.graph.clash(&[fact], reason));
        }
        let (root, size) = (NodeId(0), u64::from(self.graph.node_count()));
        let first = self.graph.levels.get(self.base.levels).copied();
        let Some(first) = first.filter(|_| self.graph[root].is_root) else {
            return Err(self.give_up());
        };
        self.graph.restore(first);
        self.graph.open_level();
        *self.presumption = Some(Presumption {
            fact: self.graph.fact_count(),
            deadline: self.stats.clashes + self.thresholds.patience + size,
        });
        // Its fact is a tag that no other node gets, and so says nothing.
        Ok(self.graph.add_tag(root, self.graph.fresh_tag(), &[]))
    }
}

impl Graph {
    fn onward_edges(&self, goal: Goal, x: NodeId) -> impl Iterator<Item = Edge> {
        self.edges(x).filter(move |edge| edge.role == goal.onward)
    }

    fn onward_path(&self, goal: Goal, x: NodeId, limit: usize) -> impl Iterator<Item = Edge> {
        let next = move |x| self.onward_edges(goal, x).next();
        std::iter::successors(next(x), move |edge| next(edge.to)).take(limit)
    }

    /// Finds early most of the cycles that a new edge from `x` closes.
    pub(super) fn check_onward(
        &mut self,
        rules: &Index,
        x: NodeId,
        edge: Edge,
        limit: usize,
    ) -> Result<(), Clash> {
        let Some(goal) = rules.goals.by_onward(edge.role) else {
            return Ok(());
        };
        let mut facts = Vec::new();
        let path = self.onward_path(rules.form.goals[goal], edge.to, limit);
        let mut path = [edge]
            .into_iter()
            .chain(path)
            .inspect(|edge| facts.push(edge.fact));
        let is_cycle = path.any(|edge| edge.to == x);
        drop(path);
        if is_cycle {
            self.clash(&facts, None)
        } else {
            Ok(())
        }
    }

    /// The edges of a cycle along the goal's onward role, by a depth-first search from `starts`.
    pub(super) fn onward_cycle(&self, goal: Goal, starts: &[NodeId]) -> Option<Vec<FactId>> {
        let onward = |x: NodeId| self.onward_edges(goal, x);
        // For each node that was visited, its place on the path while it is there.
        let mut places: FxHashMap<NodeId, Option<usize>> = FxHashMap::default();
        for &start in starts {
            if *places.entry(start).or_insert(Some(0)) != Some(0) {
                continue;
            }
            let (mut path, mut facts) = (vec![(start, onward(start))], Vec::new());
            while let Some((x, edges)) = path.last_mut() {
                let Some(edge) = edges.next() else {
                    places.insert(*x, None);
                    path.pop();
                    facts.pop();
                    continue;
                };
                match places.get(&edge.to) {
                    Some(&Some(place)) => return Some([&facts[place..], &[edge.fact]].concat()),
                    Some(None) => {}
                    None => {
                        places.insert(edge.to, Some(path.len()));
                        path.push((edge.to, onward(edge.to)));
                        facts.push(edge.fact);
                    }
                }
            }
        }
        None
    }
}

/// Has the individual at the far end of each link of a closure avoid its classes before the near end
/// chooses a path to it. `avoided` is by individual.
///
/// Otherwise the near end, whose turn comes first, takes one step, and the far end gets all that the
/// step carries before it can object. Each such class would then cost a model of its own.
pub(super) fn avoid_ahead(rules: &Index, graph: &mut Graph, avoided: &[Vec<Class>]) {
    let form = &rules.form;
    if form.goals.is_empty() || avoided.is_empty() {
        return;
    }
    let links = form
        .assertions
        .instances
        .iter()
        .filter_map(|&(near, atom)| {
            match rules.meaning(form.goals[rules.goals.of(atom)?].filler) {
                Meaning::Nominal(far) if near < far => Some((far, near)),
                _ => None,
            }
        });
    let mut links = Vec::from_iter(links);
    links.sort_unstable();
    links.dedup_by_key(|link| link.0);
    for (far, near) in links {
        for class in avoided.get(far.index()).into_iter().flatten().rev() {
            let choice = Choice::AvoidAt(NodeId(far.0), class.atom());
            graph.prefer_choice(graph.canonical(NodeId(near.0)), choice);
        }
    }
}

/// Whether `node` is there for a goal that `blocker`, which has more atoms, puts off. With fewer,
/// `node` may well meet it. Equal labels still block, so the search ends.
pub(super) fn would_put_off(rules: &Index, blocker: &Node, node: &Node) -> bool {
    let form = &rules.form;
    !form.goals.is_empty()
        && blocker.atoms.len() > node.atoms.len()
        && rules.goals.of(node.anchor).is_some_and(|goal| {
            let onward = form.clauses[form.goals[goal].clause].head.last();
            onward.is_some_and(|&atom| blocker.has(atom))
        })
}

/// Whether the clause unfolds a goal whose individual, if one step led to it, would have to be
/// merged with a neighbour of `x`. It more likely lies further along that way.
pub(super) fn would_conflate(rules: &Index, graph: &Graph, x: NodeId, clause: u32) -> bool {
    let Some(goal) = rules.goals.by_clause(clause) else {
        return false;
    };
    let Goal { step, filler, .. } = rules.form.goals[goal];
    matches!(rules.meaning(filler), Meaning::Nominal(_))
        && graph.bounds_on(rules, x, step).any(|bound| {
            let counted = graph.counted(rules, x, bound);
            let nodes = || counted.iter().map(|one| &graph[one.node]);
            !nodes().any(|node| node.has(filler))
                && nodes().filter(|node| node.is_root).count() >= bound.n as usize
        })
}
