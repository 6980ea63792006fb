//! What to do about a clash: find the latest choice behind it, undo that, and add its negation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::base::Base;
use super::graph::{Claim, Clash, Graph};
use super::lemmas::Lemmas;
use super::node::FactId;
use super::restarts::Restarts;
use super::thresholds::Thresholds;
use crate::dl::Atom;
use crate::stats::Stats;

/// What clashes have taught. It outlives backjumps, restarts and tests.
#[derive(Default)]
pub(super) struct Learned {
    pub lemmas: Lemmas,
    /// How often choosing each atom has failed.
    pub failures: FxHashMap<Atom, u32>,
    pub restarts: Restarts,
}

/// What learning from a clash may touch. It reads the trail, and needs no axiom.
pub(super) struct Learner<'t> {
    pub graph: &'t mut Graph,
    pub learned: &'t mut Learned,
    pub stats: &'t mut Stats,
    /// Scratch space for traces.
    pub seen: &'t mut FxHashSet<FactId>,
    pub base: &'t Base,
    pub thresholds: &'t Thresholds,
    /// Without it there are no lemmas, and nothing is carried over by symmetry.
    pub learns: bool,
}

/// What a trace does with a fact.
pub(super) enum Trace {
    Keep,
    Drop,
    /// Replace it by its reasons; the trace fails if it has none.
    Expand,
    Fail,
}

impl Graph {
    /// Rewrites a set of facts into earlier ones that imply them, visiting at most `limit`.
    pub(super) fn trace(
        &self,
        facts: &[FactId],
        limit: usize,
        seen: &mut FxHashSet<FactId>,
        mut decide: impl FnMut(FactId) -> Trace,
    ) -> Option<Vec<FactId>> {
        seen.clear();
        let mut stack: Vec<FactId> = facts
            .iter()
            .copied()
            .filter(|&fact| seen.insert(fact))
            .collect();
        let mut kept = Vec::new();
        while let Some(fact) = stack.pop() {
            match decide(fact) {
                Trace::Keep => kept.push(fact),
                Trace::Drop => {}
                Trace::Expand if !self.reasons(fact).is_empty() && seen.len() < limit => {
                    stack.extend(
                        self.reasons(fact)
                            .iter()
                            .filter(|&&reason| seen.insert(reason)),
                    );
                }
                Trace::Expand | Trace::Fail => return None,
            }
        }
        Some(kept)
    }

    pub(super) fn conflict_level(&self) -> usize {
        self.conflict
            .iter()
            .map(|&fact| self.fact(fact).level)
            .max()
            .unwrap_or(0) as usize
    }
}

impl Learner<'_> {
    /// Undoes the choice at `level`, on which the conflict rests, and all later ones.
    ///
    /// F1, …, Fn, C  ⇒  ⊥ gives F1, …, Fn  ⇒  ¬C, where the `Fi` are earlier than the choice `C`
    ///
    /// The conflict is traced back to such facts, which are still there once the choice is undone. A
    /// trace that never left the atoms of one node is no lemma: the clauses find it as fast.
    pub(super) fn backjump(&mut self, level: usize) -> Result<(), Clash> {
        self.stats.skipped_levels += (self.graph.levels.len() - level) as u64;
        let mark = self.graph.levels[level - 1];
        let (graph, choice) = (&*self.graph, mark.facts);
        let claim = graph.fact(choice).claim;
        let mut is_local = true;
        let reasons = graph.trace(&graph.conflict, usize::MAX, self.seen, |fact| {
            let other = graph.fact(fact).claim;
            is_local &= matches!(other, Claim::Has(x, _) if x == claim.nodes()[0]);

            match fact.cmp(&choice) {
                std::cmp::Ordering::Less => Trace::Keep,
                std::cmp::Ordering::Equal => Trace::Drop,
                std::cmp::Ordering::Greater => Trace::Expand,
            }
        });
        debug_assert!(
            reasons.is_some(),
            "a conflict rests on a later choice than its level says"
        );
        let mut reasons = reasons.unwrap_or_else(|| (0..choice).collect());
        // Without reasons, the negation would be taken for an assumption.
        reasons.extend(
            claim
                .nodes()
                .iter()
                .filter_map(|&x| graph[x].fact(Atom::TOP)),
        );
        reasons.dedup();

        if let Claim::Has(x, atom) = claim
            && self.learns
            && !is_local
        {
            self.learn(x, atom, &reasons);
        }
        self.graph.restore(mark);
        match claim {
            Claim::Has(x, atom) => {
                *self.learned.failures.entry(atom).or_default() += 1;
                self.conclude(x, atom, false, &reasons)
            }
            Claim::Value(x, property, value) => {
                self.graph.add_value(x, property, !value, &reasons);
                Ok(())
            }
            Claim::Lacks(x, atom) => self.conclude(x, atom, true, &reasons),
            Claim::Equal(x, y) => self.separate([x, y], &reasons),
            Claim::Edge(..) | Claim::Tagged(..) => unreachable!("{claim:?} is never chosen"),
        }
    }
}
