//! Gives a solver small problems whose answers are known.

use simatrix_backends::Solver;

use super::consultation::consult;
use super::setting::Setting;
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::Direction;
use crate::questions::Options;
use crate::recipe::Recipe;

/// A point may break a row by this much: some solvers print six digits.
const ROUNDING: f64 = 1e-2;

/// A pair whose forward simulation needs entries that are neither 0 nor 1. `WEIGHT` stands for a
/// weight on the left.
struct Example {
    semiring: &'static str,
    left: &'static str,
    right: &'static str,
}

const SUMS: Example = Example {
    semiring: "plus-times",
    left: "initial p; final p 1/2; p a q WEIGHT; q b p 1/2",
    right: "initial x 1/3; final x 3/2; x a y 1/7; y b x 7/4",
};
const MAXIMA: Example = Example {
    semiring: "max-plus",
    left: "initial p; final p; p a q WEIGHT; q b p 1",
    right: "initial x 4; final x -3; x a y 5; x a z 9; y b x -2; z b x -8",
};
const PRODUCTS: Example = Example {
    semiring: "plus-times",
    left: "initial s; s -> f(x, x) WEIGHT; x -> a",
    right: "initial s; s -> f(x, x) 1/4; x -> a 2",
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    Solvable,
    Unsolvable,
    NearMiss,
}

const PROBLEMS: [(&str, &Example, &str, Truth); 7] = [
    ("an LP with a solution", &SUMS, "1/2", Truth::Solvable),
    ("an LP with none", &SUMS, "3/4", Truth::Unsolvable),
    ("an LP that misses by 1e-12", &SUMS, "0.500000000001", Truth::NearMiss),
    ("a game with a solution", &MAXIMA, "2", Truth::Solvable),
    ("a game with none", &MAXIMA, "3", Truth::Unsolvable),
    ("a nonlinear system with a solution", &PRODUCTS, "1/2", Truth::Solvable),
    ("a nonlinear system with none", &PRODUCTS, "2", Truth::Unsolvable),
];

pub(crate) const PROBLEM_COUNT: u32 = PROBLEMS.len() as u32;

/// How a solver did on one problem.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// Its answer is right.
    Right,
    /// It computes in floats, and did not tell that a near miss has no solution. That does no harm.
    Inexact(String),
    /// Its answer is wrong or missing, in this way.
    Wrong(String),
    /// It does not take this kind of problem.
    Skipped,
}

fn mark(
    solver: &Solver,
    (pair, weight, truth): (&Example, &str, Truth),
    options: &Options,
) -> Result<Mark> {
    let side = |lines: &str| {
        let text = format!("semiring {};{lines}", pair.semiring);
        text.replace(';', "\n").replace("WEIGHT", weight).parse::<Automaton>()
    };
    let (left, right, budget) = (side(pair.left)?, side(pair.right)?, &options.budget());
    let setting = Setting::new((&left, &right), Recipe::new(Direction::Forward))?;
    let problem = setting.constraints(&setting.sides(budget)?, budget)?.problem;
    if solver.format_for(&problem).is_err() {
        return Ok(Mark::Skipped);
    }
    let entry = consult(solver, &problem, budget).0;
    let violation = entry.violation.map_or(0.0, |amount| amount.to_f64());
    let fault = match (entry.claim, truth) {
        (Ok(true), Truth::Solvable) if violation > ROUNDING => {
            format!("its values, as they were read, break a row by {violation:.1e}")
        }
        (Ok(says), _) if says == (truth == Truth::Solvable) => return Ok(Mark::Right),
        (Ok(true), _) => "it says that there is a solution".to_owned(),
        (Ok(false), _) => "it says that there is none".to_owned(),
        (Err(cause), _) => cause,
    };
    let is_excused = truth == Truth::NearMiss && !solver.backend().is_exact();
    Ok(if is_excused { Mark::Inexact(fault) } else { Mark::Wrong(fault) })
}

/// Gives a solver a few small problems whose answers are known, and returns each one's name with the
/// solver's mark. Each has the time that the options give.
pub fn try_out(solver: &Solver, options: &Options) -> Result<Vec<(&'static str, Mark)>> {
    solver.backend().locate()?;
    let marked =
        |(name, pair, weight, truth)| Ok((name, mark(solver, (pair, weight, truth), options)?));
    PROBLEMS.into_iter().map(marked).collect()
}
