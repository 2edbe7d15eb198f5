//! How long a search may run and how much it may hold. Reaching a limit is an ordinary result.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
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
    /// The method has no more to try, for this reason.
    #[error("{0}")]
    GaveUp(String),
}

/// A deadline, a memory limit, and the flags that cancel a search.
#[derive(Debug, Clone)]
pub struct Budget {
    deadline: Instant,
    memory: usize,
    flags: Vec<Arc<AtomicBool>>,
}

impl Budget {
    /// A budget of `time` from now and `memory` bytes.
    pub fn new(time: Duration, memory: usize) -> Self {
        Self { deadline: Instant::now() + time.min(LONGEST), memory, flags: Vec::new() }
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
        if self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Cancelled)
        } else if Instant::now() >= self.deadline {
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
