//! Solves the normal equations (JᵀWJ + D)·x = b by preconditioned conjugate gradients.
//!
//! J is sparse, and W and D are diagonal and not negative. So the matrix is positive semidefinite,
//! and it can be applied to a vector without ever being formed.
//!
//! Near the end of the path a few rows of J weigh far more than all others. The preconditioner is an
//! incomplete Cholesky factorisation of a matrix that has all that these *heavy* rows contribute, and
//! of the other rows only what they contribute to the diagonal.

use super::cholesky::{Cholesky, OffDiagonal, Reach};
use super::sparse::SparseMatrix;
use crate::{Budget, Stop};

/// After so many iterations, a better preconditioner is cheaper than going on.
const MOST_ITERATIONS: usize = 200;
/// A solve that takes so many iterations gets the next one half as many heavy rows again.
const SLOW_ITERATIONS: usize = 80;
/// The heavy rows for each variable, once not all rows can be heavy. Up to about this share, those
/// of a random graph form clusters that are eliminated with little fill.
const HEAVY_ROWS_PER_VARIABLE: f64 = 0.65;
/// As a number of heavy rows: every row.
const ALL_ROWS: usize = usize::MAX;
/// The share of the diagonal that is added to it, since elimination cancels its leading digits.
const DIAGONAL_SHIFT: f64 = 1e-14;

/// The number of partial sums in a dot product.
const LANES: usize = 8;

/// How much work goes into a preconditioner.
#[derive(Clone, Copy)]
struct Effort {
    /// Of a heavy row, so many of the largest entries count off the diagonal.
    entries_per_row: usize,
    reach: Reach,
}

/// Each solve that fails moves on to the next of these, for good.
const EFFORTS: [Effort; 3] = [
    Effort { entries_per_row: 6, reach: Reach { highest_degree: 16, may_grow: false } },
    Effort { entries_per_row: 12, reach: Reach { highest_degree: 64, may_grow: true } },
    Effort { entries_per_row: 24, reach: Reach { highest_degree: 256, may_grow: true } },
];

/// One sum would have to wait for each addition before the next, so [`LANES`] run side by side.
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first_chunks, first_rest) = first.as_chunks::<LANES>();
    let (second_chunks, second_rest) = second.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (first_chunk, second_chunk) in first_chunks.iter().zip(second_chunks) {
        for lane in 0..LANES {
            sums[lane] += first_chunk[lane] * second_chunk[lane];
        }
    }
    let products_of_the_rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(products_of_the_rest).sum()
}

fn add_multiple(target: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, entry) in target.iter_mut().zip(vector) {
        *sum += factor * entry;
    }
}

/// The matrix JᵀWJ + D.
pub(super) struct NormalMatrix<'a> {
    pub jacobian: &'a SparseMatrix,
    /// The diagonal of W, with an entry for each row of J.
    pub weights: &'a [f64],
    /// The diagonal of D, with an entry for each variable.
    pub diagonal: &'a [f64],
}

impl NormalMatrix<'_> {
    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<_> = self.diagonal.iter().zip(vector).map(|(d, x)| d * x).collect();
        self.jacobian.add_normal_product(self.weights, vector, &mut product);
        product
    }

    /// For each row of J, its weight times its squared norm.
    fn row_masses(&self) -> Vec<f64> {
        let rows = self.jacobian.rows();
        let squared_norms = rows.map(|row| row.map(|(_, value)| value * value).sum::<f64>());
        squared_norms.zip(self.weights).map(|(norm, weight)| norm * weight).collect()
    }

    /// An incomplete factorisation, in which at most `heavy_rows` count off the diagonal.
    fn factorise(
        &self,
        heavy_rows: usize,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Cholesky, Stop> {
        let masses = self.row_masses();
        let threshold = mass_threshold(&masses, heavy_rows);
        let mut diagonal = self.diagonal.to_vec();
        let mut off_diagonal = Vec::new();
        let mut heavy_entries = Vec::new();
        for (index, row) in self.jacobian.rows().enumerate() {
            budget.tick(index + 1)?;
            let weight = self.weights[index];
            for (column, value) in row.clone() {
                diagonal[column] += weight * value * value;
            }
            if masses[index] > threshold {
                heavy_entries.clear();
                heavy_entries.extend(row);
                keep_largest(&mut heavy_entries, effort.entries_per_row);
                push_products(&heavy_entries, weight, &mut off_diagonal);
            }
        }
        for entry in &mut diagonal {
            *entry *= 1.0 + DIAGONAL_SHIFT;
        }
        Cholesky::of(diagonal, &off_diagonal, effort.reach, budget)
    }
}

