//! Numbers of the form m·2^e that are not negative, with arithmetic that rounds in a given direction.
//!
//! Exact weights would gain digits in each of a thousand rounds. These keep 63 binary digits. All
//! the arithmetic is in integers, and each result lies on the side of the exact one that was asked
//! for. Sums and products grow with their operands, so bounds on those give a bound on the result.

use std::cmp::Ordering;

use simatrix_base::Rational;

use crate::rejection::Flaw;
use crate::total::Approximation::{self, Above, Below};

/// The binary digits of a mantissa.
const DIGITS: u32 = 63;
/// No exponent is greater than this, and none but that of 0 is less than its negative.
const MAX_EXPONENT: i32 = 1 << 14;
/// It is so low that a product with 0 has a lower exponent than any other product.
const EXPONENT_OF_ZERO: i32 = -4 * MAX_EXPONENT;

/// The number mantissa·2^exponent. Unless it is 0, the mantissa has exactly [`DIGITS`] digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dyadic {
    mantissa: u64,
    exponent: i32,
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.exponent, self.mantissa).cmp(&(other.exponent, other.mantissa))
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Dyadic {
    pub(super) const ZERO: Self = Self { mantissa: 0, exponent: EXPONENT_OF_ZERO };
    pub(super) const ONE: Self = Self { mantissa: 1 << (DIGITS - 1), exponent: 1 - DIGITS as i32 };
    const LEAST_POSITIVE: Self = Self { mantissa: 1 << (DIGITS - 1), exponent: -MAX_EXPONENT };

    /// The nearest number on one `side` of `integer`·2^`exponent`.
    #[inline]
    pub(super) fn rounded(integer: u128, exponent: i32, side: Approximation) -> Result<Self, Flaw> {
        if integer == 0 {
            return Ok(Self::ZERO);
        }
        let zeros = integer.leading_zeros();
        let aligned = integer << zeros;
        let mut mantissa = (aligned >> (u128::BITS - DIGITS)) as u64;
        let mut exponent = exponent + (u128::BITS - DIGITS) as i32 - zeros as i32;
        let has_lost_digits = aligned << DIGITS != 0;
        if has_lost_digits && side == Above {
            mantissa += 1;
            if mantissa == 1 << DIGITS {
                mantissa /= 2;
                exponent += 1;
            }
        }
        match side {
            _ if exponent > MAX_EXPONENT => Err(Flaw::TooLarge),
            Above if exponent < -MAX_EXPONENT => Ok(Self::LEAST_POSITIVE),
            Below if exponent < -MAX_EXPONENT => Ok(Self::ZERO),
            Above | Below => Ok(Self { mantissa, exponent }),
        }
    }

    /// A bound on one `side` of a `number`, which must not be negative.
    pub(super) fn of(number: &Rational, side: Approximation) -> Result<Self, Flaw> {
        if number.is_negative() {
            return Err(Flaw::SignedClaim);
        }
        // The number lies between half and twice of 2 to this power, so `scaled` fits an i64.
        let magnitude = number.numerator().bits() as i64 - number.denominator().bits() as i64;
        let exponent =
            i32::try_from(magnitude - i64::from(DIGITS - 1)).map_err(|_| Flaw::TooLarge)?;
        let scaled = number * &Rational::power_of_two(-exponent);
        let whole = scaled.floor();
        let is_raised = side == Above && whole != scaled;
        let integer = whole.to_i64().ok_or(Flaw::TooLarge)?.unsigned_abs() + u64::from(is_raised);
        Self::rounded(integer.into(), exponent, side)
    }

    /// Its mantissa and its exponent.
    pub fn parts(self) -> (u64, i32) {
        (self.mantissa, self.exponent)
    }

    /// Whether it is 0.
    pub fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// Its exact value.
    pub fn to_rational(self) -> Rational {
        if self.is_zero() {
            return Rational::ZERO;
        }
        &Rational::from(self.mantissa as i64) * &Rational::power_of_two(self.exponent)
    }

    pub(super) fn times(self, other: Self, side: Approximation) -> Result<Self, Flaw> {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        Self::rounded(product, self.exponent + other.exponent, side)
    }

    pub(super) fn power(self, exponent: u64, side: Approximation) -> Result<Self, Flaw> {
        let mut power = Self::ONE;
        for digit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.times(power, side)?;
            if (exponent >> digit) & 1 == 1 {
                power = power.times(self, side)?;
            }
        }
        Ok(power)
    }

    /// An upper bound on max(0, `self` − `other`).
    pub(super) fn excess_over(self, other: Self) -> Result<Self, Flaw> {
        if self <= other {
            return Ok(Self::ZERO);
        }
        let distance = self.exponent.abs_diff(other.exponent);
        if distance > DIGITS {
            return Ok(self);
        }
        let difference = (u128::from(self.mantissa) << distance) - u128::from(other.mantissa);
        Self::rounded(difference, other.exponent, Above)
    }
}

/// A number between two bounds.
#[derive(Debug, Clone, Copy)]
pub struct Enclosed {
    /// At most the number.
    pub below: Dyadic,
    /// At least the number.
    pub above: Dyadic,
}

