//! Clp, linked in. It asks for the least point, whose entries tend to be simple fractions.

use simatrix_formats::{Ability, Claim};

use crate::clp;
use crate::exact::least_point;
use crate::{Backend, Request, SolverError};

pub(crate) struct Builtin;

impl Backend for Builtin {
    fn name(&self) -> &str {
        "builtin"
    }

    fn abilities(&self) -> &[Ability] {
        &[Ability::Lp]
    }

    fn version(&self) -> Option<String> {
        Some(format!("Clp {}", clp::version()))
    }

    fn solve(&self, request: &Request<'_>) -> Result<Claim, SolverError> {
        let not_linear = || SolverError::Unsuitable("Clp takes only linear programs".to_owned());
        let program = request.problem().program().ok_or_else(not_linear)?;
        Ok(least_point(program, request.budget)?)
    }
}
