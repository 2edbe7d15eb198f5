//! Runs algorithms side by side, and stops the rest at the first answer.
//!
//! Only as many run at a time as there are cores; the others wait at their gates, or have not been
//! started. Of those that end soon, the first two get four ninths of the time each. All
//! others share the last ninth, of which the k-th gets a part that goes as 1/k. So the likeliest
//! are hardly slowed, and none is starved.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Gate};

use super::algorithm::{Algorithm, Decision};
use super::question::{Answer, Question};
use super::{Attempt, Options};
use crate::error::{Error, Result};

/// How long the cores stay with the same algorithms.
const TURN: Duration = Duration::from_millis(5);
/// What time costs the first two algorithms that end soon, and all others together. A share of the
/// time goes as one over its price.
const LEADERS: [f64; 2] = [1.0, 1.0];
const OTHERS: f64 = 4.0;
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// One algorithm may hold one part in this many of the memory, by its own estimate.
const MEMORY_SHARE: usize = 3;

/// Sees the names of the running algorithms at each turn, and may end the race.
pub(super) type Watch<'a> = &'a dyn Fn(&str) -> ControlFlow<()>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Unstarted,
    Running,
    Paused,
    Ended,
}

struct Lane<'a, T> {
    algorithm: &'a Algorithm<'a, T>,
    stage: Stage,
    gate: Arc<Gate>,
    used: Duration,
    ends_soon: bool,
}

impl<'a, T> Lane<'a, T> {
    fn new(algorithm: &'a Algorithm<'a, T>) -> Self {
        Self {
            algorithm,
            stage: Stage::Unstarted,
            gate: Arc::default(),
            used: Duration::ZERO,
            ends_soon: algorithm.ends_soon.load(Ordering::Relaxed),
        }
    }

    fn has_a_thread(&self) -> bool {
        matches!(self.stage, Stage::Running | Stage::Paused)
    }

    /// One that no longer ends soon joins the others, and is not charged again for the time so far.
    fn review(&mut self) {
        if self.ends_soon && !self.algorithm.ends_soon.load(Ordering::Relaxed) {
            (self.ends_soon, self.used) = (false, Duration::ZERO);
        }
    }

    fn wants_a_core(&self) -> bool {
        self.has_a_thread()
            || self
                .algorithm
                .is_due
                .as_ref()
                .map_or(self.stage == Stage::Unstarted, |is_due| is_due())
    }
}

/// The lanes that are furthest behind their shares, one for each core.
fn next_turn<T>(lanes: &[Lane<'_, T>], cores: usize) -> Vec<usize> {
    let mut leaders = 0;
    let is_open = |name: &String| {
        lanes.iter().any(|lane| lane.algorithm.name == *name && lane.stage != Stage::Ended)
    };
    let is_ready = |lane: &Lane<'_, T>| {
        lane.wants_a_core() && !lane.algorithm.follows.as_ref().is_some_and(is_open)
    };
    let wanting = (0..lanes.len()).filter(|index| is_ready(&lanes[*index]));
    let (leading, others): (Vec<_>, Vec<_>) = wanting.partition(|index| {
        leaders += usize::from(lanes[*index].ends_soon);
        lanes[*index].ends_soon && leaders <= LEADERS.len()
    });
    let parts: f64 = (1..=others.len()).map(|rank| 1.0 / rank as f64).sum();
    let others =
        others.into_iter().zip(1..).map(|(index, rank)| (index, OTHERS * f64::from(rank) * parts));
    let mut costs: Vec<_> = leading
        .into_iter()
        .zip(LEADERS)
        .chain(others)
        .map(|(index, price)| ((lanes[index].used + TURN).mul_f64(price), index))
        .collect();
    costs.sort();
    costs.into_iter().take(cores).map(|cost| cost.1).collect()
}

/// Tells whether the process has grown by more than a limit.
struct MemoryWatch {
    looked: Instant,
    baseline: Option<usize>,
}

impl MemoryWatch {
    fn exceeds(&mut self, limit: usize) -> bool {
        if self.looked.elapsed() < MEMORY_POLL {
            return false;
        }
        self.looked = Instant::now();
        let now = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        now.saturating_sub(*self.baseline.get_or_insert(now)) > limit
    }
}

