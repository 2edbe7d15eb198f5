//! Follows the primal-dual central path, from a point that need not be feasible.
//!
//! Each row has a slack s and a multiplier y, and each variable x a multiplier v. A step is Newton's
//! for the equations excess + s = 0 and Jᵀy = v, and aims all products s·y and x·v at a share of the
//! mean of s·y. The invariant is that all four kinds of number stay positive. For that, every change
//! is relative to the number that it changes, and `reduced_costs` holds x·v in place of v.
//!
//! The *infeasibility* is the root mean square of excess + s. As it tends to 0, so do the slacks of
//! the rows that are tight in every solution, and the variables that are 0 in every solution. They
//! are recognised by comparing the point with an earlier one, since no threshold fits all scales.

use simatrix_formats::{Column, Rational, System};

use super::normal::{NormalMatrix, NormalSolver};
use super::polynomials::Polynomials;
use crate::{Budget, Stop};

/// A path that arrives at all takes some dozens of steps.
const MOST_STEPS: usize = 150;
/// The path has stalled if so many steps have not halved its infeasibility.
const MOST_IDLE_STEPS: usize = 12;
/// It has also stalled after so many steps in a row that are shorter than [`SHORT_STEP`].
const MOST_SHORT_STEPS: usize = 3;
const SHORT_STEP: f64 = 0.05;
/// The first slacks exceed what their rows have by this share of the rows' sizes.
const FIRST_SLACK: f64 = 0.3;
/// The share of its way to 0 that a positive number may go in one step.
const LARGEST_FALL: f64 = 0.9;
/// One number in so many is held back by itself, and does not shorten a bold step for all.
const NUMBERS_PER_OUTLIER: usize = 100;
/// The same for a cautious step. A large system always has a few numbers that would stop it altogether.
const NUMBERS_PER_RARE_OUTLIER: usize = 1_000;
/// The next step corrects the error of this one, so a few digits of a direction are enough.
const DIRECTION_ACCURACY: f64 = 1e-3;
/// But the error of conjugate gradients gathers on a few variables. So in a large system the whole error
/// must also be at most this share of what one variable has on average, or the path jams at those.
const LOCAL_ACCURACY: f64 = 0.07;
/// The infeasibilities at which to try for an exact solution.
const ARRIVALS: [f64; 3] = [1e-8, 1e-11, 1e-14];
/// A number tends to 0 if it has fallen by the root of this, while the infeasibility fell by this.
const LOOK_BACK: f64 = 1e3;
/// Below this infeasibility it is clear which variables tend to 0.
const NEARLY_FEASIBLE: f64 = 1e-6;
/// No variable is rounded with a greater relative error, however much slack its rows have.
const COARSEST_ERROR: f64 = 0.3;
/// The variables of tight rows are rounded within this many times the infeasibility.
const TIGHT_ERROR_FACTOR: f64 = 100.0;
/// A slack below this share of its row cannot be told from the rounding errors of the row's sum.
const ROW_ROUNDING_ERROR: f64 = 1e-14;
/// A falling slack that is still this share of its row falls with the row's largest terms. Floats then
/// say nothing of the other terms, so the row is not taken for tight.
const WIDEST_TIGHT_SLACK: f64 = 1e-2;

/// The face of the set of solutions to which the path seems to converge.
pub(super) struct Face {
    /// Simple fractions, close enough to the path to meet the rows that have slack.
    pub point: Vec<Rational>,
    /// The rows that hold with equality, in order.
    pub tight_rows: Vec<usize>,
    /// Which variables may be moved: not the unit, and not those that tend to 0.
    pub is_free: Vec<bool>,
}

impl Face {
    pub(super) fn fix_at_zero(&mut self, variable: usize) {
        self.point[variable] = Rational::ZERO;
        self.is_free[variable] = false;
    }

    /// Adds `rows` to the tight ones. Returns whether any of them is new.
    pub(super) fn make_tight(&mut self, rows: Vec<usize>) -> bool {
        let count_before = self.tight_rows.len();
        self.tight_rows.extend(rows);
        self.tight_rows.sort_unstable();
        self.tight_rows.dedup();
        self.tight_rows.len() > count_before
    }
}

