//! The rules that make no choice and no node.

use super::backjumping::Learned;
use super::graph::{Claim, Clash, Graph, Task, Undo};
use super::keys::watch_keys;
use super::knowledge::Knowledge;
use super::node::{Choice, Edge, FactId, NodeId, Reasons};
use super::ties::Cuts;
use crate::dl::{Atom, Bound, Index, Individual, Meaning};
use crate::stats::Stats;

/// What is left of a clause's head on one node.
pub(super) enum Head {
    Met,
    /// Two or more disjuncts are still possible.
    Open,
}

/// What the rules of the calculus may touch. They know nothing of blocks: the search asks for a
/// successor or a choice only on a node that seems not to be blocked.
pub(super) struct Calculus<'t> {
    pub graph: &'t mut Graph,
    /// Every fact is shown to these.
    pub cuts: &'t mut Cuts,
    pub stats: &'t mut Stats,
    /// Scratch space.
    pub clauses: &'t mut Vec<u32>,
    pub rules: &'t Index,
    pub knowledge: &'t Knowledge,
    /// Its lemmas are rules too, and its failures order the disjuncts.
    pub learned: &'t Learned,
}

impl Calculus<'_> {
    /// Draws the consequences of every new fact, in the order of the trail.
    ///
    /// A rule runs when the last of its premises is reached, so it runs once. A fact about a dead node
    /// is passed over, as a merge has stated it again. A sleeping node only collects atoms.
    pub(super) fn propagate(&mut self) -> Result<(), Clash> {
        while let Some((fact, claim)) = self.graph.next_fact() {
            self.stats.facts += 1;
            self.cuts.note(self.rules, claim);
            if !self.rules.form.keys.is_empty() {
                watch_keys(self.rules, self.graph, claim);
            }
            match claim {
                Claim::Has(x, atom) if self.graph[x].is_alive() => {
                    if self.rules.traits(atom).is_counted {
                        self.recount_neighbours(x, atom);
                    }
                    if self.graph[x].is_awake {
                        self.fire(x, atom, fact)?;
                    } else if let Meaning::Nominal(individual) = self.rules.meaning(atom) {
                        self.identify(x, individual, atom, fact)?;
                    } else {
                        self.graph.queue(Task::Consult).push(x);
                    }
                }
                Claim::Edge(x, role, y) if self.graph[x].is_alive() && self.graph[y].is_alive() => {
                    let edge = Edge { role, to: y, fact };
                    let back = Edge {
                        role: role.inverse(),
                        to: x,
                        fact,
                    };
                    self.follow(x, edge)?;
                    self.follow(y, back)?;
                    if self.rules.needs_tree_shape(role) {
                        self.check_shape(x, edge)?;
                    }
                    if !self.rules.form.goals.is_empty() {
                        let limit = self.knowledge.thresholds.onward_steps;
                        self.graph.check_onward(self.rules, x, edge, limit)?;
                        self.graph.check_onward(self.rules, y, back, limit)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Lets the rules run on a node. It starts from what the saturation knows of its anchor.
    pub(super) fn wake(&mut self, x: NodeId, key_hash: u64) -> Result<(), Clash> {
        self.stats.expanded_nodes += 1;
        let node = self.graph.change(x, Undo::Sleep);
        let count = node.atoms.len();
        (node.is_awake, node.core) = (true, (count as u32, key_hash));
        if !node.is_root {
            self.graph.file_blocker(x);
        }
        self.add_saturated(x, self.graph[x].anchor)?;
        for index in 0..count {
            let atom = self.graph[x].atoms[index];
            let fact = self.graph[x]
                .fact(atom)
                .filter(|&fact| self.graph.is_propagated(fact));
            if let Some(fact) = fact.filter(|_| self.graph[x].is_alive()) {
                self.fire(x, atom, fact)?;
            }
        }
        Ok(())
    }

    /// Adds what the saturation derived from `atom`, if the node has it. That includes what only
    /// successors would show, and so spares choices that they would make needless.
    pub(super) fn add_saturated(&mut self, x: NodeId, atom: Atom) -> Result<(), Clash> {
        let Some(saturation) = &self.knowledge.saturation else {
            return Ok(());
        };
        if let (Some(context), Some(fact)) = (saturation.of(atom), self.graph[x].fact(atom)) {
            for &implied in &saturation.witness(context).label {
                self.graph.add_atom(x, implied, &[fact])?;
            }
        }
        Ok(())
    }

    /// Runs the rules that have `atom` of the waking or awake node `x` as a premise.
    fn fire(&mut self, x: NodeId, atom: Atom, fact: FactId) -> Result<(), Clash> {
        let rules = self.rules;
        // A(x), A ⊑ B  ⇒  B(x)
        for &implied in rules.implications(atom) {
            self.graph.add_atom(x, implied, &[fact])?;
        }
        self.join(x, atom, fact)?;
        self.learned.lemmas.check(self.graph, x, atom)?;
        let traits = rules.traits(atom);
        // A(x), R(x, y), A ⊑ ∀R.B  ⇒  B(y)
        if traits.reach != 0 {
            self.graph
                .change(x, Undo::PopSender)
                .senders
                .push((atom, fact));
            for index in 0..self.graph[x].edges.len() {
                let edge = self.graph[x].edges[index];
                if traits.reach & rules.role_mask(edge.role) != 0 && self.graph[edge.to].is_alive()
                {
                    for sent in rules.sent(atom, edge.role) {
                        self.graph.add_atom(edge.to, sent, &[fact, edge.fact])?;
                    }
                }
            }
        }
        if !traits.has_meaning {
            return Ok(());
        }
        match rules.meaning(atom) {
            Meaning::Plain | Meaning::Long => {}
            Meaning::Data(_) => self.graph.queue(Task::Data).push(x),
            Meaning::AtLeast(bound) => self.require_successors(x, atom, bound, fact),
            Meaning::AtMost(_) => {
                self.graph.change(x, Undo::PopAtMost).at_most.push(atom);
                self.graph.queue(Task::Count).push(x);
            }
            Meaning::Nominal(individual) => self.identify(x, individual, atom, fact)?,
            // ∃R.Self(x)  ⇒  R(x, x)
            Meaning::Loop(role) => self.graph.add_edge(x, role, x, &[fact]),
        }
        Ok(())
    }

    /// A1(x), …, An(x), A1 ⊓ … ⊓ An ⊑ H  ⇒  H(x), once, when the latest of them is propagated.
    fn join(&mut self, x: NodeId, atom: Atom, fact: FactId) -> Result<(), Clash> {
        let node = &self.graph[x];
        self.clauses.clear();
        self.knowledge.joins().candidates(
            atom,
            &node.atoms,
            |partner| node.has(partner),
            self.clauses,
        );
        for index in 0..self.clauses.len() {
            let clause = self.clauses[index];
            let is_earlier =
                |&atom: &Atom| self.graph[x].fact(atom).is_some_and(|other| other <= fact);
            if self.rules.clause(clause).body.iter().all(is_earlier)
                && let Head::Open = self.graph.apply_clause(self.rules, x, clause)?
            {
                self.graph.add_choice(x, Choice::Disjunction(clause));
            }
        }
        Ok(())
    }

    fn require_successors(&mut self, x: NodeId, atom: Atom, bound: Bound, fact: FactId) {
        self.graph.change(x, Undo::PopAtLeast).at_least.push(atom);
        self.graph.schedule_expansion(x);
        // ∃R.{o}(x)  ⇒  R(x, o)
        if let Meaning::Nominal(individual) = self.rules.meaning(bound.filler) {
            let root = self.graph.canonical(NodeId(individual.0));
            let reasons: Reasons = [fact]
                .into_iter()
                .chain(self.graph[root].fact(bound.filler))
                .collect();
            self.graph.add_edge(x, bound.role, root, &reasons);
        }
    }

    /// {o}(x)  ⇒  x = o
    fn identify(
        &mut self,
        x: NodeId,
        individual: Individual,
        name: Atom,
        fact: FactId,
    ) -> Result<(), Clash> {
        let root = self.graph.canonical(NodeId(individual.0));
        let reasons: Reasons = [fact]
            .into_iter()
            .chain(self.graph[root].fact(name))
            .collect();
        if root == x {
            Ok(())
        } else {
            self.merge(x, root, &reasons)
        }
    }

    /// A(x), R(x, y), A ⊑ ∀R.B  ⇒  B(y), for one direction of a new edge.
    fn follow(&mut self, x: NodeId, edge: Edge) -> Result<(), Clash> {
        let rules = self.rules;
        for &range in rules.ranges(edge.role) {
            self.graph.add_atom(edge.to, range, &[edge.fact])?;
        }
        if !self.graph[x].is_awake {
            self.graph.queue(Task::Consult).push(x);
        }
        for index in 0..self.graph[x].senders.len() {
            let (atom, fact) = self.graph[x].senders[index];
            for sent in rules.sent(atom, edge.role) {
                self.graph.add_atom(edge.to, sent, &[fact, edge.fact])?;
            }
        }
        if self
            .graph
            .bounds_on(self.rules, x, edge.role)
            .next()
            .is_some()
        {
            self.graph.queue(Task::Count).push(x);
        }
        Ok(())
    }

    /// Queues the neighbours that count `x`, now that it has this filler.
    fn recount_neighbours(&mut self, x: NodeId, filler: Atom) {
        for index in 0..self.graph[x].edges.len() {
            let edge = self.graph[x].edges[index];
            if self
                .graph
                .bounds_on(self.rules, edge.to, edge.role.inverse())
                .any(|bound| bound.filler == filler)
            {
                self.graph.queue(Task::Count).push(edge.to);
            }
        }
    }

    /// R(x, x), ∃R.Self ⊑ A  ⇒  A(x), and R(x, y), S(x, y), R disjoint from S  ⇒  ⊥
    fn check_shape(&mut self, x: NodeId, edge: Edge) -> Result<(), Clash> {
        if x == edge.to {
            for &atom in self.rules.loop_triggers(edge.role) {
                self.graph.add_atom(x, atom, &[edge.fact])?;
            }
        }
        let is_disjoint = |other: &Edge| self.rules.are_disjoint(edge.role, other.role);
        let other = self.graph.edges_between(x, edge.to).find(is_disjoint);
        other.map_or(Ok(()), |other| {
            self.graph.clash(&[edge.fact, other.fact], None)
        })
    }
}

impl Graph {
    /// Unit propagation on a clause whose body holds on `x`:
    ///
    /// B1(x), …, Bn(x), B1 ⊓ … ⊓ Bn ⊑ H1 ⊔ … ⊔ Hm, and ¬Hj(x) for each j but i  ⇒  Hi(x)
    pub(super) fn apply_clause(
        &mut self,
        rules: &Index,
        x: NodeId,
        index: u32,
    ) -> Result<Head, Clash> {
        let (clause, node) = (rules.clause(index), &self[x]);
        if rules
            .goals
            .excuse(index)
            .is_some_and(|reached| node.has(reached))
            || rules.meets(index, &node.atoms, |atom| node.has(atom))
        {
            return Ok(Head::Met);
        }
        let mut reasons = Reasons::new();
        let mut possible = Atom::BOTTOM;
        for &atom in &clause.head {
            match node.literals.get(&atom) {
                Some(literal) => reasons.push(literal.fact()),
                None if possible == Atom::BOTTOM => possible = atom,
                None => return Ok(Head::Open),
            }
        }
        reasons.extend(clause.body.iter().filter_map(|&atom| node.fact(atom)));
        self.add_atom(x, possible, &reasons).map(|()| Head::Met)
    }
}
