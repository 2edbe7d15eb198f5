//! Where a scheduler pauses a search.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// What a search tells its scheduler about the work at hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// Other searches may be waiting for its result.
    Awaited,
    /// It checks a proof, and can use every core for that.
    Checking,
    /// It ends after a few passes over its problem, with an answer or without one.
    Soon,
    /// It may go on for ever, but is the likeliest to answer.
    Favoured,
    /// It may go on for ever.
    Patient,
}

/// While a gate is shut, [`crate::Budget::check`] does not return.
pub struct Gate {
    is_shut: AtomicBool,
    /// The steps after which it shuts by itself, where steps are counted.
    allowance: AtomicI64,
    urgency: Mutex<Urgency>,
    opened: Condvar,
    call_scheduler: Box<dyn Fn() + Send + Sync>,
}

impl std::fmt::Debug for Gate {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Gate").field("is_shut", &self.is_shut).finish_non_exhaustive()
    }
}

impl Gate {
    /// A gate that calls its scheduler whenever it has shut by itself, or its urgency has changed.
    pub fn new(urgency: Urgency, call_scheduler: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            is_shut: AtomicBool::new(false),
            allowance: AtomicI64::new(i64::MAX),
            urgency: Mutex::new(urgency),
            opened: Condvar::new(),
            call_scheduler: Box::new(call_scheduler),
        }
    }

    /// Lets the search go on, for so many `steps` if its budget counts them.
    pub fn open(&self, steps: i64) {
        self.allowance.store(steps, Ordering::SeqCst);
        if self.is_shut.swap(false, Ordering::SeqCst) {
            drop(self.urgency.lock());
            self.opened.notify_all();
        }
    }

    /// Pauses the search at its next check.
    pub fn shut(&self) {
        self.is_shut.store(true, Ordering::SeqCst);
    }

    /// Whether the search is paused, or is about to be.
    #[inline]
    pub fn is_shut(&self) -> bool {
        self.is_shut.load(Ordering::SeqCst)
    }

    /// What the search has last said of its work.
    pub fn urgency(&self) -> Urgency {
        *self.urgency.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sets the urgency, and returns the one before.
    pub(crate) fn urge(&self, urgency: Urgency) -> Urgency {
        let mut own = self.urgency.lock().unwrap_or_else(PoisonError::into_inner);
        let before = std::mem::replace(&mut *own, urgency);
        drop(own);
        (self.call_scheduler)();
        before
    }

    pub(crate) fn spend_a_step(&self) {
        if self.allowance.fetch_sub(1, Ordering::SeqCst) == 1 {
            self.shut();
            (self.call_scheduler)();
        }
    }

    #[inline]
    pub(crate) fn pass(&self) {
        if self.is_shut() {
            let held = self.urgency.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.opened.wait_while(held, |_| self.is_shut()));
        }
    }
}
