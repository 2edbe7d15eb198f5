//! Reading and writing rationals as text, without rounding.

use std::fmt;
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Rational;

/// The most characters that a number may have.
pub const MAX_DIGITS: usize = 100_000;
/// The largest size of a decimal exponent.
pub const MAX_EXPONENT: u32 = 9_999;

/// Why a text is not a rational number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text has none of the accepted forms.
    #[error("expected a number such as 3, 1/3, 0.25 or 2.5e-1")]
    Malformed,
    /// A fraction over 0.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// The text is longer than the limit.
    #[error("the number has more than {MAX_DIGITS} digits, which is the limit")]
    TooLong,
    /// The exponent is larger than the limit.
    #[error("the exponent is beyond ±{MAX_EXPONENT}, which is the limit")]
    ExponentTooLarge,
}

/// The integer that the digits of `high` and then `low` spell.
fn integer(high: &str, low: &str) -> Result<Rational, NumberError> {
    let digits = || high.bytes().chain(low.bytes());
    let length = high.len() + low.len();
    if length == 0 || !digits().all(|digit| digit.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    if length <= 18 {
        return Ok(digits().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')).into());
    }
    let value =
        UBig::from_str_radix(&[high, low].concat(), 10).map_err(|_| NumberError::Malformed)?;
    Ok(Rational::from_big(value.into()))
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn power_of_ten(exponent: usize) -> Rational {
    match 10_i64.checked_pow(exponent as u32) {
        Some(power) => power.into(),
        None => Rational::from_big(RBig::from(IBig::from(10).pow(exponent))),
    }
}

/// `digits` over 10^`places`. Only twos and fives can cancel, which is quicker than a gcd.
fn shifted(digits: &Rational, places: usize) -> Rational {
    let (Some(mut top @ 1..), ..=38) = (digits.to_i64(), places) else {
        return digits / &power_of_ten(places);
    };
    let (twos, mut fives) = (top.trailing_zeros().min(places as u32), places as u32);
    while fives > 0 && top % 5 == 0 {
        (top, fives) = (top / 5, fives - 1);
    }
    Rational::from_coprime((top >> twos).into(), 5_u128.pow(fives) << (places as u32 - twos))
}

fn decimal(text: &str) -> Result<Rational, NumberError> {
    let (mantissa, exponent) = match text.bytes().position(|byte| byte.eq_ignore_ascii_case(&b'e'))
    {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = integer(whole, fraction)?;
    let (mut up, mut down) = (0, fraction.len());
    if let Some(exponent) = exponent {
        let (negative, size) = split_sign(exponent);
        let size = integer(size, "")?.to_i64().filter(|size| *size <= i64::from(MAX_EXPONENT));
        let size = size.ok_or(NumberError::ExponentTooLarge)? as usize;
        if negative { down += size } else { up = size }
    }
    Ok(shifted(&(&digits * &power_of_ten(up)), down))
}

impl Rational {
    pub(crate) fn of_decimal(decimal: rust_decimal::Decimal) -> Self {
        &Self::from_coprime(decimal.mantissa(), 1) / &power_of_ten(decimal.scale() as usize)
    }
}

impl FromStr for Rational {
    type Err = NumberError;

    /// Reads an integer, a fraction of two integers, or a decimal with an optional exponent.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if text.len() > MAX_DIGITS {
            return Err(NumberError::TooLong);
        }
        let (negative, text) = split_sign(text);
        let size = match text.bytes().position(|byte| byte == b'/') {
            Some(at) => {
                let inverse = integer(&text[at + 1..], "")?.reciprocal();
                &integer(&text[..at], "")? * &inverse.ok_or(NumberError::ZeroDenominator)?
            }
            None => decimal(text)?,
        };
        Ok(if negative { -&size } else { size })
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.small() {
            Some((numerator, 1)) => write!(out, "{numerator}"),
            Some((numerator, denominator)) => write!(out, "{numerator}/{denominator}"),
            None => write!(out, "{}", self.to_big()),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