pub(super) enum Progress {
    OnTheWay,
    /// It is time to try for an exact solution. If that fails, the path can be followed further.
    Arrived(Face),
    Stalled,
}

/// A step is cautious if the one before gained less than half of what its length promised.
#[derive(Clone, Copy)]
enum Pace {
    Bold,
    Cautious,
}

impl Pace {
    /// The share of the mean product that a step aims at.
    fn centring(self) -> f64 {
        match self {
            Self::Bold => 0.2,
            Self::Cautious => 0.5,
        }
    }

    /// The longest step, up to 1, in which only outliers among the relative changes of the rows and
    /// the variables fall by more than [`LARGEST_FALL`].
    fn step_length(self, of_rows: &[f64], of_variables: &[f64]) -> f64 {
        let numbers = of_rows.len() + of_variables.len();
        let outliers = match self {
            Self::Bold => numbers / NUMBERS_PER_OUTLIER,
            Self::Cautious => numbers / NUMBERS_PER_RARE_OUTLIER,
        };
        let changes = of_rows.iter().chain(of_variables).copied();
        let mut steep_falls: Vec<_> = changes.filter(|change| *change < -LARGEST_FALL).collect();
        if steep_falls.len() <= outliers {
            return 1.0;
        }
        let (_, limiting, _) = steep_falls.select_nth_unstable_by(outliers, f64::total_cmp);
        LARGEST_FALL / -*limiting
    }
}

/// The primal half of a point of the path.
#[derive(Clone)]
struct Primal {
    point: Vec<f64>,
    slacks: Vec<f64>,
    infeasibility: f64,
}

/// The relative changes that a full Newton step would make.
struct Direction {
    point: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
    /// The changes of v, not of x·v.
    variable_multipliers: Vec<f64>,
}

/// What the slacks of the rows say about rounding the point.
struct RoundingPlan {
    tight_rows: Vec<usize>,
    /// For each variable, the relative error with which it may be rounded.
    errors: Vec<f64>,
}

pub(super) struct Path<'a> {
    polynomials: Polynomials<'a>,
    solver: NormalSolver,
    budget: &'a Budget,
    current: Primal,
    multipliers: Vec<f64>,
    reduced_costs: Vec<f64>,
    curvature: Vec<f64>,
    pace: Pace,
    /// Earlier points, each with at most half the infeasibility of the one before. The first is the
    /// latest whose infeasibility is [`LOOK_BACK`] times the current one, if there is such a point.
    milestones: Vec<Primal>,
    steps: usize,
    /// The steps since the last milestone.
    idle_steps: usize,
    /// The short steps since the last long one.
    short_steps: usize,
    /// How many faces have been proposed.
    arrivals: usize,
}

fn tends_to_zero(current: f64, earlier: f64) -> bool {
    current * LOOK_BACK.sqrt() < earlier
}

/// Makes this `length` of the relative `changes`, but holds back a value that would fall too far.
fn apply_changes(values: &mut [f64], changes: &[f64], length: f64) {
    for (value, change) in values.iter_mut().zip(changes) {
        *value *= (1.0 + length * change).max(1.0 - LARGEST_FALL);
    }
}

impl<'a> Path<'a> {
    /// A start at which all the products s·y and x·v are 1.
    pub(super) fn start(
        system: &'a System,
        unit: Option<Column>,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let mut solver = NormalSolver::new();
        let (mut polynomials, point) = Polynomials::with_start(system, unit, &mut solver, budget)?;
        // Where the path need not lead to a solution, its first step is worth the best preconditioner.
        let solver = if system.is_linear() {
            solver.for_the_same_pattern(point.len())
        } else {
            NormalSolver::new()
        };
        // The multipliers depend on the values of the rows, and the curvature on the multipliers.
        polynomials.evaluate(&point, &vec![0.0; polynomials.rows.len()]);
        let rows = polynomials.excess.iter().zip(&polynomials.sizes);
        let slacks: Vec<_> =
            rows.map(|(excess, size)| (-excess).max(0.0) + FIRST_SLACK * size).collect();
        let multipliers: Vec<_> = slacks.iter().map(|slack| slack.recip()).collect();
        let curvature = polynomials.evaluate(&point, &multipliers);
        Ok(Self {
            polynomials,
            solver,
            budget,
            reduced_costs: vec![1.0; point.len()],
            current: Primal { point, slacks, infeasibility: f64::INFINITY },
            multipliers,
            curvature,
            pace: Pace::Bold,
            milestones: Vec::new(),
            steps: 0,
            idle_steps: 0,
            short_steps: 0,
            arrivals: 0,
        })
    }

