//! Solves the normal equations (JᵀWJ + D)·x = b by preconditioned conjugate gradients.
//!
//! Near the end of the path a few rows weigh far more than all others. The preconditioner has the
//! heaviest rows whole, and of the others their diagonal.

use super::cholesky::Cholesky;
use crate::{Budget, Stop};

const MOST_ITERATIONS: usize = 200;
/// A solve that takes so many iterations gets the next one more heavy rows.
const SLOW: usize = 80;
/// How much of a row the preconditioner has whole, and up to which degree it eliminates. Each solve
/// that fails moves on to the next.
const EFFORTS: [(usize, usize); 3] = [(6, 16), (12, 64), (24, 256)];
/// Heavy rows for each variable. Below this share, those of a random graph form small clusters.
const FEWEST_HEAVY: f64 = 0.5;
/// The share of the diagonal that is added to it, since elimination cancels its leading digits.
const SHIFT: f64 = 1e-14;

/// A matrix by rows.
pub(super) struct Sparse {
    width: usize,
    starts: Vec<usize>,
    columns: Vec<u32>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub(super) fn new(width: usize) -> Self {
        Self { width, starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }

    /// Adds an entry of 0 to the open row, and returns its place among the values.
    pub(super) fn push(&mut self, column: u32) -> usize {
        self.columns.push(column);
        self.values.push(0.0);
        self.values.len() - 1
    }

    pub(super) fn end_row(&mut self) {
        self.starts.push(self.values.len());
    }

    #[inline]
    pub(super) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)> + Clone> {
        self.starts.windows(2).map(|ends| {
            let (columns, values) =
                (&self.columns[ends[0]..ends[1]], &self.values[ends[0]..ends[1]]);
            columns.iter().zip(values).map(|(column, value)| (*column as usize, *value))
        })
    }

    /// The matrix times `vector`.
    pub(super) fn apply(&self, vector: &[f64]) -> Vec<f64> {
        self.rows().map(|row| row.map(|(column, value)| value * vector[column]).sum()).collect()
    }

    /// The sum of the rows, each times its multiplier.
    pub(super) fn combine(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.width];
        for (row, multiplier) in self.rows().zip(multipliers) {
            row.for_each(|(column, value)| sum[column] += multiplier * value);
        }
        sum
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Remembers from one solve to the next how many rows the preconditioner takes whole.
pub(super) struct Normal {
    heavy: usize,
    effort: usize,
}

impl Normal {
    pub(super) fn new() -> Self {
        Self { heavy: usize::MAX, effort: 0 }
    }

    fn preconditioner(
        &mut self,
        matrix: &Sparse,
        weights: &[f64],
        diagonal: &[f64],
        budget: &Budget,
    ) -> Result<Cholesky, Stop> {
        let norms = matrix.rows().map(|row| row.map(|(_, value)| value * value).sum::<f64>());
        let masses: Vec<_> = norms.zip(weights).map(|(norm, weight)| norm * weight).collect();
        let threshold = match self.heavy < masses.len() {
            true => *masses.clone().select_nth_unstable_by(self.heavy, |a, b| b.total_cmp(a)).1,
            false => 0.0,
        };
        let (widest, highest_degree) = EFFORTS[self.effort];
        let (mut own, mut others, mut whole) = (diagonal.to_vec(), Vec::new(), Vec::new());
        for (step, ((row, weight), mass)) in (1..).zip(matrix.rows().zip(weights).zip(masses)) {
            budget.tick(step)?;
            row.clone().for_each(|(column, value)| own[column] += weight * value * value);
            if mass > threshold {
                whole.clear();
                whole.extend(row);
                if whole.len() > widest {
                    whole.select_nth_unstable_by(widest, |a, b| b.1.abs().total_cmp(&a.1.abs()));
                    whole.truncate(widest);
                }
                for (at, (first, a)) in whole.iter().enumerate() {
                    others.extend(
                        whole[..at].iter().map(|(second, b)| (*first, *second, weight * a * b)),
                    );
                }
            }
        }
        own.iter_mut().for_each(|entry| *entry *= 1.0 + SHIFT);
        let factors = Cholesky::of(own, &others, highest_degree, budget)?;
        if self.heavy == usize::MAX && !factors.is_complete {
            self.heavy = (FEWEST_HEAVY * matrix.width as f64) as usize + 1;
        }
        Ok(factors)
    }

    /// An x whose residual is down to the share `accuracy`, or as far as the iterations get.
    pub(super) fn solve(
        &mut self,
        matrix: &Sparse,
        weights: &[f64],
        diagonal: &[f64],
        sides: Vec<f64>,
        accuracy: f64,
        budget: &Budget,
    ) -> Result<Vec<f64>, Stop> {
        loop {
            let (solution, is_accurate) =
                self.iterate(matrix, weights, diagonal, sides.clone(), accuracy, budget)?;
            if is_accurate || self.effort + 1 == EFFORTS.len() {
                return Ok(solution);
            }
            self.effort += 1;
        }
    }

    fn iterate(
        &mut self,
        matrix: &Sparse,
        weights: &[f64],
        diagonal: &[f64],
        mut residual: Vec<f64>,
        accuracy: f64,
        budget: &Budget,
    ) -> Result<(Vec<f64>, bool), Stop> {
        let factors = self.preconditioner(matrix, weights, diagonal, budget)?;
        let (mut solution, mut direction) = (vec![0.0; matrix.width], factors.solve(&residual));
        let mut error = dot(&residual, &direction);
        let goal = error * accuracy * accuracy;
        for iteration in 0..MOST_ITERATIONS {
            if iteration == SLOW {
                self.heavy = self.heavy.saturating_add(self.heavy / 2);
            }
            budget.check()?;
            let mut image: Vec<_> = diagonal.iter().zip(&direction).map(|(d, x)| d * x).collect();
            for (row, weight) in matrix.rows().zip(weights) {
                let sum: f64 = row.clone().map(|(column, value)| value * direction[column]).sum();
                row.for_each(|(column, value)| image[column] += weight * sum * value);
            }
            let length = error / dot(&direction, &image);
            if !length.is_normal() {
                break;
            }
            solution.iter_mut().zip(&direction).for_each(|(x, step)| *x += length * step);
            residual.iter_mut().zip(&image).for_each(|(r, step)| *r -= length * step);
            let next = factors.solve(&residual);
            let before = std::mem::replace(&mut error, dot(&residual, &next));
            if error <= goal {
                break;
            }
            direction.iter_mut().zip(next).for_each(|(x, new)| *x = new + error / before * *x);
        }
        Ok((solution, error <= goal))
    }
}
