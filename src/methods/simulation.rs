//! One simulation matrix, after the quotients that can lose none.

use simatrix_backends::Urgency;

use super::task::{Searched, Task, give_up};
use super::{Aim, Equality, Family, MethodInfo, Start, Ways};
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::{Direction, Terms};
use crate::sides::Sides;
use crate::simulation::{Constraints, Search};
use crate::transform::Bisimulation;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "simulation",
    title: "simulation",
    purpose: "finds one forward or backward matrix, by an LP, a game or a polynomial system",
    family: Family::Simulation,
    start: Start::Race(Urgency::Soon),
    ways: Ways::Matrices,
    equality: Equality::InPlusTimes,
    // A large LP and a dense game are far quicker to solve without an objective.
    for_a_factor: |left, direction| match has_a_least_factor(left, direction) {
        true => &[Aim::Asked, Aim::LowerEnd, Aim::BetweenEnds],
        false => &[Aim::LowerEnd, Aim::BetweenEnds],
    },
    run,
    ..MethodInfo::USUAL
};

/// Whether the system for a matrix is an LP or a game, whose least factor can be computed.
pub(super) fn has_a_least_factor(left: &Automaton, direction: Direction) -> bool {
    let alphabet = left.alphabet();
    let is_unary = || alphabet.symbols().all(|symbol| alphabet.arity(symbol) <= 1);
    !left.is_tree()
        || direction == Direction::Forward && (left.semiring().is_idempotent() || is_unary())
}

/// Offers a matrix between `sides`, or gives up.
pub(super) fn one_matrix(task: &Task<'_>, sides: &Sides, effort: &mut Effort) -> Searched<()> {
    let ((left, right), Task { direction, budget, .. }) = (sides.automata(), task);
    if task.seeks_a_factor() {
        let constraints = Constraints::new(left, right, *direction, true, budget)?;
        let Some((factor, link)) = constraints.least_factor(task.engine.solver, budget, effort)?
        else {
            return give_up("no matrix at any factor");
        };
        return task.prove(
            sides,
            Terms::of_factor(left.semiring().weight(Some(factor))),
            vec![link],
        );
    }
    match task.engine.between((left, right), *direction, budget, effort)? {
        Search::Found(link) => task.prove(sides, Terms::default(), vec![link]),
        Search::Absent(absence) => give_up(absence),
    }
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    one_matrix(task, &sides, effort)
}
