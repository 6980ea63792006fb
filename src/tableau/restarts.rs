//! Starting a hard search afresh, from the individuals that were in most clashes.
//!
//! An early choice can trap a search that would be easy in another order. Lemmas and counts of
//! failures outlive a restart, and the allowance of clashes grows, so the search still ends.

use rustc_hash::FxHashMap;

use super::Tableau;
use super::graph::{FactId, Task};
use super::node::NodeId;

const FIRST_ALLOWANCE: u64 = 100;

#[derive(Default)]
pub(super) struct Restarts {
    clashes: u64,
    allowance: u64,
    /// By individual, its recent clashes.
    activity: FxHashMap<NodeId, u32>,
}

impl Restarts {
    pub fn begin_search(&mut self) {
        (self.clashes, self.allowance) = (0, FIRST_ALLOWANCE);
    }
}

impl Tableau<'_> {
    /// Counts a clash against the individuals of its lemma. Only these clashes lead to a restart:
    /// what the others showed is kept by no lemma, and would be lost.
    pub(super) fn blame(&mut self, reasons: &[FactId]) {
        let mut is_blamed = false;
        for &reason in reasons {
            let fact = self.graph.fact(reason);
            if let Some(home) = self.home(fact.claim.nodes()[0]).filter(|_| fact.level > 0) {
                *self.restarts.activity.entry(home).or_default() += 1;
                is_blamed = true;
            }
        }
        self.restarts.clashes += u64::from(is_blamed);
    }

    /// Undoes every choice, if the clashes have cost much more than building the graph again would.
    pub(super) fn restart_if_due(&mut self) {
        let size = u64::from(self.graph.node_count() - self.base.nodes);
        let kept = self.base_levels + usize::from(self.presumption.is_some());
        let first = self.graph.levels.get(kept).copied();
        let restarts = &mut self.restarts;
        let Some(first) = first.filter(|_| restarts.clashes > restarts.allowance + 2 * size) else {
            return;
        };
        self.stats.restarts += 1;
        restarts.clashes = 0;
        restarts.allowance += restarts.allowance / 16;
        self.graph.restore(first);
        let mut active = Vec::from_iter(restarts.activity.iter().map(|(&x, &count)| (count, x)));
        active.sort_unstable_by(|one, other| other.cmp(one));
        // Roots that were waiting keep their turn, after these.
        let waiting = self.graph.queue(Task::Root).take_all();
        for x in active.into_iter().map(|(_, x)| x).chain(waiting) {
            self.graph.queue(Task::Root).push(x);
        }
        restarts.activity.retain(|_, count| {
            *count -= count.div_ceil(4);
            *count > 0
        });
    }
}
