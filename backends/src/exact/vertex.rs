//! The first phase of the simplex method, in rationals, from any basis.
//!
//! Variables are the columns and then the rows' slacks. Basic ones may be *below* 0, and the
//! objective is their weighted distance from it. A step stops when a variable reaches 0, so none
//! ever joins them, and Bland's rule ends every run of steps of length 0: the method terminates.
//! Where no variable can enter, the duals are a Farkas vector.

use simatrix_formats::{Basis, LinearProgram, Rational};

use super::elimination::Factors;
use super::{Fact, Scaling};
use crate::{Budget, Stop};

/// After this many steps of length 0 in a row, the least index enters and not the steepest.
const STALL: usize = 20;

#[derive(PartialEq, Eq)]
enum Pivot {
    Made,
    Stuck,
}

pub(super) struct Vertex<'a> {
    program: &'a LinearProgram,
    scaling: &'a Scaling,
    factors: Factors,
    below: Vec<bool>,
    stalled: usize,
    pub basis: Basis,
    pub point: Vec<Rational>,
    pub slacks: Vec<Rational>,
}

impl<'a> Vertex<'a> {
    /// The vertex of a largest regular part of `basis`. A slack that is exactly 0 counts as below
    /// if its row is `violated`, so that the duals are those that a float solver saw.
    pub(super) fn new(
        program: &'a LinearProgram,
        scaling: &'a Scaling,
        basis: Basis,
        violated: &[bool],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut below = [&vec![false; program.columns()], violated].concat();
        below.resize(program.columns() + program.rows().len(), false);
        Self::with_marks(program, scaling, basis, below, budget)
    }

    fn with_marks(
        program: &'a LinearProgram,
        scaling: &'a Scaling,
        mut basis: Basis,
        mut below: Vec<bool>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.check()?;
        let kernel = program.rows().zip(&basis.rows).map(|((terms, _), slack_is_basic)| {
            let kept =
                terms.iter().filter(|(column, _)| !slack_is_basic && basis.columns[column.index()]);
            kept.map(|(column, value)| (column.index(), value.clone())).collect()
        });
        let factors = Factors::of(kernel.collect(), program.columns(), budget)?;
        basis.columns.fill(false);
        basis.rows.fill(true);
        for (row, column) in factors.pivots() {
            (basis.rows[row], basis.columns[column]) = (false, true);
        }
        let point = factors.solve(program.rows().map(|(_, bound)| bound.clone()).collect());
        let slacks: Vec<_> = program.slacks(&point).collect();
        let variables = point.iter().chain(&slacks).zip(basis.columns.iter().chain(&basis.rows));
        for (mark, (value, basic)) in below.iter_mut().zip(variables) {
            *mark = *basic && (value.is_negative() || *mark && value.is_zero());
        }
        Ok(Self { program, scaling, factors, below, stalled: 0, basis, point, slacks })
    }

    /// One multiplier a row: they price each variable that is below at its weight, and every other
    /// basic one at 0.
    fn duals(&self) -> Vec<Rational> {
        let (columns, rows) = self.below.split_at(self.point.len());
        let weigh = |below: &bool, weight: &dyn Fn() -> Rational| {
            if *below { weight() } else { Rational::ZERO }
        };
        let fixed: Vec<_> = rows
            .iter()
            .enumerate()
            .map(|(i, b)| weigh(b, &|| self.scaling.row_weight(i)))
            .collect();
        let wanted =
            columns.iter().enumerate().map(|(j, b)| weigh(b, &|| self.scaling.column_weight(j)));
        let sides = wanted
            .zip(self.program.combine(&fixed))
            .map(|(wanted, given)| &wanted - &given)
            .collect();
        self.factors
            .solve_transposed(sides, rows.len())
            .iter()
            .zip(&fixed)
            .map(|(free, fixed)| free + fixed)
            .collect()
    }

    /// A solution or a Farkas vector, if this vertex is one or its duals are one.
    pub(super) fn fact(&self) -> Option<Fact> {
        if self.program.is_solved_by(&self.point) {
            return Some(Fact::Feasible(self.point.clone()));
        }
        Some(self.duals()).filter(|duals| self.program.is_refuted_by(duals)).map(Fact::Infeasible)
    }

