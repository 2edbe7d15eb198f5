//! Numbers as decimals that a person can read, rounded exactly and in a chosen direction.

use rust_decimal::{Decimal, RoundingStrategy};
use simatrix_formats::Rational;

use crate::semiring::{Semiring, Weight};

pub(crate) const DIGITS: u32 = 9;
/// The digits of a number that are looked at. One more says whether any others follow.
const TAKEN: u32 = 17;
/// A fraction of more characters than this is shown as a decimal, and so is a longer whole number.
const LONGEST_FRACTION: usize = 11;
const LONGEST_WHOLE: usize = 24;
/// A decimal of more characters than this is rounded.
const LONGEST_DECIMAL: usize = 20;
/// Numbers with these powers of ten are written out, and others get an exponent.
const WRITTEN_OUT: std::ops::Range<i64> = -4..DIGITS as i64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Nearest,
    Up,
}

fn power_of_ten(exponent: i64) -> Rational {
    let power = Rational::from(10).power(exponent.unsigned_abs());
    if exponent < 0 { &Rational::ONE / &power } else { power }
}

/// A decimal from 1 to 10 in size that rounds as `number` does, and the power of ten that it is to be
/// multiplied by. `number` may be far too large or too small for a decimal itself.
fn scientific(number: &Rational) -> (Decimal, i64) {
    let (size, mut exponent) =
        (number.abs(), (number.log2() * std::f64::consts::LOG10_2).floor() as i64 - 1);
    while size >= power_of_ten(exponent + 1) {
        exponent += 1;
    }
    let units = &size / &power_of_ten(exponent + 1 - i64::from(TAKEN));
    let digits =
        10 * units.floor().to_i64().unwrap_or_default() + i64::from(units.floor() != units);
    (Decimal::new(if number.is_negative() { -digits } else { digits }, TAKEN), exponent)
}

/// `number` to so many `digits`, and whether that is all of it.
pub(crate) fn decimal(number: &Rational, digits: u32, rounding: Rounding) -> (String, bool) {
    if number.is_zero() {
        return ("0".to_owned(), true);
    }
    let strategy = match rounding {
        Rounding::Down => RoundingStrategy::ToNegativeInfinity,
        Rounding::Nearest => RoundingStrategy::MidpointAwayFromZero,
        Rounding::Up => RoundingStrategy::ToPositiveInfinity,
    };
    let (whole, mut exponent) = scientific(number);
    let mut mantissa = whole.round_dp_with_strategy(digits - 1, strategy);
    let is_exact = mantissa == whole;
    if mantissa.abs() == Decimal::TEN {
        (mantissa, exponent) = (mantissa / Decimal::TEN, exponent + 1);
    }
    let spelled = format!("{}e{exponent}", mantissa.normalize());
    let written_out =
        Decimal::from_scientific(&spelled).ok().filter(|_| WRITTEN_OUT.contains(&exponent));
    (written_out.map_or(spelled, |plain| plain.normalize().to_string()), is_exact)
}

pub(crate) fn is_short(weight: &Weight) -> bool {
    weight.value.as_ref().is_none_or(|value| {
        let longest = if value.denominator().is_one() { LONGEST_WHOLE } else { LONGEST_FRACTION };
        value.bits() < 4 * longest && value.to_string().len() <= longest
    })
}

/// A weight as a decimal. The rounding is in the semiring's order.
pub(crate) fn decimal_weight(weight: &Weight, rounding: Rounding) -> String {
    let rounding = match (weight.semiring, rounding) {
        (Semiring::MinPlus, Rounding::Down) => Rounding::Up,
        (Semiring::MinPlus, Rounding::Up) => Rounding::Down,
        (_, rounding) => rounding,
    };
    weight
        .value
        .as_ref()
        .map_or_else(|| weight.to_string(), |value| decimal(value, DIGITS, rounding).0)
}

/// A weight as it is, or as a decimal if it is long. That is rounded only if it is long too.
pub(crate) fn short_weight(weight: &Weight, rounding: Rounding) -> String {
    if is_short(weight) {
        return weight.to_string();
    }
    let exact = weight
        .value
        .as_ref()
        .filter(|value| value.bits() < 8 * LONGEST_WHOLE)
        .and_then(Rational::to_decimal);
    exact
        .filter(|text| text.len() <= LONGEST_DECIMAL)
        .unwrap_or_else(|| decimal_weight(weight, rounding))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_on_the_side_that_was_asked_for() {
        for (number, expected) in [
            ("2/3", ["0.666666666", "0.666666667", "0.666666667"]),
            ("-1/3", ["-0.333333334", "-0.333333333", "-0.333333333"]),
            ("1/8", ["0.125"; 3]),
            ("9.9999999999e20", ["9.99999999e20", "1e21", "1e21"]),
            ("1.0000000000000000000000000000000001", ["1", "1", "1.00000001"]),
            ("1.0000000001e-400", ["1e-400", "1e-400", "1.00000001e-400"]),
            ("1234567891", ["1.23456789e9", "1.23456789e9", "1.2345679e9"]),
        ] {
            let shown = [Rounding::Down, Rounding::Nearest, Rounding::Up]
                .map(|rounding| decimal(&number.parse().unwrap(), DIGITS, rounding).0);
            assert_eq!(shown, expected);
        }
    }

    #[test]
    fn an_upper_end_in_min_plus_is_rounded_to_a_lower_cost() {
        let weight = Semiring::MinPlus.weight(Some("1.00000000000000000001".parse().unwrap()));
        assert_eq!(
            [Rounding::Up, Rounding::Down].map(|rounding| short_weight(&weight, rounding)),
            ["1", "1.00000001"]
        );
    }
}
