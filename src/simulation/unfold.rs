//! Partial execution before the search for a matrix.

use simatrix_backends::{Budget, SolverError, Stop};

use super::{Constraints, Engine, Search};
use crate::effort::Effort;
use crate::evidence::{Direction, Link};
use crate::transform::{Derived, Execution, Schedule};

/// Each round adds a link to the chain, also on automata that do not grow.
const MAX_ROUNDS: usize = 64;

/// Which states each round executes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ladder {
    /// In round d, those d steps from the end, as in the paper.
    Paper,
    All,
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

/// For d = 1, 2, …, executes each side one round further and looks for a matrix: with one side
/// executed, the smaller first, and then with both. A side that outgrows the budget stays as it is.
pub(crate) fn climb(
    (left, right): (&Derived, &Derived),
    direction: Direction,
    ladder: Ladder,
    engine: &Engine<'_>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Vec<Link>, SolverError> {
    let kinds = <[_; 2]>::from(Execution::for_sides(direction));
    let (mut sides, mut reason) =
        ([left.clone(), right.clone()], Stop::GaveUp("no matrix in any round".to_owned()));
    let size = |side: &Derived| side.automaton().rules().len();
    for d in 1..=MAX_ROUNDS {
        effort.count(if ladder == Ladder::Paper { "d" } else { "unfold" }, d);
        let schedule = if ladder == Ladder::Paper { Schedule::Steps(d) } else { Schedule::All };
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
            let constraints =
                Constraints::new(left.automaton(), right.automaton(), direction, true, budget);
            match constraints
                .map_err(SolverError::from)
                .and_then(|constraints| engine.solve(&constraints, budget, effort))
            {
                Ok(Search::Found(link)) => return Ok(Derived::enclose(left, vec![link], right)),
                Ok(Search::Absent(_)) | Err(SolverError::Stopped(Stop::GaveUp(_))) => tried = true,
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
