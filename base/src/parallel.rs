//! Runs several jobs at once, if they are large enough to pay for a thread and there is a core for it.
//!
//! Each thread knows how many cores its work may use, and shares them out among the jobs that it
//! starts. So nested calls together never use more cores than the outermost was given. Of two jobs, the
//! one that ends first leaves its cores to the other. If the system refuses a thread, the calling thread
//! does that job too.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::thread::{self, ScopedJoinHandle};

/// Below this many rules, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 4_000;

/// The number of cores that a job may use. Another thread may add to it.
#[derive(Clone)]
struct Share(Arc<AtomicUsize>);

thread_local! {
    /// The share of the work on this thread, if it has been given one.
    static SHARE: RefCell<Option<Share>> = const { RefCell::new(None) };
}

impl Share {
    fn new(cores: usize) -> Self {
        Self(Arc::new(AtomicUsize::new(cores)))
    }

    fn cores(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let previous = SHARE.replace(Some(self.clone()));
        let result = work();
        SHARE.set(previous);
        result
    }

    /// Does `work` with this share, and then leaves its cores to the `heir`.
    fn run_and_leave_to<T>(&self, heir: &Self, work: impl FnOnce() -> T) -> T {
        let result = self.run(work);
        heir.0.fetch_add(self.0.swap(0, Ordering::Relaxed), Ordering::Relaxed);
        result
    }
}

/// The number of cores that the work of this thread may use.
pub fn cores() -> usize {
    static ALL_CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    SHARE.with_borrow(|share| share.as_ref().map_or_else(|| *ALL_CORES, Share::cores))
}

/// Does `work` on at most so many `cores`.
pub fn on<T>(cores: usize, work: impl FnOnce() -> T) -> T {
    Share::new(cores).run(work)
}

/// The results of both jobs. The second gets a thread if `size`, a number of rules, is worth one.
pub fn both<A, B: Send>(
    size: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let cores = cores();
    if size < WORTH_A_THREAD || cores < 2 {
        return (first(), second());
    }
    let second_share = Share::new(cores / 2);
    let first_share = Share::new(cores - cores / 2);
    // A thread that fails to start drops its closure, so the job waits outside of that.
    let waiting = Mutex::new(Some(second));
    let run_second = || {
        let job = waiting.lock().ok().and_then(|mut slot| slot.take());
        let job = job.expect("the second job is taken exactly once");
        second_share.run_and_leave_to(&first_share, job)
    };
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, run_second);
        let first_result = first_share.run_and_leave_to(&second_share, first);
        let second_result = match helper {
            Ok(helper) => result_of(helper),
            Err(_) => run_second(),
        };
        (first_result, second_result)
    })
}

/// The results of `work` on the earlier and on the later half of the indices below `count`. The `size` is
/// that of both halves together.
pub fn halves<T: Send>(
    size: usize,
    count: usize,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> (T, T) {
    let middle = count / 2;
    both(size, || work(0..middle), || work(middle..count))
}

/// The results of `work` on the index and the value of each of the `items`, in their order. Up to
/// so many `jobs` run at a time, and each takes the first item that is left.
pub fn each<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(usize, &T) -> R + Sync,
) -> Vec<R> {
    let jobs = jobs.min(items.len()).max(1);
    let cores_per_job = (cores() / jobs).max(1);
    let next_index = AtomicUsize::new(0);
    let work_until_done = || {
        let mut results = Vec::new();
        loop {
            let index = next_index.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            results.push((index, on(cores_per_job, || work(index, item))));
        }
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> = (1..jobs)
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work_until_done).ok())
            .collect();
        let mut results = work_until_done();
        for helper in helpers {
            results.extend(result_of(helper));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Waits for a thread. If that has panicked, so does this one.
fn result_of<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
