//! Chooses who looks for a matrix. These are tried in order, as far as they apply:
//!
//! 1. Value iteration, for a game between word automata whose system would be large.
//! 2. The solver that the user chose.
//! 3. The exact method for games.
//! 4. The built-in solver.
//! 5. z3, where the built-in solver has only a heuristic and that fails.

use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Claim;

use super::constraints::{Constraints, as_encoded};
use super::encoding::link_of;
use super::forward::dense_term_count;
use super::outcome::{Absence, MatrixOutcome};
use super::play::candidate_of;
use super::value_iteration::{self, Conclusion, Simulation};
use crate::algorithms::effort::Effort;
use crate::automaton::{Automaton, Sample};
use crate::evidence::{Direction, LinkExt, Slack};
use crate::io::problem_header;
use crate::recipe::Recipe;

/// A game counts as sparse, and its system is built at once, if that fits into this many bytes. It also
/// does if it fits into one byte for each term that it would have without the support step.
const SPARSE_GAME_BYTES: usize = 4 << 20;

/// An LP counts as sparse if it has at most so many terms for each rule of the two automata.
const SPARSE_TERMS_PER_RULE: usize = 8;
/// The steps on a smaller LP are too short to be shared among threads.
const TERMS_WORTH_ALL_CORES: usize = 100_000;

/// The solvers that may look for a matrix, and how far they should go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MatrixSolver<'a> {
    /// The automata as they were read. The header of a problem file that is kept names them.
    pub inputs: [&'a Automaton; 2],
    /// The solver that the user chose.
    pub chosen: Option<&'a Solver>,
    pub builtin: &'a Solver,
    /// Whether the absence of a matrix is worth proving.
    pub prove_absence: bool,
    /// Whether z3 is asked, if it is installed, where the heuristics fail.
    pub may_ask_z3: bool,
    /// Whether it is an error if the chosen solver breaks down. If not, the built-in one takes over.
    pub breakdown_is_an_error: bool,
}

