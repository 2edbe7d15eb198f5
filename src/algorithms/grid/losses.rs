//! The product of two deterministic automata in floats, and what its words look like on average.
//!
//! The *log ratio* of a step or a word is the natural logarithm of its right weight over its left one.
//! It is the negative of the privacy loss, and it adds up along a word.

use std::f64::consts::LN_2;
use std::sync::Arc;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;
use simatrix_kernel::{Dyadic, Product, ProductState, ProductStep};

/// The averages over words of all lengths are taken until a round adds less than this share to them.
const SETTLED: f64 = 1e-3;

/// The natural logarithm, which is −∞ for 0.
pub(super) fn ln(number: Dyadic) -> f64 {
    let (mantissa, exponent) = number.parts();
    // With the mantissa near 1, no large terms cancel for a number near 1.
    let digits = u64::BITS - mantissa.leading_zeros();
    let fraction = mantissa as f64 / f64::from(digits).exp2();
    fraction.ln() + (f64::from(exponent) + f64::from(digits)) * LN_2
}

/// The natural logarithm of a number that is not negative.
pub(super) fn ln_of(number: &Rational) -> f64 {
    number.log2() * LN_2
}

/// A step of the product.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// A final weight has none.
    pub target: Option<usize>,
    pub left: f64,
    /// It is −∞ if the right has no such step.
    pub log_ratio: f64,
    /// The most by which floats may have erred in the log ratio.
    pub error: f64,
}

impl Step {
    fn of(step: &ProductStep) -> Self {
        let (left, right) = (ln(step.left.above), ln(step.right.below));
        Self {
            target: step.target.map(|target| target.index()),
            left: left.exp(),
            log_ratio: right - left,
            error: 64.0 * f64::EPSILON * (1.0 + left.abs() + right.abs()),
        }
    }

    pub(super) fn is_on_both_sides(&self) -> bool {
        self.log_ratio.is_finite()
    }
}

/// Sums over words of their left weight: alone, times some value of the word, and times its square.
#[derive(Clone, Copy, Default)]
struct Moments {
    weight: f64,
    first: f64,
    second: f64,
}

impl Moments {
    const EMPTY_WORD: Self = Self { weight: 1.0, first: 0.0, second: 0.0 };

    /// Adds the words that take a step of this `weight` and `value`, and then go on as `later` ones.
    fn add(&mut self, weight: f64, value: f64, later: Self) {
        self.weight += weight * later.weight;
        self.first += weight * (value * later.weight + later.first);
        self.second += weight * (value * (value * later.weight + 2.0 * later.first) + later.second);
    }

    fn divided_by(self, divisor: f64) -> Self {
        Self {
            weight: self.weight / divisor,
            first: self.first / divisor,
            second: self.second / divisor,
        }
    }
}

/// How some value of a word is distributed, if words are drawn by their left weights.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub mean: f64,
    pub deviation: f64,
}

pub(super) struct Losses {
    pub product: Arc<Product>,
    /// In the order of the product's steps.
    pub steps: Vec<Step>,
    /// The length of the words, unless they may have any.
    pub length: Option<u32>,
}

impl Losses {
    pub(super) fn new(product: Arc<Product>, length: Option<u32>) -> Self {
        let steps = product.steps().items().iter().map(Step::of).collect();
        Self { product, steps, length }
    }

    pub(super) fn steps_of(&self, state: usize) -> &[Step] {
        &self.steps[self.product.steps().range(state)]
    }

    /// The log ratio of the initial weights.
    pub(super) fn initial_log_ratio(&self) -> f64 {
        ln_of(self.product.right_initial()) - ln_of(self.product.left_initial())
    }

