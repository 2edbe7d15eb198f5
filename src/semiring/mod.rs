//! The four semirings.
//!
//! A weight that is not the semiring's zero is a [`Rational`]. The zero is absence: a rule that is
//! not there, or `None`. In every semiring the zero is the least weight, and `plus` and `times`
//! are monotone; in plus-times that holds only while no weight is negative.

mod sum;
mod weight;

use std::fmt;
use std::str::FromStr;

use simatrix_formats::Rational;

pub(crate) use sum::Sum;
pub use weight::Weight;

/// How weights combine along a run and across runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semiring {
    /// Probabilities: a run weighs the product of its steps, and runs add up.
    PlusTimes,
    /// Rewards: a run weighs the sum of its steps, and the best run counts.
    MaxPlus,
    /// Costs: a run weighs the sum of its steps, and the cheapest run counts. A higher cost is a
    /// *lower* weight in the semiring's order.
    MinPlus,
    /// Acceptance.
    Boolean,
}

const NAMES: [(Semiring, &str); 4] = [
    (Semiring::PlusTimes, "plus-times"),
    (Semiring::MaxPlus, "max-plus"),
    (Semiring::MinPlus, "min-plus"),
    (Semiring::Boolean, "boolean"),
];

impl Semiring {
    /// Whether `times` is the addition of numbers.
    #[inline]
    pub(crate) fn is_tropical(self) -> bool {
        match self {
            Self::MaxPlus | Self::MinPlus => true,
            Self::PlusTimes | Self::Boolean => false,
        }
    }

    /// Whether x + x = x.
    #[inline]
    pub(crate) fn is_idempotent(self) -> bool {
        match self {
            Self::MaxPlus | Self::MinPlus | Self::Boolean => true,
            Self::PlusTimes => false,
        }
    }

    /// Whether weights add and multiply as numbers do, so that linear algebra applies.
    #[inline]
    pub(crate) fn is_linear(self) -> bool {
        match self {
            Self::PlusTimes => true,
            Self::MaxPlus | Self::MinPlus | Self::Boolean => false,
        }
    }

    /// Whether there are other weights than the zero and the one.
    #[inline]
    pub(crate) fn is_weighted(self) -> bool {
        match self {
            Self::PlusTimes | Self::MaxPlus | Self::MinPlus => true,
            Self::Boolean => false,
        }
    }

    /// Whether its weights can be written as costs, of which the least counts.
    pub(crate) fn fits_costs(self) -> bool {
        match self {
            Self::MinPlus | Self::Boolean => true,
            Self::PlusTimes | Self::MaxPlus => false,
        }
    }

    /// The weight that changes no product: 1, or 0 in max-plus and min-plus.
    #[inline]
    pub fn one(self) -> Rational {
        if self.is_tropical() { Rational::ZERO } else { Rational::ONE }
    }

    /// Whether the number stands for the semiring's zero.
    #[inline]
    pub(crate) fn is_zero(self, value: &Rational) -> bool {
        !self.is_tropical() && value.is_zero()
    }

    /// Whether the number is below the semiring's zero.
    #[inline]
    pub(crate) fn is_signed(self, value: &Rational) -> bool {
        !self.is_tropical() && value.is_negative()
    }

    #[inline]
    pub(crate) fn times(self, a: &Rational, b: &Rational) -> Rational {
        if self.is_tropical() { a + b } else { a * b }
    }

    /// The c with b ⊗ c = a. `b` must not be the zero.
    #[inline]
    pub(crate) fn divide(self, a: &Rational, b: &Rational) -> Rational {
        if self.is_tropical() { a - b } else { a / b }
    }

    #[inline]
    pub(crate) fn plus(self, a: &Rational, b: &Rational) -> Rational {
        match self {
            Self::PlusTimes => a + b,
            Self::MaxPlus | Self::Boolean => a.max(b).clone(),
            Self::MinPlus => a.min(b).clone(),
        }
    }

    /// The order, on weights that are present.
    #[inline]
    pub(crate) fn at_most(self, a: &Rational, b: &Rational) -> bool {
        match self {
            Self::MinPlus => a >= b,
            Self::PlusTimes | Self::MaxPlus | Self::Boolean => a <= b,
        }
    }

    /// The same order, with its three outcomes.
    pub(crate) fn compare(self, a: &Rational, b: &Rational) -> std::cmp::Ordering {
        match self {
            Self::MinPlus => b.cmp(a),
            Self::PlusTimes | Self::MaxPlus | Self::Boolean => a.cmp(b),
        }
    }

