//! z3, for the matrix between tree automata that the heuristics have left open.

use super::simulation;
use super::task::{Searched, Task, give_up};
use super::{Family, MethodInfo, Ways};
use crate::effort::Effort;
use crate::evidence::Terms;
use crate::simulation::{Constraints, Search};
use crate::transform::Bisimulation;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "z3",
    title: "simulation by z3",
    purpose: "asks z3, if it is installed, for a matrix that the heuristics have not found",
    applies_to: "tree automata",
    applies: |left| left.is_tree(),
    family: Family::Simulation,
    follows: Some(&simulation::METHOD),
    ways: Ways::Matrices,
    for_a_factor: &[],
    for_a_rate: &[],
    run,
    ..MethodInfo::USUAL
};

/// It seldom ends soon, and gets one of so many parts of the time left.
const PARTS: u32 = 10;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    let (left, right) = sides.automata();
    let constraints = Constraints::new(left, right, task.direction, true, task.budget)?;
    if constraints.has_a_complete_method() {
        return give_up("it is not needed");
    }
    match task.engine.by_z3(&constraints, &task.budget.share(PARTS), effort)? {
        Search::Found(link) => task.prove(&sides, Terms::default(), vec![link]),
        Search::Absent(absence) => give_up(absence),
    }
}