    /// Takes one step.
    pub(super) fn advance(&mut self) -> Result<Progress, Stop> {
        if self.has_stalled() {
            return Ok(Progress::Stalled);
        }
        self.step()?;
        self.steps += 1;
        self.idle_steps += 1;
        if !self.current.infeasibility.is_finite() {
            return Ok(Progress::Stalled);
        }
        self.update_milestones();

        let face = if self.meets_every_row_strictly() {
            // Compared with the point itself, nothing tends to 0.
            self.face(&self.current)
        } else if self.is_due_to_arrive() {
            self.face(&self.milestones[0])
        } else {
            return Ok(Progress::OnTheWay);
        };
        self.arrivals += 1;
        Ok(Progress::Arrived(face))
    }

    fn has_stalled(&self) -> bool {
        self.idle_steps == MOST_IDLE_STEPS
            || self.short_steps == MOST_SHORT_STEPS
            || self.steps == MOST_STEPS
            || self.arrivals == ARRIVALS.len()
    }

    fn meets_every_row_strictly(&self) -> bool {
        let mut rows = self.polynomials.excess.iter().zip(&self.polynomials.sizes);
        rows.all(|(excess, size)| *excess < -ROW_ROUNDING_ERROR * size)
    }

    fn is_due_to_arrive(&self) -> bool {
        let infeasibility = self.current.infeasibility;
        let is_last_chance = self.idle_steps == MOST_IDLE_STEPS && infeasibility < ARRIVALS[0];
        infeasibility < ARRIVALS[self.arrivals] || is_last_chance
    }

    fn update_milestones(&mut self) {
        let infeasibility = self.current.infeasibility;
        if self.milestones.last().is_none_or(|last| infeasibility < last.infeasibility / 2.0) {
            self.milestones.push(self.current.clone());
            self.idle_steps = 0;
        }
        let is_far_back = |milestone: &Primal| milestone.infeasibility > LOOK_BACK * infeasibility;
        if let Some(first_needed) = self.milestones.iter().rposition(is_far_back) {
            self.milestones.drain(..first_needed);
        }
    }

    fn step(&mut self) -> Result<(), Stop> {
        let direction = self.newton_direction()?;
        let primal_length = self.pace.step_length(&direction.slacks, &direction.point);
        let dual_length =
            self.pace.step_length(&direction.multipliers, &direction.variable_multipliers);
        self.short_steps = if primal_length < SHORT_STEP { self.short_steps + 1 } else { 0 };

        apply_changes(&mut self.current.point, &direction.point, primal_length);
        apply_changes(&mut self.current.slacks, &direction.slacks, primal_length);
        apply_changes(&mut self.multipliers, &direction.multipliers, dual_length);
        // A reduced cost is x·v, so it changes with both.
        apply_changes(&mut self.reduced_costs, &direction.variable_multipliers, dual_length);
        apply_changes(&mut self.reduced_costs, &direction.point, primal_length);
        self.curvature = self.polynomials.evaluate(&self.current.point, &self.multipliers);
        self.adopt_true_slacks();

        let expected = self.current.infeasibility * (1.0 - primal_length / 2.0);
        self.current.infeasibility = self.infeasibility();
        self.pace = if self.current.infeasibility > expected { Pace::Cautious } else { Pace::Bold };
        Ok(())
    }

    /// The value at which the next step aims all the products s·y and x·v.
    fn target_product(&self) -> f64 {
        let slacks = &self.current.slacks;
        let sum: f64 = slacks.iter().zip(&self.multipliers).map(|(s, y)| s * y).sum();
        self.pace.centring() * sum / slacks.len() as f64
    }

