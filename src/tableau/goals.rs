//! Whether a finished graph meets the goals of its closures, in time linear in the graph.
//!
//! This replaces Algorithm 1 of Le Duc, Lamolle and Curé 2011. The model is the graph unravelled, in
//! which a node that is not hidden stands for any number of elements, its *occurrences*. A path that
//! repeats no element goes up the tree and then down, and the way up differs between occurrences.
//!
//! An unmet goal refutes nothing: a longer path through the same labels might have met it. So the
//! search gives up, unless the goal is put off round a cycle of real edges, which is a clash.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Tableau;
use super::graph::{Clash, FactId};
use super::node::{Blocker, NodeId};
use crate::dl::{Atom, Bound, Goal, Meaning};
use crate::monitor::Stop;

/// A claim that a goal is met from a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Met {
    /// From each occurrence, without passing through its parent.
    Below(NodeId),
    /// From the first occurrence, whose ancestors are those of the graph.
    Original(NodeId),
}

impl Tableau<'_> {
    /// Checks a graph in which no rule applies. If it can tell nothing, the test is undecided here.
    pub(super) fn check_goals(&mut self) -> Result<Result<(), Clash>, Stop> {
        let form = &self.rules.form;
        if !form.has_global_conditions() {
            return Ok(Ok(()));
        }
        let mut is_long = false;
        let mut bearers: FxHashMap<usize, Vec<NodeId>> = FxHashMap::default();
        for x in (self.first_unchecked()..self.graph.node_count()).map(NodeId) {
            let node = &self.graph[x];
            if !node.is_alive()
                || node.status.is_hidden
                || matches!(node.status.blocker, Blocker::Cycle(_))
            {
                continue;
            }
            for &atom in self.label(x) {
                is_long |= self.rules.meaning(atom) == Meaning::Long;
                // What hangs below a stand-in may rely on its being reached.
                if let Some(goal) = self.rules.goals.of(atom)
                    && (atom == form.goals[goal].atom || node.status.is_blocked())
                {
                    bearers.entry(goal).or_default().push(x);
                }
            }
        }
        let mut is_met = !is_long;
        for (goal, bearers) in bearers {
            self.monitor.check()?;
            if !self.meets(form.goals[goal], &bearers) {
                is_met = false;
                if let Some(cycle) = self.onward_cycle(form.goals[goal], &bearers) {
                    return Ok(self.graph.clash(&cycle, None));
                }
            }
        }
        if is_met {
            return Ok(Ok(()));
        }
        self.stats.unmet_goals += 1;
        Err(Stop::Undecided(
            "the tableau found no path for a closure".into(),
        ))
    }

    /// Whether the node has an atom of a goal, so that its part of the model may rely on the rest.
    pub(super) fn pursues_goal(&self, x: NodeId) -> bool {
        !self.rules.form.goals.is_empty()
            && self
                .label(x)
                .iter()
                .any(|&atom| self.rules.goals.of(atom).is_some())
    }

    /// The node whose label and successors the occurrences of `x` have, unless a witness gives them.
    fn stand_in(&self, x: NodeId) -> NodeId {
        match self.graph[x].status.blocker {
            Blocker::Copy(other) | Blocker::Cycle(other) => other,
            _ => x,
        }
    }

    fn label(&self, x: NodeId) -> &[Atom] {
        let witness = self.witness(self.graph[x].status.blocker);
        witness.map_or(&self.graph[self.stand_in(x)].atoms, |witness| {
            &witness.label
        })
    }

    fn shows(&self, x: NodeId, atom: Atom) -> bool {
        let witness = self.witness(self.graph[x].status.blocker);
        witness.map_or_else(
            || self.graph[self.stand_in(x)].has(atom),
            |witness| witness.has(atom),
        )
    }

    fn is_on_the_way(&self, goal: Goal, x: NodeId) -> bool {
        self.shows(x, goal.atom) || goal.reached.is_some_and(|reached| self.shows(x, reached))
    }

    /// The parent of `x`, if a step leads to it.
    fn step_up(&self, goal: Goal, x: NodeId) -> Option<NodeId> {
        let is_step = |&v: &NodeId| {
            self.graph
                .edges_between(x, v)
                .any(|edge| self.rules.includes(edge.role, goal.step))
        };
        self.graph[x].parent.filter(is_step)
    }

    /// Whether every occurrence of each bearer meets the goal. One that leaves it to its parent
    /// makes that a bearer; the other nodes that the parent stands in for are bearers already.
    fn meets(&self, goal: Goal, bearers: &[NodeId]) -> bool {
        let claim = |x: NodeId| {
            if self.graph[x].parent.is_some() {
                Met::Below(x)
            } else {
                Met::Original(x)
            }
        };
        let mut seen: FxHashSet<NodeId> = bearers.iter().copied().collect();
        let mut climb = bearers.to_vec();
        while let Some(x) = climb.pop() {
            climb.extend(
                self.step_up(goal, x)
                    .filter(|&v| self.is_on_the_way(goal, v) && seen.insert(v)),
            );
        }
        let met = self.true_claims(goal, seen.iter().map(|&x| claim(x)).collect());
        let mut climb = bearers.to_vec();
        while let Some(x) = climb.pop() {
            if seen.remove(&x) && !met.contains(&claim(x)) {
                match self
                    .step_up(goal, x)
                    .filter(|&v| self.is_on_the_way(goal, v))
                {
                    Some(v) => climb.push(v),
                    None => return false,
                }
            }
        }
        true
    }

    /// Reachability: finds the claims that these rest on, then passes truth back along them.
    fn true_claims(&self, goal: Goal, mut open: Vec<Met>) -> FxHashSet<Met> {
        let mut supported: FxHashMap<Met, Vec<Met>> =
            open.iter().map(|&claim| (claim, Vec::new())).collect();
        let (mut proved, mut supports) = (Vec::new(), Vec::new());
        while let Some(claim) = open.pop() {
            supports.clear();
            if self.is_evident(goal, claim, &mut supports) {
                proved.push(claim);
                continue;
            }
            for &support in &supports {
                let claims = supported.entry(support).or_insert_with(|| {
                    open.push(support);
                    Vec::new()
                });
                claims.push(claim);
            }
        }
        let mut met = FxHashSet::default();
        while let Some(claim) = proved.pop() {
            if met.insert(claim) {
                proved.extend(&supported[&claim]);
            }
        }
        met
    }

    /// Whether the claim needs no other. If it does, lists those of which any one would do.
    fn is_evident(&self, goal: Goal, claim: Met, supports: &mut Vec<Met>) -> bool {
        let (Met::Below(x) | Met::Original(x)) = claim;
        let (node, source) = (&self.graph[x], self.stand_in(x));
        let up = self.step_up(goal, x);
        if up.is_some_and(|v| self.graph[v].has(goal.filler))
            || self.is_saturated_with_path(goal, x)
        {
            return true;
        }
        if claim == Met::Original(x) {
            supports.extend(
                up.filter(|&v| self.is_on_the_way(goal, v))
                    .map(Met::Original),
            );
        }
        let crowded = match node.status.blocker {
            Blocker::None => Vec::new(),
            Blocker::Copy(_) => self.bounds_taken_by_parent(x, source),
            Blocker::Cycle(_) => {
                supports.push(Met::Original(source));
                return false;
            }
            Blocker::Saturated(_) | Blocker::Cached(_) => return false,
        };
        for edge in self
            .graph
            .edges(source)
            .filter(|edge| self.rules.includes(edge.role, goal.step))
        {
            let (y, other) = (edge.to, &self.graph[edge.to]);
            let is_counted = |bound: &Bound| {
                let mut edges = self.graph.edges_between(source, y);
                other.has(bound.filler)
                    && edges.any(|edge| self.rules.includes(edge.role, bound.role))
            };
            let support = match other.parent {
                _ if Some(y) == self.graph[source].parent || crowded.iter().any(is_counted) => {
                    continue;
                }
                _ if y == source => claim,
                Some(parent) if parent == source => Met::Below(y),
                // A root, or a node with an edge to this root.
                _ if !other.status.is_blocked() => Met::Original(y),
                _ => continue,
            };
            if self.shows(y, goal.filler) {
                return true;
            }
            supports.extend(self.is_on_the_way(goal, y).then_some(support));
        }
        false
    }

    /// Whether the saturation derived a path from atoms that `x` has. That holds in any graph.
    fn is_saturated_with_path(&self, goal: Goal, x: NodeId) -> bool {
        let (Some(reached), Some(saturation)) = (goal.reached, self.saturation) else {
            return false;
        };
        let node = &self.graph[x];
        let derives = |context| saturation.witness(context).has(reached);
        matches!(node.status.blocker, Blocker::Saturated(context) if !node.has(reached) && derives(context))
            || saturation.of(node.anchor).is_some_and(derives)
    }

    /// The bounds of a blocker that are full, so that in its copy the parent of `w` replaces the
    /// neighbours that they count.
    fn bounds_taken_by_parent(&self, w: NodeId, blocker: NodeId) -> Vec<Bound> {
        let up = self.roles_up(w);
        let counts_parent = |bound: Bound| {
            up.iter().any(|&role| self.rules.includes(role, bound.role))
                && self.graph[w]
                    .parent
                    .is_some_and(|v| self.graph[v].has(bound.filler))
        };
        let quotas = self.summary(blocker, counts_parent).quotas;
        quotas
            .iter()
            .filter(|quota| quota.used >= quota.bound.n)
            .map(|quota| quota.bound)
            .collect()
    }

    /// The edges of a cycle along the goal's onward role.
    fn onward_cycle(&self, goal: Goal, starts: &[NodeId]) -> Option<Vec<FactId>> {
        let onward = |x: NodeId| {
            self.graph
                .edges(x)
                .filter(move |edge| edge.role == goal.onward)
        };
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
