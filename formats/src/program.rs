//! Linear programs: is there an x ≥ 0 with A·x ≤ b? One column may be wanted as small as it can be.

use crate::Rational;

/// The index of a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(pub u32);

impl Column {
    /// The position in a list of values.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Rows `Σ a·x ≤ b` over non-negative columns, of which the last few may be binary.
#[derive(Debug, Clone, Default)]
pub struct LinearProgram {
    continuous: usize,
    binary: usize,
    terms: Vec<(Column, Rational)>,
    ends: Vec<usize>,
    bounds: Vec<Rational>,
    pub(crate) objective: Option<Column>,
}

impl LinearProgram {
    /// A program with no rows yet: `continuous` columns, and then `binary` ones.
    pub fn new(continuous: usize, binary: usize) -> Self {
        Self { continuous, binary, ..Self::default() }
    }

    /// Adds the row `Σ terms ≤ bound`. Terms of one column are merged, and zeros are dropped.
    #[doc(hidden)]
    pub fn push(&mut self, terms: impl IntoIterator<Item = (Column, Rational)>, bound: Rational) {
        let mut row: Vec<_> = terms.into_iter().collect();
        row.sort_by_key(|(column, _)| *column);
        for run in row.chunk_by(|a, b| a.0 == b.0) {
            let sum: Rational = run.iter().map(|(_, value)| value.clone()).sum();
            if !sum.is_zero() {
                self.terms.push((run[0].0, sum));
            }
        }
        self.ends.push(self.terms.len());
        self.bounds.push(bound);
    }

    /// The program of these `rows` alone, without an objective.
    #[doc(hidden)]
    pub fn part(&self, rows: &[usize]) -> Self {
        let mut part = Self::new(self.continuous, self.binary);
        for (terms, bound) in
            rows.iter().filter(|row| **row < self.bounds.len()).map(|row| self.row(*row))
        {
            part.push(terms.iter().cloned(), bound.clone());
        }
        part
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.continuous + self.binary
    }

    /// The column to minimise, if there is one. Any solution is a valid answer all the same.
    pub fn objective(&self) -> Option<Column> {
        self.objective
    }

    /// The columns that must be 0 or 1.
    pub fn binary_columns(&self) -> std::ops::Range<usize> {
        self.continuous..self.columns()
    }

    /// The number of coefficients that are not 0.
    pub fn nonzeros(&self) -> usize {
        self.terms.len()
    }

    /// One row: its terms in order of column, and its bound.
    #[doc(hidden)]
    pub fn row(&self, index: usize) -> (&[(Column, Rational)], &Rational) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (&self.terms[start..self.ends[index]], &self.bounds[index])
    }

    /// Every row: its terms in order of column, and its bound.
    pub fn rows(
        &self,
    ) -> impl ExactSizeIterator<Item = (&[(Column, Rational)], &Rational)> + Clone {
        (0..self.bounds.len()).map(|index| self.row(index))
    }

    /// `b − a·x` for each row.
    #[doc(hidden)]
    pub fn slacks<'a>(&'a self, point: &'a [Rational]) -> impl Iterator<Item = Rational> + 'a {
        self.rows().map(|(terms, bound)| {
            bound - &terms.iter().map(|(column, value)| value * &point[column.index()]).sum()
        })
    }

    /// Whether `point` is non-negative and meets every row. Integrality is not looked at.
    pub fn is_solved_by(&self, point: &[Rational]) -> bool {
        point.len() == self.columns()
            && !point.iter().any(Rational::is_negative)
            && !self.slacks(point).any(|slack| slack.is_negative())
    }

    /// `y·A`, for one multiplier a row.
    #[doc(hidden)]
    pub fn combine(&self, multipliers: &[Rational]) -> Vec<Rational> {
        let mut sums = vec![Rational::ZERO; self.columns()];
        for ((terms, _), y) in self.rows().zip(multipliers).filter(|(_, y)| !y.is_zero()) {
            for (column, value) in terms {
                sums[column.index()] += &(y * value);
            }
        }
        sums
    }

    /// Whether y ≥ 0, y·A ≥ 0 and y·b < 0. Then 0 ≤ y·A·x ≤ y·b < 0 for any solution x (Farkas).
    pub fn is_refuted_by(&self, multipliers: &[Rational]) -> bool {
        multipliers.len() == self.bounds.len()
            && !multipliers.iter().any(Rational::is_negative)
            && multipliers
                .iter()
                .zip(&self.bounds)
                .map(|(y, b)| y * b)
                .sum::<Rational>()
                .is_negative()
            && !self.combine(multipliers).iter().any(Rational::is_negative)
    }
}
