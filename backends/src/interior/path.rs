//! The primal-dual central path, from a point that need not be feasible.
//!
//! Each row has a slack s and a multiplier y, and each variable x a multiplier v. A step is Newton's
//! for excess + s = 0 and Jᵀy = v, and aims all products s·y and x·v at a share of their mean. Steps
//! in x are relative, and `reduced_costs` holds x·v.

use simatrix_formats::{Column, Rational, System};

use super::normal::Normal;
use super::polynomials::Polynomials;
use crate::{Budget, Stop};

const MOST_STEPS: usize = 150;
/// The path has stalled if so many steps have not halved its infeasibility.
const PATIENCE: usize = 12;
/// It has also stalled after so many steps in a row that are shorter than [`SHORT`].
const MOST_SHORT_STEPS: usize = 3;
const SHORT: f64 = 0.05;
/// The first slacks, as a share of their rows.
const FIRST_SLACK: f64 = 0.3;
/// The share of the mean product that a step aims at.
const CENTRING: f64 = 0.2;
const CAUTIOUS_CENTRING: f64 = 0.5;
/// The share of its way to 0 that a positive number may go in one step.
const REACH: f64 = 0.9;
/// One number in so many is held back by itself, and does not shorten the step for all.
const STRAGGLERS: usize = 100;
const ACCURACY: f64 = 1e-3;
/// The infeasibilities at which to try for an exact solution.
const ARRIVALS: [f64; 3] = [1e-8, 1e-11, 1e-14];
/// A number tends to 0 if it has fallen by the root of this, while the infeasibility fell by this.
const LOOK_BACK: f64 = 1e3;
/// Below this infeasibility it is clear which variables tend to 0.
const NEAR: f64 = 1e-6;
const COARSEST_ERROR: f64 = 0.3;
/// The variables of tight rows are rounded within this many times the infeasibility.
const TIGHT_ERROR: f64 = 100.0;
/// A slack below this share of its row is the noise of floats.
const NOISE: f64 = 1e-14;
/// A falling slack that is still this share of its row falls with the row's largest terms. Floats then
/// say nothing of the other terms, so the row is not taken for tight.
const VANISHING: f64 = 1e-2;

/// Where the path has come to.
pub(super) struct Face {
    /// Simple fractions, close enough to keep the rows that have slack.
    pub point: Vec<Rational>,
    pub tight: Vec<usize>,
    /// False for the unit, and for the variables that tend to 0.
    pub is_open: Vec<bool>,
}

pub(super) enum Progress {
    OnTheWay,
    Arrived(Face),
    Stalled,
}

#[derive(Clone)]
struct Primal {
    point: Vec<f64>,
    slacks: Vec<f64>,
    infeasibility: f64,
}

pub(super) struct Path<'a> {
    polynomials: Polynomials<'a>,
    normal: Normal,
    budget: &'a Budget,
    now: Primal,
    multipliers: Vec<f64>,
    reduced_costs: Vec<f64>,
    curvature: Vec<f64>,
    /// Earlier points, each with at most half the infeasibility of the one before.
    milestones: Vec<Primal>,
    steps: usize,
    idle_steps: usize,
    short_steps: usize,
    /// Whether the last step gained less than half of what its length promised.
    is_cautious: bool,
    arrivals: usize,
}

/// The longest step, up to 1, that few of the relative `changes` take further than [`REACH`].
fn step_length(changes: impl Iterator<Item = f64>, is_cautious: bool) -> f64 {
    let mut count = 0;
    let mut falls: Vec<_> =
        changes.inspect(|_| count += 1).filter(|change| *change < -REACH).collect();
    match if is_cautious { 0 } else { count / STRAGGLERS } {
        skipped if skipped < falls.len() => {
            REACH / -*falls.select_nth_unstable_by(skipped, f64::total_cmp).1
        }
        _ => 1.0,
    }
}

fn has_fallen(now: f64, before: f64) -> bool {
    now * LOOK_BACK.sqrt() < before
}

fn grow(values: &mut [f64], changes: &[f64], length: f64) {
    for (value, change) in values.iter_mut().zip(changes) {
        *value *= (1.0 + length * change).max(1.0 - REACH);
    }
}

