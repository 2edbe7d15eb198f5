//! Finds the least solution of x = b + M·x in floats, where nothing is negative.
//!
//! The strongly connected components are solved one after another, each after those that it depends
//! on. In a cyclic component, elimination gives a first solution, and Gauss–Seidel sweeps refine it.
//!
//! For a bound, each row is scaled up or down by a little more than floats can err in evaluating it.
//! The result then satisfies x ≥ b + M·x, or x ≤ b + M·x, in exact arithmetic.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Components, State};
use crate::numeric::linear::{Factors, LowFill, Rows};

/// The rows of M.
pub(crate) type Coefficients = Rows<f64>;

/// Elimination is not tried if it may take more than so many operations for each entry of M.
const MOST_WORK_PER_ENTRY: usize = 1_000;

/// The row of a bound is scaled by one rounding error for each of its entries, and by so many more.
const SPARE_ERRORS: f64 = 8.0;
/// In a cyclic component, the spare errors must also make up for ending the sweeps.
const SPARE_ERRORS_ON_A_CYCLE: f64 = 500.0;
/// The sweeps end when one of them changes no value by more than this part.
const TOLERANCE_OF_A_BOUND: f64 = 50.0 * f64::EPSILON;
const TOLERANCE_OF_AN_ESTIMATE: f64 = 1e-10;
const MOST_SWEEPS: usize = 50_000;
/// Products of smaller values may underflow, and then their errors are no longer relative. So a sweep
/// ignores smaller changes, and a smaller lower bound outside a cycle is replaced by 0.
const TINY: f64 = 1e-200;
/// This is added to every upper bound that is not 0, which makes up for whatever was too tiny to count.
const UNDERFLOW_ALLOWANCE: f64 = 1e10 * TINY;

/// How the result is to relate to the true solution.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Estimate,
    LowerBound,
    UpperBound,
}

impl Goal {
    /// What a row is multiplied by, if evaluating it may err by the part `error`.
    fn bias(self, error: f64) -> f64 {
        match self {
            Self::Estimate => 1.0,
            Self::LowerBound => 1.0 - error,
            Self::UpperBound => 1.0 + error,
        }
    }

    fn tolerance(self) -> f64 {
        match self {
            Self::Estimate => TOLERANCE_OF_AN_ESTIMATE,
            Self::LowerBound | Self::UpperBound => TOLERANCE_OF_A_BOUND,
        }
    }
}

/// About the least solution, unless it is infinite or out of reach.
pub(crate) fn estimate_solution(
    coefficients: &Coefficients,
    constants: &[f64],
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    solve(coefficients, constants, Goal::Estimate, budget)
}

/// The least solution or a bound on it, unless it is infinite or out of reach.
pub(super) fn solve(
    coefficients: &Coefficients,
    constants: &[f64],
    goal: Goal,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    let count = constants.len();
    let mut solver = Solver {
        coefficients,
        constants,
        goal,
        components: components_of(coefficients, count),
        values: vec![0.0; count],
        position_in_component: vec![0; count],
    };
    for component in 0..solver.components.members.len() {
        budget.tick(component)?;
        let mut members = solver.components.members.get(component).to_vec();
        members.sort_unstable();
        let subsystem = solver.subsystem(component, &members);
        let Some(values) = subsystem.solve(goal, budget)? else { return Ok(None) };
        for (member, value) in members.iter().zip(values) {
            solver.values[member.index()] = value;
        }
    }
    Ok(Some(solver.values))
}

/// The components of the graph in which each unknown leads to those that it depends on.
fn components_of(coefficients: &Coefficients, count: usize) -> Components {
    let successors = |row: State| coefficients.get(row.index()).iter().map(|(to, _)| State(*to));
    Components::of_graph(count, successors)
}

/// The value of a row: its `constant` plus its coefficients times the `values`.
fn evaluate<'a>(constant: f64, row: impl Iterator<Item = &'a (u32, f64)>, values: &[f64]) -> f64 {
    row.fold(constant, |sum, (unknown, weight)| sum + weight * values[*unknown as usize])
}

