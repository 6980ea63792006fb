//! The order of work.
//!
//! Work goes in rounds. In each, the threads share out the contexts that have messages, so that no
//! context is run by two of them and messages arrive in batches.
//!
//! A successor's core holds what its predecessor's universals send down, so it changes as the
//! predecessor's label grows, and each abandoned core would breed contexts of its own. So a link
//! first leads to the context of its filler alone. It is *specialised* only when no message is left,
//! only if a class still reaches it, and near the classes first.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::network::{ContextId, Network};
use super::worker::Worker;
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Index, Meaning};
use crate::monitor::{Interrupted, Monitor};
use crate::parallel::distribute;
use crate::stats::Stats;

/// The contexts that a thread takes at a time.
const BATCH: usize = 32;
/// Finding the live contexts visits them all, so it waits for work on this share of them.
const AMORTISATION: usize = 64;

struct Schedule<'a> {
    network: &'a Network,
    monitor: &'a Monitor,
    workers: Vec<Worker<'a>>,
    seed_count: usize,
}

/// Saturates the network's contexts, which are its seeds, and all that they come to reach.
pub(super) fn run(
    rules: &Index,
    ranges: &Ranges,
    network: &Network,
    monitor: &Monitor,
    stats: &mut Stats,
) -> Result<(), Interrupted> {
    let (seed_count, downward) = (network.count(), downward_roles(rules));
    let threads = rayon::current_num_threads().min(seed_count.div_ceil(BATCH));
    let solver = || Solver::new(ranges, &rules.form.data_properties, monitor);
    let workers = (0..threads).map(|_| Worker::new(rules, network, downward, solver()));
    let mut schedule = Schedule {
        network,
        monitor,
        workers: workers.collect(),
        seed_count,
    };
    schedule.drain((0..seed_count as ContextId).collect(), false)?;
    schedule.specialise()?;
    schedule
        .workers
        .iter()
        .for_each(|worker| stats.combine(&worker.stats));
    Ok(())
}

/// The masks of the roles that can lead to a successor. Merging a successor's successor into its
/// predecessor gives a link an inverse role too.
fn downward_roles(rules: &Index) -> u64 {
    let meanings = &rules.form.meanings;
    let merges = meanings
        .iter()
        .any(|meaning| matches!(meaning, Meaning::AtMost(_)));
    meanings.iter().fold(0, |mask, meaning| match meaning {
        Meaning::AtLeast(bound) if merges => {
            mask | rules.role_mask(bound.role) | rules.role_mask(bound.role.inverse())
        }
        Meaning::AtLeast(bound) => mask | rules.role_mask(bound.role),
        _ => mask,
    })
}

impl Schedule<'_> {
    /// Runs these contexts, and then rounds until no message is left.
    fn drain(&mut self, mut round: Vec<ContextId>, specialise: bool) -> Result<(), Interrupted> {
        let (monitor, mut is_first) = (self.monitor, true);
        while !round.is_empty() {
            distribute(&mut self.workers, round.len(), BATCH, |worker, index| {
                if index % BATCH == 0 {
                    monitor.check()?;
                    if is_first && !specialise {
                        monitor.advance(BATCH.min(round.len() - index));
                    }
                }
                worker.run(round[index], is_first && specialise);
                while let Some(id) = worker.created.pop() {
                    worker.run(id, false);
                }
                Ok(())
            })?;
            is_first = false;
            round.clear();
            self.workers
                .iter_mut()
                .for_each(|worker| round.append(&mut worker.woken));
        }
        Ok(())
    }

    /// Specialises contexts, in waves, until none that is live needs it.
    fn specialise(&mut self) -> Result<(), Interrupted> {
        let (mut again, mut first_time, mut dead) = (Vec::new(), Vec::new(), Vec::new());
        let mut work = 0;
        loop {
            for (id, was_specialised) in self.workers.iter_mut().flat_map(|w| w.outdated.drain(..))
            {
                if was_specialised {
                    again.push(id)
                } else {
                    first_time.push(id)
                }
            }
            let is_last = again.is_empty() && first_time.is_empty();
            if is_last && dead.is_empty() {
                return Ok(());
            }
            // Specialising a context again may abandon those that wait for their first time.
            let mut wave = std::mem::take(if again.is_empty() {
                &mut first_time
            } else {
                &mut again
            });
            work += wave.len();
            let is_due = work * AMORTISATION >= self.network.count()
                && wave.iter().any(|&id| id as usize >= self.seed_count);
            if is_last || is_due {
                let live = self.live();
                dead.append(&mut wave);
                wave.extend(dead.extract_if(.., |id| live[*id as usize]));
                work = 0;
            }
            if is_last && wave.is_empty() {
                return Ok(());
            }
            wave.iter()
                .for_each(|&id| self.network.context(id).lock().scheduled = true);
            self.drain(wave, true)?;
        }
    }

    /// The contexts that some seed reaches.
    fn live(&self) -> FixedBitSet {
        let mut live = FixedBitSet::with_capacity(self.network.count());
        live.insert_range(..self.seed_count);
        let (network, seed_count) = (self.network, self.seed_count as ContextId);
        let beyond =
            (0..seed_count)
                .into_par_iter()
                .with_min_len(1024)
                .fold(Vec::new, |mut found, id| {
                    let context = network.context(id).lock();
                    found.extend(
                        context
                            .links
                            .iter()
                            .map(|link| link.target)
                            .filter(|&target| target >= seed_count),
                    );
                    found
                });
        let mut stack: Vec<ContextId> = beyond.flatten_iter().collect();
        stack.retain(|&id| !live.put(id as usize));
        while let Some(id) = stack.pop() {
            let context = self.network.context(id).lock();
            let targets = context.links.iter().map(|link| link.target);
            stack.extend(targets.filter(|&target| !live.put(target as usize)));
        }
        live
    }
}
