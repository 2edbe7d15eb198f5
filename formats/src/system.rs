//! Systems of inequalities between polynomials: what a simulation matrix has to meet.
//!
//! A system can have many millions of terms, but has few distinct coefficients. So it keeps those in
//! a table, and all terms in two flat lists. [`Row`], [`Side`] and [`Term`] are views of these.

use std::ops::Range;

use simatrix_base::parallel;

use crate::{Column, LinearProgram, Rational};

/// How a [`System`] adds and multiplies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Algebra {
    /// Sums of products, over the non-negative numbers.
    Sum,
    /// Maxima of sums, over the rationals and −∞.
    Max,
}

/// A coefficient times some variables.
#[derive(Debug, Clone, Copy)]
pub struct Term<'a> {
    /// The constant factor.
    pub coefficient: &'a Rational,
    /// The variables, with repeats for powers.
    pub variables: &'a [Column],
}

impl Term<'_> {
    /// The value of the term.
    #[inline]
    pub fn value(self, algebra: Algebra, values: &[Option<Rational>]) -> Option<Rational> {
        let mut product = self.coefficient.clone();
        for variable in self.variables {
            let value = values[variable.index()].as_ref()?;
            product = match algebra {
                Algebra::Sum => &product * value,
                Algebra::Max => &product + value,
            };
        }
        Some(product)
    }
}

/// Terms that all have the same number of variables.
#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    table: &'a [Rational],
    coefficients: &'a [u32],
    variables: &'a [Column],
    degree: usize,
}

impl<'a> Side<'a> {
    /// The number of variables in each term.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The variables of all terms, one term after another.
    pub fn variables(&self) -> &'a [Column] {
        self.variables
    }

    /// The positions in the system's table of the terms' coefficients.
    pub fn coefficients(&self) -> &'a [u32] {
        self.coefficients
    }

    /// The term at a position.
    #[inline]
    pub fn term(&self, index: usize) -> Term<'a> {
        Term {
            coefficient: &self.table[self.coefficients[index] as usize],
            variables: &self.variables[index * self.degree..][..self.degree],
        }
    }

    /// Every term.
    #[inline]
    pub fn terms(self) -> impl ExactSizeIterator<Item = Term<'a>> + Clone {
        (0..self.coefficients.len()).map(move |index| self.term(index))
    }

    /// The value of the side.
    pub fn value(self, algebra: Algebra, values: &[Option<Rational>]) -> Option<Rational> {
        let terms = self.terms().filter_map(|term| term.value(algebra, values));
        match algebra {
            Algebra::Sum => {
                let sum: Rational = terms.sum();
                if sum.is_zero() { None } else { Some(sum) }
            }
            Algebra::Max => terms.max(),
        }
    }
}

/// `small ≤ large`. A side with no terms is the algebra's zero.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// The side that must not be the greater.
    pub small: Side<'a>,
    /// The side that must not be the lesser.
    pub large: Side<'a>,
}

impl Row<'_> {
    fn holds(self, algebra: Algebra, values: &[Option<Rational>]) -> bool {
        let small = self.small.value(algebra, values);
        // Zero is the least value, so the large side need not be computed for it.
        small.is_none() || small <= self.large.value(algebra, values)
    }
}

/// The place in the flat lists at which one side ends and the next one starts.
#[derive(Debug, Clone, Copy, Default)]
struct Boundary {
    coefficients: usize,
    variables: usize,
}

/// Rows `small ≤ large`. In a list of values, `None` is the algebra's zero.
#[derive(Debug, Clone)]
pub struct System {
    algebra: Algebra,
    columns: usize,
    table: Vec<Rational>,
    /// For each term, the position of its coefficient in `table`.
    coefficients: Vec<u32>,
    /// The variables of all terms, one term after another.
    variables: Vec<Column>,
    /// The start of the lists, and then the end of each side. Small and large sides alternate.
    boundaries: Vec<Boundary>,
    objective: Option<Column>,
}

/// Writing a system.
impl System {
    /// A system with no rows yet, whose terms name their coefficients by position in `table`.
    pub fn new(algebra: Algebra, columns: usize, table: Vec<Rational>) -> Self {
        Self {
            algebra,
            columns,
            table,
            coefficients: Vec::new(),
            variables: Vec::new(),
            boundaries: vec![Boundary::default()],
            objective: None,
        }
    }

    /// Adds a term to the side that is being written: a row's small side, and then its large one.
    #[inline]
    pub fn push_term(&mut self, coefficient: u32, variables: &[Column]) {
        self.coefficients.push(coefficient);
        self.variables.extend_from_slice(variables);
    }

    /// Ends the side that is being written.
    pub fn end_side(&mut self) {
        let end =
            Boundary { coefficients: self.coefficients.len(), variables: self.variables.len() };
        self.boundaries.push(end);
    }

    /// Writes a `side` of a system with the same table, with the terms that `keep` picks. That sees
    /// each term once, in order.
    pub(crate) fn push_side(&mut self, side: Side<'_>, mut keep: impl FnMut(Term<'_>) -> bool) {
        for (term, &coefficient) in side.terms().zip(side.coefficients) {
            if keep(term) {
                self.push_term(coefficient, term.variables);
            }
        }
        self.end_side();
    }

    /// Writes a `side` of a system with the same table, with only the terms at these `positions`.
    pub(crate) fn push_terms_at(&mut self, side: Side<'_>, positions: &[u32]) {
        for &position in positions {
            let position = position as usize;
            self.push_term(side.coefficients[position], side.term(position).variables);
        }
        self.end_side();
    }

    /// Writes a `side` of a system with the same table, multiplied by `factor`.
    fn push_side_times(&mut self, side: Side<'_>, factor: Column) {
        for (term, &coefficient) in side.terms().zip(side.coefficients) {
            self.push_term(coefficient, term.variables);
            self.variables.push(factor);
        }
        self.end_side();
    }
}

