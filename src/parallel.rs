//! Spreading a numbered list of jobs over workers that each keep state of their own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

/// Runs jobs `0..count`, handed out in order, `batch` at a time, and stops at the first error.
pub(crate) fn distribute<W: Send, E: Send>(
    workers: &mut [W],
    count: usize,
    batch: usize,
    job: impl Fn(&mut W, usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let next = AtomicUsize::new(0);
    let work = |worker: &mut W| loop {
        let start = next.fetch_add(batch, Relaxed);
        if start >= count {
            return Ok(());
        }
        let done = (start..count.min(start + batch)).try_for_each(|index| job(worker, index));
        done.inspect_err(|_| next.store(count, Relaxed))?;
    };
    let busy = workers.len().min(count.div_ceil(batch));
    match &mut workers[..busy] {
        [only] => work(only),
        several => several.par_iter_mut().with_max_len(1).try_for_each(work),
    }
}
