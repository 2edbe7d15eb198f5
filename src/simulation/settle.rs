//! From a solver's claim about some constraints to a matrix, or a reason why there is none.

use simatrix_backends::exact::{self, Decision, Recovery};
use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Claim;

use super::constraints::Constraints;
use super::search::{Absence, Search};
use crate::effort::Effort;

impl Constraints {
    /// What exact arithmetic decides, with the `claim` as a place to start.
    pub(super) fn decide(
        &self,
        claim: &Claim,
        budget: &Budget,
    ) -> Result<Option<(Search, Recovery)>, Stop> {
        let search = |decision| match decision {
            Decision::Solved(values) => self.found(&values),
            Decision::Farkas => Search::Absent(Absence::Farkas),
            Decision::Lost(challenge) => Search::Absent(self.explain(&challenge)),
        };
        Ok(exact::decide(&self.problem, claim, budget)?
            .map(|(own, recovery)| (search(own), recovery)))
    }

    /// The same, and failing that what the built-in heuristic finds. Only then is it passed on that a
    /// solver which `is_exact` says that there is no solution.
    pub(crate) fn settle(
        &self,
        (claim, is_exact): (&Claim, bool),
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Search, SolverError> {
        if self.is_blocked() {
            return Ok(Search::Absent(Absence::Support));
        }
        let mut decided = self.decide(claim, budget)?;
        if decided.is_none() && !matches!(claim, Claim::Conflict(_)) {
            decided = self.decide(&Solver::default().solve(&self.problem, budget)?, budget)?;
            let outcome = if decided.is_some() {
                "settled by the built-in heuristic"
            } else {
                "after the built-in heuristic failed"
            };
            effort.remark = Some(outcome.to_owned());
        } else if let Some((search, recovery)) = &decided {
            effort.remark = Some(match claim.is_feasible() {
                _ if *recovery == Recovery::Nothing => "exact as it came".to_owned(),
                None => format!("left undecided, and settled by {recovery}"),
                Some(says) if says == matches!(search, Search::Found(..)) => {
                    format!("made exact by {recovery}")
                }
                Some(_) => format!("contradicted by {recovery}"),
            });
        }
        let cause = match (decided, claim) {
            (Some((search, _)), _) => return Ok(search),
            (_, Claim::Infeasible) if is_exact => return Ok(Search::Absent(Absence::SolversWord)),
            (_, Claim::Infeasible) => "a solver that is not exact reports no simulation".to_owned(),
            (_, Claim::Conflict(_)) => "the heuristic found no matrix".to_owned(),
            (_, Claim::Undecided(words)) => format!("the solver says {words:?}"),
            _ => "the solver reports a simulation that could not be certified".to_owned(),
        };
        Err(Stop::GaveUp(cause).into())
    }
}
