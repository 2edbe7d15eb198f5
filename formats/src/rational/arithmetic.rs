//! The field operations and the order.
//!
//! Small operands are below 2^63 in size, so a product of two is below 2^126 and a sum of two
//! products fits an `i128`. Common factors are taken out first (Knuth, TAOCP 4.5.1), which keeps
//! every gcd within 64 bits.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::Rational;

#[inline]
fn gcd(a: u64, b: u64) -> u64 {
    if a == 1 || b == 1 { 1 } else { num_integer::gcd(a, b) }
}

fn add_small((a, b): (i64, u64), (c, d): (i64, u64)) -> Rational {
    let shared = if b == d { b } else { gcd(b, d) };
    let (b_rest, d_rest) = (b / shared, d / shared);
    let sum = i128::from(a) * i128::from(d_rest) + i128::from(c) * i128::from(b_rest);
    let common = gcd((sum.unsigned_abs() % u128::from(shared)) as u64, shared);
    Rational::from_coprime(sum / i128::from(common), u128::from(b_rest) * u128::from(d / common))
}

fn multiply_small((a, b): (i64, u64), (c, d): (i64, u64)) -> Rational {
    let (across, back) = (gcd(a.unsigned_abs(), d), gcd(c.unsigned_abs(), b));
    Rational::from_coprime(
        i128::from(a / across as i64) * i128::from(c / back as i64),
        u128::from(b / back) * u128::from(d / across),
    )
}

fn add_fractions(left: &Rational, right: &Rational) -> Rational {
    match (left.small(), right.small()) {
        (Some((0, _)), _) => right.clone(),
        (_, Some((0, _))) => left.clone(),
        (Some(left), Some(right)) => add_small(left, right),
        _ => Rational::from_big(&*left.to_big() + &*right.to_big()),
    }
}

/// `operation` on two small integers, unless it overflows. The games do little else.
#[inline(always)]
fn on_integers(
    left: &Rational,
    right: &Rational,
    operation: fn(i64, i64) -> Option<i64>,
) -> Option<Rational> {
    Rational::narrow(operation(left.to_i64()?, right.to_i64()?)?.into(), 1)
}

impl Add for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn add(self, other: Self) -> Rational {
        on_integers(self, other, i64::checked_add).unwrap_or_else(|| add_fractions(self, other))
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        match (self.small(), other.small()) {
            (Some((1, 1)), _) => other.clone(),
            (_, Some((1, 1))) => self.clone(),
            (Some(left), Some(right)) => multiply_small(left, right),
            _ => Rational::from_big(&*self.to_big() * &*other.to_big()),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self.small() {
            Some((a, b)) => Rational::from_coprime(-i128::from(a), b.into()),
            None => Rational::from_big(-&*self.to_big()),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline(always)]
    fn sub(self, other: Self) -> Rational {
        on_integers(self, other, i64::checked_sub).unwrap_or_else(|| add_fractions(self, &-other))
    }
}

/// # Panics
///
/// On division by zero, as integers do. [`Rational::reciprocal`] is the checked way.
impl Div for &Rational {
    type Output = Rational;

    #[inline]
    fn div(self, other: Self) -> Rational {
        Mul::mul(self, &other.reciprocal().expect("division by zero"))
    }
}

impl AddAssign<&Self> for Rational {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl SubAssign<&Self> for Rational {
    #[inline]
    fn sub_assign(&mut self, other: &Self) {
        *self = &*self - other;
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut total = super::Total::default();
        terms.for_each(|term| total.add(&term));
        total.value()
    }
}

impl Rational {
    /// One over this, unless this is 0.
    #[inline]
    pub fn reciprocal(&self) -> Option<Self> {
        match self.small() {
            Some((0, _)) => None,
            Some((a, b)) => Some(Self::from_coprime(
                i128::from(b) * i128::from(a.signum()),
                a.unsigned_abs().into(),
            )),
            None => Some(Self::from_big(dashu_base::Inverse::inv(&*self.to_big()))),
        }
    }
}

#[inline(never)]
fn compare_big(left: &Rational, right: &Rational) -> Ordering {
    left.to_big().cmp(&right.to_big())
}

impl Ord for Rational {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => compare_big(self, other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
