//! The table of methods. Each is one file, which says what it applies to and how it serves each
//! question. A method only proposes: all that it finds goes through [`crate::knowledge`].

mod acceptance;
mod beam;
mod bisimulation;
mod copy;
mod deterministic;
mod excess;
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

pub use info::MethodInfo;
pub(crate) use info::{Aim, Equality, Family, Start, Ways};
pub(crate) use offered_loop::admit_loop;
pub(crate) use task::{Searched, Sought, Task};
pub(crate) use {
    bisimulation::METHOD as BISIMULATION, saturation::METHOD as SATURATION,
    simulation::METHOD as SIMULATION,
};

/// The likeliest come first.
static TABLE: [&MethodInfo; 15] = [
    &deterministic::METHOD,
    &copy::METHOD,
    &offered_loop::METHOD,
    &small_inputs::METHOD,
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