struct Solver<'a> {
    coefficients: &'a Coefficients,
    constants: &'a [f64],
    goal: Goal,
    components: Components,
    /// The value of an unknown is 0 until its component has been solved.
    values: Vec<f64>,
    position_in_component: Vec<u32>,
}

impl Solver<'_> {
    /// The equations of a component, with the values of the earlier components put in.
    fn subsystem(&mut self, component: usize, members: &[State]) -> Subsystem {
        for (position, member) in (0..).zip(members) {
            self.position_in_component[member.index()] = position;
        }

        let is_cyclic = self.components.is_cyclic[component];
        let spare_errors = if is_cyclic { SPARE_ERRORS_ON_A_CYCLE } else { SPARE_ERRORS };
        let mut coefficients = Coefficients::default();
        let mut constants = Vec::new();
        let mut has_inflow = false;
        for member in members {
            let row = self.coefficients.get(member.index());
            let constant = self.constants[member.index()];
            let bias = self.goal.bias(f64::EPSILON * (row.len() as f64 + spare_errors));

            let solved = row.iter().filter(|(unknown, _)| self.values[*unknown as usize] > 0.0);
            // This looks at the summands, since their sum may underflow to 0.
            has_inflow |= constant > 0.0 || solved.clone().next().is_some();
            constants.push(bias * evaluate(constant, solved, &self.values));

            let inside = row.iter().filter(|(unknown, _)| {
                self.components.of_state[*unknown as usize] == component as u32
            });
            coefficients.push(inside.map(|(unknown, weight)| {
                (self.position_in_component[*unknown as usize], bias * weight)
            }));
        }
        if has_inflow && self.goal == Goal::UpperBound {
            for constant in &mut constants {
                *constant += UNDERFLOW_ALLOWANCE;
            }
        }
        Subsystem { coefficients, constants, is_cyclic, has_inflow }
    }
}

/// The equations of one component. Its unknowns are numbered by their positions among its members.
struct Subsystem {
    coefficients: Coefficients,
    constants: Vec<f64>,
    is_cyclic: bool,
    /// Whether some constant is positive. If not, the least solution is 0, however heavy the cycles are.
    has_inflow: bool,
}

impl Subsystem {
    /// The value of each member, if all of them are found and finite.
    fn solve(self, goal: Goal, budget: &Budget) -> Result<Option<Vec<f64>>, Stop> {
        let mut values = if self.is_cyclic && self.has_inflow {
            let Some(values) = self.solve_cycles(goal.tolerance(), budget)? else {
                return Ok(None);
            };
            values
        } else {
            self.constants
        };
        if !values.iter().all(|value| value.is_finite()) {
            return Ok(None);
        }
        if goal == Goal::LowerBound && !self.is_cyclic {
            for value in values.iter_mut().filter(|value| **value < TINY) {
                *value = 0.0;
            }
        }
        Ok(Some(values))
    }

    /// What elimination gives, or zeros if that would be too costly. There is nothing if the sums diverge.
    fn first_solution(&self, budget: &Budget) -> Result<Option<Vec<f64>>, Stop> {
        let count = self.constants.len();
        let columns = |row| self.coefficients.get(row).iter().map(|(column, _)| *column as usize);
        let most_work = MOST_WORK_PER_ENTRY * self.coefficients.items().len();
        let Some(low_fill) = LowFill::of(count, columns).filter(|order| order.work <= most_work)
        else {
            return Ok(Some(vec![0.0; count]));
        };
        let factors = Factors::of(&self.coefficients, &low_fill, budget)?;
        Ok(factors.map(|factors| factors.solve(&self.constants)))
    }

    fn solve_cycles(&self, tolerance: f64, budget: &Budget) -> Result<Option<Vec<f64>>, Stop> {
        let Some(mut values) = self.first_solution(budget)? else { return Ok(None) };
        for _ in 0..MOST_SWEEPS {
            budget.check()?;
            let mut has_moved = false;
            for unknown in (0..values.len()).rev() {
                let row = self.coefficients.get(unknown).iter();
                let value = evaluate(self.constants[unknown], row, &values);
                has_moved |= (value - values[unknown]).abs() > tolerance * value + TINY;
                values[unknown] = value;
            }
            if !has_moved {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }
}
