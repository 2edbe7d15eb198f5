//! Between rationals and their residues modulo primes below 2^32.

use dashu_base::{DivRem, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_integer::Integer;

use super::{Rational, Repr};

fn inverse(value: u64, prime: u64) -> Option<u64> {
    let found = (value as i64).extended_gcd(&(prime as i64));
    (found.gcd == 1).then(|| found.x.rem_euclid(prime as i64) as u64)
}

impl Rational {
    /// The residue modulo `prime`, unless that divides the denominator.
    #[doc(hidden)]
    pub fn residue(&self, prime: u32) -> Option<u64> {
        let prime = u64::from(prime);
        let (size, denominator) = match &self.0 {
            Repr::Small(top, bottom) => (top.unsigned_abs() % prime, bottom.get() % prime),
            Repr::Big(big) => (big.numerator().unsigned_abs() % prime, big.denominator() % prime),
        };
        let numerator = if self.is_negative() { prime - size } else { size };
        Some(numerator * inverse(denominator, prime)? % prime)
    }

    /// The smallest fraction with these residues modulo these different primes: the Chinese
    /// remainder theorem, then Euclid's algorithm stopped half way (Wang).
    #[doc(hidden)]
    pub fn from_residues(residues: &[u64], primes: &[u32]) -> Option<Self> {
        let (mut value, mut modulus) = (UBig::ZERO, UBig::ONE);
        for (residue, prime) in residues.iter().zip(primes.iter().copied().map(u64::from)) {
            let missing = (residue + prime - &value % prime) % prime;
            value += &modulus * (missing * inverse(&modulus % prime, prime)? % prime);
            modulus *= prime;
        }
        let limit = (&modulus >> 1_usize).sqrt();
        let (mut before, mut now) = ((modulus, IBig::ZERO), (value, IBig::ONE));
        while now.0 > limit {
            let (quotient, remainder) = (&before.0).div_rem(&now.0);
            let next = (remainder, &before.1 - quotient * &now.1);
            before = std::mem::replace(&mut now, next);
        }
        Some(Self::from_big(RBig::from_parts_signed(now.0.into(), now.1)))
    }
}
