//! The questions about left(S) ≤ C·right(S) + δ for every set S of words: the least δ, the least
//! factor C, and whether both given ones are enough.
//!
//! An upper bound is an inclusion with a δ, and any set of words gives a lower bound. A verdict is
//! read off bounds on the δ. There are two ways to find bounds:
//!
//! 1. [`grid`] comes first. It needs deterministic automata, and does not unroll a length.
//! 2. [`search`] lets all other methods bound the δ for one factor, on the unrolled automata. For the
//!    least factor, [`probes`] asks it about one factor after another.

mod grid;
mod probes;
mod search;
mod sets;

use std::time::{Duration, Instant};

use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::privacy::in_each_direction;
use super::{Options, Report};
use crate::algorithms::effort::Effort;
use crate::attempt::Attempt;
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Claim, Conclusion, Parameter, Slack, Statement};
use crate::io::{Rounding, decimal};
use crate::semiring::{SemiringKind, Weight};

/// The bounds of a δ close in slowly, so by default they only have to agree to one part in so many.
const DEFAULT_PRECISION_PARTS: i64 = 1_000;
/// A verdict takes whatever precision it needs, up to one part in so many.
const PRECISION_PARTS_FOR_A_VERDICT: i64 = 1_000_000_000;
/// The share of the time that the grid may take. If that is not enough, little else will be.
const SHARE_FOR_THE_GRID: f64 = 0.9;
/// Bounds that decide nothing are shown with so many decimal digits.
const DIGITS_SHOWN: u32 = 12;

impl Pair {
    /// Finds the least δ with `left(S) ≤ C·right(S) + δ` for every set S of words, where C is [`Options::factor`]. Without
    /// one that is the total variation, and with [`Options::epsilon`] the δ of (ε, δ)-differential privacy. That needs
    /// [`Options::both`] directions.
    ///
    /// The verdict is [`crate::Verdict::Bounded`], with [`Report::lower`], [`Report::upper`] and [`Report::set`]; or
    /// [`crate::Verdict::Unknown`], with only a lower bound. The precision is 10⁻³ unless it is set.
    ///
    /// ```
    /// use simatrix::{Options, Pair, Verdict};
    ///
    /// let coin = |heads, tails| format!("semiring plus-times\ninitial s\nfinal s\ns h s {heads}\ns t s {tails}");
    /// let pair = Pair::new(&coin("0.51", "0.49").parse()?, &coin("0.49", "0.51").parse()?)?;
    /// let report = pair.delta(&Options::default().epsilon(4.into()).length(500).both())?;
    /// assert_eq!(report.verdict(), Verdict::Bounded);
    /// assert!(report.is_precise());
    /// # Ok::<(), simatrix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. No other parameter fits this question. The automata must be plus-times and read words,
    /// and all words together must weigh finitely much on the left: see [`Options::length`].
    pub fn delta(&self, options: &Options) -> Result<Report> {
        admit(&self.left)?;
        in_each_direction(self, options, least_delta)
    }
}

/// An error, unless the weights that `left` gives to the words of a set can be added up.
fn admit(left: &Automaton) -> Result<()> {
    let semiring = left.semiring();
    let instead = match semiring.kind() {
        SemiringKind::MaxPlus | SemiringKind::MinPlus => {
            "ask for the least factor with bound, or for the ratio"
        }
        SemiringKind::Boolean => "ask for the inclusion with check",
        SemiringKind::PlusTimes if left.is_tree() => {
            let cause =
                "a δ is for words, not trees; ask for the least factor with bound, or for the rate";
            return Err(Error::WrongShape { is_tree: true, cause });
        }
        SemiringKind::PlusTimes => return Ok(()),
    };
    Err(Error::argument(
        "semiring",
        format!("a δ is for plus-times, not for {semiring}; {instead}"),
    ))
}

fn one_part_in(parts: i64) -> Rational {
    &Rational::ONE / &Rational::from(parts)
}

fn with_default_precision(options: &Options) -> Options {
    let precision = options.parameters.precision.clone();
    options.clone().precision(precision.unwrap_or_else(|| one_part_in(DEFAULT_PRECISION_PARTS)))
}

