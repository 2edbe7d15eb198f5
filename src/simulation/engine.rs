//! Chooses who solves a system: the chosen solver, a built-in method, or z3 as a last resort.

use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Claim;

use super::constraints::Constraints;
use super::generated::link_of;
use super::search::{Absence, Search};
use super::settle::Trust;
use super::value_iteration::{Iterated, iterate};
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::Direction;
use crate::transform::reverse;

/// A game counts as sparse while its system takes this many bytes, or one for each term that it
/// would have with every entry.
const SPARSE_BYTES: usize = 4 << 20;

/// Records that `solver` broke down, and returns the built-in one.
pub(super) fn take_over(
    solver: &Solver,
    error: &SolverError,
    effort: &mut Effort,
) -> Result<Solver, SolverError> {
    let words: Vec<_> = error.to_string().split_whitespace().map(str::to_owned).collect();
    effort.trouble = Some(format!("the built-in methods took over, since {}", words.join(" ")));
    solver.sibling("builtin")
}

/// Records it if the `claim` of an outside solver decides nothing.
pub(super) fn note_surrender(solver: &Solver, claim: &Claim, effort: &mut Effort) {
    if let (Claim::Undecided(words), false) = (claim, solver.is_builtin()) {
        effort.trouble =
            Some(format!("solver {solver} gave up, and left the problem undecided: {words}"));
    }
}

/// Who looks for a matrix.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Engine<'a> {
    pub solver: &'a Solver,
    /// Whether the absence of a matrix is worth proving.
    pub prove_absence: bool,
    /// Whether z3 is asked, if it is installed, where the heuristics fail.
    pub falls_back: bool,
    /// Whether a solver that breaks down is an error. If not, the built-in methods take over.
    pub needs_the_solver: bool,
}

impl<'a> Engine<'a> {
    /// Asks `solver` for a matrix, and for nothing more.
    pub(crate) fn of(solver: &'a Solver) -> Self {
        Self { solver, prove_absence: false, falls_back: false, needs_the_solver: false }
    }

    /// Looks for a matrix between two trimmed automata.
    pub(crate) fn between(
        &self,
        (left, right): (&Automaton, &Automaton),
        direction: Direction,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let constraints = |budget: &Budget| Constraints::new(left, right, direction, true, budget);
        if self.solver.is_builtin() && left.semiring().is_idempotent() && !left.is_tree() {
            let terms =
                left.rules().len() * right.state_count() + right.rules().len() * left.state_count();
            match constraints(&budget.holding(SPARSE_BYTES.max(terms))) {
                Err(Stop::Memory { .. }) => {}
                sparse => return self.solve(&sparse?, budget, effort),
            }
            if let Some(search) =
                self.by_value_iteration((left, right), direction, budget, effort)?
            {
                return Ok(search);
            }
        }
        self.solve(&constraints(budget)?, budget, effort)
    }

    fn by_value_iteration(
        &self,
        (left, right): (&Automaton, &Automaton),
        direction: Direction,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<Search>, Stop> {
        let forward = |side: &Automaton| {
            if direction == Direction::Forward { Ok(side.clone()) } else { reverse(side, budget) }
        };
        let (from, to) = (forward(left)?, forward(right)?);
        let (ending, rounds) = iterate(&from, &to, budget)?;
        effort.count("rounds", rounds);
        Ok(match ending {
            Iterated::Found(entries) => {
                effort.remark = Some("by value iteration".to_owned());
                Some(Search::Found(link_of(direction, entries.into_iter(), right)))
            }
            // Against a deterministic side, Challenger's strategy is wanted for its witness.
            Iterated::Lost if !self.prove_absence && !to.is_deterministic() => {
                Some(Search::Absent(Absence::Suspected))
            }
            Iterated::Lost | Iterated::Open => None,
        })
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
            return match self.ask(self.solver, constraints, budget, effort) {
                Err(error) if error.is_breakdown() && !self.needs_the_solver => {
                    let builtin = take_over(self.solver, &error, effort)?;
                    Engine { solver: &builtin, ..*self }.solve(constraints, budget, effort)
                }
                search => search,
            };
        }
        if let Some(search) = constraints.by_own_methods(budget, effort)? {
            return Ok(search);
        }
        match self.falls_back {
            true => self.by_z3(constraints, budget, effort),
            false => Err(Stop::GaveUp("the heuristic found no matrix".to_owned()).into()),
        }
    }

    /// The last resort, where the heuristic has failed. Nobody asked for z3, so its faults are no errors.
    fn by_z3(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let z3 = self.solver.sibling("z3").ok().filter(|z3| z3.backend().locate().is_ok());
        let cause = match z3.map(|z3| self.ask(&z3, constraints, budget, effort)) {
            Some(Ok(search)) => return Ok(search),
            Some(Err(error)) => budget.peek().map(|()| format!("and then z3: {error}"))?,
            None => "and z3 is not installed".to_owned(),
        };
        Err(Stop::GaveUp(format!("the heuristic found no matrix, {cause}")).into())
    }

    fn ask(
        &self,
        solver: &Solver,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        effort.solver = Some(solver.to_string());
        let distinct =
            if solver.is_builtin() { constraints.without_repeats(budget)? } else { None };
        let constraints = distinct.as_ref().unwrap_or(constraints);
        if solver.is_builtin()
            && let Some(search) =
                constraints.by_interior_point(self.prove_absence, budget, effort)?
        {
            return Ok(search);
        }
        let claim = solver.solve(&constraints.problem, budget)?;
        note_surrender(solver, &claim, effort);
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
