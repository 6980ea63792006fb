//! Starting a hard search afresh, from the individuals that were in most clashes.
//!
//! An early choice can trap a search that would be easy in another order. Lemmas and counts of
//! failures outlive a restart, and the allowance of clashes grows, so the search still ends.

use rustc_hash::FxHashMap;

use super::backjumping::Learner;
use super::graph::Task;
use super::node::{FactId, NodeId};
use super::thresholds::Thresholds;

#[derive(Default)]
pub(super) struct Restarts {
    clashes: u64,
    allowance: u64,
    /// By individual, its recent clashes.
    activity: FxHashMap<NodeId, u32>,
}

impl Restarts {
    pub fn begin_search(&mut self, thresholds: &Thresholds) {
        (self.clashes, self.allowance) = (0, thresholds.first_restart);
    }
}

impl Learner<'_> {
    /// Counts a clash against the individuals of its lemma. Only these clashes lead to a restart:
    /// what the others showed is kept by no lemma, and would be lost.
    pub(super) fn blame(&mut self, reasons: &[FactId]) {
        let mut is_blamed = false;
        for &reason in reasons {
            let fact = self.graph.fact(reason);
            if let Some(home) = self
                .graph
                .home(fact.claim.nodes()[0])
                .filter(|_| fact.level > 0)
            {
                *self.learned.restarts.activity.entry(home).or_default() += 1;
                is_blamed = true;
            }
        }
        self.learned.restarts.clashes += u64::from(is_blamed);
    }

    /// Undoes every choice but the first `kept`, if the clashes have cost much more than building the
    /// graph again would.
    pub(super) fn restart_if_due(&mut self, kept: usize) {
        let size = u64::from(self.graph.node_count() - self.base.mark.nodes);
        let rebuilding = self.thresholds.clashes_per_node * size;
        let first = self.graph.levels.get(kept).copied();
        let restarts = &mut self.learned.restarts;
        let Some(first) = first.filter(|_| restarts.clashes > restarts.allowance + rebuilding)
        else {
            return;
        };
        self.stats.restarts += 1;
        restarts.clashes = 0;
        // Slow growth keeps restarts frequent. Any growth lets the search end.
        restarts.allowance += (restarts.allowance / 16).max(1);
        self.graph.restore(first);
        let mut active = Vec::from_iter(restarts.activity.iter().map(|(&x, &count)| (count, x)));
        active.sort_unstable_by(|one, other| other.cmp(one));
        // Roots that were waiting keep their turn, after these.
        let waiting = self.graph.queue(Task::Root).take_all();
        for x in active.into_iter().map(|(_, x)| x).chain(waiting) {
            self.graph.queue(Task::Root).push(x);
        }
        // Old clashes fade by a quarter, so that the latest few restarts set the order.
        restarts.activity.retain(|_, count| {
            *count -= count.div_ceil(4);
            *count > 0
        });
    }
}
