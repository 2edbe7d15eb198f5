//! How long a search may run and how much it may hold. Reaching a limit is an ordinary result.
//!
//! A budget can count steps, which are the calls of [`Budget::check`]. Its parts and its clock then
//! go by those, so that a run does the same on every machine, unless it meets the deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use simatrix_base::{Limits, Stop, parallel};

use crate::{Gate, Urgency};

/// Longer limits are cut to this, so that a deadline cannot overflow.
const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

/// The time that a step counts for. Most take less, so a part of a budget rather ends early.
const STEP: Duration = Duration::from_micros(20);

/// The steps that all parts of a budget have taken, and the count at which one part ends.
#[derive(Debug, Clone)]
struct Steps {
    taken: Arc<AtomicU64>,
    last: u64,
}

impl Steps {
    fn are_used_up(&self) -> bool {
        self.taken.load(Ordering::Relaxed) >= self.last
    }
}

/// A deadline, a memory limit, some cores, and the flags that cancel a search.
#[derive(Debug, Clone)]
pub struct Budget {
    start: Instant,
    /// When the work ends. Where steps are counted, that is the same for all parts.
    deadline: Option<Instant>,
    /// When the wait for another program ends.
    wait_deadline: Instant,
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
        let start = Instant::now();
        let time = time.min(LONGEST);
        Self {
            start,
            deadline: (time < LONGEST).then_some(start + time),
            wait_deadline: start + time,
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
        let time = time.min(LONGEST);
        let wait_deadline = self.wait_deadline.min(Instant::now() + time);
        let mut part = Self { time, wait_deadline, ..self.clone() };
        match &mut part.steps {
            Some(Steps { taken, last }) => {
                let more = (time.as_nanos() / STEP.as_nanos()) as u64;
                *last = (*last).min(taken.load(Ordering::Relaxed) + more);
            }
            None => part.deadline = Some(part.wait_deadline),
        }
        part
    }

    /// The time that there is to share out.
    fn whole(&self) -> Duration {
        match self.steps {
            // The time that is given is what a timeout has left, so it differs a little between runs.
            // Rounding it down to a power of two gives the same number of steps in each of them. It is
            // the whole time and not what remains, since that too would differ.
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

    /// Tells the scheduler, if there is one, how urgent the work is from now on. Returns the urgency before.
    pub fn urge(&self, urgency: Urgency) -> Option<Urgency> {
        self.gates.last().map(|gate| gate.urge(urgency))
    }

    /// Does some `work` with an urgency of its own.
    pub fn urging<T>(&self, urgency: Urgency, work: impl FnOnce() -> T) -> T {
        let before = self.urge(urgency);
        let result = work();
        if let Some(before) = before {
            self.urge(before);
        }
        result
    }

    /// Does some `work` that is likely to end the search. A search that was to end soon becomes
    /// [`Urgency::Promising`] for that, and gets all cores. Any other may do such work again and again.
    pub fn promising<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.gates.last().is_some_and(|gate| gate.urgency() == Urgency::Soon) {
            self.urging(Urgency::Promising, || parallel::on(self.cores, work))
        } else {
            work()
        }
    }

    /// The time for which another program may be waited.
    pub fn remaining(&self) -> Duration {
        self.wait_deadline.saturating_duration_since(Instant::now())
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

    /// [`Self::check`] for one who only waits, and so takes no step. It too blocks while the work is paused.
    pub fn peek(&self) -> Result<(), Stop> {
        self.gates.iter().for_each(|gate| gate.pass());
        if self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.steps.as_ref().is_some_and(Steps::are_used_up)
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

    /// Whether the search may hold so many `bytes`.
    #[inline]
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.memory {
            return Err(Stop::Memory { needed: bytes, limit: self.memory });
        }
        Ok(())
    }
}

impl Limits for Budget {
    fn check(&self) -> Result<(), Stop> {
        Self::check(self)
    }

    fn afford(&self, bytes: usize) -> Result<(), Stop> {
        Self::afford(self, bytes)
    }
}

/// The ways to check only now and then, which `dyn Limits` defines and explains.
impl Budget {
    /// Checks now and then in a pass over cheap items. `step` counts the items from 0.
    #[inline]
    pub fn look(&self, step: usize) -> Result<(), Stop> {
        <dyn Limits>::look(self, step)
    }

    /// Checks at the first `step` of a loop and at every 64th.
    #[inline]
    pub fn tick(&self, step: usize) -> Result<(), Stop> {
        <dyn Limits>::tick(self, step)
    }

    /// Like [`Self::tick`], but always checks before a step of a large `size`.
    #[inline]
    pub fn tick_before(&self, step: usize, size: usize) -> Result<(), Stop> {
        <dyn Limits>::tick_before(self, step, size)
    }

    /// Visits cheap `items`, unless the budget ends first.
    #[inline]
    pub fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        visit: impl FnMut(T),
    ) -> Result<(), Stop> {
        <dyn Limits>::each(self, items, visit)
    }

    /// Collects cheap `items`, unless the budget ends first.
    #[inline]
    pub fn gather<T>(&self, items: impl Iterator<Item = T>) -> Result<Vec<T>, Stop> {
        <dyn Limits>::gather(self, items)
    }
}
