//! From what a round gains to what each of its letters or nodes does.

use simatrix_formats::Rational;

use super::geometric::Candidate;
use crate::automaton::MAX_BITS;
use crate::evidence::Terms;
use crate::semiring::Semiring;

/// An irrational rate is rounded down to about this many bits, which floats get right.
const DIGITS: i32 = 44;
/// Where its power is too long to compare, it loses this many more at a time.
const COARSER: usize = 8;

/// 2 to the power `logarithm`.
pub(crate) fn power_of_two(logarithm: f64) -> Option<Rational> {
    let whole = (logarithm.abs() < 1e6).then_some(logarithm.floor())?;
    Some(&Rational::power_of_two(whole as i32) * &Rational::from_f64((logarithm - whole).exp2())?)
}

/// About the highest rate that a law's gain reaches, and whether that is exactly the loop's.
pub(crate) fn rate_of(law: &Candidate, semiring: Semiring) -> Option<(Rational, bool)> {
    let (gain, size) = (law.proposal.law.gain()?, law.proposal.lasso.cycle_size()?);
    if semiring.is_tropical() {
        return Some((gain / &Rational::from(i64::from(size)), true));
    }
    let exact = law.is_exact.then(|| gain.root(size)).flatten();
    if let Some(rate) = exact.and_then(|rate| Terms::admit_size("rate", rate).ok()) {
        return Some((rate, true));
    }
    let root = power_of_two(semiring.logarithm(gain) / f64::from(size))?;
    let less = |bits: i32| &root - &(&root * &Rational::power_of_two(-bits));
    let is_reached = |rate: &Rational| {
        rate.bits().saturating_mul(size as usize) <= MAX_BITS && rate.power(size.into()) <= *gain
    };
    let rates = (1..=DIGITS).rev().step_by(COARSER);
    let mut rates = rates.map(|bits| Rational::simplest_between(&less(bits), &less(bits + 1)));
    Some((rates.find(is_reached)?, false))
}
