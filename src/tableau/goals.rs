//! Whether a finished graph meets the goals of its closures, in time linear in the graph.
//!
//! This replaces Algorithm 1 of Le Duc, Lamolle and Curé 2011. The model is the graph unravelled, in
//! which a node that is not hidden stands for any number of elements, its *occurrences*. A path that
//! repeats no element goes up the tree and then down, and the way up differs between occurrences.
//!
//! An unmet goal refutes nothing: a longer path through the same labels might have met it.
//! `detours` says what the search does then.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::finished::Finished;
use super::node::{Blocker, FactId, NodeId};
use crate::dl::{Bound, Goal, Meaning, Table};
use crate::monitor::{Monitor, Stop};

pub(super) enum Shortfall {
    /// A goal is put off round these edges.
    Cycle(Vec<FactId>),
    /// A goal is not met from this node.
    Unmet(Goal, NodeId),
    /// Some node is long.
    Long,
}

/// That a goal is met from a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Met {
    /// From each occurrence, without passing through its parent.
    Below(NodeId),
    /// From the first occurrence, whose ancestors are those of the graph.
    Original(NodeId),
    /// From each occurrence, under any parent, and so also where it stands in for another node.
    Within(NodeId),
}

impl Finished<'_> {
    /// What keeps a graph in which no rule applies from being a model.
    pub(super) fn shortfall(&self, monitor: &Monitor) -> Result<Option<Shortfall>, Stop> {
        let form = &self.rules.form;
        if !form.has_global_conditions() {
            return Ok(None);
        }
        let mut is_long = false;
        let mut bearers: FxHashMap<usize, Vec<NodeId>> = FxHashMap::default();
        for x in (self.first_unchecked()..self.graph.node_count()).map(NodeId) {
            let node = &self.graph[x];
            if !self.is_shown(x) || matches!(node.status.blocker, Blocker::Cycle(_)) {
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
        let mut unmet = None;
        for (goal, bearers) in bearers {
            monitor.check()?;
            if let Err(x) = self.meets(form.goals[goal], &bearers) {
                if let Some(cycle) = self.graph.onward_cycle(form.goals[goal], &bearers) {
                    return Ok(Some(Shortfall::Cycle(cycle)));
                }
                unmet = unmet.or(Some(Shortfall::Unmet(form.goals[goal], x)));
            }
        }
        Ok(if is_long {
            Some(Shortfall::Long)
        } else {
            unmet
        })
    }

    /// The nodes of this test that have an atom of a goal, and need more than what hangs below them
    /// to meet it.
    pub(super) fn reliant_nodes(&self) -> FxHashSet<NodeId> {
        let goals = &self.rules.form.goals;
        let mut bearers: FxHashMap<usize, Vec<NodeId>> = FxHashMap::default();
        let nodes = (self.base.mark.nodes..self.graph.node_count()).map(NodeId);
        for x in nodes
            .take_while(|_| !goals.is_empty())
            .filter(|&x| self.is_shown(x))
        {
            let own = self
                .label(x)
                .iter()
                .filter_map(|&atom| self.rules.goals.of(atom));
            own.for_each(|goal| bearers.entry(goal).or_default().push(x));
        }
        let reliant = bearers.into_iter().flat_map(|(goal, bearers)| {
            let met = self.true_claims(
                goals[goal],
                bearers.iter().copied().map(Met::Within).collect(),
            );
            bearers.into_iter().filter(move |&x| !met(Met::Within(x)))
        });
        reliant.collect()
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

    /// Checks that every occurrence of each bearer meets the goal, or gives one that does not. One
    /// that leaves it to its parent makes that a bearer; the other nodes that the parent stands in
    /// for are bearers already.
    fn meets(&self, goal: Goal, bearers: &[NodeId]) -> Result<(), NodeId> {
        let claim = |x: NodeId| {
            if self.graph[x].parent.is_some() {
                Met::Below(x)
            } else {
                Met::Original(x)
            }
        };
        let mut seen: FxHashSet<NodeId> = bearers.iter().copied().collect();
        // In the order of the graph, not of the set, which spares most misses of the processor's cache.
        let (mut all, mut next) = (bearers.to_vec(), 0);
        while let Some(&x) = all.get(next) {
            all.extend(
                self.step_up(goal, x)
                    .filter(|&v| self.is_on_the_way(goal, v) && seen.insert(v)),
            );
            next += 1;
        }
        let met = self.true_claims(goal, all.into_iter().map(claim).collect());
        let mut climb = bearers.to_vec();
        while let Some(x) = climb.pop() {
            if seen.remove(&x) && !met(claim(x)) {
                match self
                    .step_up(goal, x)
                    .filter(|&v| self.is_on_the_way(goal, v))
                {
                    Some(v) => climb.push(v),
                    None => return Err(x),
                }
            }
        }
        Ok(())
    }

    /// Reachability: finds the claims that these rest on, then passes truth back along them.
    fn true_claims(&self, goal: Goal, claims: Vec<Met>) -> impl Fn(Met) -> bool + use<> {
        let mut numbers: FxHashMap<Met, u32> = FxHashMap::default();
        let mut number = |claim: Met, found: &mut Vec<Met>| {
            *numbers.entry(claim).or_insert_with(|| {
                found.push(claim);
                found.len() as u32 - 1
            }) as usize
        };
        let mut found = Vec::new();
        for claim in claims {
            number(claim, &mut found);
        }
        let (mut proved, mut supports, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&claim) = found.get(next) {
            supports.clear();
            if self.is_evident(goal, claim, &mut supports) {
                proved.push(next);
            } else {
                pairs.extend(supports.iter().map(|&it| (number(it, &mut found), next)));
            }
            next += 1;
        }
        let supported = Table::new(found.len(), &pairs);
        let mut met = FixedBitSet::with_capacity(found.len());
        while let Some(claim) = proved.pop() {
            if !met.put(claim) {
                proved.extend(supported.row(claim));
            }
        }
        move |claim| numbers.get(&claim).is_some_and(|&at| met[at as usize])
    }

    /// Whether the claim needs no other. If it does, lists those of which any one would do.
    ///
    /// A path is evident if one step leads to the filler. Otherwise each step that an occurrence of
    /// the node can take gives a claim about where it leads. It cannot take those to the successors
    /// that its parent replaces; under an unknown parent, that is all that an at-most bound counts.
    fn is_evident(&self, goal: Goal, claim: Met, supports: &mut Vec<Met>) -> bool {
        let (Met::Below(x) | Met::Original(x) | Met::Within(x)) = claim;
        let is_within = claim == Met::Within(x);
        let (node, source) = (&self.graph[x], self.stand_in(x));
        let up = self.step_up(goal, x).filter(|_| !is_within);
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
            Blocker::Cycle(_) => {
                supports.push(if is_within {
                    Met::Within(source)
                } else {
                    Met::Original(source)
                });
                return false;
            }
            Blocker::Saturated(_) => return false,
            // Only nodes that meet their goals within are cached.
            Blocker::Cached(_) => return true,
            _ if is_within => self.graph[source]
                .at_most
                .iter()
                .map(|&atom| self.rules.bound(atom))
                .collect(),
            Blocker::None => Vec::new(),
            Blocker::Copy(_) => self.bounds_taken_by_parent(x, source),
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
                Some(parent) if parent == source && is_within => Met::Within(y),
                Some(parent) if parent == source => Met::Below(y),
                _ if is_within => continue,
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

    /// Whether a settled context stands in for `x` and needs no path through its parent, or the
    /// saturation derived a path from the anchor, which holds in any graph.
    fn is_saturated_with_path(&self, goal: Goal, x: NodeId) -> bool {
        let (Some(reached), Some(saturation)) = (goal.reached, &self.knowledge.saturation) else {
            return false;
        };
        let node = &self.graph[x];
        let derives = |context| saturation.witness(context).has(reached);
        matches!(node.status.blocker, Blocker::Saturated(_)) && !node.has(reached)
            || saturation.of(node.anchor).is_some_and(derives)
    }

    /// The bounds of a blocker that are full, so that in its copy the parent of `w` replaces the
    /// neighbours that they count.
    fn bounds_taken_by_parent(&self, w: NodeId, blocker: NodeId) -> Vec<Bound> {
        let up = self.graph.roles_up(w);
        let counts_parent = |bound: Bound| {
            up.iter().any(|&role| self.rules.includes(role, bound.role))
                && self.graph[w]
                    .parent
                    .is_some_and(|v| self.graph[v].has(bound.filler))
        };
        let quotas = self
            .graph
            .summary(self.rules, blocker, counts_parent)
            .quotas;
        quotas
            .iter()
            .filter(|quota| quota.used >= quota.bound.n)
            .map(|quota| quota.bound)
            .collect()
    }
}
