//! The search for one simulation matrix.

mod backward;
mod choices;
mod constraints;
mod engine;
mod forward;
mod game;
mod generated;
mod guess;
mod least;
mod outline;
mod play;
mod propagate;
mod search;
mod sequential;
mod settle;
mod strategy;
mod support;
mod unfold;

pub(crate) use constraints::Constraints;
pub(crate) use engine::Engine;
pub(crate) use propagate::propagate;
pub(crate) use search::{Absence, Search};
pub(crate) use settle::Trust;
pub(crate) use unfold::{Unfolding, for_each_unfolding, unfold};