pub(super) fn race<T: Decision>(
    algorithms: &[Algorithm<'_, T>],
    watch: Watch<'_>,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<T>> {
    let over = Arc::new(AtomicBool::new(false));
    let share = budget.until(&over).holding(budget.memory() / MEMORY_SHARE);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut lanes: Vec<_> = algorithms.iter().map(Lane::new).collect();
    let mut memory = MemoryWatch { looked: Instant::now(), baseline: None };
    let (mut result, mut panic, mut is_full) = (Ok(None), None, false);
    let (sender, receiver) = mpsc::channel();

    std::thread::scope(|scope| {
        loop {
            lanes.iter_mut().for_each(Lane::review);
            let is_on = share.check().is_ok();
            let chosen = if is_on { next_turn(&lanes, cores) } else { Vec::new() };
            for (index, lane) in lanes.iter_mut().enumerate() {
                let runs = chosen.contains(&index);
                if lane.has_a_thread() {
                    lane.gate.set_shut(is_on && !runs);
                    lane.stage = if runs { Stage::Running } else { Stage::Paused };
                } else if runs {
                    let (sender, algorithm, budget) =
                        (sender.clone(), lane.algorithm, share.behind(&lane.gate));
                    let job = move || {
                        drop(sender.send((
                            index,
                            catch_unwind(AssertUnwindSafe(|| algorithm.run(&budget))),
                        )))
                    };
                    lane.gate.set_shut(false);
                    match std::thread::Builder::new().spawn_scoped(scope, job) {
                        Ok(_) => lane.stage = Stage::Running,
                        Err(error) => {
                            result = Err(Error::io("starting a thread", error));
                            over.store(true, Ordering::Relaxed);
                        }
                    }
                }
            }
            if !lanes.iter().any(Lane::has_a_thread) {
                return;
            }
            let names =
                lanes.iter().filter(|lane| lane.has_a_thread()).map(|lane| &*lane.algorithm.name);
            if is_on && watch(&names.collect::<Vec<_>>().join(", ")).is_break() {
                over.store(true, Ordering::Relaxed);
            } else if is_on && memory.exceeds(budget.memory()) {
                is_full = true;
                over.store(true, Ordering::Relaxed);
            }

            let start = Instant::now();
            let message = receiver.recv_timeout(TURN);
            chosen.iter().for_each(|index| lanes[*index].used += start.elapsed());
            let Ok((index, end)) = message else { continue };
            lanes[index].stage = Stage::Ended;
            let (answer, mut attempt) = match end {
                Ok(end) => end,
                Err(cause) => {
                    panic = Some(cause);
                    over.store(true, Ordering::Relaxed);
                    continue;
                }
            };
            if over.load(Ordering::Relaxed) {
                attempt.decisive = false;
                if is_full {
                    attempt.limit = Some(super::Limit::Memory);
                    attempt.outcome =
                        format!("stopped at the memory limit of {} MB", budget.memory() >> 20);
                }
            } else if !matches!(answer, Ok(None)) {
                result = answer.map_err(Error::from);
                over.store(true, Ordering::Relaxed);
            }
            if lanes[index].algorithm.is_due.is_some() {
                for earlier in attempts.extract_if(.., |earlier| earlier.method == attempt.method) {
                    attempt.effort.trouble = attempt.effort.trouble.or(earlier.effort.trouble);
                }
            }
            attempts.push(attempt);
        }
    });
    panic.map_or(result, |cause| resume_unwind(cause))
}

impl Question {
    /// The first answer that passes its check.
    pub(super) fn race(
        &self,
        algorithms: Vec<Algorithm<'_>>,
        options: &Options,
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Result<Option<Answer>> {
        let algorithms: Vec<_> =
            algorithms.into_iter().map(|algorithm| algorithm.answering(self)).collect();
        let show = |running: &str| {
            options.announce(running);
            ControlFlow::Continue(())
        };
        race(&algorithms, &show, budget, attempts)
    }
}

#[cfg(test)]
mod tests {
    use simatrix_backends::Stop;

    use super::*;

    #[test]
    fn an_algorithm_that_no_longer_ends_soon_makes_way_for_the_next() {
        let idle = |_| Algorithm::<()>::new("", |_, _| Err(Stop::Time.into())).ending_soon();
        let algorithms = [0, 1, 2].map(idle);
        let mut lanes = algorithms.each_ref().map(Lane::new);
        assert_eq!(next_turn(&lanes, 2), [0, 1]);
        algorithms[0].ends_soon.store(false, Ordering::Relaxed);
        lanes.iter_mut().for_each(Lane::review);
        assert_eq!(next_turn(&lanes, 2), [1, 2]);
    }
}
