//! Bounds the δ for a factor, or the factor for a δ, of two deterministic automata, on ever finer grids.
//!
//! The kernel's module `grid` says what a grid automaton is, and weighs one. This search only chooses
//! them. A grid errs in two ways:
//!
//! - Its cells have a width. The gap between the bounds falls with the square of that, which tells how
//!   much finer the next grid has to be.
//! - It ends somewhere. It covers the log ratios from where the factor starts a word to where a word's
//!   two weights are equal, and a *margin* on both sides. The margin is doubled for as long as that
//!   improves the bounds: at first, and again whenever a finer grid has helped too little.
//!
//! Floats make all these choices. The bounds themselves are the kernel's.

mod layout;
mod level;
mod losses;
mod members;

use std::sync::Arc;

use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;
use simatrix_formats::Rational;
use simatrix_kernel::{Curve, GridSets, Product};

use crate::algorithms::effort::Effort;
use layout::WidthChoice;
use level::{Builder, Lower, Plan, Upper};
use losses::{Losses, Step, ln_of};

pub(crate) use members::heaviest_members;

/// The first margin is so many standard deviations of a word's log ratio, or its mean if that is more,
/// within these limits. Between two distributions, a margin m costs at most about e⁻ᵐ of the δ.
const DEVIATIONS_IN_A_MARGIN: f64 = 3.0;
const NARROWEST_FIRST_MARGIN: f64 = 1e-4;
const WIDEST_FIRST_MARGIN: f64 = 4.0;
/// A margin beyond this costs so little that only a measured gain makes it wider.
const WIDEST_BLIND_MARGIN: f64 = 16.0;
/// No margin is doubled beyond this, near which the checker's numbers end.
const WIDEST_MARGIN: f64 = 2_000.0;
/// The cells of the first grid are as wide as a typical step, if that gives a number between these.
const FEWEST_FIRST_CELLS: f64 = 48.0;
const MOST_FIRST_CELLS: f64 = 2_000.0;
/// The next grid is finer by a factor between these.
const LEAST_REFINEMENT: f64 = 1.3;
const MOST_REFINEMENT: f64 = 4.0;
/// It aims at this share of the precision. The margin and the long words may each cost the next share.
const SHARE_FOR_THE_WIDTH: f64 = 0.6;
const SHARE_FOR_THE_ENDS: f64 = 0.15;
/// A finer grid has helped too little if this share of the gap is left.
const STUBBORN_SHARE: f64 = 0.7;
/// The search gives up after so many such grids in a row. That also ends it where the δ is 0, which a
/// grid can seldom show.
const MOST_STUBBORN_GRIDS: usize = 3;
/// The checker's rounding leaves a gap of about this, so no search aims lower.
const FINEST_PRECISION: f64 = 1e-12;
/// No margin and no number of rounds is chosen for a wider gap than this.
const WIDEST_AIM: f64 = 0.1;
/// Until there are bounds on the δ, the long words are cut off as if it were this.
const ASSUMED_DELTA: f64 = 1e-4;

/// The parameter whose least value is sought, with the other one.
pub(crate) enum Unknown {
    Delta {
        factor: Rational,
        /// If this is set, the search ends once the δ is known to be above it, or not to be.
        threshold: Option<Rational>,
    },
    Factor {
        delta: Rational,
    },
}

impl Unknown {
    fn log_of_the_given(&self) -> f64 {
        match self {
            Self::Delta { factor, .. } => ln_of(factor),
            Self::Factor { delta } => ln_of(delta),
        }
    }
}

/// The best evidence that the search has found.
#[derive(Default)]
pub(crate) struct Found {
    upper: Option<Upper>,
    lower: Option<Lower>,
}

impl Found {
    /// The curve with the least upper bound.
    pub(crate) fn curve(&self) -> Option<&Arc<Curve>> {
        self.upper.as_ref().map(|upper| &upper.curve)
    }

    /// The sets that have the one with the greatest lower bound, and the cell of that one.
    pub(crate) fn set(&self) -> Option<(&GridSets, u32)> {
        self.lower.as_ref().map(|lower| (&lower.sets, lower.start))
    }

    fn log_upper(&self) -> f64 {
        self.upper.as_ref().map_or(f64::INFINITY, |upper| upper.log_value)
    }

    fn log_lower(&self) -> f64 {
        self.lower.as_ref().map_or(f64::NEG_INFINITY, |lower| lower.log_value)
    }

    /// The logarithm of the upper bound over the lower one. It is 0 if both are 0, or both infinite.
    fn gap(&self) -> f64 {
        if self.log_lower() >= self.log_upper() { 0.0 } else { self.log_upper() - self.log_lower() }
    }

    fn keep_upper(&mut self, upper: Upper) {
        if upper.log_value < self.log_upper() {
            self.upper = Some(upper);
        }
    }

