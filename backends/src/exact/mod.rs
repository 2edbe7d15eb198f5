//! From a solver's claim about a linear program to a fact.
//!
//! The steps go from cheap to complete: round the point; solve its basis exactly; let Clp work on
//! the magnified error (iterative refinement, after Gleixner, Steffy and Wolter); pivot exactly.
//! The claim only says where to start, so a solver that is wrong changes the time and nothing else.

mod decision;
mod elimination;
mod optimum;
mod rounding;
mod scaling;
mod tight;
mod vertex;

use std::fmt;

use simatrix_formats::{Basis, Claim, LinearProgram, Rational};

use crate::clp::{self, Outcome};
use crate::{Budget, Stop};
use vertex::Vertex;

pub use crate::game::Challenge;
pub use decision::{Decision, Solution, decide, present};
use rounding::roundings;
use scaling::Scaling;
pub use tight::meet_with_equality;

const REFINEMENTS: usize = 6;
/// In a point without a basis, a row counts as tight if its slack is this small beside its terms.
const TIGHT: f64 = 1e-6;

/// What exact arithmetic has shown. Each is checked against the program before it is returned.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fact {
    /// A solution.
    Feasible(Vec<Rational>),
    /// A Farkas vector, with one multiplier a row.
    Infeasible(Vec<Rational>),
}

/// The step that reached the fact.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recovery {
    /// None: the answer was exact.
    Nothing,
    /// The point, or simple fractions next to it.
    Rounding,
    /// An exact solve of the point's basis.
    Basis,
    /// Clp on the remaining error, and an exact solve of its basis.
    Refinement,
    /// The simplex method in rationals.
    Pivots,
    /// The game, on the terms that the answer chose.
    Choices,
    /// The whole game.
    Game,
}

impl fmt::Display for Recovery {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Nothing => "its own values",
            Self::Rounding => "rounding",
            Self::Choices => "the game on its choices",
            Self::Game => "the game",
            Self::Basis => "an exact solve of the basis",
            Self::Refinement => "refinement",
            Self::Pivots => "exact pivots",
        })
    }
}

/// The columns that are not 0, and the rows with slack.
fn guess_basis(program: &LinearProgram, point: &[Rational]) -> Basis {
    let has_slack = |(terms, bound): (&[(simatrix_formats::Column, Rational)], &Rational)| {
        let products =
            terms.iter().map(|(column, value)| value.to_f64() * point[column.index()].to_f64());
        let (sum, size) =
            products.fold((0.0, 0.0), |(sum, size), product| (sum + product, size + product.abs()));
        size == 0.0 && !bound.is_negative() || bound.to_f64() - sum > TIGHT * size
    };
    Basis {
        columns: point.iter().map(Rational::is_positive).collect(),
        rows: program.rows().map(has_slack).collect(),
    }
}

/// What Clp says of `program`, when asked for the point with the least sum.
pub fn least_point(program: &LinearProgram, budget: &Budget) -> Result<Claim, Stop> {
    let scaling = Scaling::of(program);
    let solution = clp::solve(scaling.least_point(program), budget)?;
    Ok(match solution.outcome {
        Outcome::Optimal => Claim::Point(scaling.unscale(&solution.values), Some(solution.basis)),
        Outcome::Infeasible => Claim::Infeasible,
        Outcome::Failed => Claim::Undecided("numerical difficulties".to_owned()),
    })
}

/// The point of a `claim`, if it fits the program, and a basis: its own, or else one that is guessed.
fn start(program: &LinearProgram, claim: &Claim) -> (Option<Vec<Rational>>, Option<Basis>) {
    let (point, basis) = match claim {
        Claim::Point(point, basis) => (Some(point.clone()), basis.clone()),
        Claim::Model(values) => {
            (Some(values.iter().map(|value| value.clone().unwrap_or_default()).collect()), None)
        }
        _ => (None, None),
    };
    let size = (program.columns(), program.rows().len());
    let point = point.filter(|point| point.len() == size.0);
    let basis = basis.filter(|basis| (basis.columns.len(), basis.rows.len()) == size);
    let basis = basis.or_else(|| Some(guess_basis(program, point.as_ref()?)));
    (point, basis)
}

/// Decides `program`, starting from `claim`. It ignores an objective.
pub fn settle(
    program: &LinearProgram,
    claim: &Claim,
    budget: &Budget,
) -> Result<(Fact, Recovery), Stop> {
    let (point, basis) = start(program, claim);
    for rounded in point.iter().flat_map(|point| roundings(point)) {
        if program.is_solved_by(&rounded) {
            return Ok((Fact::Feasible(rounded), Recovery::Rounding));
        }
        budget.check()?;
    }
    from_basis(program, basis, budget).map(|(fact, recovery, _)| (fact, recovery))
}

/// Decides `program` at a vertex, whose basis it also returns.
fn from_basis(
    program: &LinearProgram,
    basis: Option<Basis>,
    budget: &Budget,
) -> Result<(Fact, Recovery, Basis), Stop> {
    let (columns, rows, scaling) = (program.columns(), program.rows().len(), Scaling::of(program));
    let origin = || Basis { columns: vec![false; columns], rows: vec![true; rows] };
    let mut vertex = Vertex::new(program, &scaling, basis.unwrap_or_else(origin), &[], budget)?;
    for round in 0..=REFINEMENTS {
        if let Some(fact) = vertex.fact() {
            return Ok((
                fact,
                if round == 0 { Recovery::Basis } else { Recovery::Refinement },
                vertex.basis,
            ));
        }
        let solution = clp::solve(
            scaling.correction(program, &vertex.point, &vertex.slacks, &vertex.basis),
            budget,
        )?;
        if solution.outcome != Outcome::Optimal {
            break;
        }
        let (basis, violated) = Scaling::without_excess(solution.basis, columns);
        vertex = Vertex::new(program, &scaling, basis, &violated, budget)?;
    }
    Ok((vertex.pivot_to_a_fact(budget)?, Recovery::Pivots, vertex.basis))
}
