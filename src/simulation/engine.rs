//! Chooses who solves a system: the chosen solver, a built-in method, or z3 as a last resort.

use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Claim;

use super::constraints::Constraints;
use super::search::{Absence, Search};
use super::settle::Trust;
use crate::effort::Effort;

/// Who looks for a matrix.
#[derive(Debug, Clone)]
pub(crate) struct Engine<'a> {
    pub solver: &'a Solver,
    /// Whether the absence of a matrix is worth proving.
    pub prove_absence: bool,
    /// The share of the time left that z3 gets, if it is installed, where the heuristics fail.
    pub fallback: f64,
    /// Whether the matrix is of use only if the two sides are equivalent.
    pub expects_equality: bool,
}

impl<'a> Engine<'a> {
    /// Asks `solver` for a matrix, and for nothing more.
    pub(crate) fn of(solver: &'a Solver) -> Self {
        Self { solver, prove_absence: false, fallback: 0.0, expects_equality: false }
    }

    pub(crate) fn solve(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let system = constraints.problem.system();
        (effort.solver, effort.remark) = (None, None);
        effort.count("columns", system.columns());
        effort.count("rows", system.rows().len());
        if constraints.is_blocked() {
            return Ok(Search::Absent(Absence::Support));
        } else if system.rows().len() == 0 {
            return Ok(Search::Found(constraints.link(&[])));
        } else if !self.solver.is_builtin() || constraints.is_lp() {
            return self.ask(self.solver, constraints, budget, effort);
        }
        if let Some(search) = constraints.by_own_methods(budget, effort)? {
            return Ok(search);
        }
        match self
            .solver
            .sibling("z3")
            .ok()
            .filter(|z3| self.fallback > 0.0 && z3.backend().locate().is_ok())
        {
            // Nobody asked for z3, so a fault of its own is no error.
            Some(z3) => self
                .ask(
                    &z3,
                    constraints,
                    &budget.within(budget.remaining().mul_f64(self.fallback)),
                    effort,
                )
                .map_err(|error| {
                    Stop::GaveUp(format!("the heuristic found no matrix, and then z3: {error}"))
                        .into()
                }),
            None => Err(Stop::GaveUp("the heuristic found no matrix".to_owned()).into()),
        }
    }

    fn ask(
        &self,
        solver: &Solver,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        effort.solver = Some(solver.to_string());
        if solver.is_builtin() {
            if self.expects_equality
                && let Some(search) = constraints.by_elimination(budget)?
            {
                return Ok(search);
            }
            if let Some(search) = constraints.by_interior_point(self.prove_absence, budget, effort)? {
                return Ok(search);
            }
        }
        let claim = solver.solve(&constraints.problem, budget)?;
        if claim == Claim::Infeasible && !self.prove_absence {
            return Ok(Search::Absent(Absence::Suspected));
        }
        let trust = Trust::of(solver);
        match constraints.settle(&claim, trust, budget, effort) {
            Err(Stop::Time | Stop::Memory { .. })
                if (trust, &claim) == (Trust::Exact, &Claim::Infeasible) =>
            {
                Ok(Search::Absent(Absence::SolversWord))
            }
            search => Ok(search?),
        }
    }
}
