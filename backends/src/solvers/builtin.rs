//! The default, which chooses among the methods that are linked in.
//!
//! A small LP goes to Clp, and so does one with an objective. A large one goes to the interior-point
//! method. Where that stalls, the rows that resisted it often have no solution by themselves; if they
//! have one, Clp gets them all.

use simatrix_formats::{Ability, Algebra, Claim, Format};

use super::clp::Clp;
use super::interior::Interior;
use crate::exact::least_point;
use crate::{Backend, Request, SolverError, Urgency, clp, game};

/// With fewer terms Clp takes milliseconds, and its least point has the simplest entries.
const FEW_TERMS: usize = 2_000;
/// One row in so many is tried without the others.
const SUSPECTS: [usize; 2] = [128, 8];

pub(crate) struct Builtin;

fn linear(request: &Request<'_>) -> Result<Claim, SolverError> {
    let (system, budget) = (request.problem.system(), request.budget);
    if system.size() < FEW_TERMS {
        return Clp.solve(request);
    }
    let rows = match system.objective().is_none().then(|| Interior.solve(request)).transpose()? {
        Some(Claim::Conflict(rows)) => rows,
        Some(solved) => return Ok(solved),
        None => Vec::new(),
    };
    // Clp may take long.
    budget.urge(Urgency::Patient);
    for suspects in SUSPECTS.map(|share| &rows[..rows.len() / share]) {
        if let Some(program) = request.problem.program().filter(|_| !suspects.is_empty())
            && least_point(&program.part(suspects), budget)? == Claim::Infeasible
        {
            return Ok(Claim::Conflict(suspects.to_vec()));
        }
    }
    Clp.solve(request)
}

impl Backend for Builtin {
    fn name(&self) -> &str {
        "builtin"
    }

    fn abilities(&self) -> &[Ability] {
        &[Ability::Lp, Ability::Milp, Ability::LinearSmt, Ability::NonlinearSmt]
    }

    fn formats(&self) -> &[Format] {
        &[Format::Lp, Format::Smt2]
    }

    fn version(&self) -> Option<String> {
        Some(format!("Clp {}", clp::version()))
    }

    fn solve(&self, request: &Request<'_>) -> Result<Claim, SolverError> {
        let Request { problem, budget, .. } = request;
        let found = match problem.system().algebra() {
            Algebra::Sum if problem.is_lp() => return linear(request),
            Algebra::Sum => return Interior.solve(request),
            Algebra::Max if problem.is_game() => game::solve(problem, budget)?.ok(),
            Algebra::Max => game::search(problem.system(), budget)?,
        };
        Ok(found.map_or(Claim::Conflict(Vec::new()), Claim::Model))
    }
}
