//! Sparse Gaussian elimination modulo a prime below 2^31, so that a product of two residues fits in 64 bits.
//!
//! The *pivot* of a row is the index of its first entry. The invariant is that each row has a 1 there, and
//! that no two rows have the same pivot. Subtracting a row from a vector then clears the vector at that
//! pivot and changes only later entries, so one pass from left to right reduces a vector.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_backends::{Budget, Stop};

use simatrix_formats::Rational;

/// So many operations on residues take about as long as a step of any other search.
const OPERATIONS_BETWEEN_CHECKS: usize = 4096;

/// A sparse vector: the indices and the values of its residues that are not 0, in order of index.
pub(crate) type Residues = Vec<(u32, u64)>;

/// A basis of the span of the vectors that have been added.
pub(crate) struct Echelon {
    prime: u64,
    /// In the order in which they were added.
    pub rows: Vec<Residues>,
    /// For each index, the row whose pivot it is.
    row_with_pivot: Vec<Option<u32>>,
    /// The vector that is being reduced, in full. It is all 0 between calls.
    scratch: Vec<u64>,
    /// How many entries have been stored in rows, as a measure of memory.
    pub entries: usize,
}

impl Echelon {
    /// The empty basis for vectors with indices below `dimension`.
    pub(crate) fn new(prime: u32, dimension: usize) -> Self {
        Self {
            prime: prime.into(),
            rows: Vec::new(),
            row_with_pivot: vec![None; dimension],
            scratch: vec![0; dimension],
            entries: 0,
        }
    }

    /// Adds `vector`, unless it lies in the span already. Returns whether the span grew.
    pub(crate) fn add(&mut self, vector: &[(u32, u64)], budget: &Budget) -> Result<bool, Stop> {
        let mut row = self.reduce(vector, budget)?;
        let Some(&(pivot, leading)) = row.first() else { return Ok(false) };
        let Some(scale) = self.inverse(leading) else { return Ok(false) };
        for (_, value) in &mut row {
            *value = *value * scale % self.prime;
        }
        self.row_with_pivot[pivot as usize] = Some(self.rows.len() as u32);
        self.entries += row.len();
        self.rows.push(row);
        Ok(true)
    }

    /// The coefficients of a linear form that is 0 on the span. `free_value` chooses those at the indices
    /// that are no pivots. It is called once for every index.
    pub(crate) fn annihilator(&self, free_value: impl FnMut() -> u64) -> Vec<u64> {
        let dimension = self.scratch.len();
        let mut form: Vec<u64> = std::iter::repeat_with(free_value).take(dimension).collect();
        // By back substitution, the coefficient at a row's pivot cancels the rest of that row.
        for row in self.rows_by_descending_pivot() {
            let row = &self.rows[row];
            let mut sum = 0;
            for &(index, value) in &row[1..] {
                sum = (sum + form[index as usize] * value) % self.prime;
            }
            form[pivot_of(row) as usize] = (self.prime - sum) % self.prime;
        }
        form
    }

    /// The reduced row echelon form, in order of pivot. No row has an entry at another's pivot, so this
    /// form depends on the span alone.
    pub(crate) fn into_reduced(mut self, budget: &Budget) -> Result<Vec<Residues>, Stop> {
        for row in self.rows_by_descending_pivot() {
            budget.tick(row)?;
            let unreduced = std::mem::take(&mut self.rows[row]);
            let (leading, tail) = unreduced.split_at(1);
            self.rows[row] = [leading, &self.reduce(tail, budget)?].concat();
            self.entries += self.rows[row].len();
            budget.afford(self.entries * size_of::<(u32, u64)>())?;
        }
        self.rows.sort_unstable_by_key(|row| pivot_of(row));
        Ok(self.rows)
    }

    /// `vector` less the multiples of rows that clear it at every pivot. If the budget ends, the scratch
    /// vector is left dirty, so the echelon must be given up.
    fn reduce(&mut self, vector: &[(u32, u64)], budget: &Budget) -> Result<Residues, Stop> {
        for &(index, value) in vector {
            self.scratch[index as usize] = value;
        }
        // It holds every index at which the scratch vector is not 0, and yields the least first.
        let mut pending: BinaryHeap<_> = vector.iter().map(|&(index, _)| Reverse(index)).collect();
        let mut remainder = Vec::new();
        let mut operations = 0;
        while let Some(Reverse(index)) = pending.pop() {
            let value = std::mem::take(&mut self.scratch[index as usize]);
            if value == 0 {
                continue;
            }
            let Some(row) = self.row_with_pivot[index as usize] else {
                remainder.push((index, value));
                continue;
            };
            operations += self.rows[row as usize].len();
            if operations >= OPERATIONS_BETWEEN_CHECKS {
                budget.check()?;
                operations = 0;
            }
            let negated = self.prime - value;
            for &(later, coefficient) in &self.rows[row as usize][1..] {
                let cell = &mut self.scratch[later as usize];
                if *cell == 0 {
                    pending.push(Reverse(later));
                }
                *cell = (*cell + negated * coefficient) % self.prime;
            }
        }
        Ok(remainder)
    }

    fn inverse(&self, residue: u64) -> Option<u64> {
        Rational::from(residue as i64).reciprocal()?.residue(self.prime as u32)
    }

    fn rows_by_descending_pivot(&self) -> Vec<usize> {
        self.row_with_pivot.iter().rev().flatten().map(|row| *row as usize).collect()
    }
}

fn pivot_of(row: &[(u32, u64)]) -> u32 {
    let (index, _) = row[0];
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The span of (0, 2, 4) and (3, 3, 0) modulo 7.
    fn plane() -> Echelon {
        let mut echelon = Echelon::new(7, 3);
        assert!(echelon.add(&[(1, 2), (2, 4)], Budget::unlimited()).unwrap());
        assert!(echelon.add(&[(0, 3), (1, 3)], Budget::unlimited()).unwrap());
        echelon
    }

    #[test]
    fn a_sum_of_rows_adds_nothing_to_the_reduced_form() {
        let mut echelon = plane();
        assert!(!echelon.add(&[(0, 3), (1, 5), (2, 4)], Budget::unlimited()).unwrap());
        let reduced = Budget::without_limits(|budget| echelon.into_reduced(budget));
        assert_eq!(reduced, [[(0, 1), (2, 5)], [(1, 1), (2, 2)]]);
    }

    #[test]
    fn the_annihilator_keeps_its_free_coefficient_and_solves_for_the_others() {
        assert_eq!(plane().annihilator(|| 1), [2, 5, 1]);
    }
}
