//! The search for one simulation matrix.

mod backward;
mod choices;
mod constraints;
mod engine;
mod forward;
mod game;
mod generated;
mod least;
mod linear;
mod outline;
mod play;
mod propagate;
mod relaxation;
mod search;
mod settle;
mod sieve;
mod strategy;
mod support;
mod two_step;
mod value_iteration;

pub(crate) use constraints::Constraints;
pub(crate) use engine::Engine;
pub(crate) use propagate::propagate;
pub(crate) use search::{Absence, Search};
pub(crate) use settle::Trust;
pub(crate) use two_step::through_quotient;
