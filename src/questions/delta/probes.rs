//! The least factor beside a δ, by asking of one factor after another whether it is enough.
//!
//! A probe that succeeds gives an upper bound. Any set that a probe finds gives a lower bound, which is
//! the factor at which that set is just heavy enough. That is often far above the factor that was probed.

use std::time::Instant;

use simatrix_formats::Rational;

use super::{search, until_decided};
use crate::automaton::Pair;
use crate::error::Result;
use crate::evidence::{Bounds, Conclusion, LowerBound, Parameter, Slack};
use crate::questions::{Options, Report};
use crate::semiring::Semiring;

/// A probe gets this share of the time left, since one that is too near the least factor takes all that it gets.
const SHARE_FOR_A_PROBE: f64 = 0.4;
/// No factor is probed that is further from 1 than 2 to this power, near which the search's floats end.
const LARGEST_EXPONENT: f64 = 300.0;
/// The last probe is this share of the precision above the lower bound.
const SHARE_OF_THE_PRECISION: f64 = 0.95;
/// Binary logarithms of factors that are closer than this are not told apart.
const FINEST_STEP: f64 = 1e-9;
/// Enough probes to go from the widest range to the finest step.
const MOST_PROBES: usize = 64;

/// Improves on the bounds of an `earlier` report, with probes of the unrolled `pair`.
pub(super) fn least_factor(
    pair: &Pair,
    beside: &Slack,
    earlier: Report,
    options: &Options,
) -> Result<Report> {
    let start = Instant::now();
    let delta = beside.delta.clone().unwrap_or_default();
    let mut report = earlier;
    // The greatest factor whose probe has not succeeded.
    let mut failed = None;
    for _ in 0..MOST_PROBES {
        let Some(factor) = next_factor(&report, failed.as_ref()) else { break };
        let with_factor = Slack::of_factor(
            Semiring::PlusTimes.weight(Some(factor.clone()).filter(Rational::is_positive)),
        );
        let options_left = options.clone().with_time_left_since(start);
        let probe_options =
            until_decided(&options_left.with_share_of_time(SHARE_FOR_A_PROBE), &delta);
        let probe = search::least_delta(pair, with_factor, &probe_options)?;

        let conclusion = about_the_factor(&probe, beside);
        if !matches!(&conclusion, Conclusion::Bounded(bounds) if bounds.upper().is_some()) {
            failed = Some(factor);
        }
        let probe = Report { sought: report.sought, precision: report.precision.clone(), ..probe };
        report = probe.concluding(conclusion).improving_on(report);
        if options.is_settled_by(&report) || options.is_cancelled() {
            break;
        }
    }
    report.keep_one_attempt_for_each_method();
    Ok(report)
}

/// What a `probe`, which has bounded the δ for one factor, shows about the least factor `beside` a δ.
fn about_the_factor(probe: &Report, beside: &Slack) -> Conclusion {
    let set = probe.lower_refutation();
    if let Some(unbounded) = set.and_then(|set| set.beyond_every_factor(beside)) {
        return Conclusion::Refuted(unbounded.into());
    }
    let lower = set.and_then(|set| LowerBound::of_set(set, Parameter::Factor, beside).ok()?);
    let bounds =
        Bounds::new(Parameter::Factor, beside, Semiring::PlusTimes, lower, probe.certificate());
    Conclusion::Bounded(bounds.into())
}

/// The factor to probe next, unless none is left that would be of use.
fn next_factor(report: &Report, failed: Option<&Rational>) -> Option<Rational> {
    let lower = report.lower().and_then(|lower| lower.value.as_ref());
    let floor = lower.max(failed);
    let upper = report.upper().map(|upper| upper.value.clone().unwrap_or_default());
    let precision =
        (SHARE_OF_THE_PRECISION * report.precision.to_f64()).ln_1p() / std::f64::consts::LN_2;

    let low = floor.map_or(f64::NEG_INFINITY, Rational::log2);
    let high = upper.as_ref().map_or(f64::INFINITY, Rational::log2);
    let exponent = match (low.is_finite(), high.is_finite()) {
        (false, false) => 0.0,
        (true, false) => low + low.abs().max(1.0),
        // No factor at all may be needed.
        (false, true) if floor.is_none() => return Some(Rational::ZERO),
        (false, true) => high - high.abs().max(1.0),
        (true, true) => low + ((high - low) / 3.0).max(precision).max(FINEST_STEP),
    };
    if exponent >= high || exponent.abs() > LARGEST_EXPONENT {
        return None;
    }
    Some(Rational::from_f64(exponent.exp2())?.simplified(FINEST_STEP / 10.0))
}
