//! Weights as users read and write them.

use std::fmt;

use simatrix_formats::Rational;

use super::Semiring;

/// An exact weight in a semiring. It prints as a fraction, or as `inf` or `-inf`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Weight {
    pub(crate) semiring: Semiring,
    /// `None` is the semiring's zero.
    pub(crate) value: Option<Rational>,
}

impl Weight {
    /// The semiring that it belongs to.
    pub fn semiring(&self) -> Semiring {
        self.semiring
    }

    /// Whether it is the semiring's zero, which is the weight of what is not accepted.
    pub fn is_zero(&self) -> bool {
        self.value.is_none()
    }

    /// The number, unless the weight is infinite.
    pub fn number(&self) -> Option<Rational> {
        self.value.clone().or_else(|| (!self.semiring.is_tropical()).then_some(Rational::ZERO))
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => value.fmt(out),
            None => out.write_str(self.semiring.zero_text()),
        }
    }
}

impl Semiring {
    /// The weight of what is not accepted: 0, or an infinity in max-plus and min-plus.
    pub fn zero(self) -> Weight {
        self.weight(None)
    }

    pub(crate) fn weight(self, value: Option<Rational>) -> Weight {
        Weight { semiring: self, value }
    }

    fn zero_text(self) -> &'static str {
        match self {
            Self::MaxPlus => "-inf",
            Self::MinPlus => "inf",
            Self::PlusTimes | Self::Boolean => "0",
        }
    }

    /// The weight that a number stands for. A negative plus-times weight passes only if `signed`.
    pub(crate) fn admit(self, value: Rational, signed: bool) -> Result<Option<Rational>, String> {
        if !self.is_weighted() && !value.is_zero() && !value.is_one() {
            Err("expected the Boolean weight 0 or 1".to_owned())
        } else if self.is_signed(&value) && !signed {
            Err("a plus-times weight cannot be negative".to_owned())
        } else {
            Ok((!self.is_zero(&value)).then_some(value))
        }
    }

    /// Reads a number, or the infinity that is the semiring's zero.
    pub(crate) fn read(self, text: &str, signed: bool) -> Result<Option<Rational>, String> {
        let error = match text.parse() {
            Ok(value) => return self.admit(value, signed),
            Err(error) => error,
        };
        match text
            .to_lowercase()
            .replace("infinity", "inf")
            .replace('∞', "inf")
            .trim_start_matches('+')
        {
            infinity @ ("inf" | "-inf") if infinity == self.zero_text() => Ok(None),
            "inf" | "-inf" => Err(format!(
                "this infinity is not a {self} weight; the zero of {self} is {}",
                self.zero_text()
            )),
            "nan" | "-nan" => Err("NaN is not a weight; expected a number".to_owned()),
            _ => Err(format!("{error}")),
        }
    }
}