    /// The relative changes of the variables. Eliminating all other changes from Newton's equations
    /// leaves normal equations, in which a row has the weight y/s.
    fn changes_of_the_point(&mut self, target: f64) -> Result<Vec<f64>, Stop> {
        let Polynomials { jacobian, excess, unit, .. } = &self.polynomials;
        let slacks = &self.current.slacks;
        let weights: Vec<_> = self.multipliers.iter().zip(slacks).map(|(y, s)| y / s).collect();
        let pull_of_row =
            |row: usize| target / slacks[row] + weights[row] * (excess[row] + slacks[row]);
        let row_pulls: Vec<_> = (0..slacks.len()).map(pull_of_row).collect();
        let variable_pulls = jacobian.transposed_times(&row_pulls);
        let right_side: Vec<_> = variable_pulls.into_iter().map(|pull| target - pull).collect();
        let costs = self.reduced_costs.iter().zip(&self.curvature);
        let diagonal: Vec<_> = costs.map(|(cost, curvature)| cost + curvature).collect();

        let matrix = NormalMatrix { jacobian, weights: &weights, diagonal: &diagonal };
        let accuracy = DIRECTION_ACCURACY.min(LOCAL_ACCURACY / (diagonal.len() as f64).sqrt());
        let mut changes = self.solver.solve(&matrix, &right_side, accuracy, self.budget)?;
        if let Some(unit) = unit {
            changes[unit.index()] = 0.0;
        }
        Ok(changes)
    }

    fn newton_direction(&mut self) -> Result<Direction, Stop> {
        let target = self.target_product();
        let point = self.changes_of_the_point(target)?;
        // The relative changes of two factors add up to that of their product.
        let change_of_partner = |product: f64, change: f64| target / product - 1.0 - change;

        let excess_changes = self.polynomials.jacobian.times(&point);
        let mut slacks = Vec::with_capacity(excess_changes.len());
        let mut multipliers = Vec::with_capacity(excess_changes.len());
        for (row, &slack) in self.current.slacks.iter().enumerate() {
            let new_excess = self.polynomials.excess[row] + excess_changes[row];
            let slack_change = -1.0 - new_excess / slack;
            slacks.push(slack_change);
            multipliers.push(change_of_partner(slack * self.multipliers[row], slack_change));
        }
        let costs = self.reduced_costs.iter().zip(&point);
        let variable_multipliers =
            costs.map(|(cost, change)| change_of_partner(*cost, *change)).collect();
        Ok(Direction { point, slacks, multipliers, variable_multipliers })
    }

    /// A row that is met with more than half of its slack takes what it really has as its slack. Its
    /// multiplier changes so that their product stays the same.
    fn adopt_true_slacks(&mut self) {
        for (row, slack) in self.current.slacks.iter_mut().enumerate() {
            let true_slack = -self.polynomials.excess[row];
            if true_slack > *slack / 2.0 {
                self.multipliers[row] = self.multipliers[row] * *slack / true_slack;
                *slack = true_slack;
            }
        }
    }

    fn infeasibility(&self) -> f64 {
        let slacks = &self.current.slacks;
        let rows = self.polynomials.excess.iter().zip(slacks);
        let squares: f64 = rows.map(|(excess, slack)| (excess + slack).powi(2)).sum();
        (squares / slacks.len() as f64).sqrt()
    }

    /// The variables of a row that has slack may be rounded so far that they use up half of it.
    fn rounding_plan(&self, earlier: &Primal) -> RoundingPlan {
        let Polynomials { system, rows, excess, sizes, .. } = &self.polynomials;
        let tight_error = (TIGHT_ERROR_FACTOR * self.current.infeasibility).max(ROW_ROUNDING_ERROR);
        let mut errors = vec![COARSEST_ERROR; system.columns()];
        let mut tight_rows = Vec::new();
        for (position, &index) in rows.iter().enumerate() {
            let row = system.row(index);
            let relative_slack = -excess[position] / sizes[position];
            let loses_its_slack = relative_slack < ROW_ROUNDING_ERROR
                || tends_to_zero(self.current.slacks[position], earlier.slacks[position]);
            if loses_its_slack && relative_slack.abs() < WIDEST_TIGHT_SLACK {
                tight_rows.push(index);
            }
            let factors = (row.small.degree() + row.large.degree()).max(1);
            let error =
                if loses_its_slack { tight_error } else { relative_slack / (2 * factors) as f64 };
            for variable in row.small.variables().iter().chain(row.large.variables()) {
                errors[variable.index()] = errors[variable.index()].min(error);
            }
        }
        tight_rows.sort_unstable();
        RoundingPlan { tight_rows, errors }
    }