    fn entering(&self) -> Option<usize> {
        let duals = self.duals();
        let costs = self.program.combine(&duals).into_iter().chain(duals);
        let mut improving = costs.enumerate().filter(|(_, cost)| cost.is_negative());
        let chosen = if self.stalled < STALL {
            improving.min_by(|a, b| a.1.cmp(&b.1))
        } else {
            improving.next()
        };
        chosen.map(|(variable, _)| variable)
    }

    /// How every variable changes as `entering` grows by 1.
    fn direction(&self, entering: usize) -> Vec<Rational> {
        let columns = self.point.len();
        let coefficient = |row: usize| match entering.checked_sub(columns) {
            Some(slack) => Rational::from(i64::from(slack == row)),
            None => {
                let terms = self.program.row(row).0;
                let found = terms.binary_search_by_key(&entering, |(column, _)| column.index());
                found.map_or(Rational::ZERO, |at| terms[at].1.clone())
            }
        };
        let mut change =
            self.factors.solve((0..self.slacks.len()).map(|row| -&coefficient(row)).collect());
        if let Some(own) = change.get_mut(entering) {
            *own = Rational::ONE;
        }
        let bounds = self.program.rows().map(|(_, bound)| bound);
        let slacks: Vec<_> =
            self.program.slacks(&change).zip(bounds).map(|(slack, bound)| &slack - bound).collect();
        change.extend(slacks);
        change
    }

    pub(super) fn pivot_to_a_fact(&mut self, budget: &Budget) -> Result<Fact, Stop> {
        loop {
            if let Some(fact) = self.fact() {
                return Ok(fact);
            } else if self.pivot(budget)? == Pivot::Stuck {
                return Err(Stop::GaveUp("the exact simplex method found no pivot".to_owned()));
            }
        }
    }

    /// Moves to a neighbouring vertex that is no worse.
    fn pivot(&mut self, budget: &Budget) -> Result<Pivot, Stop> {
        let Some(entering) = self.entering() else { return Ok(Pivot::Stuck) };
        let change = self.direction(entering);
        let values = self.point.iter().chain(&self.slacks).zip(&change).enumerate();
        let blocking = values.filter(|(variable, (_, rate))| {
            if self.below[*variable] { rate.is_positive() } else { rate.is_negative() }
        });
        let first = blocking.map(|(variable, (value, rate))| (-&(value / rate), variable)).min();
        let Some((length, leaving)) = first else { return Ok(Pivot::Stuck) };

        let mut basis = self.basis.clone();
        for (variable, basic) in [(entering, true), (leaving, false)] {
            match variable.checked_sub(self.point.len()) {
                Some(row) => basis.rows[row] = basic,
                None => basis.columns[variable] = basic,
            }
        }
        let stalled = if length.is_zero() { self.stalled + 1 } else { 0 };
        let below = std::mem::take(&mut self.below);
        *self =
            Self { stalled, ..Self::with_marks(self.program, self.scaling, basis, below, budget)? };
        Ok(Pivot::Made)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;
    use simatrix_formats::Column;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn pivots_alone_decide_any_program_from_any_basis(
            rows in prop::collection::vec(prop::collection::vec(-3..=3_i64, 5), 1..8),
            flags in prop::collection::vec(any::<bool>(), 12),
        ) {
            let mut program = LinearProgram::new(4, 0);
            for row in &rows {
                program.push((0..4).map(|j| (Column(j), row[j as usize].into())), row[4].into());
            }
            let (scaling, budget) = (Scaling::of(&program), Budget::new(Duration::MAX, usize::MAX));
            let basis = Basis { columns: flags[..4].to_vec(), rows: flags[4..][..rows.len()].to_vec() };
            let mut vertex = Vertex::new(&program, &scaling, basis, &[], &budget).unwrap();
            let mut pivots = 0;
            while vertex.fact().is_none() {
                pivots += 1;
                prop_assert!(pivots < 1000 && vertex.pivot(&budget).unwrap() == Pivot::Made);
            }
        }
    }
}
