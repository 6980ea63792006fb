//! Keys: named individuals that agree on a value of each of a key's properties are merged.
//!
//! Each node that a key applies to is filed under the tuples of its values, so that agreement is
//! found by hashing. A data value counts once the node is known to have it. Where a node needs
//! further values, and they cannot all be taken from regions too large to run out, the search
//! chooses scarce values one at a time: the node has it, or else it has not.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::data::Values;
use super::graph::{Claim, Clash, Graph, Task};
use super::node::{FactId, NodeId, Reasons};
use crate::datatypes::Ranges;
use crate::dl::{DataProperty, DataRange, DataRestriction, Index, Key, Meaning};
use crate::monitor::Stop;

/// The values of one property on one node, in order, each with the facts by which it has it.
type Column = SmallVec<[(u32, [FactId; 2]); 2]>;

/// A value that a node was chosen to have, or, negated, found not to have.
type Chosen = (DataProperty, DataRange, FactId);

#[derive(Clone, Debug, Default)]
pub(super) struct KeyIndex {
    /// The nodes that have ever had a tuple, by its hash. Nothing is undone: each use checks the node.
    filed: FxHashMap<u64, SmallVec<[NodeId; 2]>>,
    /// The data values in those tuples, which a choice had best avoid.
    taken: FxHashSet<DataRange>,
    /// By node, up to the last that has had one.
    chosen: Vec<SmallVec<[Chosen; 2]>>,
    /// In a finished graph, the ranges with the values that its choices named.
    pub ranges: Option<Ranges>,
}

impl KeyIndex {
    pub fn chosen(&self, x: NodeId) -> impl Iterator<Item = (DataRestriction, FactId)> {
        self.chosen
            .get(x.index())
            .into_iter()
            .flatten()
            .map(|&(property, value, fact)| match value.is_negated() {
                false => (DataRestriction::AtLeast(1, property, value), fact),
                true => (DataRestriction::AtMost(0, property, !value), fact),
            })
    }

    /// Undoes the latest fact, if it is about a value.
    #[inline]
    pub fn retract(&mut self, claim: Claim) {
        if let Claim::Value(x, ..) = claim {
            self.chosen[x.index()].pop();
        }
    }
}

impl Graph {
    /// `x` has `value` for `property`; if `value` is negated, it has not.
    pub(super) fn add_value(
        &mut self,
        x: NodeId,
        property: DataProperty,
        value: DataRange,
        reasons: &[FactId],
    ) {
        let fact = self.record(Claim::Value(x, property, value), reasons);
        let chosen = &mut self.keys.chosen;
        chosen.resize_with(chosen.len().max(x.index() + 1), SmallVec::new);
        chosen[x.index()].push((property, value, fact));
        self.queue(Task::Data).push(x);
    }

    /// Gives `into` what was chosen for `from`, which is merged into it by the fact `equal`.
    pub(super) fn inherit_values(&mut self, from: NodeId, into: NodeId, equal: FactId) {
        for (property, value, fact) in self
            .keys
            .chosen
            .get(from.index())
            .cloned()
            .unwrap_or_default()
        {
            let mut known = self.keys.chosen.get(into.index()).into_iter().flatten();
            if !known.any(|own| (own.0, own.1) == (property, value)) {
                self.add_value(into, property, value, &[fact, equal]);
            }
        }
    }
}

/// Queues the nodes whose tuples a new fact may change.
pub(super) fn watch_keys(rules: &Index, graph: &mut Graph, claim: Claim) {
    let [x, y] = claim.nodes();
    if !graph[x].is_root || !graph[y].is_root {
        return;
    }
    let keys = || rules.form.keys.iter();
    match claim {
        Claim::Has(_, atom) if keys().any(|key| key.named == atom && !key.roles.is_empty()) => {
            for index in 0..graph[x].edges.len() {
                let neighbour = graph[x].edges[index].to;
                queue_for_keys(rules, graph, neighbour);
            }
            queue_for_keys(rules, graph, x);
        }
        Claim::Has(..) | Claim::Value(..) => queue_for_keys(rules, graph, x),
        Claim::Edge(_, role, _) => {
            for (node, role) in [(x, role), (y, role.inverse())] {
                if rules
                    .form
                    .keys
                    .iter()
                    .flat_map(|key| &key.roles)
                    .any(|&own| rules.includes(role, own))
                {
                    queue_for_keys(rules, graph, node);
                }
            }
        }
        _ => {}
    }
}

