//! The factor e^ε. It is irrational unless ε is 0, so it is known only by a bound on each side.

use simatrix_formats::Rational;

use crate::error::{Error, Result};
use crate::io::{Rounding, decimal};

/// The significant decimal digits of the two bounds.
const DIGITS: u32 = 12;
/// The greatest size of an ε. The checker's grids cannot hold a much greater factor.
const LARGEST_EPSILON: i64 = 10_000;
/// The binary digits that are kept on the way, which leave over 150 correct ones in the end.
const WORKING_DIGITS: u32 = 200;
/// The series is summed for ε over 2 to this power, which is below 1/64, and the sum is squared so often.
const HALVINGS: i32 = 20;
/// The terms of the series that are summed.
const TERMS: i64 = 30;

/// The nearest numbers of [`DIGITS`] digits on both sides of e^ε.
pub(crate) struct Exponential {
    /// A proof with this factor holds for e^ε.
    pub below: Rational,
    /// A refutation of this factor holds for e^ε.
    pub above: Rational,
}

impl Exponential {
    pub(super) fn of(epsilon: &Rational) -> Result<Self> {
        if epsilon.abs() > Rational::from(LARGEST_EPSILON) {
            let cause = format!("an ε lies between −{LARGEST_EPSILON} and {LARGEST_EPSILON}");
            return Err(Error::argument("epsilon", cause));
        }
        let in_decimals = |number: Rational, rounding| {
            let (text, _) = decimal(&number, DIGITS, rounding);
            text.parse().map_err(|error| {
                Error::argument("epsilon", format!("e^ε is out of range: {error}"))
            })
        };
        Ok(Self {
            below: in_decimals(bound(epsilon, Rounding::Down), Rounding::Down)?,
            above: in_decimals(bound(epsilon, Rounding::Up), Rounding::Up)?,
        })
    }
}

/// A number on one side of e^`exponent`, from its Taylor series.
fn bound(exponent: &Rational, rounding: Rounding) -> Rational {
    let is_upward = rounding == Rounding::Up;
    let small = (exponent * &Rational::power_of_two(-HALVINGS)).rounded(WORKING_DIGITS, is_upward);
    let mut term = Rational::ONE;
    let mut sum = Rational::ONE;
    for index in 1..=TERMS {
        term = &(&term * &small) / &Rational::from(index);
        sum += &term;
    }
    // Each further term is less than half of the one before, so together they are smaller than the last.
    let mut power = if is_upward { &sum + &term.abs() } else { &sum - &term.abs() };
    for _ in 0..HALVINGS {
        power = power.rounded(WORKING_DIGITS, is_upward).power(2);
    }
    power
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bounds(epsilon: &str) -> [Rational; 2] {
        let Exponential { below, above } = Exponential::of(&epsilon.parse().unwrap()).unwrap();
        [below, above]
    }

    fn numbers(texts: [&str; 2]) -> [Rational; 2] {
        texts.map(|text| text.parse().unwrap())
    }

    #[test]
    fn the_bounds_are_neighbours_of_twelve_digits() {
        assert_eq!(bounds("1"), numbers(["2.71828182845", "2.71828182846"]));
        assert_eq!(bounds("-1"), numbers(["0.367879441171", "0.367879441172"]));
        assert_eq!(bounds("1000"), numbers(["1.97007111401e434", "1.97007111402e434"]));
        assert_eq!(bounds("1e-20"), numbers(["1", "1.00000000001"]));
    }

    #[test]
    fn the_factor_for_zero_is_exact() {
        assert_eq!(bounds("0"), numbers(["1", "1"]));
    }
}
