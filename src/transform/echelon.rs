//! Sparse linear algebra modulo a prime below 2^31.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

/// Residues that are not 0, in order of index.
pub(crate) type Residues = Vec<(u32, u64)>;

/// A basis in which each row starts with a 1, at an index where no other row starts.
pub(crate) struct Echelon {
    prime: u64,
    pub rows: Vec<Residues>,
    row_starting_at: Vec<Option<u32>>,
    /// All 0 between calls.
    scratch: Vec<u64>,
    pub entries: usize,
}

impl Echelon {
    pub(crate) fn new(prime: u32, dimension: usize) -> Self {
        Self {
            prime: prime.into(),
            rows: Vec::new(),
            row_starting_at: vec![None; dimension],
            scratch: vec![0; dimension],
            entries: 0,
        }
    }

    /// `vector` less the multiples of rows that clear it wherever a row starts.
    fn reduce(&mut self, vector: &[(u32, u64)]) -> Residues {
        let mut open: BinaryHeap<_> = vector.iter().map(|entry| Reverse(entry.0)).collect();
        vector.iter().for_each(|(index, value)| self.scratch[*index as usize] = *value);
        let mut rest = Vec::new();
        while let Some(Reverse(index)) = open.pop() {
            match (
                std::mem::take(&mut self.scratch[index as usize]),
                self.row_starting_at[index as usize],
            ) {
                (0, _) => {}
                (value, None) => rest.push((index, value)),
                (value, Some(row)) => {
                    for (later, own) in &self.rows[row as usize][1..] {
                        let cell = &mut self.scratch[*later as usize];
                        open.extend((*cell == 0).then_some(Reverse(*later)));
                        *cell = (*cell + (self.prime - value) * own) % self.prime;
                    }
                }
            }
        }
        rest
    }

    /// Adds `vector`, unless it lies in the span already.
    pub(crate) fn add(&mut self, vector: &[(u32, u64)]) -> bool {
        let mut rest = self.reduce(vector);
        let inverse =
            |lead: u64| Rational::from(lead as i64).reciprocal()?.residue(self.prime as u32);
        let Some((start, scale)) =
            rest.first().and_then(|(start, lead)| Some((*start, inverse(*lead)?)))
        else {
            return false;
        };
        rest.iter_mut().for_each(|(_, value)| *value = *value * scale % self.prime);
        self.row_starting_at[start as usize] = Some(self.rows.len() as u32);
        self.entries += rest.len();
        self.rows.push(rest);
        true
    }

    /// The rows in order of their start, from the last.
    fn backwards(&self) -> Vec<usize> {
        self.row_starting_at.iter().rev().flatten().map(|row| *row as usize).collect()
    }

    /// A linear form that is 0 on the span, with `free` giving its value where no row starts.
    pub(crate) fn annihilator(&self, free: impl FnMut() -> u64) -> Vec<u64> {
        let mut form: Vec<_> = std::iter::repeat_with(free).take(self.scratch.len()).collect();
        for row in self.backwards().into_iter().map(|row| &self.rows[row]) {
            let sum = row[1..]
                .iter()
                .fold(0, |sum, (index, value)| (sum + form[*index as usize] * value) % self.prime);
            form[row[0].0 as usize] = (self.prime - sum) % self.prime;
        }
        form
    }

    /// The reduced form, which depends on the span alone, in order of start.
    pub(crate) fn into_reduced(mut self, budget: &Budget) -> Result<Vec<Residues>, Stop> {
        for row in self.backwards() {
            budget.tick(row)?;
            let own = std::mem::take(&mut self.rows[row]);
            self.rows[row] = [&own[..1], &self.reduce(&own[1..])].concat();
            self.entries += self.rows[row].len();
            budget.afford(self.entries * size_of::<(u32, u64)>())?;
        }
        self.rows.sort_unstable_by_key(|row| row[0].0);
        Ok(self.rows)
    }
}
