//! The exact optimum of a linear program.
//!
//! With the further row "objective ≤ 0", a solution breaks that row alone, and by its objective. The
//! first phase of the simplex method lessens that amount and breaks no other row, so it is the second
//! phase. It ends at 0, or with duals that show that no solution is better.

use simatrix_formats::{Basis, Claim, Column, LinearProgram, Rational};

use super::{Fact, Recovery, Scaling, Vertex, from_basis, least_point, start};
use crate::{Budget, Stop};

/// The solution of `program` whose `objective` is least, or a Farkas vector.
pub(super) fn minimise(
    program: &LinearProgram,
    objective: Column,
    claim: &Claim,
    budget: &Budget,
) -> Result<(Fact, Recovery), Stop> {
    let mut capped = program.clone();
    capped.push([(objective, Rational::ONE)], Rational::ZERO);
    let scaling = Scaling::of(&capped);
    let vertex_of = |mut basis: Basis| {
        basis.rows.push(true);
        Vertex::new(&capped, &scaling, basis, &[], budget)
    };
    let own = start(program, claim).1;
    if let Some(vertex) = own.clone().map(vertex_of).transpose()?
        && program.is_solved_by(&vertex.point)
        && vertex.fact().is_some()
    {
        return Ok((Fact::Feasible(vertex.point), Recovery::Basis));
    }
    let basis = start(program, &least_point(program, budget)?).1.or(own);
    match from_basis(program, basis, budget)? {
        (Fact::Feasible(_), _, basis) => {
            let mut vertex = vertex_of(basis)?;
            let recovery =
                if vertex.fact().is_some() { Recovery::Refinement } else { Recovery::Pivots };
            vertex.pivot_to_a_fact(budget)?;
            Ok((Fact::Feasible(vertex.point), recovery))
        }
        (refuted, recovery, _) => Ok((refuted, recovery)),
    }
}
