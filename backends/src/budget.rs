//! How long a search may run and how much it may hold. Reaching a limit is an ordinary result.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

const MEGABYTE: usize = 1 << 20;
/// Longer limits are cut to this, so that a deadline cannot overflow.
const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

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

/// Lets a scheduler pause a search: while the gate is shut, [`Budget::check`] does not return.
#[derive(Debug, Default)]
pub struct Gate {
    is_shut: AtomicBool,
    lock: Mutex<()>,
    opened: Condvar,
}

impl Gate {
    /// Pauses the search at its next check, or lets it go on.
    pub fn set_shut(&self, shut: bool) {
        if self.is_shut.swap(shut, Ordering::Relaxed) && !shut {
            drop(self.lock.lock());
            self.opened.notify_all();
        }
    }

    #[inline]
    fn pass(&self) {
        let is_shut = || self.is_shut.load(Ordering::Relaxed);
        if is_shut() {
            let held = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.opened.wait_while(held, |()| is_shut()));
        }
    }
}

/// A deadline, a memory limit, and the flags that cancel a search.
#[derive(Debug, Clone)]
pub struct Budget {
    deadline: Instant,
    memory: usize,
    flags: Vec<Arc<AtomicBool>>,
    gates: Vec<Arc<Gate>>,
    /// The checks that are left, for this budget and all that are made from it.
    steps: Option<Arc<AtomicI64>>,
}

impl Budget {
    /// A budget of `time` from now and `memory` bytes.
    pub fn new(time: Duration, memory: usize) -> Self {
        let deadline = Instant::now() + time.min(LONGEST);
        Self { deadline, memory, flags: Vec::new(), gates: Vec::new(), steps: None }
    }

    /// This budget, whose time is also up after `steps` checks, however fast the machine is.
    pub fn counting(&self, steps: u32) -> Self {
        Self { steps: Some(Arc::new(AtomicI64::new(steps.into()))), ..self.clone() }
    }

    /// This budget, cut to at most `time` from now.
    pub fn within(&self, time: Duration) -> Self {
        Self { deadline: self.deadline.min(Instant::now() + time.min(LONGEST)), ..self.clone() }
    }

    /// This budget, cut to at most `memory` bytes.
    pub fn holding(&self, memory: usize) -> Self {
        Self { memory: self.memory.min(memory), ..self.clone() }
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

    /// This budget, which waits at no gate.
    pub fn unpaused(&self) -> Self {
        Self { gates: Vec::new(), ..self.clone() }
    }

    /// The time to the deadline.
    pub fn remaining(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// The memory limit, in bytes.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Whether the search may go on.
    pub fn check(&self) -> Result<(), Stop> {
        self.gates.iter().for_each(|gate| gate.pass());
        if self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Cancelled)
        } else if Instant::now() >= self.deadline
            || self.steps.as_ref().is_some_and(|steps| steps.fetch_sub(1, Ordering::Relaxed) <= 0)
        {
            Err(Stop::Time)
        } else {
            Ok(())
        }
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
