//! The least factor that one matrix can prove.
//!
//! In a system for words, the rows with a constant on their large side are the right's weights at
//! one end. A factor on those is the objective of the LP. A game needs none: its greatest solution
//! does not depend on the rows with a constant on their small side, which then give the factor.

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::{Algebra, Claim, Problem, Rational, Row};

use super::constraints::Constraints;
use super::engine::{note_surrender, take_over};
use super::game::{self, Winner};
use super::generated::from_system;
use super::search::{Solution, present};
use crate::effort::Effort;
use crate::evidence::{Direction, Link};

impl Constraints {
    /// The LP's optimum, or the solution that a solver without objectives gives in its place.
    fn optimum(
        &self,
        solver: &Solver,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<Solution>, SolverError> {
        let problem = Problem::new(self.problem.system().with_factor());
        effort.solver = Some(solver.to_string());
        budget.urge(simatrix_backends::Urgency::Patient);
        let claim = match solver.solve(&problem, budget) {
            Err(error) if error.is_breakdown() => {
                return self.optimum(&take_over(solver, &error, effort)?, budget, effort);
            }
            Ok(claim @ Claim::Undecided(_)) if !solver.is_builtin() => {
                note_surrender(solver, &claim, effort);
                return self.optimum(&solver.sibling("builtin")?, budget, effort);
            }
            claim => claim?,
        };
        let claim = match claim {
            // Rounding the point could give a solution that is not the best, and its basis cannot.
            Claim::Point(_, basis @ Some(_)) => Claim::Point(Vec::new(), basis),
            claim @ (Claim::Point(..) | Claim::Model(_)) => claim,
            _ => return Ok(None),
        };
        let Some(program) = problem.program() else { return Ok(None) };
        Ok(match exact::settle(program, &claim, budget)?.0 {
            Fact::Feasible(point) => Some(present(point)),
            Fact::Infeasible(_) => None,
        })
    }

    fn greatest_solution(&self, budget: &Budget) -> Result<Option<Solution>, Stop> {
        Ok(match game::play(&self.problem.system().without_demands(), budget)?.0 {
            Winner::Simulator(values) => Some(values),
            Winner::Challenger(_) => None,
        })
    }

    /// The least factor with a matrix, and its link. The system must be an LP or a game.
    pub(crate) fn least_factor(
        &self,
        solver: &Solver,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<(Rational, Link)>, SolverError> {
        let (system, semiring) = (self.problem.system(), self.sides.0.semiring());
        effort.count("columns", system.columns());
        let solution = match system.algebra() {
            _ if self.is_blocked() => None,
            Algebra::Sum => self.optimum(solver, budget, effort)?,
            Algebra::Max => self.greatest_solution(budget)?,
        };
        let Some(values) = solution else { return Ok(None) };
        // What the large sides of some rows must be multiplied by.
        let shortfall = |chosen: fn(&Row<'_>) -> bool| {
            let ratios = system.rows().filter(chosen).filter_map(|row| {
                let [small, large] = [row.small, row.large].map(|side| {
                    side.value(system.algebra(), &values).map(|value| from_system(semiring, &value))
                });
                small.map(|small| Some(semiring.divide(&small, &large?)))
            });
            semiring.greatest(ratios.collect::<Option<Vec<_>>>()?)
        };
        let Some(at_start) = shortfall(|row| row.small.degree() == 0) else { return Ok(None) };
        let at_end = match system.algebra() {
            Algebra::Sum => shortfall(|row| row.large.degree() == 0),
            Algebra::Max => None,
        };
        let at_end = at_end.unwrap_or_else(|| semiring.one());
        let (factor, link) = (semiring.times(&at_start, &at_end), self.link(&values));
        // The right's initial weights take the whole factor. They are the start of a forward system,
        // and the end of a backward one, which is that of the reversals.
        let at_finals = if self.direction == Direction::Forward { at_end } else { at_start };
        Ok(Some((factor, link.with_factor_in_front(&at_finals))))
    }
}
