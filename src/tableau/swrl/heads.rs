//! Adding the head of a rule whose body has matched.
//!
//! Two nodes are different in the model that a graph stands for, but need not be in every model. So a
//! body's `x ≠ y` is a disjunct `x = y` of the head, and is a choice unless a tag rules it out.

use super::join::Match;
use crate::dl::{Consequence, DataProperty, DataRange};
use crate::tableau::graph::Clash;
use crate::tableau::node::{Choice, FactId, NodeId};
use crate::tableau::propagation::Calculus;

/// What is known of the pairs that a match needs to be different.
enum Pairs {
    /// One pair is one node. Or a node is dead, and what it was merged into is matched in its place.
    Void,
    Different,
    Open([NodeId; 2]),
}

impl Match {
    fn node(&self, variable: usize) -> NodeId {
        NodeId(self.bindings[variable])
    }
}

impl Calculus<'_> {
    /// B(x̄), B → H  ⇒  H(x̄), or else leaves a choice to the later node of an open pair.
    pub(super) fn apply_match(&mut self, mut found: Match) -> Result<(), Clash> {
        match self.pairs(&mut found) {
            Pairs::Void => Ok(()),
            Pairs::Different => self.add_head(&found),
            Pairs::Open(_) => {
                // With the match, that node is there for as long as the choice is open.
                let rule = &self.rules.form.swrl.rules[found.rule];
                let nodes = rule.different.iter().flatten().map(|&it| found.node(it));
                let (last, index) = (
                    nodes.max().unwrap_or_default(),
                    self.graph.swrl.waiting.len(),
                );
                self.graph.swrl.waiting.push(found);
                self.graph.add_choice(last, Choice::Match(index as u32));
                Ok(())
            }
        }
    }

    /// Takes up a waiting match. Gives two nodes to merge by choice, unless it is settled now. If that
    /// choice fails, they are made different and the match is taken up again.
    pub(in crate::tableau) fn resume_match(
        &mut self,
        index: u32,
    ) -> Result<Option<[NodeId; 2]>, Clash> {
        let mut found = self.graph.swrl.waiting[index as usize].clone();
        let mut head = self.rules.form.swrl.rules[found.rule].head.iter();
        match self.pairs(&mut found) {
            Pairs::Void => Ok(None),
            Pairs::Different => self.add_head(&found).map(|()| None),
            Pairs::Open(_) if head.all(|it| self.is_settled(it, &found)) => Ok(None),
            Pairs::Open(pair) => Ok(Some(pair)),
        }
    }

    /// Adds to the reasons the facts by which pairs are different.
    fn pairs(&self, found: &mut Match) -> Pairs {
        let mut state = Pairs::Different;
        for pair in &self.rules.form.swrl.rules[found.rule].different {
            let [x, y] = pair.map(|variable| found.node(variable));
            if x == y || !self.graph[x].is_alive() || !self.graph[y].is_alive() {
                return Pairs::Void;
            }
            match self.graph.difference(x, y) {
                Some(facts) => found.reasons.extend(facts),
                None => state = Pairs::Open([x, y]),
            }
        }
        state
    }

    /// Whether a consequence holds already, or is about a dead node. The node that this was merged into
    /// has all its tuples, and so has a match of its own.
    fn is_settled(&self, consequence: &Consequence, found: &Match) -> bool {
        let graph = &*self.graph;
        let is_dead = |variable| !graph.is_alive(found.node(variable));
        let node = |variable| found.node(variable);
        match *consequence {
            Consequence::Atom(atom, x) => is_dead(x) || graph[node(x)].has(atom),
            Consequence::Value(property, x, value) => {
                let terms = [node(x).0, found.bindings[value]];
                is_dead(x) || graph.swrl.list(self.concluded(property), terms).is_some()
            }
            Consequence::Edge(_, x, y)
            | Consequence::Goal(_, x, y)
            | Consequence::Same(x, y)
            | Consequence::Different(x, y)
                if is_dead(x) || is_dead(y) =>
            {
                true
            }
            Consequence::Edge(role, x, y) => graph
                .edges_between(node(x), node(y))
                .any(|edge| edge.role == role),
            Consequence::Goal(ref goals, x, y) => graph[node(x)].has(goals[node(y).index()]),
            Consequence::Same(x, y) => node(x) == node(y),
            Consequence::Different(x, y) => {
                node(x) != node(y) && graph.difference(node(x), node(y)).is_some()
            }
        }
    }

    /// The relation, past those of the program, of the values that heads have given a property.
    fn concluded(&self, property: DataProperty) -> u32 {
        self.rules.form.swrl.relations.len() as u32 + property.0
    }

    fn add_head(&mut self, found: &Match) -> Result<(), Clash> {
        self.stats.rule_matches += 1;
        let (node, reasons) = (|variable| found.node(variable), &found.reasons[..]);
        for consequence in &self.rules.form.swrl.rules[found.rule].head {
            match *consequence {
                _ if self.is_settled(consequence, found) => {}
                Consequence::Atom(atom, x) => self.graph.add_atom(node(x), atom, reasons)?,
                Consequence::Edge(role, x, y) => {
                    self.graph.add_edge(node(x), role, node(y), reasons)
                }
                Consequence::Goal(ref goals, x, y) => {
                    self.graph
                        .add_atom(node(x), goals[node(y).index()], reasons)?
                }
                Consequence::Value(property, x, value) => {
                    let (value, fact): (u32, FactId) =
                        (found.bindings[value], self.graph.fact_count());
                    let relation = self.concluded(property);
                    self.graph.swrl.insert(relation, [node(x).0, value], fact);
                    self.graph
                        .add_value(node(x), property, DataRange(value), reasons);
                }
                Consequence::Same(x, y) => self.merge(node(x), node(y), reasons)?,
                // One node that gets the tag twice clashes.
                Consequence::Different(x, y) => {
                    let tag = self.graph.fresh_tag();
                    [x, y]
                        .into_iter()
                        .try_for_each(|it| self.graph.add_tag(node(it), tag, reasons))?;
                }
            }
        }
        Ok(())
    }
}
