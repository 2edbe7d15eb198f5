//! Between rationals and floats. These guide searches and reports; none of them decides anything.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Rational;

impl Rational {
    /// A float nearby: 0 or an infinity outside the range of floats.
    pub fn to_f64(&self) -> f64 {
        match self.small() {
            Some((numerator, denominator)) => numerator as f64 / denominator as f64,
            None => self.to_big().to_f64().value(),
        }
    }

    /// The exact value of a finite float.
    pub fn from_f64(float: f64) -> Option<Self> {
        // Most floats are a whole number of 53 bits over a power of two that fits a word.
        let (bits, places) = (float.to_bits(), 1075 - (float.to_bits() >> 52 & 0x7ff) as i32);
        let digits = (bits & ((1 << 52) - 1) | 1 << 52) as i64;
        let zeros = places.min(digits.trailing_zeros() as i32);
        if float == 0.0 {
            return Some(Self::ZERO);
        } else if zeros >= 0 && places - zeros < 63 {
            let numerator = if float < 0.0 { -(digits >> zeros) } else { digits >> zeros };
            return Some(Self::from_coprime(numerator.into(), 1 << (places - zeros)));
        }
        RBig::try_from(float).ok().map(Self::from_big)
    }

    /// The binary logarithm of the size, also outside the range of floats.
    #[doc(hidden)]
    pub fn log2(&self) -> f64 {
        let float = self.to_f64().abs();
        if float.is_normal() || self.is_zero() {
            return float.log2();
        }
        let of_whole = |whole: &UBig| {
            let dropped = whole.bit_len().saturating_sub(f64::MANTISSA_DIGITS as usize);
            (whole >> dropped).to_f64().value().log2() + dropped as f64
        };
        let big = self.to_big();
        of_whole(&big.numerator().unsigned_abs()) - of_whole(big.denominator())
    }

    /// 2 to the power `exponent`.
    #[doc(hidden)]
    pub fn power_of_two(exponent: i32) -> Self {
        if let size @ 0..62 = exponent.unsigned_abs() {
            let (top, bottom) = if exponent < 0 { (1, 1 << size) } else { (1 << size, 1) };
            return Self::from_coprime(top, bottom);
        }
        let mut power = UBig::ZERO;
        power.set_bit(exponent.unsigned_abs() as usize);
        Self::from_big(if exponent < 0 { RBig::from_parts(IBig::ONE, power) } else { power.into() })
    }

    /// The nearest number of about `digits` binary digits above this, or below it.
    #[doc(hidden)]
    pub fn rounded(&self, digits: u32, up: bool) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let unit = Self::power_of_two(self.log2() as i32 - digits as i32);
        let units = self / &unit;
        &if up { -&(-&units).floor() } else { units.floor() } * &unit
    }

    /// The fraction with the least denominator that differs from this by less than `error` of it.
    #[doc(hidden)]
    pub fn simplified(&self, error: f64) -> Self {
        let reach = &self.abs() * &Self::from_f64(error).unwrap_or_default();
        if reach.is_zero() || self.is_one() {
            return self.clone();
        }
        Self::simplest_between(&(self - &reach), &(self + &reach))
    }

    /// The fraction with the least denominator strictly between two different numbers.
    #[doc(hidden)]
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        Self::from_big(RBig::simplest_in(low.to_big().into_owned(), high.to_big().into_owned()))
    }

    /// The exact decimal, if there is one: `1/8` is `0.125`, and `1/3` has none.
    pub fn to_decimal(&self) -> Option<String> {
        let big = self.to_big();
        let twos = big.denominator().trailing_zeros()?;
        let mut rest = big.denominator() >> twos;
        let fives = rest.remove(&UBig::from(5_u8))?;
        if !rest.is_one() {
            return None;
        }
        let places = twos.max(fives);
        let digits =
            big.numerator().unsigned_abs() * UBig::from(10_u8).pow(places) / big.denominator();
        let digits = digits.to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.is_negative() { "-" } else { "" };
        Some(if places == 0 {
            format!("{sign}{whole}")
        } else {
            format!("{sign}{whole}.{fraction}")
        })
    }
}
