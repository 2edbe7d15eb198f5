//! Partial execution before the search for a matrix.

use simatrix_backends::{Budget, SolverError, Stop};

use crate::effort::Effort;
use crate::evidence::Direction;
use crate::transform::{Derived, Execution, Schedule};

/// Each round adds a link to the chain, also on automata that do not grow.
const MAX_ROUNDS: usize = 64;

/// Which states each round executes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfolding {
    /// In round d, those d steps from the end, as in the paper.
    ByDistance,
    AllStates,
}

/// Both sides after `rounds` of partial execution of all states.
pub(crate) fn unfold(
    left: &Derived,
    right: &Derived,
    direction: Direction,
    rounds: usize,
    budget: &Budget,
) -> Result<(Derived, Derived), Stop> {
    let side = |start: &Derived, kind: Execution| {
        (0..rounds).try_fold(start.clone(), |side, _| {
            budget.check()?;
            Ok(side.then(kind.apply(side.automaton(), Schedule::All, budget)?))
        })
    };
    let (on_left, on_right) = Execution::for_sides(direction);
    Ok((side(left, on_left)?, side(right, on_right)?))
}

/// For d = 1, 2, …, executes each side one round further and lets `attempt` look for a matrix: with
/// one side executed, the smaller first, and then with both. A side that outgrows the budget stays
/// as it is. The first result of an attempt ends it.
pub(crate) fn for_each_unfolding<T>(
    (left, right): (&Derived, &Derived),
    (direction, unfolding): (Direction, Unfolding),
    budget: &Budget,
    effort: &mut Effort,
    mut attempt: impl FnMut(&Derived, &Derived, &mut Effort) -> Result<Option<T>, SolverError>,
) -> Result<T, SolverError> {
    let kinds = <[_; 2]>::from(Execution::for_sides(direction));
    let (mut sides, mut reason) =
        ([left.clone(), right.clone()], Stop::GaveUp("no matrix in any round".to_owned()));
    let size = |side: &Derived| side.automaton().rules().len();
    for d in 1..=MAX_ROUNDS {
        let (name, schedule) = match unfolding {
            Unfolding::ByDistance => ("d", Schedule::Steps(d)),
            Unfolding::AllStates => ("unfold", Schedule::All),
        };
        effort.count(name, d);
        let mut moved = [false; 2];
        for ((side, kind), moved) in sides.iter_mut().zip(kinds).zip(&mut moved) {
            match kind.apply(side.automaton(), schedule, budget) {
                Ok(link) => (*moved, *side) = (link.is_some(), side.then(link)),
                Err(stop) => reason = stop,
            }
        }
        budget.check()?;
        let mut pairs = vec![(moved[0], &sides[0], right), (moved[1], left, &sides[1])];
        pairs.sort_by_key(|(_, left, right)| size(left) + size(right));
        pairs.push((moved == [true; 2], &sides[0], &sides[1]));
        let mut tried = false;
        for (_, left, right) in pairs.into_iter().filter(|pair| pair.0) {
            match attempt(left, right, effort) {
                Ok(Some(result)) => return Ok(result),
                Ok(None) | Err(SolverError::Stopped(Stop::GaveUp(_))) => tried = true,
                Err(SolverError::Stopped(stop @ Stop::Memory { .. })) => reason = stop,
                Err(error) => return Err(error),
            }
        }
        if !tried {
            break;
        }
    }
    Err(reason.into())
}
