//! Sets of claims that cannot all hold, learned from clashes.
//!
//! When a clash can be traced to atoms of a single node, its proof did not depend on which node
//! that was. The set is then a clause `A1 ⊓ … ⊓ An ⊑ ⊥` that follows from the knowledge base, and
//! it cuts the search short on every node of every later test. Failing that, a lemma may also speak
//! of individuals, since they outlast every backjump.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::backjumping::{Learner, Trace};
use super::graph::{Claim, Clash, Graph};
use super::node::{FactId, Fate, NodeId, Reasons};
use super::thresholds::Thresholds;
use crate::dl::Atom;

/// In a lemma, the node that it is being tried on.
const ANY: NodeId = NodeId(u32::MAX);

/// An atom, and where it must arrive: on an individual, on a successor of that individual, or [`ANY`].
type Trigger = (Atom, NodeId);

#[derive(Default)]
pub(super) struct Lemmas {
    sets: Vec<Box<[Claim]>>,
    by_trigger: FxHashMap<Trigger, Vec<u32>>,
}

impl Lemmas {
    fn add(&mut self, claims: Box<[Claim]>, triggers: &[Trigger], thresholds: &Thresholds) {
        if self.sets.len() == thresholds.lemmas {
            *self = Self::default();
        }
        for &trigger in triggers {
            let list = self.by_trigger.entry(trigger).or_default();
            if list.len() == thresholds.lemmas_per_trigger {
                list.drain(..thresholds.lemmas_per_trigger / 2);
            }
            list.push(self.sets.len() as u32);
        }
        self.sets.push(claims);
    }

    /// L1, …, Ln, and a lemma L1 ∧ … ∧ Ln  ⇒  ⊥, among the lemmas that `atom` on `x` triggers.
    #[inline]
    pub fn check(&self, graph: &mut Graph, x: NodeId, atom: Atom) -> Result<(), Clash> {
        if self.sets.is_empty() {
            return Ok(());
        }
        let lists = [Some(ANY), graph.home(x)].into_iter().flatten();
        let lists = lists.filter_map(|place| self.by_trigger.get(&(atom, place)));
        let mut facts = Reasons::new();
        let holds = |&lemma: &u32| {
            facts.clear();
            self.sets[lemma as usize]
                .iter()
                .all(|&claim| find(graph, claim, x, &mut facts).is_some())
        };
        if lists.flatten().any(holds) {
            graph.clash(&facts, None)
        } else {
            Ok(())
        }
    }
}

/// Adds the facts by which a claim of a lemma holds, with `x` for [`ANY`].
fn find(graph: &Graph, claim: Claim, x: NodeId, facts: &mut Reasons) -> Option<()> {
    let [from, to] = claim.nodes().map(|node| {
        let mut node = if node == ANY { x } else { node };
        while let Fate::Merged(into, equal) = graph[node].fate {
            facts.push(equal);
            node = into;
        }
        node
    });
    let literal = |atom, holds| {
        graph[from]
            .literals
            .get(&atom)
            .filter(|it| it.holds() == holds)
    };
    facts.push(match claim {
        Claim::Has(_, atom) => literal(atom, true)?.fact(),
        Claim::Lacks(_, atom) => literal(atom, false)?.fact(),
        Claim::Edge(_, role, _) => {
            graph
                .edges_between(from, to)
                .find(|edge| edge.role == role)?
                .fact
        }
        _ => return (from == to).then_some(()),
    });
    Some(())
}

