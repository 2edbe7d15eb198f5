//! Systems of maxima. Where each row bounds single variables they are games, and are solved exactly.

mod choices;
mod improvement;
mod relaxation;
mod strategy;

use simatrix_formats::{Algebra, Problem, Rational, Row, System};

use crate::{Budget, Stop};
pub(crate) use choices::search;
use improvement::{Winner, play};

/// How Challenger wins a game. It has been checked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Challenge {
    /// The row whose constant no solution reaches.
    pub lost: usize,
    /// For each variable, the row that keeps it down.
    pub rows: Vec<usize>,
}

/// The greatest solution of a game, if it has any.
pub(crate) fn greatest(
    system: &System,
    budget: &Budget,
) -> Result<Option<Vec<Option<Rational>>>, Stop> {
    Ok(if let Winner::Simulator(values) = play(system, budget)? { Some(values) } else { None })
}

/// The solution with the least factor. The greatest values do not depend on the rows with a constant
/// on their small side, which then give the factor.
fn least_factor(problem: &Problem, budget: &Budget) -> Result<Option<Vec<Option<Rational>>>, Stop> {
    let (system, is_a_demand) = (problem.unscaled(), |row: &Row<'_>| row.small.degree() == 0);
    let Some(mut values) = greatest(&system.with_rows(|row| !is_a_demand(row)), budget)? else {
        return Ok(None);
    };
    let shortfall = |row: Row<'_>| {
        let small = row.small.value(Algebra::Max, &[])?;
        Some(row.large.value(Algebra::Max, &values).map(|large| &small - &large))
    };
    let all: Option<Vec<_>> = system.rows().filter(is_a_demand).filter_map(shortfall).collect();
    let Some(factor) = all.map(|all| all.into_iter().max()) else { return Ok(None) };
    if system.is_linear() {
        values
            .iter_mut()
            .for_each(|value| *value = value.as_ref().zip(factor.as_ref()).map(|(a, b)| a + b));
    }
    values.push(factor);
    Ok(Some(values))
}

/// The best solution of a game, or the way to win it.
pub(crate) fn solve(
    problem: &Problem,
    budget: &Budget,
) -> Result<Result<Vec<Option<Rational>>, Challenge>, Stop> {
    if problem.system().objective().is_some()
        && let Some(values) = least_factor(problem, budget)?
    {
        return Ok(Ok(values));
    }
    let system = problem.unscaled();
    match play(system, budget)? {
        Winner::Simulator(values) => Ok(Ok(values)),
        Winner::Challenger(strategy) if strategy.wins(system, budget)? => {
            Ok(Err(Challenge { lost: strategy.lost, rows: strategy.rows(system.columns()) }))
        }
        Winner::Challenger(_) => {
            Err(Stop::GaveUp("Challenger's strategy failed its check".to_owned()))
        }
    }
}
