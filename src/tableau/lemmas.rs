//! Sets of claims that cannot all hold, learned from clashes.
//!
//! When a clash can be traced to atoms of a single node, its proof did not depend on which node
//! that was. The set is then a clause `A1 ⊓ … ⊓ An ⊑ ⊥` that follows from the knowledge base, and
//! it cuts the search short on every node of every later test. Failing that, a lemma may also speak
//! of individuals, since they outlast every backjump.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::Tableau;
use super::backjumping::Trace;
use super::graph::{Claim, Clash, FactId};
use super::node::{Fate, NodeId};
use super::propagation::Reasons;
use crate::dl::Atom;

/// Longer lemmas seldom apply again.
const MAX_LENGTH: usize = 48;
/// A trigger keeps this many of its latest lemmas, which bounds the cost of adding an atom.
const MAX_PER_TRIGGER: usize = 128;
const MAX_LEMMAS: usize = 200_000;
/// How many facts are traced for one lemma.
const MAX_TRACE: usize = 4096;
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
    fn add(&mut self, claims: Box<[Claim]>, triggers: &[Trigger]) {
        if self.sets.len() == MAX_LEMMAS {
            *self = Self::default();
        }
        for &trigger in triggers {
            let list = self.by_trigger.entry(trigger).or_default();
            if list.len() == MAX_PER_TRIGGER {
                list.drain(..MAX_PER_TRIGGER / 2);
            }
            list.push(self.sets.len() as u32);
        }
        self.sets.push(claims);
    }
}

impl Tableau<'_> {
    pub(super) fn is_individual(&self, x: NodeId) -> bool {
        x.index() < self.rules.form.assertions.individual_count && self.graph[x].is_root
    }

    /// The individual that `x` is, or is a successor of.
    pub(super) fn home(&self, x: NodeId) -> Option<NodeId> {
        Some(self.graph[x].parent.unwrap_or(x)).filter(|&home| self.is_individual(home))
    }

    #[inline]
    pub(super) fn check_lemmas(&mut self, x: NodeId, atom: Atom) -> Result<(), Clash> {
        if self.lemmas.sets.is_empty() {
            return Ok(());
        }
        let lists = [Some(ANY), self.home(x)].into_iter().flatten();
        let lists = lists.filter_map(|place| self.lemmas.by_trigger.get(&(atom, place)));
        let mut facts = Reasons::new();
        let holds = |&lemma: &u32| {
            facts.clear();
            self.lemmas.sets[lemma as usize]
                .iter()
                .all(|&claim| self.find(claim, x, &mut facts).is_some())
        };
        if lists.flatten().any(holds) {
            self.graph.clash(&facts, None)
        } else {
            Ok(())
        }
    }

    /// Adds the facts by which a claim of a lemma holds, with `x` for [`ANY`].
    fn find(&self, claim: Claim, x: NodeId, facts: &mut Reasons) -> Option<()> {
        let [from, to] = claim.nodes().map(|node| {
            let mut node = if node == ANY { x } else { node };
            while let Fate::Merged(into, equal) = self.graph[node].fate {
                facts.push(equal);
                node = into;
            }
            node
        });
        let literal = |atom, holds| {
            self.graph[from]
                .literals
                .get(&atom)
                .filter(|it| it.holds() == holds)
        };
        facts.push(match claim {
            Claim::Has(_, atom) => literal(atom, true)?.fact(),
            Claim::Lacks(_, atom) => literal(atom, false)?.fact(),
            Claim::Edge(_, role, _) => {
                self.graph
                    .edges_between(from, to)
                    .find(|edge| edge.role == role)?
                    .fact
            }
            _ => return (from == to).then_some(()),
        });
        Some(())
    }

    /// Learns from `reasons` contradicting `chosen` on `x`.
    pub(super) fn learn(&mut self, x: NodeId, chosen: Atom, reasons: &[FactId]) {
        // A lemma that names an individual leaves out what the ABox says of it. So a proof about an
        // individual may rest on which one it is without showing it, and is never made general.
        let general = if self.is_individual(x) {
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
        let is_free = !self.is_individual(x);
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
        let place = self.home(x).filter(|_| !is_general).unwrap_or(ANY);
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
        self.lemmas.add(claims, &triggers);
    }

    /// Whether the reasons of a claim may lie in how `x` came to be, and so not hold of other nodes.
    fn rests_on_origin(&self, x: NodeId, claim: Claim) -> bool {
        let node = &self.graph[x];
        claim.nodes().contains(&x)
            && match claim {
                Claim::Edge(..) => node
                    .parent
                    .is_some_and(|parent| claim.nodes().contains(&parent)),
                Claim::Equal(..) => node.is_root && !self.is_individual(x),
                Claim::Tagged(_, tag) => node.brood == Some(tag),
                _ => false,
            }
    }

    /// Traces the reasons to atoms of `x`, or with `individuals`, to claims about `x` and those.
    fn premises(
        &mut self,
        x: NodeId,
        reasons: &[FactId],
        individuals: bool,
    ) -> Option<Vec<FactId>> {
        let mut seen = std::mem::take(&mut self.seen);
        let (graph, base) = (&self.graph, self.base);
        let is_fixed = |node: NodeId| self.is_individual(node);
        let traced = graph.trace(reasons, MAX_TRACE, &mut seen, |id| {
            let fact = graph.fact(id);
            let nodes = fact.claim.nodes();
            // It follows from the knowledge base, and is not about a node that the lemma leaves free.
            // A derived tag also speaks of the other nodes that have it, which may be below `x`.
            let is_derived_tag =
                matches!(fact.claim, Claim::Tagged(..)) && !graph.reasons(id).is_empty();
            let is_closed = nodes.into_iter().all(is_fixed) && (is_fixed(x) || !is_derived_tag);
            let is_given = fact.level == 0
                && (id < base.facts && x.0 >= base.nodes
                    || (id < base.facts || !self.has_assumptions) && is_closed);
            let is_sayable = individuals
                && nodes
                    .iter()
                    .all(|&node| node == x || self.is_individual(node));
            match fact.claim {
                Claim::Has(node, Atom::TOP) if node == x => Trace::Drop,
                _ if is_given => Trace::Drop,
                Claim::Has(node, _) if node == x => Trace::Keep,
                Claim::Has(..) | Claim::Lacks(..) | Claim::Edge(..) if is_sayable => Trace::Keep,
                Claim::Equal(..) if is_sayable && nodes.into_iter().all(is_fixed) => Trace::Keep,
                claim if self.rests_on_origin(x, claim) => Trace::Fail,
                _ if graph[x]
                    .parent
                    .is_some_and(|parent| nodes.contains(&parent) && !is_fixed(parent)) =>
                {
                    Trace::Fail
                }
                _ => Trace::Expand,
            }
        });
        self.seen = seen;
        traced.filter(|facts| facts.len() < MAX_LENGTH)
    }
}
