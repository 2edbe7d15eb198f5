//! Loops on which the left gains: the search for them, and the proof of what they gain.

mod beam;
mod component;
mod geometric;
mod rate;
mod spectrum;
mod stretches;
mod weighing;

pub(crate) use beam::search_loops;
pub(crate) use rate::{power_of_two, rate_of};
pub(crate) use spectrum::LoopGrowth;
pub(crate) use stretches::{repeat, returns};
pub(crate) use weighing::FloatSides;
