//! Runs methods side by side, and stops the rest at the first answer.
//!
//! The likeliest methods start at once, one a core. Another starts whenever one ends, and also
//! whenever they have all been running for a while: it then gets a thread of its own, and the
//! system shares out the cores. So a method that cannot finish slows one that can, but never
//! starves it, and each method's share of time grows for as long as the race lasts.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use simatrix_backends::Budget;

use super::run::{Answer, Question, Way};
use super::{Attempt, Options};
use crate::error::{Error, Result};

/// How long the running methods have before one more joins them, and the extra for each rule.
const HEAD_START: Duration = Duration::from_millis(30);
const HEAD_START_A_RULE: Duration = Duration::from_micros(10);
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// One method may hold one part in this many of the memory, by its own estimate.
const MEMORY_SHARE: usize = 3;

fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

pub(super) fn race(
    question: &Question,
    ways: &[Way<'_>],
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let over = Arc::new(AtomicBool::new(false));
    let share = &budget.until(&over).holding(budget.memory() / MEMORY_SHARE);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let rules = (question.left.rules().len() + question.right.rules().len()) as u32;
    let head_start = (HEAD_START + HEAD_START_A_RULE * rules)
        .min(budget.remaining() / (4 * ways.len().max(1) as u32));
    let (sender, receiver) = mpsc::channel();

    std::thread::scope(|scope| {
        let (mut waiting, mut running, mut last_start) =
            (ways.iter(), Vec::<&str>::new(), Instant::now());
        let (mut result, mut baseline, mut full) = (Ok(None), None, false);
        loop {
            while (running.len() < cores || last_start.elapsed() >= head_start)
                && share.check().is_ok()
                && let Some(way) = waiting.next()
            {
                let sender = sender.clone();
                let job = move || {
                    drop(sender.send(catch_unwind(AssertUnwindSafe(|| way.run(question, share)))))
                };
                match std::thread::Builder::new().spawn_scoped(scope, job) {
                    Ok(_) => running.push(&way.name),
                    Err(error) => result = Err(Error::io("starting a thread", error)),
                }
                last_start = Instant::now();
            }
            if running.is_empty() {
                return result;
            }
            options.progress.iter().for_each(|show| show(&running.join(", ")));
            match receiver.recv_timeout(if waiting.len() > 0 {
                head_start.min(MEMORY_POLL)
            } else {
                MEMORY_POLL
            }) {
                Ok(Err(panic)) => {
                    over.store(true, Ordering::Relaxed);
                    resume_unwind(panic);
                }
                Ok(Ok((answer, mut attempt))) => {
                    running.retain(|name| *name != attempt.method);
                    if over.load(Ordering::Relaxed) {
                        attempt.decisive = false;
                        if full {
                            attempt.outcome = format!(
                                "stopped at the memory limit of {} MB",
                                budget.memory() >> 20
                            );
                        }
                    } else if !matches!(answer, Ok(None)) {
                        result = answer.map_err(Error::from);
                        over.store(true, Ordering::Relaxed);
                    }
                    attempts.push(attempt);
                }
                Err(_) => {
                    let now = resident();
                    if now.saturating_sub(*baseline.get_or_insert(now)) > budget.memory() {
                        full = !over.swap(true, Ordering::Relaxed) || full;
                    }
                }
            }
        }
    })
}
