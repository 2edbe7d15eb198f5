//! How long a search may run and how much it may hold. Reaching a limit is an ordinary result.
//!
//! A budget can count steps, which are the calls of [`Budget::check`]. Its parts and its clock then
//! go by those, so that a run does the same on every machine, unless it meets the deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::{Gate, Urgency};

const MEGABYTE: usize = 1 << 20;
/// Longer limits are cut to this, so that a deadline cannot overflow.
const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

/// The time that a step counts for. Most take less, so a part of a budget rather ends early.
const STEP: Duration = Duration::from_micros(20);
/// The items of a pass between two checks. Short passes take none.
const BETWEEN_LOOKS: usize = 2_048;

/// Why a search ended without an answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    #[error("out of time")]
    Time,
    /// Another search answered first, or the user interrupted.
    #[error("stopped")]
    Cancelled,
    /// Going on would take too much memory.
    #[error("would need about {} MB, and its limit is {} MB", needed.div_ceil(MEGABYTE), limit / MEGABYTE)]
    Memory {
        /// The estimate, in bytes.
        needed: usize,
        /// The limit, in bytes.
        limit: usize,
    },
    /// It met this limit, which no setting moves.
    #[error("{0}")]
    Limit(String),
    /// The method has no more to try, for this reason.
    #[error("{0}")]
    GaveUp(String),
}

/// The steps that all parts of a budget have taken, and the count at which one part ends.
#[derive(Debug, Clone)]
struct Steps {
    taken: Arc<AtomicU64>,
    last: u64,
}

/// A deadline, a memory limit, some cores, and the flags that cancel a search.
#[derive(Debug, Clone)]
pub struct Budget {
    start: Instant,
    /// When the work ends. Where steps are counted, that is the same for all parts.
    deadline: Option<Instant>,
    /// When the wait for another program ends.
    patience: Instant,
    /// The time that it was given.
    time: Duration,
    memory: usize,
    cores: usize,
    flags: Vec<Arc<AtomicBool>>,
    gates: Vec<Arc<Gate>>,
    steps: Option<Steps>,
}

impl Budget {
    /// A budget of `time` from now, `memory` bytes and one core.
    pub fn new(time: Duration, memory: usize) -> Self {
        let (start, time) = (Instant::now(), time.min(LONGEST));
        Self {
            start,
            deadline: (time < LONGEST).then_some(start + time),
            patience: start + time,
            time,
            memory,
            cores: 1,
            flags: Vec::new(),
            gates: Vec::new(),
            steps: None,
        }
    }

