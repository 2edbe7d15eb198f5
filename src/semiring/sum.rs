//! A sum that grows term by term.

use simatrix_formats::{Rational, Total};

use super::Semiring;

/// The sum of some products. It starts as the semiring's zero.
#[derive(Clone, Default)]
pub(crate) enum Sum {
    #[default]
    Zero,
    Best(Rational),
    Linear(Total),
}

impl Sum {
    /// Adds a ⊗ b.
    #[inline]
    pub(crate) fn add(&mut self, semiring: Semiring, a: &Rational, b: &Rational) {
        match self {
            Self::Linear(total) => total.add_product(a, b),
            Self::Best(best) => *best = semiring.plus(best, &semiring.times(a, b)),
            Self::Zero if semiring.is_linear() => {
                let mut total = Total::default();
                total.add_product(a, b);
                *self = Self::Linear(total);
            }
            Self::Zero => *self = Self::Best(semiring.times(a, b)),
        }
    }

    #[inline]
    pub(crate) fn value(self) -> Option<Rational> {
        match self {
            Self::Zero => None,
            Self::Best(best) => Some(best),
            Self::Linear(total) => Some(total.value()).filter(|sum| !sum.is_zero()),
        }
    }
}
