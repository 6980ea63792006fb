//! The rules that make successors and choose disjuncts.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::data::defer;
use super::detours::would_conflate;
use super::graph::{Clash, Graph};
use super::node::{Choice, NodeId};
use super::propagation::{Calculus, Head};
use crate::dl::{Atom, Bound};

impl Calculus<'_> {
    /// Successors come before choices, since they are cheap while asleep and may settle some. Those
    /// that the node's own choices call for wait for its last choice, and so can serve several.
    pub(super) fn generates_next(&self, x: NodeId) -> bool {
        let node = &self.graph[x];
        let level = |atom: Atom| node.fact(atom).map(|fact| self.graph.fact(fact).level);
        node.at_least
            .get(node.next_at_least as usize)
            .is_some_and(|&atom| {
                node.next_choice as usize == node.choices.len() || level(atom) <= level(Atom::TOP)
            })
    }

    /// ≥n R.A(x)  ⇒  R(x, yi), A(yi) for n new and different yi
    ///
    /// Deals with all the at-least atoms that `x` has gained, and passes over those that its neighbours
    /// meet. The `yi` share one tag, and start asleep.
    pub(super) fn add_successors(&mut self, x: NodeId) -> Result<(), Clash> {
        let node = self.graph.advance(x);
        let mut pending =
            SmallVec::<[Atom; 16]>::from(&node.at_least[node.next_at_least as usize..]);
        node.next_at_least = node.at_least.len() as u32;
        // The larger number may meet the smaller too.
        pending.sort_by_key(|&atom| Reverse(self.rules.bound(atom).n));
        for atom in pending {
            let bound = self.rules.bound(atom);
            if bound.n > 1 {
                self.show_filler(x, bound)?;
            }
            let Some(fact) = self.graph[x]
                .fact(atom)
                .filter(|_| !self.has_successors(x, bound))
            else {
                continue;
            };
            self.stats.at_least_rules += 1;
            let brood = (bound.n > 1).then(|| self.graph.fresh_tag());
            for _ in 0..bound.n {
                let y = self.graph.add_node(Some(x), &[fact]);
                (self.graph[y].anchor, self.graph[y].brood) = (bound.filler, brood);
                self.graph.add_edge(x, bound.role, y, &[fact]);
                self.graph.add_atom(y, bound.filler, &[fact])?;
                if let Some(tag) = brood {
                    self.graph.add_tag(y, tag, &[fact])?;
                }
            }
            self.stats.nodes += u64::from(bound.n);
            self.stats.tree_depth = self
                .stats
                .tree_depth
                .max(u64::from(self.graph[x].depth) + 1);
        }
        Ok(())
    }

    /// Gives the filler to the neighbours whose anchor implies it. Asleep, they would not show that
    /// they meet the bound, and a second brood would have to be merged with them.
    fn show_filler(&mut self, x: NodeId, bound: Bound) -> Result<(), Clash> {
        let Some(saturation) = &self.knowledge.saturation else {
            return Ok(());
        };
        for index in 0..self.graph[x].edges.len() {
            let edge = self.graph[x].edges[index];
            let node = &self.graph[edge.to];
            if node.is_alive()
                && self.rules.includes(edge.role, bound.role)
                && saturation
                    .of(node.anchor)
                    .is_some_and(|it| saturation.witness(it).has(bound.filler))
                && let Some(fact) = node.fact(node.anchor)
            {
                self.graph.add_atom(edge.to, bound.filler, &[fact])?;
            }
        }
        Ok(())
    }

    /// Whether `x` has enough neighbours that are there to stay. A root may not rely on another
    /// node's successor, which could be blocked or pruned.
    fn has_successors(&self, x: NodeId, bound: Bound) -> bool {
        let graph = &self.graph;
        // A miss only costs a sleeping node, which is less than reading every edge for each atom.
        let limit = if graph[x].is_root || bound.n > 1 {
            usize::MAX
        } else {
            self.knowledge.thresholds.edges
        };
        let mut found = graph[x].edges.iter().take(limit).filter_map(|edge| {
            let y = self
                .rules
                .includes(edge.role, bound.role)
                .then(|| &graph[edge.to])?;
            let is_safe = !graph[x].is_root || y.is_root || y.parent == Some(x);
            (is_safe && y.is_alive() && y.has(bound.filler)).then_some(edge.to)
        });
        if bound.n == 1 {
            return found.next().is_some();
        }
        let mut found: Vec<NodeId> = found.collect();
        found.sort_unstable();
        found.dedup();
        self.graph
            .commonest_tag(found.into_iter())
            .is_some_and(|(_, count)| count >= bound.n)
    }

    /// Chooses, one after another, the atoms that would let a model stand in for `w`.
    pub(super) fn choose_all(
        &mut self,
        w: NodeId,
        missing: &[(NodeId, Atom)],
    ) -> Result<(), Clash> {
        for &(node, atom) in missing {
            if self.graph[w].is_alive() && !self.graph[node].literals.contains_key(&atom) {
                self.stats.reuse_choices += 1;
                self.graph.open_level();
                self.graph.add_atom(node, atom, &[])?;
                self.propagate()?;
            }
        }
        Ok(())
    }

    /// Makes the node's next choice. If it fails, its negation is added and the clause is looked at
    /// again, which is semantic branching.
    ///
    /// B1(x), …, Bn(x), B1 ⊓ … ⊓ Bn ⊑ H1 ⊔ … ⊔ Hm, and no Hi(x)  ⇒  choose Hi(x)
    ///
    /// It stops early if a clause has one disjunct left, since that fact must be propagated first.
    pub(super) fn choose(&mut self, x: NodeId) -> Result<(), Clash> {
        let facts = self.graph.fact_count();
        let mut next = self.graph[x].next_choice;
        let mut literal = None;
        let avoid = |graph: &Graph, y: NodeId, atom| {
            (!graph[y].literals.contains_key(&atom)).then_some((y, atom, false))
        };
        while let Some(&choice) = self.graph[x].choices.get(next as usize) {
            literal = match choice {
                Choice::Match(index) => {
                    if let Some([y, z]) = self.resume_match(index)? {
                        self.graph.advance(x).next_choice = next;
                        return self.choose_merge(y, z);
                    }
                    None
                }
                Choice::Avoid(atom) => avoid(self.graph, x, atom),
                Choice::AvoidAt(y, atom) => avoid(self.graph, self.graph.canonical(y), atom),
                Choice::Disjunction(clause) => {
                    match self.graph.apply_clause(self.rules, x, clause)? {
                        Head::Met => None,
                        Head::Open if defer(self.rules, self.graph, x, clause) => None,
                        Head::Open => self.best_disjunct(x, clause).map(|atom| (x, atom, true)),
                    }
                }
            };
            next += u32::from(literal.is_none());
            if literal.is_some() || self.graph.fact_count() > facts {
                break;
            }
        }
        self.graph.advance(x).next_choice = next;
        let Some((node, atom, holds)) = literal else {
            return Ok(());
        };
        self.stats.disjunction_choices += 1;
        self.graph.open_level();
        self.graph.add_literal(node, atom, holds, &[])
    }

    /// An inert disjunct, or else the one that has failed least. An observed node keeps to the clause's order, which
    /// puts classes last.
    fn best_disjunct(&self, x: NodeId, clause: u32) -> Option<Atom> {
        let node = &self.graph[x];
        let mut possible = self
            .rules
            .clause(clause)
            .head
            .iter()
            .copied()
            .filter(|&atom| !node.lacks(atom));
        if would_conflate(self.rules, self.graph, x, clause) {
            return possible.next_back();
        }
        if node.has(self.rules.form.observer) {
            return possible.next();
        }
        possible.min_by_key(|&atom| {
            (
                !self.rules.form.inert.contains(atom.index()),
                self.rules.goals.is_last_resort(atom),
                self.learned.failures.get(&atom),
            )
        })
    }
}