impl<'a> MatrixSolver<'a> {
    /// Asks the `chosen` solver, or else the `builtin` one, for a matrix and for nothing more.
    pub(crate) fn of(
        inputs: [&'a Automaton; 2],
        chosen: Option<&'a Solver>,
        builtin: &'a Solver,
    ) -> Self {
        Self {
            inputs,
            chosen,
            builtin,
            prove_absence: false,
            may_ask_z3: false,
            breakdown_is_an_error: false,
        }
    }

    /// The problem between the two automata that `recipe` has made of the inputs.
    pub(crate) fn constraints(
        &self,
        sides: (&Automaton, &Automaton),
        recipe: &Recipe,
        budget: &Budget,
    ) -> Result<Constraints, Stop> {
        let mut constraints = Constraints::new(sides, recipe, budget)?;
        if self.chosen.is_some_and(Solver::keeps_files) || self.builtin.keeps_files() {
            constraints.problem.header = problem_header(recipe, self.inputs, &constraints.problem);
        }
        Ok(constraints)
    }

    /// Looks for a matrix between the two automata that `recipe` has made of the inputs.
    pub(crate) fn between(
        &self,
        sides: (&Automaton, &Automaton),
        recipe: &Recipe,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<MatrixOutcome, SolverError> {
        let (left, right) = sides;
        let is_a_game_of_words = left.semiring().is_idempotent() && !left.is_tree();
        if is_a_game_of_words && self.chosen.is_none() && recipe.presolve {
            if let Some(sparse) = self.constraints_if_sparse(left, right, recipe, budget)? {
                return self.solve(&sparse, budget, effort);
            }
            if let Some(search) = self.by_value_iteration(left, right, recipe, budget, effort)? {
                return Ok(search);
            }
        }
        let constraints = self.constraints(sides, recipe, budget)?;
        if self.chosen.is_none() && is_promising(&constraints, left, right) {
            return budget.promising(|| self.solve(&constraints, budget, effort));
        }
        self.solve(&constraints, budget, effort)
    }

    /// Tries to build the problem in little memory.
    fn constraints_if_sparse(
        &self,
        left: &Automaton,
        right: &Automaton,
        recipe: &Recipe,
        budget: &Budget,
    ) -> Result<Option<Constraints>, Stop> {
        let little_memory = budget.holding(SPARSE_GAME_BYTES.max(dense_term_count(left, right)));
        match self.constraints((left, right), recipe, &little_memory) {
            Ok(constraints) => Ok(Some(constraints)),
            Err(Stop::Memory { .. }) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Returns `None` if the system has to be built after all.
    fn by_value_iteration(
        &self,
        left: &Automaton,
        right: &Automaton,
        recipe: &Recipe,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<MatrixOutcome>, Stop> {
        let direction = recipe.direction;
        let encoded_left = as_encoded(left, direction, budget)?;
        let encoded_right = as_encoded(right, direction, budget)?;
        let outcome =
            value_iteration::iterate(&encoded_left, &encoded_right, recipe.least_factor, budget)?;
        effort.count("rounds", outcome.rounds);
        let candidate = match outcome.conclusion {
            None => return Ok(None),
            Some(Conclusion::Found(simulation)) => {
                effort.remark = Some("by value iteration".to_owned());
                return Ok(Some(read_simulation(simulation, right, recipe)));
            }
            Some(Conclusion::Lost) => None,
            Some(Conclusion::GainingLoop(word)) => {
                Some(candidate_of(Sample::Pumped(word), direction))
            }
        };
        if self.prove_absence {
            // Only the exact method for games gives a strategy that can be checked.
            return Ok(None);
        }
        Ok(Some(MatrixOutcome::Absent(Absence::Suspected(candidate))))
    }

    fn solve(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<MatrixOutcome, SolverError> {
        let system = constraints.problem.unscaled();
        effort.solver = None;
        effort.remark = None;
        effort.count("columns", system.columns());
        effort.count("rows", system.rows().len());
        if constraints.is_blocked() {
            return Ok(MatrixOutcome::Absent(Absence::Support));
        }
        if system.rows().len() == 0 {
            return Ok(constraints.read_solution(&[]));
        }
        if let Some(chosen) = self.chosen {
            effort.has_asked = true;
            match self.ask(chosen, constraints, budget, effort) {
                Err(error) if error.is_breakdown() && !self.breakdown_is_an_error => {
                    let cause = on_one_line(&error.to_string());
                    effort.trouble = Some(format!("the built-in methods took over, since {cause}"));
                }
                result => return result,
            }
        }
        self.by_builtin_methods(constraints, budget, effort)
    }

    fn by_builtin_methods(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<MatrixOutcome, SolverError> {
        // The exact method for a game needs no point to start from, so it is given a claim that has none.
        if constraints.problem.is_game()
            && let Some(decided) = constraints.decide(&Claim::Infeasible, budget)?
        {
            return Ok(decided.search);
        }
        let distinct = constraints.without_repeats(budget)?;
        let result =
            self.ask(self.builtin, distinct.as_ref().unwrap_or(constraints), budget, effort);
        let gave_up = matches!(result, Err(SolverError::Stopped(Stop::GaveUp(_))));
        if gave_up && self.may_ask_z3 && !constraints.has_a_complete_method() {
            return self.by_z3(constraints, budget, effort);
        }
        result
    }

    /// The last resort, where the heuristic has failed. Nobody asked for z3, so if it is missing or breaks
    /// down, the search gives up and there is no error.
    fn by_z3(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<MatrixOutcome, SolverError> {
        let give_up = |cause: &str| {
            Err(Stop::GaveUp(format!("the heuristic found no matrix, {cause}")).into())
        };
        let installed = self.builtin.sibling("z3").ok().filter(|z3| z3.backend().locate().is_ok());
        let Some(z3) = installed else {
            return give_up("and z3 is not installed");
        };
        match self.ask(&z3, constraints, budget, effort) {
            Ok(search) => Ok(search),
            Err(error) => {
                // If the budget has ended, that is the reason to report.
                budget.peek()?;
                give_up(&format!("and then z3: {error}"))
            }
        }
    }

    /// Runs one solver, and makes its answer exact.
    fn ask(
        &self,
        solver: &Solver,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<MatrixOutcome, SolverError> {
        effort.solver = Some(solver.to_string());
        let claim = solver.solve(&constraints.problem, budget)?;
        if claim.is_feasible() == Some(false) && !self.prove_absence {
            return Ok(MatrixOutcome::Absent(Absence::Suspected(None)));
        }
        if let Claim::Undecided(words) = &claim
            && self.chosen.is_some()
        {
            effort.trouble =
                Some(format!("solver {solver} gave up, and left the problem undecided: {words}"));
        }
        constraints.settle((&claim, solver.backend().is_exact()), budget, effort)
    }
}

/// Whether the `constraints` are an LP that is worth all cores. If the support step leaves each state of two
/// large automata a few partners, and none without one, that is seldom an accident. There is then mostly a
/// matrix, and the interior-point method finds it in about linear time.
fn is_promising(constraints: &Constraints, left: &Automaton, right: &Automaton) -> bool {
    let system = constraints.problem.unscaled();
    let most_terms = SPARSE_TERMS_PER_RULE * (left.rules().len() + right.rules().len());
    constraints.problem.is_lp()
        && system.objective().is_none()
        && (TERMS_WORTH_ALL_CORES..=most_terms).contains(&system.size())
}

/// The link to `right` for a simulation that value iteration has found.
fn read_simulation(simulation: Simulation, right: &Automaton, recipe: &Recipe) -> MatrixOutcome {
    let Simulation { factor, entries } = simulation;
    let link = link_of(recipe.direction, entries.into_iter(), right);
    let link = match recipe.direction {
        Direction::Forward => link,
        // The factor is on the initial weights of the reversal, which are the final weights of `right`.
        Direction::Backward => link.with_factor_in_front(&factor),
    };
    let slack = if recipe.least_factor {
        Slack::of_factor(right.semiring().weight(Some(factor)))
    } else {
        Slack::default()
    };
    MatrixOutcome::Found(slack, link)
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
