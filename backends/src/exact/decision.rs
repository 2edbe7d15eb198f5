//! What exact arithmetic makes of a claim about any problem. An LP and a game are always decided, at
//! their optimum if they have an objective. Of another problem, only a solution can be confirmed.

use simatrix_formats::{Algebra, Claim, LinearProgram, Problem, Rational, chosen_terms};

use super::optimum::minimise;
use super::{Fact, Recovery, least_point, roundings, settle};
use crate::game::{self, Challenge};
use crate::{Budget, Stop};

/// A value for each column of a system, in which `None` is the algebra's zero.
pub type Solution = Vec<Option<Rational>>;

/// A point of a system of sums, in which 0 is absence.
pub fn present(point: Vec<Rational>) -> Solution {
    point.into_iter().map(|value| (!value.is_zero()).then_some(value)).collect()
}

/// What has been shown of a problem.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Decision {
    /// It has this solution.
    Solved(Solution),
    /// It has none, by a Farkas vector.
    Farkas,
    /// It has none, since Challenger wins its game.
    Lost(Challenge),
}

fn of_program(
    program: &LinearProgram,
    claim: &Claim,
    budget: &Budget,
) -> Result<(Fact, Recovery), Stop> {
    if let Claim::Conflict(rows) = claim {
        let part = program.part(rows);
        if let refuted @ (Fact::Infeasible(_), _) =
            settle(&part, &least_point(&part, budget)?, budget)?
        {
            return Ok(refuted);
        }
    }
    match program.objective() {
        Some(objective) => minimise(program, objective, claim, budget),
        None => settle(program, claim, budget),
    }
}

/// A solution that is near the `claim` about a problem that is no LP.
fn near(
    problem: &Problem,
    claim: &Claim,
    budget: &Budget,
) -> Result<Option<(Solution, Recovery)>, Stop> {
    let system = problem.system();
    Ok(match (claim, system.algebra()) {
        (Claim::Model(values), Algebra::Sum) if values.len() == system.columns() => {
            let point =
                Vec::from_iter(values.iter().map(|value| value.clone().unwrap_or_default()));
            let found = roundings(&point).map(present).find(|values| system.is_solved_by(values));
            found.map(|values| (values, Recovery::Rounding))
        }
        (Claim::Point(values, _), Algebra::Max) if problem.is_game() => {
            game::greatest(&chosen_terms(system, values), budget)?
                .map(|values| (values, Recovery::Choices))
        }
        _ => None,
    })
}

/// The decision on `problem`, if there is one, and the step that reached it from `claim`.
pub fn decide(
    problem: &Problem,
    claim: &Claim,
    budget: &Budget,
) -> Result<Option<(Decision, Recovery)>, Stop> {
    let will_any_do = problem.system().objective().is_none();
    if let Claim::Model(values) = claim
        && will_any_do
        && problem.system().is_solved_by(values)
    {
        return Ok(Some((Decision::Solved(values.clone()), Recovery::Nothing)));
    } else if let Some(program) = problem.is_lp().then(|| problem.program()).flatten() {
        return Ok(Some(match of_program(program, claim, budget)? {
            (Fact::Feasible(point), recovery) => (Decision::Solved(present(point)), recovery),
            (Fact::Infeasible(_), recovery) => (Decision::Farkas, recovery),
        }));
    } else if will_any_do && let Some((values, recovery)) = near(problem, claim, budget)? {
        return Ok(Some((Decision::Solved(values), recovery)));
    }
    let played = problem.is_game().then(|| game::solve(problem, budget)).transpose()?;
    Ok(played.map(|end| (end.map_or_else(Decision::Lost, Decision::Solved), Recovery::Game)))
}