    /// The spread of the sum of each step's `value`, over the words that both sides accept. Without
    /// any such word, it is 0.
    pub(super) fn spread(
        &self,
        value: impl Fn(&Step) -> f64,
        budget: &Budget,
    ) -> Result<Spread, Stop> {
        let values: Vec<f64> = self.steps.iter().map(value).collect();
        let Moments { weight, first, second } = match self.length {
            Some(length) => self.moments_of_length(&values, length, budget)?,
            None => self.moments_of_all_lengths(&values, budget)?,
        };
        let mean = first / weight;
        let variance = second / weight - mean * mean;
        if !variance.is_finite() {
            return Ok(Spread { mean: 0.0, deviation: 0.0 });
        }
        Ok(Spread { mean, deviation: variance.max(0.0).sqrt() })
    }

    /// The moments of a `state`, given those that `follow` each of its steps that is to count.
    fn moments_of(
        &self,
        state: usize,
        values: &[f64],
        follow: impl Fn(&Step) -> Option<Moments>,
    ) -> Moments {
        let mut moments = Moments::default();
        for (step, value) in
            self.steps_of(state).iter().zip(&values[self.product.steps().range(state)])
        {
            if let Some(later) = follow(step).filter(|_| step.is_on_both_sides()) {
                moments.add(step.left, *value, later);
            }
        }
        moments
    }

    fn moments_of_length(
        &self,
        values: &[f64],
        length: u32,
        budget: &Budget,
    ) -> Result<Moments, Stop> {
        let states = 0..self.product.states().len();
        let ending = |step: &Step| step.target.is_none().then_some(Moments::EMPTY_WORD);
        let mut all: Vec<_> =
            states.clone().map(|state| self.moments_of(state, values, ending)).collect();
        for round in 0..length {
            budget.tick_before(round as usize, self.steps.len())?;
            // Only quotients of the moments matter, so all are kept within the range of floats.
            let greatest =
                all.iter().map(|moments| moments.weight).fold(f64::MIN_POSITIVE, f64::max);
            let shorter = |step: &Step| Some(all[step.target?].divided_by(greatest));
            all = states.clone().map(|state| self.moments_of(state, values, shorter)).collect();
        }
        Ok(all[0])
    }

    fn moments_of_all_lengths(&self, values: &[f64], budget: &Budget) -> Result<Moments, Stop> {
        let mut all = vec![Moments::default(); self.product.states().len()];
        for round in 0.. {
            budget.tick_before(round, self.steps.len())?;
            let mut has_settled = true;
            for state in self.product.sweep_order().iter().map(|state| state.index()) {
                let follow =
                    |step: &Step| Some(step.target.map_or(Moments::EMPTY_WORD, |next| all[next]));
                let moments = self.moments_of(state, values, follow);
                // A slow loop adds little in each round, but does so for many rounds.
                let growth = (moments.weight - all[state].weight) * (round + 1) as f64;
                has_settled &= growth <= SETTLED * moments.weight || !growth.is_finite();
                all[state] = moments;
            }
            if has_settled {
                break;
            }
        }
        Ok(all[0])
    }

    /// The rounds after which at most `tail` is left of the `mass` with which each state starts, if
    /// each step has this `weight`. They are taken in the checker's order.
    pub(super) fn rounds_until(
        &self,
        tail: f64,
        mass: impl Fn(&ProductState) -> f64,
        weight: impl Fn(&Step) -> f64,
        budget: &Budget,
    ) -> Result<u32, Stop> {
        let mut remaining: Vec<f64> = self.product.states().iter().map(mass).collect();
        let weights: Vec<f64> = self.steps.iter().map(weight).collect();
        let mut rounds = 0;
        while rounds == 0 || remaining[0] > tail.max(f64::MIN_POSITIVE) && rounds < u32::MAX {
            budget.tick_before(rounds as usize, self.steps.len())?;
            for state in self.product.sweep_order().iter().map(|state| state.index()) {
                let steps =
                    self.steps_of(state).iter().zip(&weights[self.product.steps().range(state)]);
                remaining[state] =
                    steps.filter_map(|(step, weight)| Some(weight * remaining[step.target?])).sum();
            }
            rounds += 1;
        }
        Ok(rounds)
    }
}