/// The `options` of a search that ends once it is known whether the least δ is above the `threshold`.
fn until_decided(options: &Options, threshold: &Rational) -> Options {
    let mut options = options.clone().precision(one_part_in(PRECISION_PARTS_FOR_A_VERDICT));
    options.threshold = Some(threshold.clone());
    options
}

fn least_delta(pair: &Pair, options: &Options) -> Result<Report> {
    let beside = options.parameters.beside(Parameter::Delta, &["factor", "length"], pair)?;
    find_bounds(pair, Parameter::Delta, beside, &with_default_precision(options))
}

/// The least factor beside the δ of the `options`, which is above 0.
pub(super) fn least_factor(pair: &Pair, options: &Options) -> Result<Report> {
    let beside = options.parameters.with_a_delta(&["delta", "length"], pair)?;
    find_bounds(pair, Parameter::Factor, beside, &with_default_precision(options))
}

/// Whether the factor and the `delta` of the `options` are enough. That δ is above 0.
pub(super) fn verdict(pair: &Pair, delta: &Rational, options: &Options) -> Result<Report> {
    let asked = options.parameters.with_a_delta(&["factor", "delta", "length"], pair)?;
    let beside = asked.setting(Parameter::Delta, None);
    let mut report = find_bounds(pair, Parameter::Delta, beside, &until_decided(options, delta))?;

    let proof =
        report.certificate().filter(|proof| proof.delta().is_none_or(|enough| enough <= delta));
    let refutation = report.lower_refutation().and_then(|found| {
        let slack = Slack { delta: Some(delta.clone()), ..found.slack().clone() };
        found.restated(Statement { claim: Claim::NotIncluded, slack }).ok()
    });
    let conclusion = match (proof, refutation) {
        (Some(proof), _) => Conclusion::Proved(proof.clone().into()),
        (None, Some(found)) => Conclusion::Refuted(found.into()),
        (None, None) => {
            let bounds = undecided_by(&report);
            report.attempts.extend(bounds);
            Conclusion::Open
        }
    };
    Ok(Report { sought: None, ..report.concluding(conclusion) })
}

/// An attempt that shows the bounds of a `report`, which lie on both sides of the δ that was asked about.
fn undecided_by(report: &Report) -> Option<Attempt> {
    let shown = |bound: &Weight, rounding| {
        decimal(&bound.value.clone().unwrap_or_default(), DIGITS_SHOWN, rounding).0
    };
    let lower = shown(report.lower()?, Rounding::Down);
    let upper = shown(report.upper()?, Rounding::Up);
    let ending =
        Err(Stop::GaveUp(format!("it lies between {lower} and {upper}, as does the given δ")));
    let title = "bounds on the least δ".to_owned();
    Some(Attempt::new("bounds", title, ending, Effort::default(), Duration::ZERO))
}

/// Bounds on the least δ or the least factor, `beside` the other one.
fn find_bounds(pair: &Pair, sought: Parameter, beside: Slack, options: &Options) -> Result<Report> {
    let start = Instant::now();
    let on_a_grid = grid::find_bounds(
        pair,
        sought,
        &beside,
        &options.clone().with_share_of_time(SHARE_FOR_THE_GRID),
    )?;
    let report = if options.is_settled_by(&on_a_grid) {
        on_a_grid
    } else {
        match pair.unrolled(options) {
            Ok(unrolled) => {
                let options = &options.clone().with_time_left_since(start);
                match sought {
                    Parameter::Factor => {
                        probes::least_factor(&unrolled, &beside, on_a_grid, options)?
                    }
                    _ => search::least_delta(&unrolled, beside, options)?.improving_on(on_a_grid),
                }
            }
            // The grid has had a real try, and nothing else can take so long a length.
            Err(Error::Limit(_)) if grid::has_applied(&on_a_grid) => on_a_grid,
            Err(error) => return Err(error),
        }
    };
    Ok(Report { is_about_privacy: true, ..report })
}