    /// The order, on weights that may be the zero.
    #[inline]
    pub(crate) fn covered(self, a: Option<&Rational>, b: Option<&Rational>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) => self.at_most(a, b),
            (Some(a), None) => self.is_signed(a),
            (None, b) => !b.is_some_and(|b| self.is_signed(b)),
        }
    }

    /// Adds `term` to `sum`.
    #[inline]
    pub(crate) fn add_to(self, sum: &mut Option<Rational>, term: Rational) {
        let total = match sum {
            Some(sum) => self.plus(sum, &term),
            None => term,
        };
        *sum = (!self.is_zero(&total)).then_some(total);
    }

    pub(crate) fn sum(self, terms: impl IntoIterator<Item = Rational>) -> Option<Rational> {
        if self.is_linear() {
            return Some(terms.into_iter().sum::<Rational>()).filter(|sum| !sum.is_zero());
        }
        let mut sum = None;
        terms.into_iter().for_each(|term| self.add_to(&mut sum, term));
        sum
    }

    /// Sorts `terms` by key, adds up those with one key, and drops the zeros.
    pub(crate) fn total<K: Ord>(self, mut terms: Vec<(K, Rational)>) -> Vec<(K, Rational)> {
        if !terms.is_sorted_by(|a, b| a.0 < b.0) {
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            for run in terms.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
                let sum = self.sum(run.iter_mut().map(|term| std::mem::take(&mut term.1)));
                run[0].1 = sum.unwrap_or_default();
            }
            terms.dedup_by(|later, first| later.0 == first.0);
        }
        terms.retain(|(_, weight)| !self.is_zero(weight));
        terms
    }

    /// 1 + x + x² + …, unless that diverges.
    pub(crate) fn star(self, x: &Rational) -> Option<Rational> {
        match self {
            Self::PlusTimes => (&Rational::ONE - x).reciprocal().filter(Rational::is_positive),
            Self::MaxPlus | Self::MinPlus | Self::Boolean => {
                self.at_most(x, &self.one()).then(|| self.one())
            }
        }
    }

    /// x ⊗ … ⊗ x, with `count` factors.
    pub(crate) fn power(self, x: &Rational, count: u32) -> Rational {
        match self {
            Self::PlusTimes | Self::Boolean => x.power(count.into()),
            Self::MaxPlus | Self::MinPlus => x * &Rational::from(i64::from(count)),
        }
    }

    /// How far a weight is above the semiring's one, roughly, on a scale on which `times` adds.
    pub(crate) fn logarithm(self, weight: &Rational) -> f64 {
        match self {
            Self::MaxPlus => weight.to_f64(),
            Self::MinPlus => -weight.to_f64(),
            Self::PlusTimes | Self::Boolean => match weight.log2() {
                near if near.abs() < 0.5 => {
                    (weight - &Rational::ONE).to_f64().ln_1p() / std::f64::consts::LN_2
                }
                far => far,
            },
        }
    }

    /// The greatest of some weights, in the semiring's order.
    pub(crate) fn greatest(self, weights: impl IntoIterator<Item = Rational>) -> Option<Rational> {
        weights.into_iter().reduce(|a, b| if self.at_most(&a, &b) { b } else { a })
    }

    /// The least of some weights, in the semiring's order.
    pub(crate) fn least(self, weights: impl IntoIterator<Item = Rational>) -> Option<Rational> {
        weights.into_iter().reduce(|a, b| if self.at_most(&a, &b) { a } else { b })
    }

    /// The tolerance whose [`Self::relaxation`] takes `lower` to `upper`.
    pub(crate) fn gap(self, lower: &Rational, upper: &Rational) -> Rational {
        match self {
            Self::PlusTimes | Self::Boolean => &(upper / lower) - &Rational::ONE,
            Self::MaxPlus => upper - lower,
            Self::MinPlus => lower - upper,
        }
    }

    /// What a tolerance multiplies every weight by.
    pub(crate) fn relaxation(self, tolerance: &Rational) -> Rational {
        match self {
            Self::PlusTimes => &Rational::ONE + tolerance,
            Self::MaxPlus => tolerance.clone(),
            Self::MinPlus => -tolerance,
            Self::Boolean => Rational::ONE,
        }
    }
}

impl fmt::Display for Semiring {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMES.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}

impl FromStr for Semiring {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = NAMES.iter().find(|entry| entry.1.eq_ignore_ascii_case(name));
        found.map(|entry| entry.0).ok_or_else(|| {
            "expected the semiring plus-times, max-plus, min-plus or boolean".to_owned()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_semiring_has_the_laws_that_it_claims() {
        let (two, three) = (Rational::from(2), Rational::from(3));
        for (semiring, _) in NAMES {
            let one = semiring.one();
            assert_eq!(semiring.is_idempotent(), semiring.plus(&one, &one) == one);
            assert_eq!(semiring.times(&one, &two), two);
            assert_eq!(semiring.divide(&semiring.times(&two, &three), &three), two);
            assert!(semiring.at_most(&one, &semiring.relaxation(&two)));
            assert!(semiring.covered(None, Some(&one)) && !semiring.covered(Some(&one), None));
        }
    }

    #[test]
    fn a_total_is_sorted_and_has_no_repeats_and_no_zeros() {
        let terms = |pairs: &[(u8, i64)]| {
            pairs.iter().map(|(key, value)| (*key, Rational::from(*value))).collect::<Vec<_>>()
        };
        for given in
            [&[(2, 5), (1, 3)][..], &[(1, 1), (1, 2), (2, 5)], &[(2, 5), (0, 4), (1, 3), (0, -4)]]
        {
            assert_eq!(Semiring::PlusTimes.total(terms(given)), terms(&[(1, 3), (2, 5)]));
        }
        assert_eq!(Semiring::MinPlus.total(terms(&[(1, 2), (1, 0)])), terms(&[(1, 0)]));
    }
}
