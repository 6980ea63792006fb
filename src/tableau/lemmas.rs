//! Sets of atoms that no node can have, learned from clashes.
//!
//! When a clash can be traced to atoms of a single node, its proof did not depend on which node
//! that was. The set is then a clause `A1 ⊓ … ⊓ An ⊑ ⊥` that follows from the knowledge base, and
//! it cuts the search short on every node of every later test.

use rustc_hash::FxHashMap;

use super::Tableau;
use super::backjumping::Trace;
use super::graph::{Claim, Clash, FactId};
use super::node::NodeId;
use super::propagation::Reasons;
use crate::dl::Atom;

/// Longer lemmas seldom apply again.
const MAX_LENGTH: usize = 24;
/// An atom keeps this many of its latest lemmas, which bounds the cost of adding it to a node.
const MAX_PER_ATOM: usize = 128;
const MAX_LEMMAS: usize = 100_000;
/// How many facts are traced for one lemma.
const MAX_TRACE: usize = 4096;

#[derive(Default)]
pub(super) struct Lemmas {
    sets: Vec<Box<[Atom]>>,
    /// Each lemma of an atom, with another of its atoms to test first.
    by_atom: FxHashMap<Atom, Vec<(Atom, u32)>>,
}

impl Lemmas {
    /// The atoms come with the most specific first.
    fn add(&mut self, atoms: Box<[Atom]>) {
        if self.sets.len() == MAX_LEMMAS {
            *self = Self::default();
        }
        for &atom in &atoms {
            let partner = atoms
                .iter()
                .copied()
                .find(|&other| other != atom)
                .unwrap_or(atom);
            let list = self.by_atom.entry(atom).or_default();
            if list.len() == MAX_PER_ATOM {
                list.drain(..MAX_PER_ATOM / 2);
            }
            list.push((partner, self.sets.len() as u32));
        }
        self.sets.push(atoms);
    }
}

impl Tableau<'_> {
    #[inline]
    pub(super) fn check_lemmas(&mut self, x: NodeId, atom: Atom) -> Result<(), Clash> {
        let Some(list) = self.lemmas.by_atom.get(&atom) else {
            return Ok(());
        };
        let node = &self.graph[x];
        let facts = list
            .iter()
            .filter(|(partner, _)| node.has(*partner))
            .find_map(|&(_, lemma)| {
                self.lemmas.sets[lemma as usize]
                    .iter()
                    .map(|&atom| node.fact(atom))
                    .collect::<Option<Reasons>>()
            });
        facts.map_or(Ok(()), |facts| self.graph.clash(&facts, None))
    }

    /// Learns from `reasons` contradicting `chosen` on `x`, if they can be traced to atoms of `x`.
    pub(super) fn learn(&mut self, x: NodeId, chosen: Atom, reasons: &[FactId]) {
        let (graph, base) = (&self.graph, self.base);
        let traced = graph.trace(reasons, MAX_TRACE, &mut self.seen, |id| {
            match graph.fact(id).claim {
                Claim::Has(node, Atom::TOP) if node == x => Trace::Drop,
                Claim::Has(node, _) if node == x => Trace::Keep,
                // It follows from the ABox alone, and is not about `x`.
                _ if id < base.facts && graph.fact(id).level == 0 && x.0 >= base.nodes => {
                    Trace::Drop
                }
                claim
                    if graph[x]
                        .parent
                        .is_some_and(|parent| claim.nodes().contains(&parent)) =>
                {
                    Trace::Fail
                }
                _ => Trace::Expand,
            }
        });
        let Some(mut facts) = traced.filter(|facts| facts.len() < MAX_LENGTH) else {
            return;
        };
        facts.sort_unstable_by(|one, other| other.cmp(one));
        let atoms = facts
            .iter()
            .filter_map(|&fact| match graph.fact(fact).claim {
                Claim::Has(_, atom) => Some(atom),
                _ => None,
            });
        self.stats.lemmas += 1;
        self.lemmas.add([chosen].into_iter().chain(atoms).collect());
    }
}
