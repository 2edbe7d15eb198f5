//! From constraints, and perhaps a solver's claim about them, to a matrix or a reason why there is none.

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::interior::{self, Ending};
use simatrix_backends::{Budget, Solver, Stop};
use simatrix_formats::{Algebra, Claim, System, chosen_terms};

use super::choices;
use super::constraints::Constraints;
use super::game::{self, Winner};
use super::search::{Absence, Search, Solution, present};
use crate::effort::Effort;

/// Whether a solver's "no solution" may be passed on when nothing can confirm it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trust {
    Exact,
    Float,
}

impl Trust {
    pub(crate) fn of(solver: &Solver) -> Self {
        if solver.backend().is_exact() { Self::Exact } else { Self::Float }
    }
}

/// Whether each row bounds single variables from above, which makes a system of maxima a game.
fn is_game(system: &System) -> bool {
    system.algebra() == Algebra::Max && system.rows().all(|row| row.small.degree() <= 1)
}

impl Constraints {
    pub(crate) fn is_lp(&self) -> bool {
        self.problem.system().algebra() == Algebra::Sum && self.problem.system().is_linear()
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
            let fate = match claim {
                Claim::Undecided(_) => "left undecided, and settled",
                _ if contradicted => "contradicted",
                _ => "made exact",
            };
            effort.remark = Some(format!("{fate} by {recovery}"));
            return Ok(match fact {
                Fact::Feasible(point) => Search::Found(self.link(&present(point))),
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
                Ok(exact::roundings(&point).map(present).find(|values| system.is_solved_by(values)))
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
    pub(super) fn by_own_methods(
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
            match interior::search(system, None, budget)? {
                Ending::Solved(values) => Some(values),
                Ending::Stalled(_) => None,
            }
        };
        Ok(solution.map(|values| Search::Found(self.link(&values))))
    }
}
