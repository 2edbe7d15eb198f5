//! From constraints, and perhaps a solver's claim about them, to a matrix or a reason why there is none.

use std::fmt;

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::{Algebra, Claim, Rational, System, chosen_terms};

use super::game::{self, Winner};
use super::strategy::Strategy;
use super::{Constraints, choices, guess, sequential};
use crate::automaton::{Forest, Pumped, Sample, Shape, Smallest, State, Symbol};
use crate::effort::Effort;
use crate::evidence::{Direction, Link};

type Solution = Vec<Option<Rational>>;

/// Why there is no matrix.
#[derive(Debug, Clone)]
pub(crate) enum Absence {
    Support,
    /// Multipliers, one a row, that were checked exactly.
    Farkas,
    /// A strategy that was checked.
    Strategy {
        /// For a left and a right state, the symbol that Challenger plays.
        moves: Vec<(State, State, Symbol)>,
        /// Its play against a deterministic right side. A cycle in it has yet to be given a count.
        play: Option<Sample>,
    },
    /// An exact solver says so, and nothing has confirmed it.
    SolversWord,
    /// A float solver says so, and no proof was asked for.
    Suspected,
}

impl Absence {
    pub(crate) fn is_proved(&self) -> bool {
        !matches!(self, Self::SolversWord | Self::Suspected)
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Support => "no matrix, by the support step",
            Self::Farkas => "no matrix, by an exactly checked Farkas vector",
            Self::Strategy { .. } => "no matrix, by a checked winning strategy of Challenger",
            Self::SolversWord => "no matrix, on the word of an exact solver",
            Self::Suspected => "no matrix found",
        })
    }
}

/// How a search for one matrix ended.
pub(crate) enum Search {
    Found(Link),
    Absent(Absence),
}

/// Whether a solver's "no solution" may be passed on when nothing can confirm it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trust {
    Exact,
    Float,
}

/// Who looks for a matrix.
#[derive(Debug, Clone)]
pub(crate) struct Engine<'a> {
    pub solver: &'a Solver,
    /// Whether the absence of a matrix is worth proving.
    pub prove_absence: bool,
    /// The share of the time left that z3 gets, if it is installed, where the heuristics fail.
    pub fallback: f64,
}

impl Engine<'_> {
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
        let program = solver.is_builtin().then(|| constraints.problem.program()).flatten();
        let guessed =
            program.map(|program| guess::from_guess(program, budget)).transpose()?.flatten();
        let claim = guessed.map_or_else(|| solver.solve(&constraints.problem, budget), Ok)?;
        if claim == Claim::Infeasible && !self.prove_absence {
            return Ok(Search::Absent(Absence::Suspected));
        }
        let trust = if solver.backend().is_exact() { Trust::Exact } else { Trust::Float };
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

/// Whether each row bounds single variables from above, which makes a system of maxima a game.
fn is_game(system: &System) -> bool {
    system.algebra() == Algebra::Max && system.rows().all(|row| row.small.degree() <= 1)
}

impl Constraints {
    pub(crate) fn is_lp(&self) -> bool {
        self.problem.system().algebra() == Algebra::Sum && self.problem.program().is_some()
    }

