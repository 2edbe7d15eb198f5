//! The engine, which lets the methods work on a question and keeps what the kernel accepts of their findings.
//!
//! A question passes through these parts.
//!
//! 1. [`preparation`] puts it in ever more costly forms, such as with and then without its silent steps, and
//!    carries the answer back to the user's automata.
//! 2. For each form, [`plan`] lists the runs of methods that serve the [`Objective`].
//! 3. [`mod@search`] makes those runs: the quick ones in turn, and the others in a race.
//! 4. Each finding goes to the objective, which has the kernel check it through an [`Intake`].
//! 5. The [`store`] keeps the best checked facts, and ends the search once they reach the goal.
//!
//! The engine knows no question and no parameter by name. All that differs between them is in their
//! implementations of [`Objective`], in [`crate::questions`].

mod intake;
mod log;
mod loops;
mod objective;
mod plan;
mod preparation;
mod question;
mod search;
mod settings;
mod store;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use intake::Intake;
pub(crate) use log::{Circumstances, Log, Prospect};
pub(crate) use loops::LoopStudy;
pub(crate) use objective::{Objective, Occasion, Probing, Request};
pub(crate) use preparation::{Decide, Procedure, conclude, is_best_on_rounded_weights};
pub(crate) use question::{Question, stop_for};
pub(crate) use search::{search, search_both_ways};
pub use settings::Method;
pub(crate) use settings::{Observer, Selection, Settings, Solvers, Status};
pub(crate) use store::{Closeness, Goal};

/// Locks a `mutex` even if a thread has panicked with it. The scheduler passes that panic on.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
