//! Simple fractions next to a float point.

use std::collections::HashMap;

use simatrix_formats::Rational;

/// Pairs of a relative error and the size below which a value is taken for 0.
const TOLERANCES: [(f64, f64); 6] =
    [(1e-9, 1e-12), (0.0, 0.0), (1e-13, 0.0), (1e-7, 1e-9), (1e-5, 1e-7), (1e-3, 1e-5)];

/// Non-negative points near `point`, the likeliest first. One of them is the point itself.
pub fn roundings(point: &[Rational]) -> impl Iterator<Item = Vec<Rational>> {
    TOLERANCES.into_iter().map(move |(error, floor)| {
        let mut known = HashMap::new();
        let round = |value: &Rational| {
            if value.is_negative() || value.to_f64() < floor {
                Rational::ZERO
            } else {
                value.simplified(error)
            }
        };
        point
            .iter()
            .map(|value| known.entry(value).or_insert_with(|| round(value)).clone())
            .collect()
    })
}