fn queue_for_keys(rules: &Index, graph: &mut Graph, x: NodeId) {
    for key in &rules.form.keys {
        if graph[x].has(key.atom) {
            graph.queue(Task::Key).push(x);
            if !key.data_properties.is_empty() {
                graph.queue(Task::Value).push(x);
            }
        }
    }
}

impl Values<'_, '_> {
    /// K(x), K(y), and x and y share a value of each property of K  ⇒  x = y
    ///
    /// Finds one such `y` with the reasons, or files `x` and takes it off the queue. A node with too many
    /// tuples is *wide*: it is compared with every node, and filed where every node looks.
    pub(super) fn find_same_key(&mut self, x: NodeId) -> Option<(NodeId, Reasons)> {
        for (number, key) in self.rules.form.keys.iter().enumerate() {
            let Some(own) = self.key_values(x, key) else {
                continue;
            };
            let wide = FxBuildHasher.hash_one(number);
            let count = own
                .iter()
                .fold(1usize, |count, values| count.saturating_mul(values.len()));
            let is_wide =
                count > self.thresholds.tuples && own.iter().all(|values| values.len() < count);
            let hashes = if is_wide {
                smallvec![wide]
            } else {
                tuples(!wide, &own)
            };
            let agreement = |y: NodeId| Some((y, self.agreement(x, &own, y, key)?));
            let found = if is_wide {
                (0..self.graph.node_count()).map(NodeId).find_map(agreement)
            } else {
                let filed = hashes
                    .iter()
                    .chain([&wide])
                    .filter_map(|hash| self.graph.keys.filed.get(hash));
                filed.flatten().copied().find_map(agreement)
            };
            if found.is_some() {
                self.stats.key_merges += 1;
                return found;
            }
            for hash in hashes {
                let nodes = self.graph.keys.filed.entry(hash).or_default();
                if !nodes.contains(&x) {
                    nodes.push(x);
                }
            }
            let data = own[..key.data_properties.len()].iter().flatten();
            self.graph
                .keys
                .taken
                .extend(data.map(|&(value, _)| DataRange(value)));
        }
        self.graph.queue(Task::Key).pop();
        None
    }

    /// The facts by which `y` is another node that the key applies to, with values that `x` has.
    fn agreement(&self, x: NodeId, own: &[Column], y: NodeId, key: &Key) -> Option<Reasons> {
        if y == x || y.0 >= self.graph.node_count() {
            return None;
        }
        let mut reasons = Reasons::new();
        for (own, other) in own.iter().zip(self.key_values(y, key)?) {
            let shared = |&(value, facts): &(u32, _)| {
                Some([
                    facts,
                    own[own.binary_search_by_key(&value, |one| one.0).ok()?].1,
                ])
            };
            reasons.extend_from_slice(other.iter().find_map(shared)?.as_flattened());
        }
        reasons.extend([self.graph[x].fact(key.atom)?, self.graph[y].fact(key.atom)?]);
        Some(reasons)
    }

    /// The values of `x` for each property of a key, data first, if it applies and none is without.
    fn key_values(&self, x: NodeId, key: &Key) -> Option<SmallVec<[Column; 2]>> {
        let (node, properties) = (&self.graph[x], &self.rules.form.data_properties);
        if !node.is_alive() || !node.has(key.atom) {
            return None;
        }
        let data = key.data_properties.iter().map(|&own| {
            let told = self
                .data_facts(x)
                .filter_map(|(restriction, fact)| match restriction {
                    DataRestriction::AtLeast(_, property, value)
                        if properties.includes(property, own)
                            && self.solver.ranges().is_literal(value) =>
                    {
                        Some((value.0, [fact; 2]))
                    }
                    _ => None,
                });
            told.collect()
        });
        let neighbours = key.roles.iter().map(|&own| {
            let edges = self
                .graph
                .edges(x)
                .filter(|edge| self.rules.includes(edge.role, own));
            edges
                .filter_map(|edge| {
                    Some((edge.to.0, [edge.fact, self.graph[edge.to].fact(key.named)?]))
                })
                .collect()
        });
        let markers = key.markers.iter().map(|markers| {
            let atoms = node
                .atoms
                .iter()
                .filter(|atom| markers.binary_search(atom).is_ok());
            atoms
                .filter_map(|&atom| Some((atom.0, [node.fact(atom)?; 2])))
                .collect()
        });
        let sorted = |mut values: Column| {
            values.sort_unstable();
            values.dedup_by_key(|value| value.0);
            Some(values).filter(|values| !values.is_empty())
        };
        data.chain(neighbours).chain(markers).map(sorted).collect()
    }

