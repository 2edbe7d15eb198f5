//! Several jobs at once, where they are large enough to pay for a thread, and there is a core for it.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};

/// Below this many rules, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 4_000;

thread_local! {
    /// The cores that the work of this thread may use, if it has been given some.
    static CORES: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The cores that the work of this thread may use.
pub(crate) fn cores() -> usize {
    static ALL: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    CORES.get().unwrap_or_else(|| *ALL)
}

/// Does `work` on at most so many `cores`.
pub(crate) fn on<T>(cores: usize, work: impl FnOnce() -> T) -> T {
    let (before, result) = (CORES.replace(Some(cores)), work());
    CORES.set(before);
    result
}

/// The results of both jobs. The second gets a thread if `size` is worth one and one can be had.
pub(crate) fn both<A, B: Send>(
    size: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if size < WORTH_A_THREAD || cores() < 2 {
        return (first(), second());
    }
    let (waiting, half) = (Mutex::new(Some(second)), cores() / 2);
    let take = || waiting.lock().ok().and_then(|mut job| job.take()).map(|job| on(half, job));
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, take);
        let first = on(cores() - half, first);
        let second = match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => take(),
        };
        (first, second.expect("the second job is taken exactly once"))
    })
}

/// The results of `work` on each of the `items` and its position. So many `jobs` take them in their order.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(usize, &T) -> R + Sync,
) -> Vec<R> {
    let (next, jobs) = (AtomicUsize::new(0), jobs.min(items.len()).max(1));
    let share = (cores() / jobs).max(1);
    let take = || {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        on(share, || Vec::from_iter(claimed.map_while(|at| Some((at, work(at, items.get(at)?))))))
    };
    let mut results = std::thread::scope(|scope| {
        let others = Vec::from_iter(
            (1..jobs).flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, take)),
        );
        let mut results = take();
        for thread in others {
            results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
