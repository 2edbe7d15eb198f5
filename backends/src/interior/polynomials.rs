//! A system in floats, in units in which its variables and rows are about 1.

use simatrix_formats::{Column, System, Term};

use super::normal::{Normal, Sparse};
use crate::{Budget, Stop};

/// The slot of a variable that does not move.
const FIXED: u32 = u32::MAX;
/// Keeps the least squares regular where rows leave a common scale open.
const DAMPING: f64 = 1e-9;
const ACCURACY: f64 = 1e-4;
/// The least squares are solved again for what is left, while a step is above this many bits.
const SETTLED: f64 = 32.0;
/// No start is further than this many bits from 1.
const HIGHEST_LEVEL: f64 = 1e6;
const MOST_SOLVES: usize = 4;

pub(super) struct Polynomials<'a> {
    pub system: &'a System,
    pub unit: Option<Column>,
    /// The rows of the system that have a small side.
    pub rows: Vec<usize>,
    /// The binary exponent of each variable's unit.
    pub exponents: Vec<i32>,
    /// For each term, small sides positive and large ones negative.
    coefficients: Vec<f64>,
    /// For each variable of each term, its place in the Jacobian.
    slots: Vec<u32>,
    /// The derivatives by the variables' logarithms.
    pub jacobian: Sparse,
    /// For each row, the small side less the large one.
    pub excess: Vec<f64>,
    /// For each row, the mean of both sides.
    pub sizes: Vec<f64>,
}

/// Each term with its sign, and with the number of terms on its side.
#[inline]
fn terms(system: &System, row: usize) -> impl Iterator<Item = (Term<'_>, f64, f64)> + Clone {
    let row = system.row(row);
    [(row.small, 1.0), (row.large, -1.0)].into_iter().flat_map(|(side, sign)| {
        side.terms().map(move |term| (term, sign, side.coefficients().len() as f64))
    })
}

impl<'a> Polynomials<'a> {
    /// The system, and a point to start from: the one at which the geometric means of both sides of
    /// each row are closest, in least squares.
    pub(super) fn new(
        system: &'a System,
        unit: Option<Column>,
        budget: &Budget,
    ) -> Result<(Self, Vec<f64>), Stop> {
        let rows: Vec<_> = (0..system.rows().len())
            .filter(|row| system.row(*row).small.terms().len() > 0)
            .collect();
        let (mut jacobian, mut slots) = (Sparse::new(system.columns()), Vec::new());
        let (mut logarithms, mut gaps, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut last_slots = vec![FIXED; system.columns()];
        for (step, row) in rows.iter().enumerate() {
            budget.tick(step)?;
            let (start, mut gap) = (jacobian.values.len(), 0.0);
            for (term, sign, count) in terms(system, *row) {
                logarithms.push(term.coefficient.log2());
                gap += sign * (logarithms[logarithms.len() - 1] + count.log2()) / count;
                for x in term.variables {
                    let slot = &mut last_slots[x.index()];
                    if Some(*x) != unit {
                        if *slot == FIXED || (*slot as usize) < start {
                            *slot = jacobian.push(x.0) as u32;
                        }
                        jacobian.values[*slot as usize] += sign / count;
                    }
                    slots.push(*slot);
                }
            }
            jacobian.end_row();
            weights.push(f64::from(system.row(*row).large.terms().len() > 0));
            gaps.push(-gap * weights[step]);
        }
        let (damping, mut levels) = (vec![DAMPING; system.columns()], vec![0.0; system.columns()]);
        let mut normal = Normal::new();
        for _ in 0..MOST_SOLVES {
            let step = normal.solve(
                &jacobian,
                &weights,
                &damping,
                jacobian.combine(&gaps),
                ACCURACY,
                budget,
            )?;
            for (level, by) in levels.iter_mut().zip(&step) {
                *level = f64::clamp(*level + by, -HIGHEST_LEVEL, HIGHEST_LEVEL);
            }
            if step.iter().all(|by| by.abs() < SETTLED) {
                break;
            }
            let moved = jacobian.apply(&step).into_iter().zip(&weights);
            gaps.iter_mut().zip(moved).for_each(|(gap, (by, weight))| *gap -= by * weight);
        }
        let exponents: Vec<_> = levels.iter().map(|level| level.round() as i32).collect();
        let start = levels.iter().map(|level| (level - level.round()).exp2()).collect();

        let (mut coefficients, mut next) = (logarithms, 0);
        for (step, row) in rows.iter().enumerate() {
            budget.tick(step)?;
            let own = &mut coefficients[next..][..terms(system, *row).count()];
            for (level, (term, ..)) in own.iter_mut().zip(terms(system, *row)) {
                *level +=
                    term.variables.iter().map(|x| f64::from(exponents[x.index()])).sum::<f64>();
            }
            let highest = own.iter().copied().fold(f64::MIN, f64::max);
            for (level, (_, sign, _)) in own.iter_mut().zip(terms(system, *row)) {
                *level = sign * (*level - highest).exp2();
            }
            next += own.len();
        }
        let (excess, sizes) = (vec![0.0; rows.len()], vec![0.0; rows.len()]);
        Ok((
            Self { system, unit, rows, exponents, coefficients, slots, jacobian, excess, sizes },
            start,
        ))
    }

    /// Moves to `point`. Returns for each variable a bound on the curvature of the rows, if they
    /// count by these `multipliers`.
    pub(super) fn linearise(&mut self, point: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let mut curvature = vec![0.0; point.len()];
        let (mut coefficients, mut slots) = (&self.coefficients[..], &self.slots[..]);
        self.jacobian.values.fill(0.0);
        for (at, row) in self.rows.iter().map(|row| self.system.row(*row)).enumerate() {
            let mut sums = [0.0; 2];
            for (side, sum) in [row.small, row.large].into_iter().zip(&mut sums) {
                let (degree, count) = (side.degree(), side.coefficients().len());
                for (index, coefficient) in coefficients[..count].iter().enumerate() {
                    let range = index * degree..(index + 1) * degree;
                    let (variables, own) = (&side.variables()[range.clone()], &slots[range]);
                    let value =
                        variables.iter().fold(*coefficient, |value, x| value * point[x.index()]);
                    *sum += value;
                    let moving = || variables.iter().zip(own).filter(|(_, slot)| **slot != FIXED);
                    let others = moving().count().saturating_sub(1) as f64;
                    for (x, slot) in moving() {
                        self.jacobian.values[*slot as usize] += value;
                        curvature[x.index()] += multipliers[at] * value.abs() * others;
                    }
                }
                (coefficients, slots) = (&coefficients[count..], &slots[count * degree..]);
            }
            (self.excess[at], self.sizes[at]) = (sums[0] + sums[1], (sums[0] - sums[1]) / 2.0);
        }
        curvature
    }
}
