//! Loops on which the left gains: the search for them, and the proof of what they gain.

mod beam;
mod component;
mod descent;
mod geometric;
mod rate;
mod runs;
mod spectrum;
mod stretches;
mod weighing;

pub(crate) use beam::{Bars, search_loops};
pub(crate) use descent::{best_of, loops_below, loops_beside, small_trees};
pub(crate) use rate::{power_of_two, rate_of};
pub(crate) use spectrum::LoopGrowth;
pub(crate) use stretches::{repeat, returns};
pub(crate) use weighing::{FloatSides, Weighed};
