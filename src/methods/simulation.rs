//! Looks for one simulation matrix (Urabe and Hasuo, *Quantitative Simulations by Matrices*).
//!
//! The automata are first replaced by those bisimulation quotients that can lose no simulation.

use super::task::{Searched, Task, give_up};
use super::{Aim, Aims, Description, Directions, Equality, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::sides::Sides;
use crate::algorithms::simulation::{Absence, MatrixOutcome, has_a_least_factor};
use crate::algorithms::transform::Bisimulation;
use crate::automaton::Automaton;
use crate::evidence::Direction;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "simulation",
    description: Description {
        title: "simulation",
        purpose: "finds one forward or backward matrix, by an LP, a game or a polynomial system",
        applies_to: "all automata",
    },
    family: Family::Simulation,
    directions: Directions::OfTheMatrix,
    scope: Scope { equality: Equality::InPlusTimes, ..Scope::ANY },
    timing: Timing { is_favoured_for_growth: |semiring| semiring.is_tropical(), ..Timing::SOON },
    aims: Aims { factor: aims_for_a_factor, ..Aims::USUAL },
    run: Some(run),
};

/// It is probed even where it can compute the least factor, since a large LP and a dense game are far
/// quicker to solve without an objective.
fn aims_for_a_factor(left: &Automaton, direction: Direction) -> &'static [Aim] {
    if has_a_least_factor(left, direction) {
        &[Aim::Once, Aim::AtLowerBound, Aim::BetweenBounds]
    } else {
        Aim::PROBES
    }
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    offer_one_matrix(task, &sides, [0, 0], effort)
}

/// Offers a matrix between `sides`, or gives up. They are the quotients after so many `rounds` of partial
/// execution on the left and on the right.
pub(super) fn offer_one_matrix(
    task: &Task<'_>,
    sides: &Sides,
    rounds: [usize; 2],
    effort: &mut Effort,
) -> Searched<()> {
    let recipe = task.recipe(rounds);
    match task.matrices.solver.between(sides.automata(), &recipe, task.budget, effort)? {
        MatrixOutcome::Found(further, link) => {
            task.matrices.solved.set(Some(recipe));
            task.offer_proof(sides, further, vec![link]);
            Ok(())
        }
        MatrixOutcome::Absent(absence) => {
            // The play that wins the simulation game may also refute the inclusion.
            if let Absence::Strategy { play: Some(play), .. } | Absence::Suspected(Some(play)) =
                &absence
            {
                task.offer(play.clone());
            }
            give_up(absence)
        }
    }
}
