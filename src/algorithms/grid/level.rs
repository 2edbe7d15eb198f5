//! Builds the two grid automata of one width, has the checker weigh them, and reads the bounds off.

use std::sync::Arc;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;
use simatrix_kernel::{Curve, Flaw, Grid, GridSets, Horizon, Move, Product, ProductState};

use super::Unknown;
use super::layout::{Layout, rounding_error};
use super::losses::{Losses, Step, ln, ln_of};
use crate::algorithms::totals::masses;
use crate::automaton::Automaton;
use crate::evidence::{Approximation, Side};

/// No grid has more cells. Its moves and its offset then fit their types with room to spare.
const MOST_CELLS: f64 = 5e7;

/// What to build the grid automata for.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The least and the greatest log ratio that the cells must cover.
    pub low: f64,
    pub high: f64,
    /// The logarithm of the quotient of two neighbouring cells' ratios.
    pub width: f64,
    /// Where words have all lengths: the weight of the long ones that may go uncounted, on the left
    /// and on the right.
    pub left_tail: f64,
    pub right_tail: f64,
}

/// A curve, and the logarithm of the upper bound that it gives. That is +∞ if it gives none.
pub(super) struct Upper {
    pub curve: Arc<Curve>,
    pub log_value: f64,
}

/// A set, and the logarithm of the lower bound that it gives. That is −∞ if it gives none, and +∞ if
/// no value is enough.
pub(super) struct Lower {
    pub sets: GridSets,
    pub start: u32,
    pub log_value: f64,
}

