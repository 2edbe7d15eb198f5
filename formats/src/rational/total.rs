//! A long sum, which is brought to lowest terms only at its end. Each gcd would cost many times its term.

use dashu_base::{DivRem, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Rational;

/// A sum of numbers and of products.
#[derive(Clone, Default)]
pub struct Total {
    /// The terms up to the first that took it out of machine words.
    short: Rational,
    /// The others, over a common denominator.
    long: Option<Box<(IBig, UBig)>>,
}

fn parts(number: &Rational) -> (IBig, UBig) {
    match number.small() {
        Some((above, below)) => (above.into(), below.into()),
        None => number.to_big().into_owned().into_parts(),
    }
}

impl Total {
    /// Adds a number.
    #[inline]
    pub fn add(&mut self, term: &Rational) {
        self.add_product(term, &Rational::ONE);
    }

    /// Adds the product of two numbers.
    #[inline]
    pub fn add_product(&mut self, a: &Rational, b: &Rational) {
        if self.short.small().is_some() {
            self.short += &(a * b);
        } else {
            self.add_long(a, b);
        }
    }

    fn add_long(&mut self, a: &Rational, b: &Rational) {
        let (above, below): (IBig, UBig) = match a.small().zip(b.small()) {
            Some((a, b)) => (
                (i128::from(a.0) * i128::from(b.0)).into(),
                (u128::from(a.1) * u128::from(b.1)).into(),
            ),
            None => {
                let (a, b) = (parts(a), parts(b));
                (a.0 * b.0, a.1 * b.1)
            }
        };
        let (sum, common) =
            &mut **self.long.get_or_insert_with(|| Box::new((IBig::ZERO, UBig::ONE)));
        let (mut times, rest) = (&*common).div_rem(&below);
        if !rest.is_zero() {
            let shared = rest.gcd(&below);
            let missing = below / &shared;
            times = &*common / shared;
            *sum *= &missing;
            *common *= missing;
        }
        *sum += above * times;
    }

    /// The sum.
    #[inline]
    pub fn value(self) -> Rational {
        match self.long {
            Some(long) => &self.short + &Rational::from_big(RBig::from_parts(long.0, long.1)),
            None => self.short,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn number() -> impl Strategy<Value = Rational> {
        let below = prop_oneof![1..20_i64, 1..i64::MAX, (0..63).prop_map(|bits| 1_i64 << bits)];
        (any::<i64>(), below, 1..3_u64)
            .prop_map(|(above, below, power)| (&Rational::from(above) / &below.into()).power(power))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn it_is_the_sum_of_the_products(terms in prop::collection::vec((number(), number()), 0..12)) {
            let mut total = Total::default();
            terms.iter().for_each(|(a, b)| total.add_product(a, b));
            prop_assert_eq!(total.value(), terms.iter().map(|(a, b)| a * b).sum::<Rational>());
        }
    }
}
