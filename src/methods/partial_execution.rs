//! The algorithm of Urabe and Hasuo: for d = 1, 2, …, execute each side one round further, and look
//! for a simulation matrix.
//!
//! Each round tries one executed side, the smaller first, and then both. A side that outgrows the
//! budget stays as it is from then on.

use simatrix_backends::{SolverError, Stop};

use super::simulation::{self, one_matrix};
use super::task::{Searched, Sought, Task};
use super::{Aim, Family, MethodInfo, Ways};
use crate::effort::Effort;
use crate::sides::Sides;
use crate::simulation::has_a_least_factor;
use crate::transform::{Bisimulation, Derived, Execution, Schedule};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "partial-execution",
    title: "simulation after partial execution",
    purpose: "finds a matrix where the two sides take their weights at different steps",
    family: Family::Simulation,
    follows: Some(&simulation::METHOD),
    ways: Ways::Matrices,
    for_a_factor: |left, direction| match has_a_least_factor(left, direction) {
        true => &[Aim::Asked],
        false => &[Aim::LowerEnd, Aim::BetweenEnds],
    },
    run,
    ..MethodInfo::USUAL
};

/// Each round adds a link to the chain, also on automata that do not grow.
const MAX_ROUNDS: usize = 64;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let start = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    let ([left, right], kinds) = (start.derived(), Execution::for_sides(task.direction));
    let (mut sides, mut rounds) = ([left.clone(), right.clone()], [0; 2]);
    let mut reason = Stop::GaveUp("no matrix in any round".to_owned());
    let size = |side: &Derived| side.automaton().rules().len();
    for d in 1..=MAX_ROUNDS {
        effort.count(if task.recipe.by_distance { "d" } else { "unfold" }, d);
        let mut moved = [false; 2];
        for (at, kind) in <[_; 2]>::from(kinds).into_iter().enumerate() {
            let schedule = Schedule::of_round(d, task.recipe.by_distance);
            match (rounds[at] == d - 1)
                .then(|| kind.apply(sides[at].automaton(), schedule, task.budget))
            {
                Some(Ok(link)) => {
                    (moved[at], rounds[at], sides[at]) = (link.is_some(), d, sides[at].then(link))
                }
                Some(Err(stop)) => reason = stop,
                None => {}
            }
        }
        task.budget.check()?;
        let mut pairs =
            vec![(moved[0], &sides[0], right, [d, 0]), (moved[1], left, &sides[1], [0, d])];
        pairs.sort_by_key(|(_, left, right, _)| size(left) + size(right));
        pairs.push((moved == [true; 2], &sides[0], &sides[1], [d; 2]));
        let mut has_tried = false;
        for (_, left, right, rounds) in pairs.into_iter().filter(|pair| pair.0) {
            match one_matrix(task, &Sides::new([left.clone(), right.clone()]), rounds, effort) {
                // A later round may need a lower factor.
                Ok(()) if task.sought != Sought::LeastFactor => return Ok(()),
                Ok(()) | Err(SolverError::Stopped(Stop::GaveUp(_))) => has_tried = true,
                Err(SolverError::Stopped(stop @ Stop::Memory { .. })) => reason = stop,
                Err(error) => return Err(error),
            }
        }
        if !has_tried {
            break;
        }
    }
    Err(reason.into())
}
