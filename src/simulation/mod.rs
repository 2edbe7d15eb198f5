//! The search for one simulation matrix.

mod backward;
mod constraints;
mod engine;
mod forward;
mod generated;
mod outline;
mod play;
mod propagate;
mod repeats;
mod search;
mod settle;
mod sieve;
mod support;
mod two_step;
mod value_iteration;

pub(crate) use constraints::{Constraints, has_a_least_factor};
pub(crate) use engine::Engine;
pub(crate) use propagate::propagate;
pub(crate) use search::{Absence, Search};
pub(crate) use two_step::through_quotient;
