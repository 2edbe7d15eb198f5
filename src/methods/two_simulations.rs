//! A forward and a backward simulation in a row, through an automaton whose weights are unknown too.
//!
//! The algorithm is [`two_simulations`]. The automaton in the middle has the shape of a quotient.

use super::task::{Searched, Task};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::simulation::two_simulations;
use crate::algorithms::transform::Bisimulation;
use crate::evidence::Slack;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "two-simulations",
    description: Description {
        title: "simulation and its opposite",
        purpose: "finds a forward and a backward matrix in a row",
        applies_to: "plus-times automata",
    },
    family: Family::OtherProofs,
    directions: Directions::OfTheMatrix,
    scope: Scope::PLUS_TIMES,
    timing: Timing::SOON,
    aims: Aims { factor: |_, _| Aim::PROBES, ..Aims::USUAL },
    run: Some(run),
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let (_, on_the_right) = Bisimulation::for_sides(task.direction);
    let chain = two_simulations(task.sides.automata(), on_the_right, task.budget, effort)?;
    task.offer_proof(task.sides, Slack::default(), chain);
    Ok(())
}
