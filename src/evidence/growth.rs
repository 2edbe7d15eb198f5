//! Shows that no factor bounds one automaton by another, though both accept the same words.
//!
//! Let u and v be the two vectors after a prefix, and M the matrices of a cycle. If u·M ≥ λ·u and
//! v·M ≤ μ·v with λ > μ, then by induction each further round of the cycle widens the gap by λ/μ.
//! In place of u any part of it will do, as long as it accepts the suffix.

use simatrix_formats::Rational;

use crate::automaton::{Automaton, Pumped, State, entry};

/// Single states are tried in place of u, up to this many.
const MAX_SINGLES: usize = 64;

/// A gain above one that each round of the cycle is sure to bring the left over the right.
pub(crate) fn gain_a_round(
    left: &Automaton,
    right: &Automaton,
    pumped: &Pumped,
) -> Option<Rational> {
    let semiring = left.semiring();
    let start = [&pumped.prefix[..], &pumped.cycle, &pumped.cycle].concat();
    let (u, v) =
        (left.after(left.initial(), &start).ok()?, right.after(right.initial(), &start).ok()?);
    let after = right.after(&v, &pumped.cycle).ok()?;
    let ratios: Vec<_> = after
        .iter()
        .map(|(state, weight)| Some(semiring.divide(weight, entry(&v, *state)?)))
        .collect::<Option<_>>()?;
    let most = ratios.into_iter().reduce(|a, b| if semiring.at_most(&a, &b) { b } else { a })?;
    let least = |part: &[(State, Rational)]| {
        left.ending(part, &pumped.suffix).ok()??;
        let after = left.after(part, &pumped.cycle).ok()?;
        let ratios: Vec<_> = part
            .iter()
            .map(|(state, weight)| Some(semiring.divide(entry(&after, *state)?, weight)))
            .collect::<Option<_>>()?;
        ratios.into_iter().reduce(|a, b| if semiring.at_most(&a, &b) { a } else { b })
    };
    let parts = [&u[..]].into_iter().chain(u.chunks(1).take(MAX_SINGLES));
    parts
        .filter_map(least)
        .find(|least| !semiring.at_most(least, &most))
        .map(|least| semiring.divide(&least, &most))
}
