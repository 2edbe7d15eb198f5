//! What one solver claims of a problem, and how far off its numbers are.

use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Solver};
use simatrix_formats::{Algebra, Claim, Problem, Rational};

use crate::evidence::Verdict;

/// One solver's part in a [`crate::CrossCheck`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Consultation {
    /// Its name, and the format that it was given; or the name of its stored answer.
    pub solver: String,
    /// Whether it says that there is a matrix; or, if it says neither, what happened.
    pub claim: std::result::Result<bool, String>,
    /// The verdict that exact arithmetic reached from its answer.
    pub exact: Verdict,
    /// By how much its raw answer breaks its worst row.
    pub violation: Option<Rational>,
    /// How long it took.
    pub time: Duration,
    /// For an LP with an objective: the least factor that it claims.
    pub optimum: Option<Rational>,
    /// Whether a proved verdict says the opposite of its claim, or its optimum is far from the exact one.
    pub contradicted: bool,
}

fn worst_violation(problem: &Problem, claim: &Claim) -> Option<Rational> {
    let system = problem.system();
    let excesses: Vec<_> = match claim {
        Claim::Point(point, _) => {
            let program = problem.program().filter(|program| program.columns() == point.len())?;
            program.slacks(point).chain(point.iter().cloned()).map(|slack| -&slack).collect()
        }
        Claim::Model(values) if values.len() == system.columns() => {
            let value = |side: simatrix_formats::Side<'_>| side.value(system.algebra(), values);
            let floor = (system.algebra() == Algebra::Sum).then_some(Rational::ZERO);
            let excess = |row: simatrix_formats::Row<'_>| {
                value(row.small).map_or(Some(Rational::ZERO), |small| {
                    Some(&small - &value(row.large).or(floor.clone())?)
                })
            };
            system.rows().map(excess).collect::<Option<_>>()?
        }
        _ => return None,
    };
    excesses.into_iter().chain([Rational::ZERO]).max()
}

impl Consultation {
    /// The part of a solver that has given this `answer` to `problem`, or failed for a reason.
    pub(super) fn of(
        solver: String,
        answer: Result<(&Claim, &Problem), String>,
        time: Duration,
    ) -> Self {
        let optimum = |(claim, problem): (&Claim, &Problem)| match claim {
            Claim::Point(point, _) if problem.is_lp() => {
                point.get(problem.system().objective()?.index()).cloned()
            }
            _ => None,
        };
        let given = answer.as_ref().ok().copied();
        Self {
            solver,
            claim: answer.and_then(|(claim, _)| match claim {
                Claim::Undecided(words) => Err(format!("it gave up: {words}")),
                claim => Ok(claim.is_feasible() == Some(true)),
            }),
            exact: Verdict::Unknown,
            violation: given.and_then(|(claim, problem)| worst_violation(problem, claim)),
            time,
            optimum: given.and_then(optimum),
            contradicted: false,
        }
    }
}

/// What `solver` says of `problem`.
pub(super) fn consult(
    solver: &Solver,
    problem: &Problem,
    budget: &Budget,
) -> (Consultation, Option<Claim>) {
    let start = Instant::now();
    let (claim, time) = (solver.solve(problem, budget), start.elapsed());
    let answer = claim.as_ref().map(|claim| (claim, problem)).map_err(ToString::to_string);
    (Consultation::of(solver.to_string(), answer, time), claim.ok())
}
