//! The search for one simulation matrix.

mod backward;
mod choices;
mod constraints;
mod forward;
mod game;
mod guess;
mod outline;
mod propagate;
mod sequential;
mod solve;
mod strategy;
mod support;
mod unfold;

pub(crate) use constraints::Constraints;
pub(crate) use propagate::propagate;
pub(crate) use solve::{Absence, Engine, Search, Trust};
pub(crate) use unfold::{Ladder, climb, unfold};
