//! Where the cells of a grid lie, and how each step moves among them.

use simatrix_formats::Rational;
use simatrix_kernel::{Move, Spacing};

use super::losses::{Losses, Step};

/// A width is chosen among so many evenly spaced ones,
const EVEN_CANDIDATES: u32 = 48;
/// from this share of the width that was aimed at, up to all of it,
const NARROWEST_CANDIDATE: f64 = 0.75;
/// and among those that divide the log ratio of one of so many heaviest steps.
const STEPS_TO_DIVIDE: usize = 8;
/// The choice looks at so many of the heaviest steps.
const STEPS_TO_FIT: usize = 2_000;
/// A width is harmless if it adds at most this share to the mean square of the log ratios.
const HARMLESS_VARIANCE: f64 = 0.25;
/// A share counts so many parts of a cell.
const PARTS_OF_A_CELL: f64 = (1_u64 << u32::BITS) as f64;
/// The checker's powers of the base are too high by less than this share for each cell of a shift.
const ROUNDING_PER_CELL: f64 = 1e-18;

/// Evenly spaced log ratios. The cell k stands for (`offset` + k) times the `width`.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The logarithm of the `base`.
    width: f64,
    base: f64,
    offset: i32,
    pub cells: u32,
}

impl Layout {
    /// Cells of about this `width` that cover the log ratios from `low` to `high`.
    pub(super) fn covering(low: f64, high: f64, width: f64) -> Self {
        let base = width.exp();
        let width = (base - 1.0).ln_1p();
        // The cell 0 is special, so it lies below the range.
        let offset = (low / width).floor() - 1.0;
        let cells = (high / width).ceil() - offset + 1.0;
        Self { width, base, offset: offset as i32, cells: cells as u32 }
    }

    pub(super) fn spacing(&self) -> Spacing {
        Spacing { base: Rational::from_f64(self.base).unwrap_or_default(), offset: self.offset }
    }

    /// A number of cells, cut to what takes any cell to an end of the grid.
    fn shift(&self, distance: f64) -> i32 {
        distance.clamp(-f64::from(self.cells), f64::from(self.cells)) as i32
    }

    /// The move of an upper bound. It splits a `step` between the cells on both sides of its log ratio,
    /// so that the mean of their ratios is just below its own.
    pub(super) fn splitting(&self, step: &Step) -> Move {
        if step.target.is_none() {
            return Move::default();
        }
        let rounding = ROUNDING_PER_CELL * (step.log_ratio / self.width).abs();
        let safe_log_ratio = step.log_ratio - step.error - rounding;
        let distance = (safe_log_ratio / self.width).floor();
        let shift = self.shift(distance);
        if distance.abs() >= f64::from(self.cells) {
            return Move { shift, share: 0 };
        }
        let share = (safe_log_ratio - distance * self.width).exp_m1() / (self.base - 1.0);
        Move { shift, share: (share * PARTS_OF_A_CELL) as u32 }
    }

    /// The move of a set, which goes to the nearest cell. A word is to be accepted if it ends at a log
    /// ratio of about 0 or less, so a final weight takes that to the cell 0.
    pub(super) fn rounding(&self, step: &Step) -> Move {
        let distance = (step.log_ratio / self.width).round();
        let to_the_end = if step.target.is_none() { f64::from(self.offset) } else { 0.0 };
        Move { shift: self.shift(distance + to_the_end), share: 0 }
    }
}

/// By how much going to the nearest cell of this `width` raises the log ratio of a `step`.
pub(super) fn rounding_error(step: &Step, width: f64) -> f64 {
    (step.log_ratio / width).round() * width - step.log_ratio
}

/// Chooses the width of the cells so that the heavy steps end near the middle of one. A mechanism with
/// few outputs, or with noise on a lattice, then needs far fewer cells.
pub(super) struct WidthChoice {
    /// The share of each step in the left weight of its state, and its log ratio. The heaviest come first.
    steps: Vec<(f64, f64)>,
}

impl WidthChoice {
    pub(super) fn new(losses: &Losses) -> Self {
        let mut steps = Vec::new();
        for state in 0..losses.product.states().len() {
            let total: f64 = losses.steps_of(state).iter().map(|step| step.left).sum();
            let moving = losses.steps_of(state).iter().filter(|step| {
                step.target.is_some()
                    && step.is_on_both_sides()
                    && step.log_ratio.abs() > step.error
            });
            steps.extend(moving.map(|step| (step.left / total, step.log_ratio)));
        }
        steps.retain(|(share, _)| share.is_normal());
        steps.sort_by(|(first, _), (second, _)| second.total_cmp(first));
        steps.truncate(STEPS_TO_FIT);
        Self { steps }
    }

    /// The root mean square of the log ratios that are not 0, if there are any.
    pub(super) fn typical_step(&self) -> Option<f64> {
        let total: f64 = self.steps.iter().map(|(share, _)| share).sum();
        Some((self.sum_of_squares() / total).sqrt()).filter(|typical| typical.is_normal())
    }

    /// Whether cells of this `width` blur the log ratio of a word only a little. They can be far wider
    /// than a typical step if the large steps are rare.
    pub(super) fn is_harmless(&self, width: f64) -> bool {
        self.added_variance(width) < HARMLESS_VARIANCE * self.sum_of_squares()
    }

    fn sum_of_squares(&self) -> f64 {
        self.steps.iter().map(|(share, ratio)| share * ratio * ratio).sum()
    }

    /// The best width that is at most the `aim`, and not far below it.
    pub(super) fn near(&self, aim: f64) -> f64 {
        let even = (0..EVEN_CANDIDATES).map(|number| {
            aim * (1.0
                - (1.0 - NARROWEST_CANDIDATE) * f64::from(number) / f64::from(EVEN_CANDIDATES))
        });
        let sizes = self.steps.iter().take(STEPS_TO_DIVIDE).map(|(_, ratio)| ratio.abs());
        let divisors =
            sizes.map(|size| size / (size / aim).ceil()).filter(|width| *width >= aim / 2.0);
        let scored = even.chain(divisors).map(|width| (self.added_variance(width), width));
        scored
            .min_by(|(first, _), (second, _)| first.total_cmp(second))
            .map_or(aim, |(_, width)| width)
    }

    /// What splitting each step between two cells adds to the variance of the log ratio.
    fn added_variance(&self, width: f64) -> f64 {
        let of_step = |(share, ratio): &(f64, f64)| {
            let above_a_cell = ratio.rem_euclid(width);
            share * above_a_cell * (width - above_a_cell)
        };
        self.steps.iter().map(of_step).sum()
    }
}
