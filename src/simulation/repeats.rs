//! Letters that act alike give a linear program the same row many times.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Column, Rational, Row};

use super::constraints::Constraints;

/// A program of fewer terms is solved in milliseconds.
const FEW_TERMS: usize = 2_000;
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

impl Constraints {
    /// The same with each row once, if most rows are repeats.
    pub(super) fn without_repeats(&self, budget: &Budget) -> Result<Option<Self>, Stop> {
        let system = self.problem.unscaled();
        if !self.problem.is_lp()
            || system.size() < FEW_TERMS
            || system.rows().len() < TALL * system.columns()
        {
            return Ok(None);
        }
        let (mut seen, mut is_first) = (FxHashSet::default(), Vec::new());
        for (step, row) in system.rows().enumerate() {
            budget.tick(step)?;
            is_first.push(seen.insert(Alike(row)));
        }
        Ok((2 * seen.len() < is_first.len()).then(|| self.with_rows(&is_first)))
    }
}
