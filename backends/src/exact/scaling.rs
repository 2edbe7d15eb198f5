//! Float programs made from an exact one.
//!
//! Rows and columns are scaled by powers of two before anything becomes a float, so that
//! coefficients such as 1e-400 survive.

use simatrix_formats::{Basis, Column, LinearProgram, Rational};

use crate::clp::FloatProgram;

/// Coefficients within 2^±20 need no scaling of columns.
const MODERATE: f64 = 20.0;
const PASSES: usize = 30;
/// A bound that is further than this from a magnified point is brought in to it.
const FAR: f64 = 1e9;

/// Binary exponents: the float program has `a·2^(row + column)` and `b·2^row`.
pub(super) struct Scaling {
    rows: Vec<i32>,
    columns: Vec<i32>,
}

fn times_power(value: &Rational, exponent: i32) -> f64 {
    let float = value.to_f64();
    if value.is_zero() {
        0.0
    } else if float.is_normal() && exponent.abs() < 500 {
        float * f64::from(exponent).exp2()
    } else {
        (value * &Rational::power_of_two(exponent)).to_f64()
    }
}

/// Exponents that bring the logarithms of each row and each column near 0 on average.
fn balance(logarithms: &[Vec<(Option<Column>, f64)>], columns: usize) -> Vec<f64> {
    let mut exponents = vec![0.0; columns];
    for _ in 0..PASSES {
        let mut sums = vec![(0.0, 0.0); columns];
        for row in logarithms {
            let scaled = row
                .iter()
                .map(|(column, size)| size + column.map_or(0.0, |c| exponents[c.index()]));
            let mean = scaled.sum::<f64>() / row.len() as f64;
            for (column, size) in row {
                if let Some(column) = column {
                    let (sum, count) = sums[column.index()];
                    sums[column.index()] = (sum + mean - size, count + 1.0);
                }
            }
        }
        // Half steps, since whole ones can swing between two states for ever.
        for (exponent, (sum, count)) in exponents.iter_mut().zip(sums) {
            *exponent = f64::midpoint(*exponent, sum / f64::max(count, 1.0));
        }
    }
    exponents
}

impl Scaling {
    pub(super) fn of(program: &LinearProgram) -> Self {
        let sizes = |(terms, bound): (&[(Column, Rational)], &Rational)| -> Vec<_> {
            let bound = (!bound.is_zero()).then(|| (None, bound.log2()));
            terms.iter().map(|(column, value)| (Some(*column), value.log2())).chain(bound).collect()
        };
        let logarithms: Vec<_> = program.rows().map(sizes).collect();
        let mut columns = vec![0; program.columns()];
        if logarithms.iter().flatten().any(|(_, size)| size.abs() > MODERATE) {
            columns = balance(&logarithms, columns.len())
                .iter()
                .map(|exponent| exponent.round() as i32)
                .collect();
        }
        let largest = |row: &Vec<(Option<Column>, f64)>| {
            row.iter()
                .map(|(column, size)| {
                    size.round() as i32 + column.map_or(0, |c| columns[c.index()])
                })
                .max()
        };
        Self { rows: logarithms.iter().map(|row| -largest(row).unwrap_or(0)).collect(), columns }
    }

    fn terms<'a>(
        &'a self,
        row: usize,
        terms: &'a [(Column, Rational)],
    ) -> impl Iterator<Item = (usize, f64)> {
        let scale = move |column: usize, value| {
            (column, times_power(value, self.rows[row] + self.columns[column]))
        };
        terms.iter().map(move |(column, value)| scale(column.index(), value))
    }

    /// The cost of a unit by which a row is violated.
    pub(super) fn row_weight(&self, row: usize) -> Rational {
        Rational::power_of_two(self.rows[row])
    }

    /// The cost of a unit by which a column is negative.
    pub(super) fn column_weight(&self, column: usize) -> Rational {
        Rational::power_of_two(-self.columns[column])
    }

    /// The program with its objective, or else with the sum of its columns as one.
    pub(super) fn least_point(&self, program: &LinearProgram) -> FloatProgram {
        let mut float = FloatProgram::default();
        for column in 0..self.columns.len() {
            let counts = program.objective().is_none_or(|own| own.index() == column);
            float.column(f64::from(u8::from(counts)), 0.0, f64::INFINITY);
        }
        for (row, (terms, bound)) in program.rows().enumerate() {
            float.row(self.terms(row, terms), times_power(bound, self.rows[row]));
        }
        float
    }

    /// A float point of [`Self::least_point`] in the program's own units.
    pub(super) fn unscale(&self, values: &[f64]) -> Vec<Rational> {
        let exact = |value: &f64| Rational::from_f64(*value).unwrap_or_default();
        values
            .iter()
            .zip(&self.columns)
            .map(|(value, power)| &exact(value) * &Rational::power_of_two(*power))
            .collect()
    }

    /// The program seen from `point` and magnified until its worst violation is about 1. Each row
    /// gets an excess column, and their sum is the objective: so there is always an optimal basis,
    /// and if the sum stays positive its duals are a Farkas vector.
    pub(super) fn correction(
        &self,
        program: &LinearProgram,
        point: &[Rational],
        slacks: &[Rational],
        basis: &Basis,
    ) -> FloatProgram {
        let columns = point.iter().zip(&self.columns).map(|(value, power)| (value, -power));
        let all = columns.clone().chain(slacks.iter().zip(self.rows.iter().copied()));
        let worst = all
            .filter(|(value, _)| value.is_negative())
            .map(|(value, power)| value.log2() as i32 + power)
            .max();
        let distance =
            |value: &Rational, power: i32| times_power(value, power - worst.unwrap_or(0)).min(FAR);

        let mut float = FloatProgram::default();
        for (value, power) in columns {
            float.column(0.0, -distance(value, power), f64::INFINITY);
        }
        for (row, (terms, _)) in program.rows().enumerate() {
            let excess = float.column(1.0, 0.0, f64::INFINITY);
            float.row(
                self.terms(row, terms).chain([(excess, -1.0)]),
                distance(&slacks[row], self.rows[row]),
            );
        }
        let mut start = basis.clone();
        start.columns.resize(point.len() + slacks.len(), false);
        float.start = Some(start);
        float
    }

    /// A basis of [`Self::correction`] as one of the program, and the rows that it leaves violated.
    pub(super) fn without_excess(mut basis: Basis, columns: usize) -> (Basis, Vec<bool>) {
        let violated = basis.columns.split_off(columns);
        basis.rows.iter_mut().zip(&violated).for_each(|(basic, excess)| *basic |= excess);
        (basis, violated)
    }
}