    /// The face on which the numbers that have fallen far since `earlier` are 0.
    fn face(&self, earlier: &Primal) -> Face {
        let RoundingPlan { tight_rows, errors } = self.rounding_plan(earlier);
        let mut point = vec![Rational::ZERO; errors.len()];
        let mut is_free = vec![false; errors.len()];
        for (variable, &value) in self.current.point.iter().enumerate() {
            if self.polynomials.unit == Some(Column(variable as u32)) {
                point[variable] = Rational::ONE;
            } else if !tends_to_zero(value, earlier.point[variable]) {
                let scale = Rational::power_of_two(self.polynomials.exponents[variable]);
                let unscaled = &Rational::from_f64(value).unwrap_or_default() * &scale;
                point[variable] = unscaled.simplified(errors[variable]);
                is_free[variable] = true;
            }
        }
        Face { point, tight_rows, is_free }
    }

    /// Which variables tend to 0, if the path has come near enough to tell and there are any.
    pub(super) fn vanishing_variables(&self) -> Option<Vec<bool>> {
        let nearest = self.milestones.last().filter(|last| last.infeasibility < NEARLY_FEASIBLE)?;
        let values = nearest.point.iter().zip(&self.milestones[0].point);
        let vanishes: Vec<_> =
            values.map(|(value, earlier)| tends_to_zero(*value, *earlier)).collect();
        vanishes.contains(&true).then_some(vanishes)
    }

    /// The rows of the system, by falling multiplier relative to their size. If there is no solution,
    /// the multipliers tend to grow on the rows that contradict each other.
    pub(super) fn rows_by_resistance(&self) -> Vec<usize> {
        let resistance =
            |position: usize| self.multipliers[position] * self.polynomials.sizes[position];
        let mut positions: Vec<_> = (0..self.multipliers.len()).collect();
        positions.sort_by(|first, second| resistance(*second).total_cmp(&resistance(*first)));
        positions.into_iter().map(|position| self.polynomials.rows[position]).collect()
    }
}

#[cfg(test)]
mod tests {
    use simatrix_formats::Algebra;

    use super::*;

    /// The first progress on the rows `least` ≤ x and x ≤ `most` that is not [`Progress::OnTheWay`].
    fn end_of_path(least: i64, most: i64) -> Progress {
        let mut system =
            System::new(Algebra::Sum, 1, [1, least, most].map(Rational::from).to_vec());
        let x = [Column(0)];
        for (coefficient, variables) in [(1, &[][..]), (0, &x), (0, &x), (2, &[])] {
            system.push_term(coefficient, variables);
            system.end_side();
        }
        let mut path = Path::start(&system, None, Budget::unlimited()).unwrap();
        loop {
            match path.advance().unwrap() {
                Progress::OnTheWay => {}
                end => return end,
            }
        }
    }

    #[test]
    fn a_row_is_tight_only_if_it_has_to_be() {
        let Progress::Arrived(wide) = end_of_path(1, 9) else { panic!("the path has stalled") };
        assert!(wide.tight_rows.is_empty());
        let Progress::Arrived(narrow) = end_of_path(3, 3) else { panic!("the path has stalled") };
        assert_eq!(narrow.tight_rows, [0, 1]);
        assert_eq!(narrow.point, [Rational::from(3)]);
    }

    #[test]
    fn the_path_stalls_without_a_solution() {
        assert!(matches!(end_of_path(9, 1), Progress::Stalled));
    }

    #[test]
    fn only_a_cautious_step_waits_for_an_outlier() {
        let calm = [0.0; NUMBERS_PER_OUTLIER];
        let outlier = [-2.0 * LARGEST_FALL];
        assert!(Pace::Bold.step_length(&calm, &outlier) > 0.99);
        assert!((Pace::Cautious.step_length(&calm, &outlier) - 0.5).abs() < 1e-12);
    }
}
