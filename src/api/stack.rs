//! Room for recursion. Expressions nest thousands of levels deep, and every step recurses on them,
//! so no work runs on a stack of the caller's, whose size is unknown.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Enough for the limit on nesting. Only the part of a stack that is used takes memory.
pub(super) const STACK_BYTES: usize = 64 << 20;

thread_local! {
    static IS_DEEP: Cell<bool> = const { Cell::new(false) };
}

/// Notes that this thread was given [`STACK_BYTES`].
pub(super) fn mark_as_deep() {
    IS_DEEP.set(true);
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let thread = thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn_scoped(scope, || {
        mark_as_deep();
        work()
    })
}

fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs work that recurses on expressions, but needs no workers.
pub(super) fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    if IS_DEEP.get() {
        return work();
    }
    thread::scope(|scope| spawn(scope, &work).map_or_else(|_| work(), join))
}

/// Like [`on_deep_stack`], for work that writes. `out` may be bound to this thread, as a locked
/// standard output is, so the bytes come back to it.
pub(super) fn write_on_deep_stack<T: Send>(
    out: &mut dyn Write,
    work: impl FnOnce(&mut dyn Write) -> io::Result<T> + Send,
) -> io::Result<T> {
    if IS_DEEP.get() {
        return work(out);
    }
    thread::scope(|scope| {
        let (sender, chunks) = mpsc::sync_channel(1);
        let thread = spawn(scope, move || work(&mut Relay(sender)))?;
        // After a failure the receiver is gone, which ends the work at its next write.
        let copied = chunks.into_iter().try_for_each(|it| out.write_all(&it));
        let value = join(thread);
        copied.and_then(|()| out.flush()).and(value)
    })
}

struct Relay(SyncSender<Vec<u8>>);

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0.send(bytes.to_vec())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