impl Learner<'_> {
    /// Learns from `reasons` contradicting `chosen` on `x`. The choice must not be undone yet.
    ///
    /// A *general* lemma has only atoms of `x`, and is tried on every node. One that names individuals
    /// is tried on them and their successors.
    pub(super) fn learn(&mut self, x: NodeId, chosen: Atom, reasons: &[FactId]) {
        // A lemma that names an individual leaves out what the ABox says of it. So a proof about an
        // individual may rest on which one it is without showing it, and is never made general.
        let general = if self.graph.is_individual(x) {
            None
        } else {
            self.premises(x, reasons, false)
        };
        let is_general = general.is_some();
        let Some(mut facts) = general.or_else(|| self.premises(x, reasons, true)) else {
            return;
        };
        // The latest facts are the least likely to hold, so they are tried first.
        facts.sort_unstable_by(|one, other| other.cmp(one));
        let is_free = !self.graph.is_individual(x);
        let term = |node: NodeId| if node == x && is_free { ANY } else { node };
        let claims = facts
            .iter()
            .map(|&fact| self.graph.fact(fact).claim)
            .chain([Claim::Has(x, chosen)]);
        let claims = claims.map(|claim| match claim {
            Claim::Has(node, atom) => Claim::Has(term(node), atom),
            Claim::Lacks(node, atom) => Claim::Lacks(term(node), atom),
            Claim::Edge(from, role, to) => Claim::Edge(term(from), role, term(to)),
            other => other,
        });
        let claims: Box<[Claim]> = claims.collect();
        let place = self.graph.home(x).filter(|_| !is_general).unwrap_or(ANY);
        let triggers = claims.iter().filter_map(|&claim| match claim {
            Claim::Has(ANY, atom) => Some((atom, place)),
            Claim::Has(node, atom) if !is_free => Some((atom, node)),
            _ => None,
        });
        let triggers: Vec<Trigger> = triggers.collect();
        if !is_general {
            self.blame(&facts);
        }
        self.stats.lemmas += 1;
        self.learned.lemmas.add(claims, &triggers, self.thresholds);
    }

    /// Traces the reasons to atoms of `x`, or with `individuals`, to claims about `x` and those.
    ///
    /// A fact is dropped if it holds in every model, kept if a lemma can say it, and otherwise replaced
    /// by its reasons. What happened below `x` is thus traced to the atoms of `x` that caused it, and
    /// would happen below any node with them. What came from above, or from how `x` was made, would
    /// not, and then there is no lemma.
    fn premises(
        &mut self,
        x: NodeId,
        reasons: &[FactId],
        individuals: bool,
    ) -> Option<Vec<FactId>> {
        let (graph, base) = (&*self.graph, self.base.mark);
        let is_fixed = |node: NodeId| graph.is_individual(node);
        let traced = graph.trace(reasons, self.thresholds.lemma_trace, self.seen, |id| {
            let fact = graph.fact(id);
            let nodes = fact.claim.nodes();
            // It follows from the knowledge base, and is not about a node that the lemma leaves free.
            // A derived tag also speaks of the other nodes that have it, which may be below `x`.
            let is_derived_tag =
                matches!(fact.claim, Claim::Tagged(..)) && !graph.reasons(id).is_empty();
            let is_closed = nodes.into_iter().all(is_fixed) && (is_fixed(x) || !is_derived_tag);
            let is_given = fact.level == 0
                && (id < base.facts && x.0 >= base.nodes
                    || (id < base.facts || !self.base.has_assumptions) && is_closed);
            let is_sayable = individuals
                && nodes
                    .iter()
                    .all(|&node| node == x || graph.is_individual(node));
            match fact.claim {
                Claim::Has(node, Atom::TOP) if node == x => Trace::Drop,
                _ if is_given => Trace::Drop,
                Claim::Has(node, _) if node == x => Trace::Keep,
                Claim::Has(..) | Claim::Lacks(..) | Claim::Edge(..) if is_sayable => Trace::Keep,
                Claim::Equal(..) if is_sayable && nodes.into_iter().all(is_fixed) => Trace::Keep,
                claim if rests_on_origin(graph, x, claim) => Trace::Fail,
                _ if graph[x]
                    .parent
                    .is_some_and(|parent| nodes.contains(&parent) && !is_fixed(parent)) =>
                {
                    Trace::Fail
                }
                _ => Trace::Expand,
            }
        });

        traced.filter(|facts| facts.len() < self.thresholds.lemma_length)
    }
}

/// Whether the reasons of a claim may lie in how `x` came to be, and so not hold of other nodes.
fn rests_on_origin(graph: &Graph, x: NodeId, claim: Claim) -> bool {
    let node = &graph[x];
    claim.nodes().contains(&x)
        && match claim {
            Claim::Edge(..) => node
                .parent
                .is_some_and(|parent| claim.nodes().contains(&parent)),
            Claim::Equal(..) => node.is_root && !graph.is_individual(x),
            Claim::Tagged(_, tag) => node.brood == Some(tag),
            _ => false,
        }
}
