//! The parameters of a stored claim.

use simatrix_formats::{NumberError, Rational};

use super::SIGNED;
use crate::evidence::Slack;
use crate::io::fault::{Fault, Parsed};
use crate::io::read::json::Scalar;
use crate::semiring::{Semiring, Weight};

/// The values of the keys that hold a slack.
#[derive(Default)]
pub(super) struct RawSlack<'a> {
    pub factor: Option<Scalar<'a>>,
    pub tolerance: Option<Scalar<'a>>,
    pub rate: Option<Scalar<'a>>,
    pub ratio: Option<Scalar<'a>>,
    pub delta: Option<Scalar<'a>>,
}

impl RawSlack<'_> {
    pub(super) fn read(&self, semiring: Semiring) -> Parsed<Slack> {
        Ok(Slack {
            factor: self.factor.map(|value| weight(value, semiring)).transpose()?,
            tolerance: self.tolerance.map(|value| number("tolerance", value)).transpose()?,
            ratio: self.ratio.map(|value| number("ratio", value)).transpose()?,
            delta: self.delta.map(delta).transpose()?,
            rate: self.rate.map(|value| rate(value, semiring)).transpose()?,
            ..Slack::default()
        })
    }
}

pub(super) fn weight(value: Scalar<'_>, semiring: Semiring) -> Parsed<Weight> {
    Ok(semiring.weight(value.weight(semiring, SIGNED)?))
}

fn delta(value: Scalar<'_>) -> Parsed<Rational> {
    Ok(weight(value, Semiring::PlusTimes)?.value.unwrap_or_default())
}

fn rate(value: Scalar<'_>, semiring: Semiring) -> Parsed<Weight> {
    let rate = weight(value, semiring)?.value;
    Ok(semiring.weight(rate.map(|rate| of_limited_size("rate", value, rate)).transpose()?))
}

/// An ordinary number, whatever the semiring.
pub(super) fn number(name: &str, value: Scalar<'_>) -> Parsed<Rational> {
    let malformed = |error: NumberError| Fault::at(value.token(), error.to_string());
    of_limited_size(name, value, value.text()?.parse().map_err(malformed)?)
}

fn of_limited_size(name: &str, place: Scalar<'_>, number: Rational) -> Parsed<Rational> {
    Slack::admit_size(name, number).map_err(|cause| Fault::at(place.token(), cause))
}
