//! One simulation matrix, after the quotients that can lose none.

use simatrix_backends::Urgency;

use super::task::{Searched, Task, give_up};
use super::{Aim, Equality, Family, MethodInfo, Start, Ways};
use crate::effort::Effort;
use crate::recipe::Recipe;
use crate::sides::Sides;
use crate::simulation::{Absence, Search, has_a_least_factor};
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
    leads_for_growth: |semiring| semiring.is_tropical(),
    run,
    ..MethodInfo::USUAL
};

/// Offers a matrix between `sides`, which are the quotients after so many `rounds`; or gives up.
pub(super) fn one_matrix(
    task: &Task<'_>,
    sides: &Sides,
    rounds: [usize; 2],
    effort: &mut Effort,
) -> Searched<()> {
    let by_distance = task.recipe.by_distance && rounds != [0; 2];
    let recipe = Recipe { unfold: rounds, by_distance, ..task.recipe.clone() };
    match task.engine.between(sides.automata(), &recipe, task.budget, effort)? {
        Search::Found(further, link) => {
            task.solved.set(Some(recipe));
            task.prove(sides, further, vec![link])
        }
        Search::Absent(absence) => {
            if let Absence::Strategy { play: Some(play), .. } | Absence::Suspected(Some(play)) =
                &absence
            {
                (task.sink)(play.clone());
            }
            give_up(absence)
        }
    }
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    one_matrix(task, &sides, [0; 2], effort)
}
