//! The order of work.
//!
//! Work goes in rounds. In each, the threads share out a list of contexts, so that none is run by
//! two of them and messages arrive in batches. There are three kinds of round, and each waits until
//! the kinds before it have nothing to do, since their results may make it needless:
//!
//! 1. *Runs* apply the rules to labels.
//! 2. *Reviews* pass hypotheses down, and move links to larger cores.
//! 3. *Choices* meet disjunctions.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Focus;
use super::checkpoint::Checkpoint;
use super::choices::Choosing;
use super::existentials::Existentials;
use super::hypotheses::Moving;
use super::idle::Idle;
use super::network::{Agenda, Arrears, ContextId, EdgeId, Network};
use super::worker::Worker;
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Class, Index, Meaning, Table};
use crate::monitor::{Interrupted, Monitor};
use crate::parallel::distribute;
use crate::stats::Stats;

/// The contexts that a thread takes at a time: enough to outweigh the shared counter.
const SHARE: usize = 32;
/// Free choices may double the number of contexts, and add this many more. Past that they have
/// met a search problem, which is the tableau's kind of work.
const ALLOWANCE: usize = 1024;

struct Schedule<'a> {
    network: &'a Network,
    monitor: &'a Monitor,
    workers: Vec<Worker<'a>>,
    /// With this many contexts, no more choices are made and no more links are moved.
    limit: usize,
}

/// What held of each context before the first free choice. Those made since have no entry.
pub(super) struct Certain {
    /// Of the labels.
    pub sizes: Vec<u32>,
    pub links: Table<(EdgeId, ContextId)>,
}

/// What a run leaves beside its network.
pub(super) struct Outcome {
    /// `None` if no free choice was made.
    pub certain: Option<Certain>,
    /// If the focus asks for it.
    pub checkpoint: Option<Checkpoint>,
}

/// Saturates what is due in the network, and all that this comes to reach.
pub(super) fn run(
    rules: &Index,
    ranges: &Ranges,
    (focus, idle): (&Focus, &Idle),
    (network, mut due): (&Network, Agenda),
    monitor: &Monitor,
    stats: &mut Stats,
) -> Result<Outcome, Interrupted> {
    let mut first = std::mem::take(&mut due.created);
    let existentials = Existentials::new(rules, network, &mut first);
    let threads = rayon::current_num_threads().min(network.count().div_ceil(SHARE));
    if let Some(subjects) = &focus.subjects {
        leave_dormant(rules, network, subjects, &mut first);
    }
    let downward = downward_roles(rules);
    let worker = |_| {
        let solver = Solver::new(ranges, &rules.form.data_properties, monitor);
        Worker::new(
            rules,
            network,
            &existentials,
            (focus, idle),
            downward,
            solver,
        )
    };
    let mut schedule = Schedule {
        network,
        monitor,
        workers: (0..threads).map(worker).collect(),
        limit: usize::MAX,
    };
    schedule.workers[0].agenda = due;
    schedule.round(&first, |worker, &id| {
        if (id as usize).is_multiple_of(SHARE) {
            monitor.advance(SHARE);
        }
        run_with_offspring(worker, id, None);
    })?;
    schedule.exhaust(Moving::Narrowly)?;
    for id in schedule.gather(|worker| &mut worker.reviewer.withholding) {
        let agenda = &mut schedule.workers[0].agenda;
        agenda.review(id, &mut network.context(id).lock(), Arrears::Changed);
    }
    schedule.exhaust(Moving::Freely)?;
    let undecided = schedule.choose(Vec::new(), Choosing::Forced)?;
    let checkpoint = (focus.is_resumable).then(|| Checkpoint::new(network, &undecided));
    let mut certain = None;
    // A context keeps what a successor sent it, even if the link then moves to one that chooses
    // otherwise. Any other atom may stay, but one that says that a goal is reached would be false.
    if !undecided.is_empty() && rules.form.goals.is_empty() {
        certain = Some(Certain::new(network));
        schedule.limit = 2 * network.count() + ALLOWANCE;
        schedule.choose(undecided, Choosing::Freely(&focus.avoided))?;
    }
    for worker in &schedule.workers {
        stats.combine(&worker.stats);
    }
    Ok(Outcome {
        certain,
        checkpoint,
    })
}

impl Certain {
    fn new(network: &Network) -> Self {
        let ids = (0..network.count() as ContextId).into_par_iter();
        let ids = ids.with_min_len(super::BATCH);
        let start = <(Vec<u32>, Table<_>)>::default;
        let parts = ids.fold(start, |(mut sizes, mut links), id| {
            let context = network.context(id).lock();
            let leaders = context.links.iter().filter(|link| link.is_leader());
            sizes.push(context.label.len() as u32);
            links.extend_by_row(leaders.map(|link| (link.edge, link.target)));
            (sizes, links)
        });
        let (sizes, links): (Vec<_>, Vec<_>) = parts.unzip();
        Self {
            sizes: sizes.concat(),
            links: Table::concat(&links),
        }
    }
}

