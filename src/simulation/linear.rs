//! The built-in way with a simulation's linear program.
//!
//! A small one goes to Clp, and a large one to the interior-point method. Where that stalls, the
//! rows that resisted it often have no solution by themselves. If they have one, Clp gets them all.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
use simatrix_backends::exact::{self, Fact};
use simatrix_backends::interior::{self, Ending};
use simatrix_backends::{Budget, Stop, Urgency};
use simatrix_formats::{Claim, Column, LinearProgram, Rational, Row};

use super::constraints::Constraints;
use super::search::{Absence, Search};
use crate::effort::Effort;

/// With fewer terms Clp takes milliseconds, and its least point has the simplest entries.
const FEW_TERMS: usize = 2_000;
/// One row in so many is tried without the others.
const SUSPECTS: [usize; 2] = [128, 8];
/// With so many rows for each column, it pays to look for repeats.
const TALL: usize = 8;

/// A row, as equal to any other with the same terms.
struct Alike<'a>(Row<'a>);

impl Alike<'_> {
    fn terms(&self) -> impl Iterator<Item = (bool, &Rational, &[Column])> {
        [(true, self.0.small), (false, self.0.large)].into_iter().flat_map(|(is_small, side)| {
            side.terms().map(move |term| (is_small, term.coefficient, term.variables))
        })
    }
}

impl PartialEq for Alike<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.terms().eq(other.terms())
    }
}

impl Eq for Alike<'_> {}

impl Hash for Alike<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms().for_each(|term| term.hash(state));
    }
}

/// Whether these `rows` alone have no solution. Without `exactly`, that is on Clp's word.
fn conflict(
    program: &LinearProgram,
    rows: &[usize],
    exactly: bool,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut part = LinearProgram::new(program.columns(), 0);
    for (terms, bound) in rows.iter().map(|row| program.row(*row)) {
        part.push(terms.iter().cloned(), bound.clone());
    }
    let claim = exact::least_point(&part, budget)?;
    Ok(claim == Claim::Infeasible
        && (!exactly || matches!(exact::settle(&part, &claim, budget)?.0, Fact::Infeasible(_))))
}

impl Constraints {
    /// The same with each row once, if most rows are repeats. Letters that act alike cause those.
    pub(super) fn without_repeats(&self, budget: &Budget) -> Result<Option<Self>, Stop> {
        let system = self.problem.system();
        if system.size() < FEW_TERMS || system.rows().len() < TALL * system.columns() {
            return Ok(None);
        }
        let (mut seen, mut is_first) = (FxHashSet::default(), Vec::new());
        for (step, row) in system.rows().enumerate() {
            budget.tick(step)?;
            is_first.push(seen.insert(Alike(row)));
        }
        Ok((2 * seen.len() < is_first.len()).then(|| self.with_rows(&is_first)))
    }

    /// The result for a large LP, unless it is left to Clp.
    pub(super) fn by_interior_point(
        &self,
        prove_absence: bool,

        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Option<Search>, Stop> {
        if self.problem.system().size() < FEW_TERMS {
            return Ok(None);
        }
        let suspects = match interior::search(self.problem.system(), None, budget)? {
            Ending::Solved(values) => {
                effort.remark = Some("by the interior-point method".to_owned());
                return Ok(Some(Search::Found(self.link(&values))));
            }
            Ending::Stalled(rows) => rows,
        };
        // Clp may take long.
        budget.urge(Urgency::Patient);
        let Some(program) = self.problem.program() else { return Ok(None) };
        for share in SUSPECTS {
            if conflict(program, &suspects[..suspects.len() / share], prove_absence, budget)? {
                let absence = if prove_absence { Absence::Farkas } else { Absence::Suspected };
                return Ok(Some(Search::Absent(absence)));
            }
        }
        Ok(None)
    }
}
