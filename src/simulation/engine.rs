//! Chooses who solves a system: the chosen solver, the built-in one, or z3 as a last resort.

use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Claim;

use super::constraints::Constraints;
use super::generated::link_of;
use super::play::finding;
use super::search::{Absence, Search};
use super::value_iteration::{Iterated, iterate};
use crate::automaton::{Automaton, Sample};
use crate::effort::Effort;
use crate::evidence::{Direction, Terms};
use crate::files::problem_header;
use crate::recipe::Recipe;

/// A game counts as sparse while its system takes this many bytes, or one for each term that it
/// would have with every entry.
const SPARSE_BYTES: usize = 4 << 20;

/// Who looks for a matrix.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Engine<'a> {
    /// The automata as they were read, which a kept file names.
    pub inputs: [&'a Automaton; 2],
    pub chosen: Option<&'a Solver>,
    pub builtin: &'a Solver,
    /// Whether the absence of a matrix is worth proving.
    pub prove_absence: bool,
    /// Whether z3 is asked, if it is installed, where the heuristics fail.
    pub falls_back: bool,
    /// Whether a solver that breaks down is an error. If not, the built-in one takes over.
    pub needs_the_solver: bool,
}

impl<'a> Engine<'a> {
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
            falls_back: false,
            needs_the_solver: false,
        }
    }

    /// The problem between the two `sides` that `recipe` has made of the inputs.
    pub(crate) fn constraints(
        &self,
        sides: (&Automaton, &Automaton),
        recipe: &Recipe,
        budget: &Budget,
    ) -> Result<Constraints, Stop> {
        let mut constraints = Constraints::new(sides, recipe, budget)?;
        if self.chosen.into_iter().chain([self.builtin]).any(Solver::keeps_files) {
            constraints.problem.header = problem_header(recipe, self.inputs, &constraints.problem);
        }
        Ok(constraints)
    }

    /// Solves that problem.
    pub(crate) fn between(
        &self,
        sides @ (left, right): (&Automaton, &Automaton),
        recipe: &Recipe,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let is_a_game_of_words = left.semiring().is_idempotent() && !left.is_tree();
        if self.chosen.is_none() && recipe.presolve && is_a_game_of_words {
            let terms =
                left.rules().len() * right.state_count() + right.rules().len() * left.state_count();
            match self.constraints(sides, recipe, &budget.holding(SPARSE_BYTES.max(terms))) {
                Err(Stop::Memory { .. }) => {}
                sparse => return self.solve(&sparse?, budget, effort),
            }
            if let Some(search) = self.by_value_iteration(sides, recipe, budget, effort)? {
                return Ok(search);
            }
        }
        self.solve(&self.constraints(sides, recipe, budget)?, budget, effort)
    }

    fn by_value_iteration(
        &self,
        (left, right): (&Automaton, &Automaton),
        &Recipe { direction, least_factor, .. }: &Recipe,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<Search>, Stop> {
        let forward = |side: &Automaton| {
            if direction == Direction::Forward { Ok(side.clone()) } else { side.reversed(budget) }
        };
        let (ending, rounds) = iterate(&forward(left)?, &forward(right)?, least_factor, budget)?;
        effort.count("rounds", rounds);
        Ok(match ending {
            Iterated::Found(factor, entries) => {
                effort.remark = Some("by value iteration".to_owned());
                let link = link_of(direction, entries.into_iter(), right);
                let link = if direction == Direction::Forward {
                    link
                } else {
                    link.with_factor_in_front(&factor)
                };
                let factor = least_factor.then(|| right.semiring().weight(Some(factor)));
                Some(Search::Found(Terms { factor, ..Terms::default() }, link))
            }
            Iterated::Lost if !self.prove_absence => Some(Search::Absent(Absence::Suspected(None))),
            Iterated::Pumped(word) if !self.prove_absence => Some(Search::Absent(
                Absence::Suspected(Some(finding(Sample::Pumped(word), direction))),
            )),
            Iterated::Lost | Iterated::Pumped(_) | Iterated::Open => None,
        })
    }

    fn solve(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let system = constraints.problem.unscaled();
        (effort.solver, effort.remark) = (None, None);
        effort.count("columns", system.columns());
        effort.count("rows", system.rows().len());
        if constraints.is_blocked() {
            return Ok(Search::Absent(Absence::Support));
        } else if system.rows().len() == 0 {
            return Ok(constraints.found(&[]));
        }
        if let Some(chosen) = self.chosen {
            effort.has_asked = true;
            match self.ask(chosen, constraints, budget, effort) {
                Err(error) if error.is_breakdown() && !self.needs_the_solver => {
                    let words =
                        Vec::from_iter(error.to_string().split_whitespace().map(str::to_owned));
                    effort.trouble =
                        Some(format!("the built-in methods took over, since {}", words.join(" ")));
                }
                search => return search,
            }
        }
        // The exact method for a game needs nobody to tell it where to start.
        if constraints.problem.is_game()
            && let Some((search, _)) = constraints.decide(&Claim::Infeasible, budget)?
        {
            return Ok(search);
        }
        let distinct = constraints.without_repeats(budget)?;
        match self.ask(self.builtin, distinct.as_ref().unwrap_or(constraints), budget, effort) {
            Err(SolverError::Stopped(Stop::GaveUp(_)))
                if self.falls_back && !constraints.has_a_complete_method() =>
            {
                self.by_z3(constraints, budget, effort)
            }
            search => search,
        }
    }

    /// The last resort, where the heuristic has failed. Nobody asked for z3, so its faults are no errors.
    fn by_z3(
        &self,
        constraints: &Constraints,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        let z3 = self.builtin.sibling("z3").ok().filter(|z3| z3.backend().locate().is_ok());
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
        let claim = solver.solve(&constraints.problem, budget)?;
        if let (Claim::Undecided(words), Some(_)) = (&claim, self.chosen) {
            effort.trouble =
                Some(format!("solver {solver} gave up, and left the problem undecided: {words}"));
        } else if claim.is_feasible() == Some(false) && !self.prove_absence {
            return Ok(Search::Absent(Absence::Suspected(None)));
        }
        constraints.settle((&claim, solver.backend().is_exact()), budget, effort)
    }
}