impl<'a> Path<'a> {
    pub(super) fn start(
        system: &'a System,
        unit: Option<Column>,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let (mut polynomials, point) = Polynomials::new(system, unit, budget)?;
        polynomials.linearise(&point, &vec![0.0; polynomials.rows.len()]);
        let rows = polynomials.excess.iter().zip(&polynomials.sizes);
        let slacks: Vec<_> =
            rows.map(|(excess, size)| (-excess).max(0.0) + FIRST_SLACK * size).collect();
        let multipliers: Vec<_> = slacks.iter().map(|slack| slack.recip()).collect();
        Ok(Self {
            curvature: polynomials.linearise(&point, &multipliers),
            reduced_costs: vec![1.0; point.len()],
            now: Primal { point, slacks, infeasibility: f64::INFINITY },
            polynomials,
            normal: Normal::new(),
            budget,
            multipliers,
            milestones: Vec::new(),
            steps: 0,
            idle_steps: 0,
            short_steps: 0,
            is_cautious: false,
            arrivals: 0,
        })
    }

    fn step(&mut self) -> Result<(), Stop> {
        let (jacobian, excess) = (&self.polynomials.jacobian, &self.polynomials.excess);
        let (slacks, multipliers) = (&self.now.slacks, &self.multipliers);
        let products: f64 = slacks.iter().zip(multipliers).map(|(s, y)| s * y).sum();
        let centring = if self.is_cautious { CAUTIOUS_CENTRING } else { CENTRING };
        let target = centring * products / slacks.len() as f64;
        let rows = 0..slacks.len();
        let weights: Vec<_> = rows.clone().map(|i| multipliers[i] / slacks[i]).collect();
        let pulls: Vec<_> = rows
            .clone()
            .map(|i| target / slacks[i] + weights[i] * (excess[i] + slacks[i]))
            .collect();
        let sides = jacobian.combine(&pulls).into_iter().map(|pull| target - pull).collect();
        let diagonal: Vec<_> =
            self.reduced_costs.iter().zip(&self.curvature).map(|(v, c)| v + c).collect();
        let mut of_point =
            self.normal.solve(jacobian, &weights, &diagonal, sides, ACCURACY, self.budget)?;
        self.polynomials.unit.iter().for_each(|unit| of_point[unit.index()] = 0.0);

        let moved = jacobian.apply(&of_point);
        let of_slacks: Vec<_> =
            rows.clone().map(|i| -1.0 - (excess[i] + moved[i]) / slacks[i]).collect();
        let of_multipliers: Vec<_> =
            rows.map(|i| target / (slacks[i] * multipliers[i]) - 1.0 - of_slacks[i]).collect();
        let of_costs: Vec<_> =
            self.reduced_costs.iter().zip(&of_point).map(|(v, dx)| target / v - 1.0 - dx).collect();
        let primal = step_length(of_slacks.iter().chain(&of_point).copied(), self.is_cautious);
        let dual = step_length(of_multipliers.iter().chain(&of_costs).copied(), self.is_cautious);
        self.short_steps = if primal < SHORT { self.short_steps + 1 } else { 0 };
        grow(&mut self.now.point, &of_point, primal);
        grow(&mut self.now.slacks, &of_slacks, primal);
        grow(&mut self.multipliers, &of_multipliers, dual);
        grow(&mut self.reduced_costs, &of_costs, dual);
        grow(&mut self.reduced_costs, &of_point, primal);
        self.curvature = self.polynomials.linearise(&self.now.point, &self.multipliers);

        let rows =
            self.polynomials.excess.iter().zip(&mut self.now.slacks).zip(&mut self.multipliers);
        let before = std::mem::take(&mut self.now.infeasibility);
        for ((excess, slack), multiplier) in rows {
            // A row that is met with about its slack, or more, takes what it has, at the same product.
            if -excess > *slack / 2.0 {
                (*multiplier, *slack) = (*multiplier * *slack / -excess, -excess);
            }
            self.now.infeasibility += (excess + *slack).powi(2);
        }
        self.now.infeasibility = (self.now.infeasibility / self.multipliers.len() as f64).sqrt();
        self.is_cautious = self.now.infeasibility > before * (1.0 - primal / 2.0);
        Ok(())
    }

