//! A system of sums in floats, in units in which its variables and rows are about 1.
//!
//! Exact coefficients may lie far outside the range of floats, so the units are found from their
//! logarithms. The logarithm of a term is linear in those of its variables. Least squares give the
//! point at which the two sides of each row are closest, if each side is estimated by the geometric
//! mean of its terms times their number. The unit of a variable is the power of two nearest to its
//! value there, and each row is divided by its largest term. Scaling a variable or a row of the exact
//! system only shifts these logarithms, so the method does not notice it.

use simatrix_formats::{Column, Row, Side, System, Term};

use super::normal::{NormalMatrix, NormalSolver};
use super::sparse::SparseMatrix;
use crate::{Budget, Stop};

/// The slot of a variable that has no entry in the Jacobian, as the unit never has.
const NO_SLOT: u32 = u32::MAX;
/// Keeps the least squares regular where rows leave a common scale open.
const DAMPING: f64 = 1e-9;
/// The least squares only choose units, so a few digits are enough.
const LEAST_SQUARES_ACCURACY: f64 = 1e-4;
/// The least squares are solved again for what is left, while a step is above this many bits.
const SETTLED_BITS: f64 = 32.0;
/// Each solve gains a few digits, so this many are enough for any logarithm that is allowed.
const MOST_SOLVES: usize = 4;
/// No start is further than this many bits from 1.
const LARGEST_LOGARITHM: f64 = 1e6;

/// A term of the polynomial that is a row's small side less its large side.
struct SignedTerm<'a> {
    term: Term<'a>,
    /// 1 on the small side, and −1 on the large side.
    sign: f64,
    /// The number of terms on its side.
    side_length: f64,
}

#[inline]
fn terms_with_sign(side: Side<'_>, sign: f64) -> impl Iterator<Item = SignedTerm<'_>> {
    let side_length = side.coefficients().len() as f64;
    side.terms().map(move |term| SignedTerm { term, sign, side_length })
}

#[inline]
fn signed_terms(system: &System, row: usize) -> impl Iterator<Item = SignedTerm<'_>> {
    let row = system.row(row);
    terms_with_sign(row.small, 1.0).chain(terms_with_sign(row.large, -1.0))
}

/// How many variables a row has, and how many terms on each side. Every step loops over all rows dozens of times, and most
/// rows are short. With rows of one shape together, the processor predicts where each ends.
fn shape(system: &System, row: usize, unit: Option<Column>) -> [usize; 3] {
    let row = system.row(row);
    let variables = row.small.variables().iter().chain(row.large.variables());
    let variable_count = variables.filter(|variable| Some(**variable) != unit).count();
    [variable_count, row.small.coefficients().len(), row.large.coefficients().len()]
}

/// The linear equations which say that both sides of each row have the same logarithm.
struct LogarithmicSystem {
    /// It has its entries in the same places as the Jacobian.
    matrix: SparseMatrix,
    /// The right-hand sides: by how many bits each large side exceeds its small side.
    gaps: Vec<f64>,
    /// 1 for each row, but 0 if its large side is empty and so has no logarithm.
    weights: Vec<f64>,
    /// For each term, the binary logarithm of its coefficient.
    logarithms: Vec<f64>,
    /// For each variable of each term, its slot in the matrix.
    slots: Vec<u32>,
    /// For each variable, its slot in the last row that has it.
    latest_slots: Vec<u32>,
}

impl LogarithmicSystem {
    fn new(variable_count: usize) -> Self {
        Self {
            matrix: SparseMatrix::new(variable_count),
            gaps: Vec::new(),
            weights: Vec::new(),
            logarithms: Vec::new(),
            slots: Vec::new(),
            latest_slots: vec![NO_SLOT; variable_count],
        }
    }

    fn push_row(&mut self, system: &System, row: usize, unit: Option<Column>) {
        let row_start = self.matrix.values.len();
        let mut excess_bits = 0.0;
        for SignedTerm { term, sign, side_length } in signed_terms(system, row) {
            let logarithm = term.coefficient.log2();
            self.logarithms.push(logarithm);
            excess_bits += sign * (logarithm + side_length.log2()) / side_length;
            for &variable in term.variables {
                if Some(variable) == unit {
                    self.slots.push(NO_SLOT);
                    continue;
                }
                let slot = self.slot_in_open_row(variable, row_start);
                self.matrix.values[slot as usize] += sign / side_length;
                self.slots.push(slot);
            }
        }
        self.matrix.end_row();
        let weight = if system.row(row).large.coefficients().is_empty() { 0.0 } else { 1.0 };
        self.weights.push(weight);
        self.gaps.push(-excess_bits * weight);
    }