    fn keep_lower(&mut self, lower: Lower) {
        if lower.log_value > self.log_lower() {
            self.lower = Some(lower);
        }
    }
}

/// One search.
pub(crate) struct Request<'a> {
    pub product: Arc<Product>,
    /// The length of the words, unless they may have any.
    pub length: Option<u32>,
    pub unknown: &'a Unknown,
    /// By what share the upper bound may exceed the lower one.
    pub precision: f64,
}

/// Refines the grid until the bounds are close enough. What it has `found` counts even if it is stopped.
pub(crate) fn refine(
    request: Request<'_>,
    found: &mut Found,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<(), Stop> {
    let Request { product, length, unknown, precision } = request;
    effort.count("pairs of states", product.states().len());
    let builder = Builder::new(product, length, unknown, budget)?;
    let mut search = Search::new(builder, unknown, precision, found, budget)?;
    let result = search.run();
    if let Some(curve) = found.curve() {
        effort.count("cells", curve.grid().cells as usize);
    }
    result
}

struct Search<'a> {
    builder: Builder<'a>,
    unknown: &'a Unknown,
    found: &'a mut Found,
    widths: WidthChoice,
    /// The gap that is to be reached.
    wanted_gap: f64,
    /// The logarithm of the factor: the given one, or a guess at the least one.
    log_factor: f64,
    /// The log ratio before its final weight at which a typical word weighs the same on both sides.
    balance: f64,
    /// How far the log ratio of most words moves from its start, at most.
    drift: f64,
    margin: f64,
    width: f64,
}

impl<'a> Search<'a> {
    fn new(
        builder: Builder<'a>,
        unknown: &'a Unknown,
        precision: f64,
        found: &'a mut Found,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let losses = &builder.losses;
        let of_words = losses.spread(|step| step.log_ratio, budget)?;
        let of_endings = losses
            .spread(|step| if step.target.is_none() { step.log_ratio } else { 0.0 }, budget)?;
        let log_factor = match unknown {
            Unknown::Delta { factor, .. } => ln_of(factor),
            // This is about right if the log ratio has a normal distribution.
            Unknown::Factor { delta } => {
                let deviations = (-2.0 * ln_of(delta)).max(0.0).sqrt();
                deviations * of_words.deviation - of_words.mean - losses.initial_log_ratio()
            }
        };
        let scatter = DEVIATIONS_IN_A_MARGIN * of_words.deviation;
        let margin = scatter.max(of_words.mean.abs());
        let mut search = Self {
            widths: WidthChoice::new(losses),
            builder,
            unknown,
            found,
            wanted_gap: precision.max(FINEST_PRECISION).ln_1p(),
            log_factor,
            balance: -of_endings.mean,
            drift: of_words.mean.abs() + scatter,
            margin: margin.clamp(NARROWEST_FIRST_MARGIN, WIDEST_FIRST_MARGIN),
            width: 1.0,
        };
        let Plan { low, high, .. } = search.plan();
        let typical_step = search.widths.typical_step().unwrap_or(f64::INFINITY);
        let span = high - low;
        search.width = search
            .widths
            .near(typical_step.clamp(span / MOST_FIRST_CELLS, span / FEWEST_FIRST_CELLS));
        Ok(search)
    }

    fn losses(&self) -> &Losses {
        &self.builder.losses
    }

    fn plan(&self) -> Plan {
        // If the right starts with the weight 0, every word stays in the cell 0.
        let start = self.log_factor + self.losses().initial_log_ratio();
        let start = if start.is_finite() { start } else { self.balance };
        let left_tail = self.likely_delta() * SHARE_FOR_THE_ENDS * self.aim();
        Plan {
            low: start.min(self.balance) - self.margin,
            high: start.max(self.balance) + self.margin,
            width: self.width,
            left_tail,
            right_tail: left_tail / self.log_factor.exp(),
        }
    }

    /// A δ that is not far above the one that the answer turns on.
    fn likely_delta(&self) -> f64 {
        match self.unknown {
            Unknown::Factor { delta } | Unknown::Delta { threshold: Some(delta), .. } => {
                delta.to_f64()
            }
            Unknown::Delta { .. } if self.found.lower.is_some() => self.found.log_lower().exp(),
            Unknown::Delta { .. } => ASSUMED_DELTA * self.found.log_upper().exp().min(1.0),
        }
    }

    fn is_done(&self) -> bool {
        if let Unknown::Delta { threshold: Some(threshold), .. } = self.unknown {
            let threshold = ln_of(threshold);
            return self.found.log_lower() > threshold + FINEST_PRECISION
                || self.found.log_upper() < threshold - FINEST_PRECISION;
        }
        // The bounds are rounded once more before they are reported.
        self.found.gap() <= self.wanted_gap * (1.0 - SHARE_FOR_THE_ENDS / 10.0)
    }