pub(super) struct Builder<'a> {
    pub losses: Losses,
    unknown: &'a Unknown,
    /// Where words have all lengths: at least the total weight of each state. Otherwise these are empty.
    left_masses: Vec<Rational>,
    right_masses: Vec<Rational>,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        product: Arc<Product>,
        length: Option<u32>,
        unknown: &'a Unknown,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let masses_of = |automaton: &Automaton| match length {
            Some(_) => Ok(Vec::new()),
            None => masses(automaton, Approximation::Above, budget)?.ok_or_else(|| {
                Stop::GaveUp("one side has no bound on its total weight".to_owned())
            }),
        };
        let left_masses = masses_of(product.pair().left())?;
        let right_masses = masses_of(product.pair().right())?;
        Ok(Self {
            losses: Losses::new(product, length),
            unknown,
            left_masses,
            right_masses,
            budget,
        })
    }

    /// The upper bound of a `plan`.
    pub(super) fn upper(&self, plan: &Plan) -> Result<Upper, Stop> {
        let layout = layout(plan.low, plan.high, plan.width)?;
        let rounds = self.rounds(Side::Left, plan.left_tail)?;
        let grid =
            self.grid(layout.cells, |step| layout.splitting(step), rounds, &self.left_masses);
        let curve = Curve::check(grid, layout.spacing(), self.budget)
            .map_err(|flaw| self.stop_for(&flaw))?;
        let value = match self.unknown {
            Unknown::Delta { factor, .. } => Some(curve.delta(factor)),
            Unknown::Factor { delta } => curve.factor_for(delta),
        };
        Ok(Upper { curve: Arc::new(curve), log_value: value.as_ref().map_or(f64::INFINITY, ln_of) })
    }

    /// The lower bound of a `plan`.
    pub(super) fn lower(&self, plan: &Plan) -> Result<Lower, Stop> {
        // The errors of rounding do not cancel, so the best set starts that much further away.
        let errors = self.losses.spread(|step| rounding_error(step, plan.width), self.budget)?;
        let low = plan.low - errors.mean.max(0.0) - errors.deviation;
        let high = plan.high - errors.mean.min(0.0) + errors.deviation;
        let layout = layout(low, high, plan.width)?;
        self.best_set(layout.cells, |step| layout.rounding(step), plan)
    }

    /// The lower bound from the words that only the left accepts. Two cells tell those from the others.
    pub(super) fn lower_by_acceptance(&self, plan: &Plan) -> Result<Lower, Stop> {
        let movement =
            |step: &Step| Move { shift: if step.is_on_both_sides() { 0 } else { -1 }, share: 0 };
        self.best_set(2, movement, plan)
    }

    fn best_set(
        &self,
        cells: u32,
        movement: impl Fn(&Step) -> Move,
        plan: &Plan,
    ) -> Result<Lower, Stop> {
        let rounds = self
            .rounds(Side::Left, plan.left_tail)?
            .max(self.rounds(Side::Right, plan.right_tail)?);
        let grid = self.grid(cells, movement, rounds, &self.right_masses);
        let sets = GridSets::weigh(grid, self.budget).map_err(|flaw| self.stop_for(&flaw))?;

        let left_initial = ln_of(self.losses.product.left_initial());
        let right_initial = ln_of(self.losses.product.right_initial());
        let log_given = self.unknown.log_of_the_given();
        let mut best = (0, f64::NEG_INFINITY);
        for (start, (left, right)) in (0..).zip(sets.totals()) {
            let (left, right) = (left_initial + ln(left), right_initial + ln(right));
            let log_value = match self.unknown {
                Unknown::Delta { .. } => log_of_difference(left, log_given + right),
                Unknown::Factor { .. } => log_of_difference(left, log_given) - right,
            };
            if log_value > best.1 {
                best = (start, log_value);
            }
        }
        let (start, log_value) = best;
        Ok(Lower { sets, start, log_value })
    }

    fn grid(
        &self,
        cells: u32,
        movement: impl Fn(&Step) -> Move,
        rounds: u32,
        masses: &[Rational],
    ) -> Grid {
        let horizon = match self.losses.length {
            Some(length) => Horizon::Length(length),
            None => Horizon::AllLengths { rounds, masses: masses.to_vec() },
        };
        let moves = self.losses.steps.iter().map(movement).collect();
        Grid { product: Arc::clone(&self.losses.product), cells, moves, horizon }
    }

    /// The rounds that leave at most a `tail` of one `side` uncounted.
    fn rounds(&self, side: Side, tail: f64) -> Result<u32, Stop> {
        if let Some(length) = self.losses.length {
            return Ok(length);
        }
        let product = &self.losses.product;
        let mass = |state: &ProductState| match (side, state.right) {
            (Side::Left, _) => {
                (product.left_initial() * &self.left_masses[state.left.index()]).to_f64()
            }
            (Side::Right, Some(right)) => {
                (product.right_initial() * &self.right_masses[right.index()]).to_f64()
            }
            (Side::Right, None) => 0.0,
        };
        let weight = |step: &Step| match side {
            Side::Left => step.left,
            Side::Right => step.left * step.log_ratio.exp(),
        };
        self.losses.rounds_until(tail, mass, weight, self.budget)
    }

    /// Why the checker has not weighed a grid.
    fn stop_for(&self, flaw: &Flaw) -> Stop {
        match (self.budget.peek(), flaw) {
            (Err(stop), _) => stop,
            (Ok(()), Flaw::TooLarge) => Stop::Limit(
                "the grid needs more memory, or its weights are out of range".to_owned(),
            ),
            (Ok(()), flaw) => Stop::GaveUp(format!("the checker refused what it found: {flaw}")),
        }
    }
}

fn layout(low: f64, high: f64, width: f64) -> Result<Layout, Stop> {
    let fits = low.abs().max(high.abs()) / width <= MOST_CELLS && width.exp() > 1.0;
    if !fits {
        return Err(Stop::Limit(format!("a finer grid would have over {MOST_CELLS:e} cells")));
    }
    Ok(Layout::covering(low, high, width))
}

/// ln(eᵃ − eᵇ), or −∞ if that difference is not above 0.
fn log_of_difference(a: f64, b: f64) -> f64 {
    if a > b { a + (-(b - a).exp_m1()).ln() } else { f64::NEG_INFINITY }
}