    /// A budget that never ends.
    pub fn unlimited() -> &'static Self {
        static UNLIMITED: std::sync::LazyLock<Budget> =
            std::sync::LazyLock::new(|| Budget::new(Duration::MAX, usize::MAX));
        &UNLIMITED
    }

    /// The result of `work` that can fail only by running out of its budget.
    pub fn without_limits<T>(work: impl FnOnce(&Self) -> Result<T, Stop>) -> T {
        work(Self::unlimited()).expect("an unlimited budget stops nothing")
    }

    /// This budget, which counts steps, and ends after the `last`.
    pub fn counting(&self, last: u64) -> Self {
        Self { steps: Some(Steps { taken: Arc::default(), last }), ..self.clone() }
    }

    /// This budget, cut to at most `time` from now.
    pub fn within(&self, time: Duration) -> Self {
        let (mut part, time) = (self.clone(), time.min(LONGEST));
        (part.time, part.patience) = (time, self.patience.min(Instant::now() + time));
        match &mut part.steps {
            Some(Steps { taken, last }) => {
                let more = (time.as_nanos() / STEP.as_nanos()) as u64;
                *last = (*last).min(taken.load(Ordering::Relaxed) + more);
            }
            None => part.deadline = Some(part.patience),
        }
        part
    }

    /// The time that there is to share out.
    fn whole(&self) -> Duration {
        match self.steps {
            // The time that is given is what a timeout has left, so it differs a little between runs.
            Some(_) => Duration::from_secs_f64(self.time.as_secs_f64().log2().ceil().exp2() / 2.0),
            None => self.remaining(),
        }
    }

    /// This budget, cut to one of so many `parts` of its time.
    pub fn share(&self, parts: u32) -> Self {
        self.within(self.whole() / parts)
    }

    /// This budget, less one of so many `parts` of its time.
    pub fn sparing(&self, parts: u32) -> Self {
        self.within(self.whole() / parts * (parts - 1))
    }

    /// This budget, cut to at most `memory` bytes.
    pub fn holding(&self, memory: usize) -> Self {
        Self { memory: self.memory.min(memory), ..self.clone() }
    }

    /// This budget, with so many cores.
    pub fn on_cores(&self, cores: usize) -> Self {
        Self { cores, ..self.clone() }
    }

    /// This budget, which also ends when `flag` is set.
    pub fn until(&self, flag: &Arc<AtomicBool>) -> Self {
        let mut budget = self.clone();
        budget.flags.push(Arc::clone(flag));
        budget
    }

    /// This budget, which also waits at `gate`. Whoever shuts that must open it when the budget ends.
    pub fn behind(&self, gate: &Arc<Gate>) -> Self {
        let mut budget = self.clone();
        budget.gates.push(Arc::clone(gate));
        budget
    }

    /// Tells the scheduler, if there is one, how urgent the work is from now on.
    pub fn urge(&self, urgency: Urgency) -> Option<Urgency> {
        self.gates.last().map(|gate| gate.urge(urgency))
    }

    /// Does some `work` with an urgency of its own.
    pub fn urging<T>(&self, urgency: Urgency, work: impl FnOnce() -> T) -> T {
        let (before, result) = (self.urge(urgency), work());
        before.and_then(|before| self.urge(before));
        result
    }

    /// The time for which another program may be waited.
    pub fn remaining(&self) -> Duration {
        self.patience.saturating_duration_since(Instant::now())
    }

    /// The time since the whole budget began.
    pub fn elapsed(&self) -> Duration {
        match &self.steps {
            Some(steps) => STEP.mul_f64(steps.taken.load(Ordering::Relaxed) as f64),
            None => self.start.elapsed(),
        }
    }

    /// The memory limit, in bytes.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// How many threads may work at a time.
    pub fn cores(&self) -> usize {
        self.cores
    }

    /// Whether it counts steps.
    pub fn counts_steps(&self) -> bool {
        self.steps.is_some()
    }

    /// Whether a scheduler wants the search to pause.
    pub fn is_paused(&self) -> bool {
        self.gates.iter().any(|gate| gate.is_shut())
    }

    /// [`Self::check`] for one who only waits, and so takes no step.
    pub fn peek(&self) -> Result<(), Stop> {
        self.gates.iter().for_each(|gate| gate.pass());
        if self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.steps.as_ref().is_some_and(|own| own.taken.load(Ordering::Relaxed) >= own.last)
        {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    /// Whether the search may go on.
    pub fn check(&self) -> Result<(), Stop> {
        self.peek()?;
        let Some(steps) = &self.steps else { return Ok(()) };
        steps.taken.fetch_add(1, Ordering::Relaxed);
        self.gates.iter().for_each(|gate| gate.spend_a_step());
        self.peek()
    }

    /// [`Self::check`] now and then in a pass over cheap items, of which this is the `step`.
    #[inline]
    pub fn look(&self, step: usize) -> Result<(), Stop> {
        if (step + 1).is_multiple_of(BETWEEN_LOOKS) { self.check() } else { Ok(()) }
    }

    /// Visits cheap `items`, unless the budget ends first.
    #[inline]
    pub fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        mut visit: impl FnMut(T),
    ) -> Result<(), Stop> {
        items
            .into_iter()
            .enumerate()
            .try_for_each(|(step, item)| self.look(step).map(|()| visit(item)))
    }

    /// Collects cheap `items`, unless the budget ends first.
    #[inline]
    pub fn gather<T>(&self, items: impl Iterator<Item = T>) -> Result<Vec<T>, Stop> {
        // Room that is never written costs nothing, and growing would copy.
        let (least, most) = items.size_hint();
        let mut all = Vec::with_capacity(most.unwrap_or(least));
        self.each(items, |item| all.push(item)).map(|()| all)
    }

    /// [`Self::check`] on one `step` in 64, for loops whose steps cost less than reading a clock.
    #[inline]
    pub fn tick(&self, step: usize) -> Result<(), Stop> {
        if step.is_multiple_of(64) { self.check() } else { Ok(()) }
    }

    /// [`Self::tick`] for steps of unlike sizes. One of some hundred terms or more is worth a look.
    #[inline]
    pub fn tick_before(&self, step: usize, size: usize) -> Result<(), Stop> {
        if size >= 256 { self.check() } else { self.tick(step) }
    }

    /// Whether the search may hold `bytes`.
    #[inline]
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.memory {
            Err(Stop::Memory { needed: bytes, limit: self.memory })
        } else {
            Ok(())
        }
    }
}