    /// The face on which the numbers that have fallen since `earlier` are 0.
    fn face(&self, earlier: &Primal) -> Face {
        let Polynomials { system, unit, rows, exponents, excess, sizes, .. } = &self.polynomials;
        let (mut errors, mut tight) = (vec![COARSEST_ERROR; exponents.len()], Vec::new());
        for (at, index) in rows.iter().enumerate() {
            let (row, share) = (system.row(*index), -excess[at] / sizes[at]);
            let mut error = share / (2 * (row.small.degree() + row.large.degree()).max(1)) as f64;
            if share < NOISE || has_fallen(self.now.slacks[at], earlier.slacks[at]) {
                tight.extend((share.abs() < VANISHING).then_some(*index));
                error = (TIGHT_ERROR * self.now.infeasibility).max(NOISE);
            }
            for x in row.small.variables().iter().chain(row.large.variables()) {
                errors[x.index()] = errors[x.index()].min(error);
            }
        }
        let entry = |x: usize| match self.now.point[x] {
            _ if *unit == Some(Column(x as u32)) => (Rational::ONE, false),
            value if has_fallen(value, earlier.point[x]) => (Rational::ZERO, false),
            value => {
                let value = Rational::from_f64(value).unwrap_or_default();
                ((&value * &Rational::power_of_two(exponents[x])).simplified(errors[x]), true)
            }
        };
        let (point, is_open) = (0..exponents.len()).map(entry).unzip();
        Face { point, tight, is_open }
    }

    /// Takes one step.
    pub(super) fn advance(&mut self) -> Result<Progress, Stop> {
        let is_stuck = self.idle_steps == PATIENCE || self.short_steps == MOST_SHORT_STEPS;
        if is_stuck || self.steps == MOST_STEPS || self.arrivals == ARRIVALS.len() {
            return Ok(Progress::Stalled);
        }
        self.step()?;
        let infeasibility = self.now.infeasibility;
        (self.steps, self.idle_steps) = (self.steps + 1, self.idle_steps + 1);
        if !infeasibility.is_finite() {
            return Ok(Progress::Stalled);
        } else if self.milestones.last().is_none_or(|last| infeasibility < last.infeasibility / 2.0)
        {
            self.milestones.push(self.now.clone());
            self.idle_steps = 0;
        }
        let earlier =
            self.milestones.iter().rposition(|own| own.infeasibility > LOOK_BACK * infeasibility);
        self.milestones.drain(..earlier.unwrap_or(0));

        let is_last_chance = self.idle_steps == PATIENCE && infeasibility < ARRIVALS[0];
        let mut rows = self.polynomials.excess.iter().zip(&self.polynomials.sizes);
        if rows.all(|(excess, size)| *excess < -NOISE * size) {
            self.arrivals += 1;
            Ok(Progress::Arrived(self.face(&self.now)))
        } else if infeasibility < ARRIVALS[self.arrivals] || is_last_chance {
            self.arrivals += 1;
            Ok(Progress::Arrived(self.face(&self.milestones[0])))
        } else {
            Ok(Progress::OnTheWay)
        }
    }

    /// Which variables tend to 0, if the path has come near enough to tell and there are any.
    pub(super) fn vanishing(&self) -> Option<Vec<bool>> {
        let nearest = self.milestones.last().filter(|last| last.infeasibility < NEAR)?;
        let points = nearest.point.iter().zip(&self.milestones[0].point);
        let falls: Vec<_> = points.map(|(now, before)| has_fallen(*now, *before)).collect();
        falls.contains(&true).then_some(falls)
    }

    pub(super) fn rows_by_resistance(&self) -> Vec<usize> {
        let resistance = |at: &usize| self.multipliers[*at] * self.polynomials.sizes[*at];
        let mut order: Vec<_> = (0..self.multipliers.len()).collect();
        order.sort_by(|a, b| resistance(b).total_cmp(&resistance(a)));
        order.into_iter().map(|at| self.polynomials.rows[at]).collect()
    }
}
