//! Weights as people type them.

use std::borrow::Cow;

use simatrix_formats::Rational;

use super::fault::{Fault, Parsed};
use crate::error::Remedy;
use crate::semiring::Semiring;

/// What a comma means where it could mean several things: in `1,000`, or in a Graphviz label `a,b`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comma {
    /// `1,000` is one.
    Decimal,
    /// `1,000` is a thousand.
    Thousands,
    /// The label `a,b` stands for two edges.
    List,
    /// The label `a,b` is one letter.
    Letter,
}

/// Whether the commas of `number` stand where those between thousands would.
fn is_grouped(number: &str) -> bool {
    let mut groups =
        number.trim_start_matches(['+', '-']).split('.').next().unwrap_or_default().split(',');
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
        && !number.split_once('.').is_some_and(|(_, fraction)| fraction.contains(','))
}

/// `token` with a decimal point and an ASCII minus.
pub(super) fn plain(token: &str, comma: Option<Comma>) -> Parsed<Cow<'_, str>> {
    if token.bytes().all(|byte| byte != b',' && byte.is_ascii()) {
        return Ok(Cow::Borrowed(token));
    }
    let text = token.replace('\u{2212}', "-");
    let single = text.matches(',').count() == 1 && !text.contains(['.', '/']);
    let comma = comma.filter(|comma| matches!(comma, Comma::Decimal | Comma::Thousands));
    match (comma, is_grouped(&text)) {
        _ if !text.contains(',') => Ok(text.into()),
        (Some(Comma::Thousands), true) => Ok(text.replace(',', "").into()),
        (Some(Comma::Decimal), _) | (None, false) if single => Ok(text.replace(',', ".").into()),
        (None, true) => Err(Fault::at(token, "this comma is ambiguous").mended_by(Remedy::Comma)),
        _ => Err(Fault::at(
            token,
            "expected one number as the weight, not a list or a number with stray commas",
        )),
    }
}

/// Reads the weights of one file. Neighbouring lines often have the same one.
pub(super) struct Weights<'a> {
    semiring: Semiring,
    comma: Option<Comma>,
    is_signed: bool,
    last: Option<(&'a str, Option<Rational>)>,
}

impl<'a> Weights<'a> {
    pub(super) fn new(semiring: Semiring, comma: Option<Comma>) -> Self {
        Self { semiring, comma, is_signed: false, last: None }
    }

    /// The same, with negative plus-times weights if it `is_signed`.
    pub(super) fn signed(self, is_signed: bool) -> Self {
        Self { is_signed, ..self }
    }

    /// The weight of `token`, or the semiring's one if there is no token.
    #[inline]
    pub(super) fn read(&mut self, token: Option<&'a str>) -> Parsed<Option<Rational>> {
        let Some(token) = token else { return Ok(Some(self.semiring.one())) };
        match &self.last {
            Some((text, weight)) if *text == token => Ok(weight.clone()),
            _ => {
                let weight = self
                    .semiring
                    .read(&plain(token, self.comma)?, self.is_signed)
                    .map_err(|cause| Fault::at(token, cause))?;
                self.last = Some((token, weight.clone()));
                Ok(weight)
            }
        }
    }
}

/// Whether some number in `text` may have digits after a point or a comma, or a negative exponent.
pub(super) fn has_decimals(text: &str) -> bool {
    let bytes = text.as_bytes();
    memchr::memchr3_iter(b'.', b',', b'-', bytes).any(|at| {
        let before = &bytes[..at];
        let is_in_a_number = match bytes[at] {
            b'.' => true,
            b',' => before.last().is_some_and(u8::is_ascii_digit),
            _ => matches!(before, [.., b'0'..=b'9', b'e' | b'E']),
        };
        is_in_a_number && bytes.get(at + 1).is_some_and(u8::is_ascii_digit)
    })
}