    /// What exact arithmetic makes of a solver's claim. The claim is a place to start, and where a
    /// complete method exists, that method has the last word.
    pub(crate) fn settle(
        &self,
        claim: &Claim,
        trust: Trust,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, Stop> {
        if self.is_blocked() {
            return Ok(Search::Absent(Absence::Support));
        }
        if let Some(program) = self.problem.program().filter(|_| self.is_lp()) {
            let (fact, recovery) = exact::settle(program, claim, budget)?;
            let contradicted = matches!(
                (&fact, claim),
                (Fact::Feasible(_), Claim::Infeasible)
                    | (Fact::Infeasible(_), Claim::Point(..) | Claim::Model(_))
            );
            effort.remark = Some(format!(
                "{} by {recovery}",
                if contradicted { "contradicted" } else { "made exact" }
            ));
            return Ok(match fact {
                Fact::Feasible(point) => Search::Found(self.link(&sequential::present(point))),
                Fact::Infeasible(_) => Search::Absent(Absence::Farkas),
            });
        }
        if let Some(solution) = self.recover(claim, budget)? {
            return Ok(Search::Found(self.link(&solution)));
        }
        effort.remark = Some("settled by the built-in method".to_owned());
        if let Some(search) = self.by_own_methods(budget, effort)? {
            return Ok(search);
        }
        effort.remark = Some("after the built-in heuristic failed".to_owned());
        match claim {
            Claim::Infeasible if trust == Trust::Exact => Ok(Search::Absent(Absence::SolversWord)),
            Claim::Infeasible => {
                Err(Stop::GaveUp("a solver that is not exact reports no simulation".to_owned()))
            }
            Claim::Undecided(words) => Err(Stop::GaveUp(format!("the solver says {words:?}"))),
            _ => Err(Stop::GaveUp(
                "the solver reports a simulation that could not be certified".to_owned(),
            )),
        }
    }

    /// A solution from a claim about a system that is no LP.
    fn recover(&self, claim: &Claim, budget: &Budget) -> Result<Option<Solution>, Stop> {
        let system = self.problem.system();
        match (claim, system.algebra()) {
            (Claim::Model(values), _) if system.is_solved_by(values) => Ok(Some(values.clone())),
            (Claim::Model(values), Algebra::Sum) if values.len() == system.columns() => {
                let point: Vec<_> =
                    values.iter().map(|value| value.clone().unwrap_or_default()).collect();
                let start = point.iter().map(|value| value.to_f64().max(0.0)).collect();
                sequential::round(system, &point).map_or_else(
                    || sequential::search_from(system, start, budget),
                    |found| Ok(Some(found)),
                )
            }
            (Claim::Point(values, _), Algebra::Max) if is_game(system) => {
                match game::play(&chosen_terms(system, values), budget)?.0 {
                    Winner::Simulator(values) => Ok(Some(values)),
                    Winner::Challenger(_) => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }

    /// The game, which is complete, or a heuristic, which may come back with nothing.
    pub(crate) fn by_own_methods(
        &self,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<Search>, Stop> {
        let system = self.problem.system();
        let solution = if is_game(system) {
            let (winner, rounds) = game::play(system, budget)?;
            effort.count("rounds", rounds);
            match winner {
                Winner::Simulator(values) => Some(values),
                Winner::Challenger(strategy) => {
                    return Ok(strategy
                        .wins(system, budget)?
                        .then(|| Search::Absent(self.explain(&strategy))));
                }
            }
        } else if system.algebra() == Algebra::Max {
            choices::search(system, budget)?
        } else {
            sequential::search(system, budget)?
        };
        Ok(solution.map(|values| Search::Found(self.link(&values))))
    }

    fn explain(&self, strategy: &Strategy) -> Absence {
        let rows = strategy.rows(self.pairs.len());
        let moves = self
            .pairs
            .iter()
            .zip(&rows)
            .filter_map(|((p, q), row)| Some((*p, *q, (*self.symbols.get(*row)?)?)));
        let play = (!self.sides.0.is_tree() && self.sides.1.is_deterministic())
            .then(|| self.play(strategy.lost, &rows))
            .flatten();
        let play = play
            .map(|play| if self.direction == Direction::Backward { play.reversed() } else { play });
        Absence::Strategy { moves: moves.collect(), play }
    }

    /// The word that Challenger spells from the `lost` row on, when Simulator never has a choice.
    fn play(&self, lost: usize, rows: &[usize]) -> Option<Sample> {
        let (mut word, mut seen_at, mut row) = (Vec::new(), vec![None; rows.len()], lost);
        while let Some(x) = self.problem.system().row(row).large.variables().first() {
            if let Some(start) = seen_at[x.index()].replace(word.len()) {
                let mut forest = Forest::default();
                let ending =
                    Smallest::of(&self.sides.0).tree(self.pairs[x.index()].0, &mut forest)?;
                let Sample::Word(suffix) = forest.sample(ending, Shape::Word) else { return None };
                return Some(Sample::Pumped(Pumped {
                    cycle: word.split_off(start),
                    prefix: word,
                    times: Rational::ZERO,
                    suffix,
                }));
            }
            row = rows[x.index()];
            word.extend(self.symbols[row].filter(|symbol| *symbol != Symbol::END));
        }
        Some(Sample::Word(word))
    }
}