/// Deriving one system from another.
impl System {
    /// A system with the same columns, table and objective, and no rows yet.
    pub(crate) fn without_rows(&self) -> Self {
        let empty = Self::new(self.algebra, self.columns, self.table.clone());
        Self { objective: self.objective, ..empty }
    }

    /// The system with a last column, which is a factor to be minimised.
    ///
    /// In a linear system it multiplies each constant large side, which keeps the system linear. In
    /// any other it multiplies the large side of each row whose small side is constant.
    pub(crate) fn with_factor(&self) -> Self {
        let factor = Column(self.columns as u32);
        let is_linear = self.is_linear();
        let mut scaled = self.without_rows();
        scaled.columns += 1;
        scaled.objective = Some(factor);
        for row in self.rows() {
            scaled.push_side(row.small, |_| true);
            let deciding_side = if is_linear { row.large } else { row.small };
            if deciding_side.degree == 0 {
                scaled.push_side_times(row.large, factor);
            } else {
                scaled.push_side(row.large, |_| true);
            }
        }
        scaled
    }

    /// The system with a last column that multiplies each constant small side. The greatest value that
    /// it can have is the inverse of the least factor. A game stays a game.
    pub(crate) fn with_inverse_factor(&self) -> Self {
        let inverse_factor = Column(self.columns as u32);
        let mut scaled = self.without_rows();
        scaled.columns += 1;
        for row in self.rows() {
            if row.small.degree == 0 {
                scaled.push_side_times(row.small, inverse_factor);
            } else {
                scaled.push_side(row.small, |_| true);
            }
            scaled.push_side(row.large, |_| true);
        }
        scaled
    }

    /// The system with only the rows that `keep` picks. It sees each once, in order.
    pub fn with_rows(&self, keep: impl FnMut(&Row<'_>) -> bool) -> Self {
        let mut part = self.without_rows();
        for row in self.rows().filter(keep) {
            part.push_side(row.small, |_| true);
            part.push_side(row.large, |_| true);
        }
        part
    }

    /// The system without the terms in which a variable `is_zero`.
    pub fn without_variables(&self, is_zero: &[bool]) -> Self {
        let survives =
            |term: Term<'_>| !term.variables.iter().any(|variable| is_zero[variable.index()]);
        let mut restricted = self.without_rows();
        for row in self.rows() {
            restricted.push_side(row.small, survives);
            restricted.push_side(row.large, survives);
        }
        restricted
    }

    /// A linear system of sums, as a program over the same columns and rows.
    pub(crate) fn to_program(&self) -> LinearProgram {
        let mut program = LinearProgram::new(self.columns, 0);
        program.objective = self.objective;
        for row in self.rows() {
            let small = row.small.terms().map(|term| (term.variables, term.coefficient.clone()));
            let large = row.large.terms().map(|term| (term.variables, -term.coefficient));
            let mut terms = Vec::new();
            let mut bound = Rational::ZERO;
            for (variables, coefficient) in small.chain(large) {
                match variables.first() {
                    Some(column) => terms.push((*column, coefficient)),
                    None => bound -= &coefficient,
                }
            }
            program.push(terms, bound);
        }
        program
    }
}

/// Reading a system.
impl System {
    /// The column to minimise, if there is one.
    pub fn objective(&self) -> Option<Column> {
        self.objective
    }

    /// How the system adds and multiplies.
    pub fn algebra(&self) -> Algebra {
        self.algebra
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The coefficient at a position of the table.
    #[inline]
    pub fn coefficient(&self, position: u32) -> &Rational {
        &self.table[position as usize]
    }

    /// The number of terms.
    pub fn size(&self) -> usize {
        self.coefficients.len()
    }

    #[inline]
    fn side(&self, index: usize) -> Side<'_> {
        let start = self.boundaries[index];
        let end = self.boundaries[index + 1];
        let coefficients = &self.coefficients[start.coefficients..end.coefficients];
        let variables = &self.variables[start.variables..end.variables];
        let degree = variables.len().checked_div(coefficients.len()).unwrap_or(0);
        Side { table: &self.table, coefficients, variables, degree }
    }

    /// The row at a position.
    #[inline]
    pub fn row(&self, index: usize) -> Row<'_> {
        Row { small: self.side(2 * index), large: self.side(2 * index + 1) }
    }

    /// Every row.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        let sides = self.boundaries.len() - 1;
        (0..sides / 2).map(|index| self.row(index))
    }

    /// Whether no term has more than one variable.
    pub fn is_linear(&self) -> bool {
        self.rows().all(|row| row.small.degree <= 1 && row.large.degree <= 1)
    }

    /// Whether `values` lie in the algebra and meet every row.
    pub fn is_solved_by(&self, values: &[Option<Rational>]) -> bool {
        let lie_in_the_algebra = match self.algebra {
            Algebra::Sum => !values.iter().flatten().any(Rational::is_negative),
            Algebra::Max => true,
        };
        if values.len() != self.columns || !lie_in_the_algebra {
            return false;
        }
        let all_hold =
            |mut rows: Range<usize>| rows.all(|row| self.row(row).holds(self.algebra, values));
        let (earlier_hold, later_hold) = parallel::halves(self.size(), self.rows().len(), all_hold);
        earlier_hold && later_hold
    }
}
