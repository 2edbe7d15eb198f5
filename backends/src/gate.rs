//! Where a scheduler pauses a search.
//!
//! A search passes its gate at each check of its budget, and waits there while the gate is shut. The
//! scheduler opens and shuts it. Where steps are counted, the gate also shuts by itself after the
//! steps that it was opened for, so that searches take turns in the same way on every machine.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// What a search tells its scheduler about the work at hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// Other searches may be waiting for its result.
    Awaited,
    /// It checks a proof, and can use every core for that.
    Checking,
    /// It is likely to find a proof shortly, and can use every core for that.
    Promising,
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
    steps_left: AtomicI64,
    /// Its lock is also the one that goes with `opened`.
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
            steps_left: AtomicI64::new(i64::MAX),
            urgency: Mutex::new(urgency),
            opened: Condvar::new(),
            call_scheduler: Box::new(call_scheduler),
        }
    }

    /// Lets the search go on, for so many `steps` if its budget counts them.
    pub fn open(&self, steps: i64) {
        self.steps_left.store(steps, Ordering::SeqCst);
        if self.is_shut.swap(false, Ordering::SeqCst) {
            // A search that has seen the gate shut holds the lock until it waits. So once the lock has
            // been taken here, no search can miss the notification.
            drop(self.lock());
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
        *self.lock()
    }

    /// An urgency is valid whatever has happened, so a poisoned lock is as good as any.
    fn lock(&self) -> MutexGuard<'_, Urgency> {
        self.urgency.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sets the urgency, and returns the one before.
    pub(crate) fn urge(&self, urgency: Urgency) -> Urgency {
        // The lock is released before the scheduler is called, since that reads the urgency.
        let before = std::mem::replace(&mut *self.lock(), urgency);
        (self.call_scheduler)();
        before
    }

    /// Counts one step, and shuts the gate if that was the last one allowed.
    pub(crate) fn spend_a_step(&self) {
        let was_last_step = self.steps_left.fetch_sub(1, Ordering::SeqCst) == 1;
        if was_last_step {
            self.shut();
            (self.call_scheduler)();
        }
    }

    /// Returns as soon as the gate is open.
    #[inline]
    pub(crate) fn pass(&self) {
        if self.is_shut() {
            drop(self.opened.wait_while(self.lock(), |_| self.is_shut()));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_gate_shuts_after_its_steps_and_calls_its_scheduler_once() {
        let (sender, calls) = mpsc::channel();
        let gate = Gate::new(Urgency::Soon, move || sender.send(()).unwrap());
        gate.open(2);
        gate.spend_a_step();
        assert!(!gate.is_shut());
        gate.spend_a_step();
        assert!(gate.is_shut());
        assert_eq!(calls.try_iter().count(), 1);
        gate.open(1);
        assert!(!gate.is_shut());
    }
}
