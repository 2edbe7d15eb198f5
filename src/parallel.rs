//! Two jobs at once, where they are large enough to pay for a thread.

use std::sync::Mutex;

/// Below this many rules, starting a thread costs more than it saves.
pub(crate) const WORTH_A_THREAD: usize = 4_000;

/// The results of both jobs. The second gets a thread if `size` is worth one and one can be had.
pub(crate) fn both<A, B: Send>(
    size: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if size < WORTH_A_THREAD {
        return (first(), second());
    }
    let waiting = Mutex::new(Some(second));
    let take = || waiting.lock().ok().and_then(|mut job| job.take()).map(|job| job());
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, take);
        let first = first();
        let second = match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => take(),
        };
        (first, second.expect("the second job is taken exactly once"))
    })
}
