//! Systems of inequalities between polynomials: what a simulation matrix has to meet.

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

/// Terms that all have the same number of variables.
#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    table: &'a [Rational],
    coefficients: &'a [u32],
    variables: &'a [Column],
    degree: usize,
}

/// `small ≤ large`. A side with no terms is the algebra's zero.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// The side that must not be the greater.
    pub small: Side<'a>,
    /// The side that must not be the lesser.
    pub large: Side<'a>,
}

#[derive(Debug, Clone, Copy, Default)]
struct End {
    terms: usize,
    variables: usize,
}

/// Rows `small ≤ large`. In a list of values, `None` is the algebra's zero.
#[derive(Debug, Clone)]
pub struct System {
    algebra: Algebra,
    columns: usize,
    table: Vec<Rational>,
    coefficients: Vec<u32>,
    variables: Vec<Column>,
    ends: Vec<End>,
    objective: Option<Column>,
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
            Algebra::Sum => Some(terms.sum::<Rational>()).filter(|sum| !sum.is_zero()),
            Algebra::Max => terms.max(),
        }
    }
}

impl Term<'_> {
    /// The value of the term.
    #[inline]
    pub fn value(self, algebra: Algebra, values: &[Option<Rational>]) -> Option<Rational> {
        self.variables.iter().try_fold(self.coefficient.clone(), |product, variable| {
            let value = values[variable.index()].as_ref()?;
            Some(if algebra == Algebra::Sum { &product * value } else { &product + value })
        })
    }
}

impl System {
    /// A system with no rows yet, whose terms name their coefficients by position in `table`.
    pub fn new(algebra: Algebra, columns: usize, table: Vec<Rational>) -> Self {
        let (coefficients, variables, ends) = (Vec::new(), Vec::new(), vec![End::default()]);
        Self { algebra, columns, table, coefficients, variables, ends, objective: None }
    }

    /// Adds a term to the side that is being written: a row's small side, and then its large one.
    #[inline]
    pub fn push_term(&mut self, coefficient: u32, variables: &[Column]) {
        self.coefficients.push(coefficient);
        self.variables.extend_from_slice(variables);
    }

    /// Ends the side that is being written.
    pub fn end_side(&mut self) {
        self.ends.push(End { terms: self.coefficients.len(), variables: self.variables.len() });
    }

    /// The same table, and each row that `keep` picks, with the terms in which no variable `is_zero`. A
    /// row's large side is multiplied by its `factor`, if it has one.
    fn copy(
        &self,
        keep: impl FnMut(&Row<'_>) -> bool,
        is_zero: impl Fn(&Column) -> bool,
        factor: impl Fn(&Row<'_>) -> Option<Column>,
    ) -> Self {
        let mut copy = Self::new(self.algebra, self.columns, self.table.clone());
        for row in self.rows().filter(keep) {
            for (side, extra) in [(row.small, None), (row.large, factor(&row))] {
                let terms = side.terms().zip(side.coefficients());
                for (term, coefficient) in
                    terms.filter(|(term, _)| !term.variables.iter().any(&is_zero))
                {
                    copy.push_term(*coefficient, term.variables);
                    copy.variables.extend(extra);
                }
                copy.end_side();
            }
        }
        Self { objective: self.objective, ..copy }
    }

    /// The system with a last column, to be minimised. That multiplies each constant large side, which
    /// keeps a linear system linear; in any other, the large side over each constant small one.
    pub(crate) fn with_factor(&self) -> Self {
        let (factor, is_linear) = (Column(self.columns as u32), self.is_linear());
        let takes_it = |row: &Row<'_>| if is_linear { row.large } else { row.small }.degree == 0;
        let copy = self.copy(|_| true, |_| false, |row| takes_it(row).then_some(factor));
        Self { columns: self.columns + 1, objective: Some(factor), ..copy }
    }

    /// The system with only the rows that `keep` picks. It sees each once, in order.
    pub fn with_rows(&self, keep: impl FnMut(&Row<'_>) -> bool) -> Self {
        self.copy(keep, |_| false, |_| None)
    }

    /// The system without the terms in which a variable `is_zero`.
    pub fn without_variables(&self, is_zero: &[bool]) -> Self {
        self.copy(|_| true, |x| is_zero[x.index()], |_| None)
    }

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
        let (start, end) = (self.ends[index], self.ends[index + 1]);
        let coefficients = &self.coefficients[start.terms..end.terms];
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
        (0..(self.ends.len() - 1) / 2).map(|index| self.row(index))
    }

    /// Whether no term has more than one variable.
    pub fn is_linear(&self) -> bool {
        self.rows().all(|row| row.small.degree <= 1 && row.large.degree <= 1)
    }

    /// Whether `values` lie in the algebra and meet every row.
    pub fn is_solved_by(&self, values: &[Option<Rational>]) -> bool {
        let algebra = self.algebra;
        values.len() == self.columns
            && (algebra == Algebra::Max || !values.iter().flatten().any(Rational::is_negative))
            && self.rows().all(|row| {
                let small = row.small.value(algebra, values);
                small.is_none() || small <= row.large.value(algebra, values)
            })
    }

    /// A linear system of sums, as a program over the same columns and rows.
    pub(crate) fn to_program(&self) -> LinearProgram {
        let mut program = LinearProgram::new(self.columns, 0);
        program.objective = self.objective;
        for row in self.rows() {
            let small = row.small.terms().map(|term| (term.variables, term.coefficient.clone()));
            let large = row.large.terms().map(|term| (term.variables, -term.coefficient));
            let (mut terms, mut bound) = (Vec::new(), Rational::ZERO);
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