impl Enclosed {
    pub(super) const ZERO: Self = Self { below: Dyadic::ZERO, above: Dyadic::ZERO };

    pub(super) fn of(number: &Rational) -> Result<Self, Flaw> {
        Ok(Self { below: Dyadic::of(number, Below)?, above: Dyadic::of(number, Above)? })
    }

    pub(super) fn bound(self, side: Approximation) -> Dyadic {
        match side {
            Below => self.below,
            Above => self.above,
        }
    }
}

/// A sum of products that is rounded only once, at its end.
///
/// It counts in a *unit*, which is about 2⁻⁶⁰ of the greatest product so far. Adding a product drops
/// less than one unit of that product, and less than one of the sum if the unit has to grow.
pub(super) struct SumOfProducts {
    units: u128,
    /// The binary exponent of the unit.
    exponent: i32,
    count: u64,
}

impl SumOfProducts {
    pub(super) fn new() -> Self {
        Self { units: 0, exponent: 2 * EXPONENT_OF_ZERO, count: 0 }
    }

    #[inline]
    pub(super) fn add(&mut self, first: Dyadic, second: Dyadic) {
        let product = u128::from(first.mantissa) * u128::from(second.mantissa);
        let upper_half = (product >> u64::BITS) as u64;
        let exponent = first.exponent + second.exponent + u64::BITS as i32;
        // Neither number fills its type, so the longest shift leaves nothing of it.
        if exponent > self.exponent {
            self.units >>= exponent.abs_diff(self.exponent).min(u128::BITS - 1);
            self.exponent = exponent;
        }
        let distance = ((self.exponent - exponent) as u32).min(u64::BITS - 1);
        self.units += u128::from(upper_half >> distance);
        self.count += 1;
    }

    /// A bound on one `side` of the sum.
    #[inline]
    pub(super) fn bound(&self, side: Approximation) -> Result<Dyadic, Flaw> {
        // There are no units only if every product was 0, and then nothing has been dropped.
        let dropped = if side == Above && self.units > 0 { 2 * self.count } else { 0 };
        Dyadic::rounded(self.units + u128::from(dropped), self.exponent, side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of very different sizes, of which some have short mantissas and some none at all.
    fn numbers() -> Vec<Rational> {
        let texts =
            ["0", "1", "1/3", "2/3", "3/4", "7e-31", "1e-300", "1e30", "0.9999999999999999999999"];
        texts.iter().map(|text| text.parse().unwrap()).collect()
    }

    fn dyadics() -> Vec<Dyadic> {
        let both = |number| [Below, Above].map(|side| Dyadic::of(&number, side).unwrap());
        numbers().into_iter().flat_map(both).collect()
    }

    /// Asserts that the two bounds enclose the `exact` value, and agree in their first 55 digits.
    fn assert_encloses(bound: impl Fn(Approximation) -> Result<Dyadic, Flaw>, exact: &Rational) {
        let [below, above] = [Below, Above].map(|side| bound(side).unwrap().to_rational());
        assert!(below <= *exact && *exact <= above, "{below} ≤ {exact} ≤ {above}");
        assert!(&above - &below <= exact * &Rational::power_of_two(-55), "{exact}");
    }

    #[test]
    fn a_rational_lies_between_its_bounds() {
        for number in numbers() {
            assert_encloses(|side| Dyadic::of(&number, side), &number);
        }
        assert_eq!(Dyadic::of(&Rational::ONE, Above), Ok(Dyadic::ONE));
        assert_eq!(Dyadic::of(&Rational::from(-1), Above), Err(Flaw::SignedClaim));
    }

    #[test]
    fn products_powers_and_sums_lie_between_their_bounds() {
        for first in dyadics() {
            assert_encloses(|side| first.power(11, side), &first.to_rational().power(11));
            for second in dyadics() {
                let product = &first.to_rational() * &second.to_rational();
                assert_encloses(|side| first.times(second, side), &product);
                for third in dyadics() {
                    let mut sum = SumOfProducts::new();
                    sum.add(first, second);
                    sum.add(third, third);
                    let exact = &product + &third.to_rational().power(2);
                    assert_encloses(|side| sum.bound(side), &exact);
                }
            }
        }
    }

    #[test]
    fn the_order_and_the_excess_are_those_of_the_values() {
        for first in dyadics() {
            for second in dyadics() {
                assert_eq!(first.cmp(&second), first.to_rational().cmp(&second.to_rational()));
                let exact = (&first.to_rational() - &second.to_rational()).max(Rational::ZERO);
                let bound = first.excess_over(second).unwrap().to_rational();
                assert!(exact <= bound && &bound - &exact <= &exact * &Rational::power_of_two(-60));
            }
        }
    }

    #[test]
    fn a_number_out_of_range_stays_on_its_side_or_is_refused() {
        let tiny = Rational::power_of_two(-2 * MAX_EXPONENT);
        assert_eq!(Dyadic::of(&tiny, Below), Ok(Dyadic::ZERO));
        assert!(Dyadic::of(&tiny, Above).unwrap().to_rational() > tiny);
        assert_eq!(
            Dyadic::of(&Rational::power_of_two(2 * MAX_EXPONENT), Below),
            Err(Flaw::TooLarge)
        );
    }
}
