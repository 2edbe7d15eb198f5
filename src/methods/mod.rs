//! The table of methods.
//!
//! Each method is one file. Its [`MethodInfo`] says what it applies to, when it starts and how it serves
//! each question, and its `run` function does one [`Task`]. A method only proposes proofs, inputs, loops
//! and sets of words. The engine has them checked before anything is believed.

mod acceptance;
mod beam;
mod bisimulation;
mod copy;
mod deterministic;
mod excess;
mod grid;
mod info;
mod linear_span;
mod offered_loop;
mod partial_execution;
mod polytope;
mod positive_difference;
mod saturation;
mod simulation;
mod small_inputs;
mod task;
mod two_simulations;

pub(crate) use bisimulation::METHOD as BISIMULATION;
pub(crate) use deterministic::METHOD as DETERMINISTIC;
pub(crate) use grid::METHOD as GRID;
pub use info::MethodInfo;
pub(crate) use info::{Aim, Directions, Equality, Family, Start};
use info::{Aims, Description, Scope, Timing};
pub(crate) use offered_loop::admit_loop;
pub(crate) use saturation::METHOD as SATURATION;
pub(crate) use simulation::METHOD as SIMULATION;
pub(crate) use task::{BestLoop, Known, Matrices, Searched, Sought, Task};

/// The methods that are likeliest to answer come first.
static TABLE: [&MethodInfo; 16] = [
    &deterministic::METHOD,
    &copy::METHOD,
    &offered_loop::METHOD,
    &small_inputs::METHOD,
    &grid::METHOD,
    &excess::METHOD,
    &bisimulation::METHOD,
    &simulation::METHOD,
    &two_simulations::METHOD,
    &saturation::METHOD,
    &beam::METHOD,
    &partial_execution::METHOD,
    &linear_span::METHOD,
    &polytope::METHOD,
    &positive_difference::METHOD,
    &acceptance::METHOD,
];

/// Every method of the search, by whose names [`crate::Options::only`] and
/// [`crate::Options::without`] choose.
pub fn methods() -> &'static [&'static MethodInfo] {
    &TABLE
}