    /// The slot of `variable` in the row that starts at `row_start`. It is made if there is none.
    fn slot_in_open_row(&mut self, variable: Column, row_start: usize) -> u32 {
        let slot = &mut self.latest_slots[variable.index()];
        if *slot == NO_SLOT || (*slot as usize) < row_start {
            *slot = self.matrix.push_entry(variable.0) as u32;
        }
        *slot
    }

    /// The binary logarithms of the variables that close the gaps best, in least squares.
    fn solve(&mut self, solver: &mut NormalSolver, budget: &Budget) -> Result<Vec<f64>, Stop> {
        let damping = vec![DAMPING; self.matrix.width()];
        let normal =
            NormalMatrix { jacobian: &self.matrix, weights: &self.weights, diagonal: &damping };
        let mut solution = vec![0.0; self.matrix.width()];
        let mut accuracy = LEAST_SQUARES_ACCURACY;
        for _ in 0..MOST_SOLVES {
            let right_side = self.matrix.transposed_times(&self.gaps);
            let step = solver.solve(&normal, &right_side, accuracy, budget)?;
            for (logarithm, change) in solution.iter_mut().zip(&step) {
                *logarithm = f64::clamp(*logarithm + change, -LARGEST_LOGARITHM, LARGEST_LOGARITHM);
            }
            let longest_change = step.iter().map(|change| change.abs()).fold(0.0, f64::max);
            if longest_change < SETTLED_BITS {
                break;
            }
            // The next solve only has to make up for the digits that this longer step has cost.
            accuracy = (SETTLED_BITS / longest_change).max(LEAST_SQUARES_ACCURACY);
            for (row, closed) in self.matrix.times(&step).into_iter().enumerate() {
                self.gaps[row] -= closed * self.weights[row];
            }
        }
        Ok(solution)
    }
}

/// Replaces the `logarithms` of a row's coefficients by the signed coefficients themselves, in the
/// units that the `exponents` give, and divided by the largest of them.
fn scale_row(system: &System, row: usize, exponents: &[i32], logarithms: &mut [f64]) {
    for (logarithm, signed) in logarithms.iter_mut().zip(signed_terms(system, row)) {
        let variables = signed.term.variables.iter();
        *logarithm += variables.map(|variable| f64::from(exponents[variable.index()])).sum::<f64>();
    }
    let largest = logarithms.iter().copied().fold(f64::MIN, f64::max);
    for (logarithm, signed) in logarithms.iter_mut().zip(signed_terms(system, row)) {
        *logarithm = signed.sign * (*logarithm - largest).exp2();
    }
}

/// The scaled rows, with their values and derivatives at the point that was last evaluated.
pub(super) struct Polynomials<'a> {
    pub system: &'a System,
    /// The variable that is fixed at 1.
    pub unit: Option<Column>,
    /// The rows of the system that have a small side, by [`shape`]. All others hold at every point.
    pub rows: Vec<usize>,
    /// The binary exponent of each variable's unit.
    pub exponents: Vec<i32>,
    /// For each of `rows`, its small and its large side.
    sides: Vec<[SideShape; 2]>,
    /// For each term, its coefficient, which is negative on a large side.
    coefficients: Vec<f64>,
    /// For each variable of each term, its slot in the Jacobian.
    slots: Vec<u32>,
    /// The derivatives by the variables' logarithms.
    pub jacobian: SparseMatrix,
    /// For each of `rows`, the small side less the large one.
    pub excess: Vec<f64>,
    /// For each of `rows`, the mean of both sides.
    pub sizes: Vec<f64>,
}

/// How many terms a side has, and how many variables each of those. With this copy, an evaluation reads
/// all its arrays from start to end, and never looks at the exact system.
#[derive(Clone, Copy)]
struct SideShape {
    terms: u32,
    degree: u32,
}

impl SideShape {
    fn of(side: Side<'_>) -> Self {
        Self { terms: side.coefficients().len() as u32, degree: side.degree() as u32 }
    }
}