fn usual_heavy_rows(variables: usize) -> usize {
    (HEAVY_ROWS_PER_VARIABLE * variables as f64) as usize + 1
}

/// The mass that at most `heavy_rows` exceed.
fn mass_threshold(masses: &[f64], heavy_rows: usize) -> f64 {
    if heavy_rows >= masses.len() {
        return 0.0;
    }
    let mut masses = masses.to_vec();
    let (_, threshold, _) = masses.select_nth_unstable_by(heavy_rows, |a, b| b.total_cmp(a));
    *threshold
}

/// Keeps the `count` entries whose absolute values are largest.
fn keep_largest(entries: &mut Vec<(usize, f64)>, count: usize) {
    if entries.len() > count {
        entries.select_nth_unstable_by(count, |(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
        entries.truncate(count);
    }
}

/// Adds what a row of J with these `entries` and this `weight` contributes off the diagonal.
fn push_products(entries: &[(usize, f64)], weight: f64, products: &mut Vec<OffDiagonal>) {
    for (position, &(row, first)) in entries.iter().enumerate() {
        for &(column, second) in &entries[..position] {
            products.push(OffDiagonal { row, column, value: weight * first * second });
        }
    }
}

/// Where conjugate gradients have ended.
struct Approximation {
    solution: Vec<f64>,
    is_accurate: bool,
}

/// Solves one system after another, and remembers how good a preconditioner they have needed.
pub(super) struct NormalSolver {
    heavy_rows: usize,
    /// A position in [`EFFORTS`].
    effort: usize,
}

impl NormalSolver {
    pub(super) fn new() -> Self {
        Self { heavy_rows: ALL_ROWS, effort: 0 }
    }

    /// A solver for other matrices whose entries lie in the same places. If those of this solver had
    /// no complete factorisation, it does not try for one again.
    pub(super) fn for_the_same_pattern(&self, variables: usize) -> Self {
        let heavy_rows =
            if self.heavy_rows == ALL_ROWS { ALL_ROWS } else { usual_heavy_rows(variables) };
        Self { heavy_rows, effort: 0 }
    }

    /// An x whose residual is down to the share `accuracy`, or as far as the iterations get.
    pub(super) fn solve(
        &mut self,
        matrix: &NormalMatrix<'_>,
        right_side: &[f64],
        accuracy: f64,
        budget: &Budget,
    ) -> Result<Vec<f64>, Stop> {
        loop {
            let found = self.conjugate_gradients(matrix, right_side, accuracy, budget)?;
            if found.is_accurate || self.effort + 1 == EFFORTS.len() {
                return Ok(found.solution);
            }
            self.effort += 1;
        }
    }

    /// All rows are heavy for as long as that gives a complete factorisation.
    fn preconditioner(
        &mut self,
        matrix: &NormalMatrix<'_>,
        budget: &Budget,
    ) -> Result<Cholesky, Stop> {
        let factors = matrix.factorise(self.heavy_rows, EFFORTS[self.effort], budget)?;
        if self.heavy_rows == ALL_ROWS && !factors.is_complete {
            self.heavy_rows = usual_heavy_rows(matrix.jacobian.width());
        }
        Ok(factors)
    }

    fn conjugate_gradients(
        &mut self,
        matrix: &NormalMatrix<'_>,
        right_side: &[f64],
        accuracy: f64,
        budget: &Budget,
    ) -> Result<Approximation, Stop> {
        let preconditioner = self.preconditioner(matrix, budget)?;
        let mut solution = vec![0.0; matrix.jacobian.width()];
        let mut residual = right_side.to_vec();
        let mut direction = preconditioner.solve(&residual);
        // The error is the squared norm of the residual, as the preconditioner measures it.
        let mut error = dot(&residual, &direction);
        let goal = error * accuracy * accuracy;
        for iteration in 0..MOST_ITERATIONS {
            if iteration == SLOW_ITERATIONS {
                self.heavy_rows = self.heavy_rows.saturating_add(self.heavy_rows / 2);
            }
            budget.check()?;
            let image = matrix.times(&direction);
            let length = error / dot(&direction, &image);
            if !length.is_normal() {
                break;
            }
            add_multiple(&mut solution, length, &direction);
            add_multiple(&mut residual, -length, &image);

            let preconditioned = preconditioner.solve(&residual);
            let previous_error = error;
            error = dot(&residual, &preconditioned);
            if error <= goal {
                break;
            }
            for (entry, steepest) in direction.iter_mut().zip(preconditioned) {
                *entry = steepest + error / previous_error * *entry;
            }
        }
        Ok(Approximation { solution, is_accurate: error <= goal })
    }
}