    /// Chooses a scarce value for `x`, or takes it off the queue if it can do without.
    pub(super) fn choose_value(&mut self, x: NodeId) -> Result<Result<(), Clash>, Stop> {
        let form = &self.rules.form;
        let keyed = |property| {
            form.keys
                .iter()
                .any(|key| key.covers(&form.data_properties, property))
        };
        let taken = |value| self.graph.keys.taken.contains(&value);
        let choice = match self.graph[x].is_alive() {
            true => self.solver.choice(
                &self.data_restrictions(x),
                keyed,
                form.data_properties.plenty,
                taken,
            )?,
            false => None,
        };
        match choice {
            Some((property, value)) => {
                if self.graph.keys.taken.contains(&value)
                    && let Some(facts) = self.shortage(x)?
                {
                    return Ok(self.graph.clash(&facts, None));
                }
                self.stats.value_choices += 1;
                self.graph.open_level();
                self.graph.add_value(x, property, value, &[]);
            }
            None => self.graph.queue(Task::Value).pop(),
        }
        Ok(Ok(()))
    }

    /// The facts by which `x` is one of several different nodes that have the same needs for a key
    /// of one property, and too few values to go round. A search would try every permutation.
    fn shortage(&self, x: NodeId) -> Result<Option<Vec<FactId>>, Stop> {
        let (form, node) = (&self.rules.form, &self.graph[x]);
        let is_single = |key: &&Key| {
            key.data_properties.len() == 1 && key.roles.is_empty() && key.markers.is_empty()
        };
        for key in form
            .keys
            .iter()
            .filter(is_single)
            .filter(|key| node.has(key.atom))
        {
            let (mut atoms, mut needs, mut exclusions) = (vec![key.atom], Vec::new(), Vec::new());
            for &atom in &node.atoms {
                match self.rules.meaning(atom) {
                    Meaning::Data(DataRestriction::AtLeast(n, property, range))
                        if key.covers(&form.data_properties, property)
                            && !self.solver.ranges().is_literal(range) =>
                    {
                        needs.push((n, property, range));
                    }
                    Meaning::Data(limit @ DataRestriction::AtMost(0, ..)) => exclusions.push(limit),
                    _ => continue,
                }
                atoms.push(atom);
            }
            for &(tag, _) in &node.tags {
                let nodes = (0..self.graph.node_count()).map(|y| &self.graph[NodeId(y)]);
                let rivals = nodes.filter(|y| y.is_alive()).filter_map(|y| {
                    let facts = [y.tag(tag)]
                        .into_iter()
                        .chain(atoms.iter().map(|&atom| y.fact(atom)));
                    facts.collect::<Option<Reasons>>()
                });
                let rivals: Vec<_> = rivals.collect();
                for &(n, property, range) in &needs {
                    if !self.solver.has_values(
                        n.saturating_mul(rivals.len() as u32),
                        property,
                        range,
                        &exclusions,
                    )? {
                        return Ok(Some(rivals.into_iter().flatten().collect()));
                    }
                }
            }
        }
        Ok(None)
    }
}

/// The hash of each way to take one value of each property.
fn tuples(seed: u64, values: &[Column]) -> SmallVec<[u64; 2]> {
    values.iter().fold(smallvec![seed], |hashes, values| {
        let extended = |&hash: &u64| {
            values
                .iter()
                .map(move |value| FxBuildHasher.hash_one((hash, value.0)))
        };
        hashes.iter().flat_map(extended).collect()
    })
}
