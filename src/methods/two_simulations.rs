//! A forward and a backward simulation in a row, through an automaton that is unknown too.

use simatrix_backends::Urgency;

use super::task::{Searched, Task};
use super::{Aim, MethodInfo, Start, Ways};
use crate::effort::Effort;
use crate::evidence::Terms;
use crate::simulation::through_quotient;
use crate::transform::Bisimulation;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "two-simulations",
    title: "simulation and its opposite",
    purpose: "finds a forward and a backward matrix in a row",
    applies_to: "plus-times automata",
    applies: |left| left.semiring().is_linear(),
    start: Start::Race(Urgency::Soon),
    ways: Ways::Matrices,
    for_a_factor: |_, _| &[Aim::LowerEnd, Aim::BetweenEnds],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let kind = Bisimulation::for_sides(task.direction).1;
    let chain = through_quotient(task.sides.automata(), kind, task.budget, effort)?;
    task.prove(task.sides, Terms::default(), chain)
}
