//! The slack of a claim in words.

use crate::evidence::Slack;
use crate::io::{Rounding, short_weight};
use crate::semiring::{Semiring, SemiringExt, Weight};

/// An ε is shown with so many decimals, or with so many digits if it is small.
const DIGITS_OF_EPSILON: usize = 6;
/// The factor for an ε is rounded by about this much, so a logarithm that is no further from a shown one is that one.
const FLOAT_ERROR: f64 = 1e-11;

/// The natural logarithm of a plus-times factor, which is the ε of differential privacy.
pub(super) fn epsilon(factor: &Weight, rounding: Rounding) -> Option<String> {
    let value = factor.value.as_ref().filter(|_| factor.semiring.is_linear())?;
    let logarithm = Semiring::PlusTimes.logarithm(value) * std::f64::consts::LN_2;
    let is_small = logarithm != 0.0 && logarithm.abs() < 1e-3;
    let first_digit = if is_small { logarithm.abs().log10().floor() + 1.0 } else { 0.0 };
    let unit = 10_f64.powf(first_digit - DIGITS_OF_EPSILON as f64);
    let noise = FLOAT_ERROR.min(logarithm.abs() * FLOAT_ERROR.sqrt());
    let shown = unit
        * match rounding {
            Rounding::Down => ((logarithm + noise) / unit).floor(),
            Rounding::Nearest => (logarithm / unit).round(),
            Rounding::Up => ((logarithm - noise) / unit).ceil(),
        };
    Some(if is_small {
        format!("ε = {shown:.*e}", DIGITS_OF_EPSILON - 1)
    } else {
        format!("ε = {shown:.DIGITS_OF_EPSILON$}")
    })
}

/// The noun for the words of a claim, which may have one `length`.
pub(super) fn words(length: Option<u32>) -> String {
    length.map_or("words".to_owned(), |length| format!("words of length {length}"))
}

/// The clauses that end a sentence about a claim with this `slack`. The `rounding` of their numbers
/// keeps the sentence true: it is up in a proof, and down in a refutation.
pub(super) fn clauses(slack: &Slack, semiring: Semiring, rounding: Rounding) -> String {
    let multiplying = |target: &str, weight: &Weight| {
        let shown = short_weight(weight, rounding);
        if semiring.is_tropical() {
            format!(", once {shown} is added to {target}")
        } else {
            format!(", once {target} is multiplied by {shown}")
        }
    };

    let mut text = String::new();
    if let Some(ratio) = &slack.ratio {
        let shown = short_weight(&Semiring::PlusTimes.weight(Some(ratio.clone())), rounding);
        let verb = if semiring.fits_costs() { "divided" } else { "multiplied" };
        text += &format!(", once the right's weights are {verb} by {shown}");
    }
    if let Some(factor) = &slack.factor {
        text += &multiplying("the right", factor);
        if let Some(epsilon) = epsilon(factor, rounding).filter(|_| slack.delta.is_some()) {
            text += &format!(" ({epsilon})");
        }
    }
    if let Some(rate) = &slack.rate {
        text += &multiplying("each transition on the right", rate);
    }
    if let Some(tolerance) = &slack.tolerance {
        let preposition = if matches!(rounding, Rounding::Down) { "beyond" } else { "up to" };
        text += &format!(", {preposition} a tolerance of {tolerance} on each weight");
    }
    text
}