/// Takes off the list all contexts but those that answer for the subjects, and for the classes of
/// individuals, which every test starts from.
fn leave_dormant(rules: &Index, network: &Network, subjects: &[Class], list: &mut Vec<ContextId>) {
    let asserted = rules.form.assertions.instances.iter().map(|it| it.1);
    let asserted = asserted.filter(|&it| rules.is_class(it));
    let classes = asserted
        .map(|it| Class(it.0))
        .chain(subjects.iter().copied());
    let seeds = classes.filter_map(|it| network.seed(rules.form.source(it).atom()));
    let wanted = FxHashSet::from_iter(seeds);
    for id in list.extract_if(.., |id| !wanted.contains(id)) {
        network.context(id).lock().is_dormant = true;
    }
}

/// The masks of the roles that can lead to a successor. Merging a successor's successor into its
/// predecessor gives a link an inverse role too.
fn downward_roles(rules: &Index) -> u64 {
    let meanings = &rules.form.meanings;
    let merges = meanings.iter().any(|it| matches!(it, Meaning::AtMost(_)));
    meanings.iter().fold(0, |mask, meaning| match meaning {
        Meaning::AtLeast(bound) if merges => {
            mask | rules.role_mask(bound.role) | rules.role_mask(bound.role.inverse())
        }
        Meaning::AtLeast(bound) => mask | rules.role_mask(bound.role),
        _ => mask,
    })
}

/// Runs a context, and then those that it made, while what they need is in the cache.
fn run_with_offspring(worker: &mut Worker, id: ContextId, choosing: Option<Choosing>) {
    worker.run(id, choosing);
    while let Some(id) = worker.agenda.created.pop() {
        worker.run(id, None);
    }
}

impl<'a> Schedule<'a> {
    fn round<T: Sync>(
        &mut self,
        jobs: &[T],
        job: impl Fn(&mut Worker<'a>, &T) + Sync,
    ) -> Result<(), Interrupted> {
        let monitor = self.monitor;
        distribute(&mut self.workers, jobs.len(), SHARE, |worker, index| {
            if index % SHARE == 0 {
                monitor.check()?;
            }
            job(worker, &jobs[index]);
            Ok(())
        })
    }

    fn gather<T>(&mut self, list: impl for<'w> Fn(&'w mut Worker<'a>) -> &'w mut Vec<T>) -> Vec<T> {
        let mut all = Vec::new();
        for worker in &mut self.workers {
            all.append(list(worker));
        }
        all
    }

    /// Runs and reviews until neither has anything to do.
    fn exhaust(&mut self, moving: Moving) -> Result<(), Interrupted> {
        loop {
            let mut woken = self.gather(|worker| &mut worker.agenda.created);
            woken.append(&mut self.gather(|worker| &mut worker.agenda.woken));
            if !woken.is_empty() {
                self.round(&woken, |worker, &id| run_with_offspring(worker, id, None))?;
                continue;
            }
            let mut due = self.gather(|worker| &mut worker.agenda.to_review);
            if due.is_empty() {
                return Ok(());
            }
            // Along a transitive role a predecessor has the larger label. If it goes first, its
            // offers are there when the successor's turn comes.
            due.sort_unstable_by_key(|&it| Reverse(it));
            let has_room = self.network.count() < self.limit;
            let moving = if has_room { moving } else { Moving::Never };
            self.round(&due, |worker, &(_, id)| worker.review(id, moving))?;
            let notices = self.gather(|worker| &mut worker.reviewer.notices);
            self.round(&notices, |worker, notice| {
                worker.reviewer.offers.notify(notice, &mut worker.agenda);
            })?;
        }
    }

    /// Makes choices in these contexts and in all that come to need one, and gives those that
    /// were left with an open disjunction.
    fn choose(
        &mut self,
        mut wave: Vec<ContextId>,
        choosing: Choosing,
    ) -> Result<Vec<ContextId>, Interrupted> {
        let (network, mut left) = (self.network, Vec::new());
        loop {
            wave.append(&mut self.gather(|worker| &mut worker.agenda.undecided));
            wave.sort_unstable();
            wave.dedup();
            left.extend(&wave);
            wave.retain(|&id| {
                let context = network.context(id).lock();
                context.is_undecided && network.is_live(id, &context)
            });
            if wave.is_empty() || network.count() >= self.limit {
                left.retain(|&id| network.context(id).lock().is_undecided);
                return Ok(left);
            }
            for &id in &wave {
                network.context(id).lock().is_scheduled = true;
            }
            self.round(&wave, |it, &id| run_with_offspring(it, id, Some(choosing)))?;
            wave.clear();
            self.exhaust(Moving::Freely)?;
        }
    }
}
