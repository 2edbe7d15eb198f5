//! The numbers in answers. Float solvers print decimals of up to 17 digits, and exact ones anything.

use rust_decimal::Decimal;

use super::{AnswerError, malformed};
use crate::Rational;

/// A `Decimal` holds this many digits without rounding.
const DIGITS: usize = 28;

fn decimal(text: &str) -> Option<Decimal> {
    let (digits, exponent) =
        text.split_once(['e', 'E']).map_or((text, None), |(a, b)| (a, Some(b)));
    let is_plain = |part: &str| {
        let size = part.strip_prefix(['-', '+']).unwrap_or(part);
        size.starts_with(|first: char| first.is_ascii_digit()) && !size.contains('_')
    };
    (text.len() <= DIGITS && is_plain(digits) && exponent.is_none_or(is_plain)).then_some(())?;
    if exponent.is_some() { Decimal::from_scientific(text) } else { Decimal::from_str_exact(text) }
        .ok()
}

/// The exact value of `text`.
pub(super) fn number(text: &str) -> Result<Rational, AnswerError> {
    match decimal(text) {
        Some(short) => Ok(Rational::of_decimal(short)),
        None => text.parse().map_err(|_| malformed("a number", text)),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 5_000, ..ProptestConfig::default() })]

        #[test]
        fn no_number_is_rounded(text in r"[-+]?[0-9]{0,20}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,2})?|[-+0-9._e/]{1,8}") {
            prop_assert_eq!(number(&text).ok(), text.parse().ok());
        }
    }
}