    fn run(&mut self) -> Result<(), Stop> {
        let may_be_unbounded = matches!(self.unknown, Unknown::Factor { .. })
            && !self.losses().steps.iter().all(Step::is_on_both_sides);
        if may_be_unbounded && self.losses().length.is_some() {
            self.found.keep_lower(self.builder.lower_by_acceptance(&self.plan())?);
        }
        let mut previous_gap = f64::INFINITY;
        let mut stubborn_grids = 0;
        for number in 0.. {
            if self.is_done() {
                break;
            }
            self.weigh_both_grids()?;
            let has_helped = self.found.gap() < STUBBORN_SHARE * previous_gap;
            let has_widened = match (number, has_helped) {
                (0, _) => self.widen_the_margin(Trial::Quick)?,
                (_, false) => self.widen_the_margin(Trial::Thorough)?,
                (_, true) => false,
            };
            previous_gap = self.found.gap();
            stubborn_grids = if has_helped || has_widened { 0 } else { stubborn_grids + 1 };
            if stubborn_grids == MOST_STUBBORN_GRIDS && !self.is_done() {
                return Err(Stop::GaveUp("a finer grid brings the bounds no closer".to_owned()));
            }
            // After a wider margin, the gap says nothing about the width until it is measured again.
            if !has_widened {
                self.width = self.widths.near(self.width / self.refinement());
            }
        }
        Ok(())
    }

    /// The gap that is likely to be narrow enough.
    fn aim(&self) -> f64 {
        let Unknown::Delta { threshold: Some(threshold), .. } = self.unknown else {
            return self.wanted_gap.min(WIDEST_AIM);
        };
        // The δ is likely to be near the middle of its bounds, but no grid bets much on that.
        let gap = self.found.gap();
        let distance = (self.found.log_upper() - gap / 2.0 - ln_of(threshold)).abs();
        distance.max(gap / MOST_REFINEMENT).clamp(FINEST_PRECISION, WIDEST_AIM)
    }

    /// How many times finer the next grid is to be.
    fn refinement(&self) -> f64 {
        let refinement = (self.found.gap() / (SHARE_FOR_THE_WIDTH * self.aim())).sqrt();
        if refinement.is_finite() {
            refinement.clamp(LEAST_REFINEMENT, MOST_REFINEMENT)
        } else {
            2.0
        }
    }

    fn weigh_both_grids(&mut self) -> Result<(), Stop> {
        let plan = self.plan();
        let builder = &self.builder;
        let cells = ((plan.high - plan.low) / plan.width) as usize;
        let size = cells.saturating_mul(self.losses().steps.len());
        let size = size.saturating_mul(self.losses().length.unwrap_or(1) as usize);
        let (upper, lower) = parallel::both(size, || builder.upper(&plan), || builder.lower(&plan));
        // If only one of them was stopped, the other still counts.
        let upper = upper.map(|upper| self.keep_upper(upper));
        let lower = lower.map(|lower| self.found.keep_lower(lower));
        upper.and(lower)
    }

    fn keep_upper(&mut self, upper: Upper) {
        self.found.keep_upper(upper);
        if matches!(self.unknown, Unknown::Factor { .. }) && self.found.log_upper().is_finite() {
            self.log_factor = self.found.log_upper();
        }
    }

    /// Doubles the margin while that is worth it, and says whether it ever was.
    fn widen_the_margin(&mut self, trial: Trial) -> Result<bool, Stop> {
        let first_margin = self.margin;
        let mut useful_margin = first_margin;
        while !self.is_done() && self.margin < WIDEST_MARGIN {
            let (lower, upper) = (self.found.log_lower(), self.found.log_upper());
            let worthwhile = SHARE_FOR_THE_ENDS * self.aim().min(self.found.gap());
            // A factor that is beyond the grid gives no bound at all, however near it is.
            let is_beyond_the_grid = !upper.is_finite();
            self.margin *= 2.0;
            if is_beyond_the_grid && self.widths.is_harmless(2.0 * self.width) {
                self.width *= 2.0;
            }
            match trial {
                Trial::Quick => self.keep_upper(self.builder.upper(&self.plan())?),
                Trial::Thorough => self.weigh_both_grids()?,
            }

            let has_gained = self.found.log_upper() < upper - worthwhile
                || self.found.log_lower() > lower + worthwhile;
            if is_beyond_the_grid || has_gained {
                useful_margin = self.margin;
            } else if trial == Trial::Quick || self.margin >= self.drift.min(WIDEST_BLIND_MARGIN) {
                break;
            }
        }
        self.margin = useful_margin;
        Ok(self.margin > first_margin)
    }
}

/// How to find out whether a wider margin helps.
#[derive(Clone, Copy, PartialEq)]
enum Trial {
    /// By the upper bound alone, up to the first doubling that gains nothing.
    Quick,
    /// By both bounds, and at least up to the drift: nothing may be gained until the grid reaches the ratio
    /// at which most words end.
    Thorough,
}
