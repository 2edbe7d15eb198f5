//! Sparse Gaussian elimination in rationals.
//!
//! The matrix may have any shape and rank: the pivots pick a largest square part that is regular.
//! Columns with one entry go first, then the shortest row, which keeps the fill low.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_formats::Rational;

use crate::{Budget, Stop};

/// Entries in order of column.
pub(super) type SparseRow = Vec<(usize, Rational)>;

struct Step {
    row: usize,
    column: usize,
    pivot: Rational,
    /// The pivot row's other entries.
    rest: SparseRow,
    /// Each row that lost this multiple of the pivot row.
    multiples: Vec<(usize, Rational)>,
}

/// The record of an elimination.
pub(super) struct Factors {
    steps: Vec<Step>,
    columns: usize,
}

/// The rows that have not been pivoted on, and where each column occurs in them.
struct Active {
    rows: Vec<SparseRow>,
    /// May list rows that have since lost the column.
    holders: Vec<Vec<usize>>,
    counts: Vec<usize>,
    singletons: Vec<usize>,
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Active {
    fn new(rows: Vec<SparseRow>, columns: usize) -> Self {
        let mut holders = vec![Vec::new(); columns];
        for (index, row) in rows.iter().enumerate() {
            row.iter().for_each(|(column, _)| holders[*column].push(index));
        }
        let counts: Vec<_> = holders.iter().map(Vec::len).collect();
        let singletons = (0..columns).filter(|column| counts[*column] == 1).collect();
        let shortest =
            rows.iter().enumerate().map(|(index, row)| Reverse((row.len(), index))).collect();
        Self { rows, holders, counts, singletons, shortest }
    }

    fn position(&self, row: usize, column: usize) -> Option<usize> {
        self.rows[row].binary_search_by_key(&column, |entry| entry.0).ok()
    }

    /// A row, and the position of the pivot in it.
    fn choose(&mut self) -> Option<(usize, usize)> {
        while let Some(column) = self.singletons.pop() {
            let found = self.holders[column]
                .iter()
                .find_map(|row| Some((*row, self.position(*row, column)?)));
            if self.counts[column] == 1 && found.is_some() {
                return found;
            }
        }
        loop {
            let Reverse((length, row)) = self.shortest.pop()?;
            let rarest =
                (0..self.rows[row].len()).min_by_key(|at| self.counts[self.rows[row][*at].0]);
            if let Some(at) = rarest.filter(|_| length == self.rows[row].len()) {
                return Some((row, at));
            }
        }
    }

    fn release(&mut self, column: usize) {
        self.counts[column] -= 1;
        if self.counts[column] == 1 {
            self.singletons.push(column);
        }
    }

    /// Takes `multiple` times `other` from a row.
    fn subtract(&mut self, row: usize, multiple: &Rational, other: &SparseRow) {
        let mut old = std::mem::take(&mut self.rows[row]).into_iter().peekable();
        let mut new = Vec::with_capacity(old.len() + other.len());
        for (column, value) in other {
            new.extend(std::iter::from_fn(|| old.next_if(|entry| entry.0 < *column)));
            let before = old.next_if(|entry| entry.0 == *column).map_or_else(
                || {
                    self.counts[*column] += 1;
                    self.holders[*column].push(row);
                    Rational::ZERO
                },
                |entry| entry.1,
            );
            match &before - &(multiple * value) {
                after if after.is_zero() => self.release(*column),
                after => new.push((*column, after)),
            }
        }
        new.extend(old);
        self.shortest.push(Reverse((new.len(), row)));
        self.rows[row] = new;
    }
}

impl Factors {
    pub(super) fn of(rows: Vec<SparseRow>, columns: usize, budget: &Budget) -> Result<Self, Stop> {
        let (mut active, mut steps, mut bytes) = (Active::new(rows, columns), Vec::new(), 0);
        while let Some((row, at)) = active.choose() {
            let mut rest = std::mem::take(&mut active.rows[row]);
            let (column, pivot) = rest.remove(at);
            let mut multiples = Vec::new();
            for other in std::mem::take(&mut active.holders[column]) {
                if let Some(at) = active.position(other, column) {
                    budget.check()?;
                    let multiple = &active.rows[other].remove(at).1 / &pivot;
                    active.subtract(other, &multiple, &rest);
                    multiples.push((other, multiple));
                }
            }
            rest.iter().for_each(|(column, _)| active.release(*column));
            bytes += rest
                .iter()
                .chain(&multiples)
                .map(|(_, value)| 48 + value.bits() / 4)
                .sum::<usize>();
            budget.afford(bytes)?;
            steps.push(Step { row, column, pivot, rest, multiples });
        }
        Ok(Self { steps, columns })
    }

    /// The row and the column of each pivot.
    pub(super) fn pivots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().map(|step| (step.row, step.column))
    }

    /// The x with A·x = `sides` on the pivot rows that is 0 off the pivot columns.
    pub(super) fn solve(&self, mut sides: Vec<Rational>) -> Vec<Rational> {
        for step in &self.steps {
            spread(&mut sides, step.row, &step.multiples);
        }
        let mut point = vec![Rational::ZERO; self.columns];
        for step in self.steps.iter().rev() {
            point[step.column] = &(&sides[step.row] - &dot(&step.rest, &point)) / &step.pivot;
        }
        point
    }

    /// The y with y·A = `sides` on the pivot columns that is 0 off the pivot rows.
    pub(super) fn solve_transposed(&self, mut sides: Vec<Rational>, rows: usize) -> Vec<Rational> {
        for step in &self.steps {
            sides[step.column] = &sides[step.column] / &step.pivot;
            spread(&mut sides, step.column, &step.rest);
        }
        let mut multipliers = vec![Rational::ZERO; rows];
        for step in self.steps.iter().rev() {
            multipliers[step.row] = &sides[step.column] - &dot(&step.multiples, &multipliers);
        }
        multipliers
    }
}

fn dot(sparse: &[(usize, Rational)], dense: &[Rational]) -> Rational {
    sparse
        .iter()
        .filter(|(at, _)| !dense[*at].is_zero())
        .map(|(at, value)| value * &dense[*at])
        .sum()
}

/// Takes `dense[source]` times `sparse` from `dense`.
fn spread(dense: &mut [Rational], source: usize, sparse: &[(usize, Rational)]) {
    let amount = dense[source].clone();
    if !amount.is_zero() {
        sparse.iter().for_each(|(at, value)| dense[*at] -= &(value * &amount));
    }
}