/// One pass over all sides, in order, at one point.
struct Evaluation<'a> {
    point: &'a [f64],
    /// The coefficients and slots of the sides that are still to come.
    coefficients: &'a [f64],
    slots: &'a [u32],
    /// For each slot of the Jacobian, its variable and its value.
    variables: &'a [u32],
    derivatives: &'a mut [f64],
    curvature: Vec<f64>,
}

impl Evaluation<'_> {
    /// The signed value of the next `side`. Its terms are added to the derivatives, and to the
    /// curvature with the `multiplier` of their row.
    #[inline]
    fn next_side(&mut self, side: SideShape, multiplier: f64) -> f64 {
        let degree = side.degree as usize;
        let term_count = side.terms as usize;
        let mut sum = 0.0;
        for (index, coefficient) in self.coefficients[..term_count].iter().enumerate() {
            // The unit has no slot, and as a factor it changes nothing.
            let slots = self.slots[index * degree..][..degree].iter();
            let slots = slots.filter(|slot| **slot != NO_SLOT).map(|slot| *slot as usize);
            let mut value = *coefficient;
            let mut factors = 0_u32;
            for slot in slots.clone() {
                value *= self.point[self.variables[slot] as usize];
                factors += 1;
            }
            sum += value;

            // The derivative of a product by the logarithm of one factor is the product itself.
            for slot in slots {
                self.derivatives[slot] += value;
                if factors > 1 {
                    self.curvature[self.variables[slot] as usize] +=
                        multiplier * value.abs() * f64::from(factors - 1);
                }
            }
        }
        self.coefficients = &self.coefficients[term_count..];
        self.slots = &self.slots[term_count * degree..];
        sum
    }
}

impl<'a> Polynomials<'a> {
    /// The scaled system, and the point to start from in its units.
    pub(super) fn with_start(
        system: &'a System,
        unit: Option<Column>,
        solver: &mut NormalSolver,
        budget: &Budget,
    ) -> Result<(Self, Vec<f64>), Stop> {
        let has_small_side = |row: &usize| !system.row(*row).small.coefficients().is_empty();
        let mut rows: Vec<_> = (0..system.rows().len()).filter(has_small_side).collect();
        rows.sort_by_cached_key(|row| shape(system, *row, unit));

        let mut logarithmic = LogarithmicSystem::new(system.columns());
        for (step, &row) in rows.iter().enumerate() {
            budget.tick(step)?;
            logarithmic.push_row(system, row, unit);
        }
        let logarithms = logarithmic.solve(solver, budget)?;
        let exponents: Vec<_> = logarithms.iter().map(|bits| bits.round() as i32).collect();
        let start = logarithms.iter().map(|bits| (bits - bits.round()).exp2()).collect();

        let mut coefficients = logarithmic.logarithms;
        let mut row_start = 0;
        for (step, &row) in rows.iter().enumerate() {
            budget.tick(step)?;
            let row_end = row_start + signed_terms(system, row).count();
            scale_row(system, row, &exponents, &mut coefficients[row_start..row_end]);
            row_start = row_end;
        }
        let shapes = |row: Row<'_>| [SideShape::of(row.small), SideShape::of(row.large)];
        let polynomials = Self {
            system,
            unit,
            exponents,
            sides: rows.iter().map(|row| shapes(system.row(*row))).collect(),
            coefficients,
            slots: logarithmic.slots,
            jacobian: logarithmic.matrix,
            excess: vec![0.0; rows.len()],
            sizes: vec![0.0; rows.len()],
            rows,
        };
        Ok((polynomials, start))
    }

    /// Computes the excess, the sizes and the Jacobian at `point`. Returns for each variable a bound
    /// on the curvature of the rows, if they count by these `multipliers`. It is 0 in a linear system.
    pub(super) fn evaluate(&mut self, point: &[f64], multipliers: &[f64]) -> Vec<f64> {
        self.jacobian.values.fill(0.0);
        let mut evaluation = Evaluation {
            point,
            coefficients: &self.coefficients,
            slots: &self.slots,
            variables: &self.jacobian.columns,
            derivatives: &mut self.jacobian.values,
            curvature: vec![0.0; point.len()],
        };
        for (position, &[small, large]) in self.sides.iter().enumerate() {
            let small = evaluation.next_side(small, multipliers[position]);
            let negated_large = evaluation.next_side(large, multipliers[position]);
            self.excess[position] = small + negated_large;
            self.sizes[position] = (small - negated_large) / 2.0;
        }
        evaluation.curvature
    }
}
