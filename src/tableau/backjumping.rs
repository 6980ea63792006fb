//! What to do about a clash: find the latest choice behind it, undo that, and add its negation.

use rustc_hash::FxHashSet;

use super::Tableau;
use super::graph::{Claim, Clash, FactId, Graph};
use super::node::NodeId;

/// How many facts are traced in search of a more general conclusion.
const MAX_TRACE: usize = 4096;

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

impl Tableau<'_> {
    /// Undoes the choice at `level`, on which the conflict rests, and all later ones.
    pub(super) fn backjump(&mut self, level: usize) -> Result<(), Clash> {
        self.stats.skipped_levels += (self.graph.levels.len() - level) as u64;
        let mark = self.graph.levels[level - 1];
        let (graph, choice) = (&self.graph, mark.facts);
        let claim = graph.fact(choice).claim;
        let (mut is_local, mut used_tags) = (true, false);
        let reasons = graph.trace(&graph.conflict, usize::MAX, &mut self.seen, |fact| {
            let other = graph.fact(fact).claim;
            is_local &= matches!(other, Claim::Has(x, _) if x == claim.nodes()[0]);
            used_tags |= matches!(other, Claim::Tagged(..));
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
                .filter_map(|&x| graph[x].fact(crate::dl::Atom::TOP)),
        );
        reasons.dedup();
        if let (Claim::Has(x, atom), false) = (claim, is_local) {
            self.learn(x, atom, &reasons, MAX_TRACE);
        }
        self.graph.restore(mark);
        match claim {
            Claim::Has(x, atom) => {
                *self.failures.entry(atom).or_default() += 1;
                self.graph.add_literal(x, atom, false, &reasons)
            }
            Claim::Value(x, property, value) => {
                self.graph.add_value(x, property, !value, &reasons);
                Ok(())
            }
            Claim::Lacks(x, atom) => self.graph.add_atom(x, atom, &reasons),
            Claim::Equal(x, y) => self.separate([x, y], &reasons, !used_tags),
            Claim::Edge(..) | Claim::Tagged(..) => unreachable!("{claim:?} is never chosen"),
        }
    }

    /// Makes two nodes different. If the reasons hold for any successor of the same `≥n`, all of
    /// those are made different at once, which spares a search through their permutations.
    fn separate(
        &mut self,
        pair: [NodeId; 2],
        reasons: &[FactId],
        may_generalise: bool,
    ) -> Result<(), Clash> {
        let general = may_generalise
            .then(|| self.reasons_for_broods(pair, reasons))
            .flatten();
        let tag = self.graph.fresh_tag();
        for x in pair {
            let (Some(general), Some(brood), Some(parent)) =
                (&general, self.graph[x].brood, self.graph[x].parent)
            else {
                self.graph
                    .add_tag(x, tag, general.as_deref().unwrap_or(reasons))?;
                continue;
            };
            let members = self
                .graph
                .edges(parent)
                .filter_map(|e| Some((e.to, self.graph[e.to].tag(brood)?)));
            let mut members: Vec<_> = members.collect();
            members.sort_unstable();
            members.dedup();
            for (member, fact) in members {
                self.graph
                    .add_tag(member, tag, &[&general[..], &[fact]].concat())?;
            }
        }
        Ok(())
    }

    /// The same reasons, with nothing in them about those of the pair that belong to a brood.
    fn reasons_for_broods(&mut self, pair: [NodeId; 2], reasons: &[FactId]) -> Option<Vec<FactId>> {
        let graph = &self.graph;
        let members: Vec<NodeId> = pair
            .into_iter()
            .filter(|&x| graph[x].brood.is_some())
            .collect();
        let oldest = *members.iter().min()?;
        let is_below = |x: NodeId| {
            let mut path =
                std::iter::successors(Some(x), |&x| graph[x].parent).take_while(|&x| x >= oldest);
            path.any(|x| members.contains(&x))
        };
        // A node below a member is not the same node for another member.
        if pair.iter().filter_map(|&x| graph[x].parent).any(is_below) {
            return None;
        }
        graph.trace(reasons, MAX_TRACE, &mut self.seen, |fact| {
            match graph.fact(fact).claim {
                Claim::Tagged(..) => Trace::Fail,
                claim if claim.nodes().into_iter().any(is_below) => Trace::Expand,
                _ => Trace::Keep,
            }
        })
    }
}
