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

#[cfg(test)]
mod tests {
    use super::*;

    /// Each side is a sum of geometric series, given by their rates.
    fn gain(left: &[&str], right: &[&str]) -> Option<String> {
        let series = |rates: &[&str]| {
            let states = rates
                .iter()
                .enumerate()
                .map(|(at, rate)| format!("initial s{at}\nfinal s{at}\ns{at} a s{at} {rate}\n"));
            format!("semiring plus-times\n{}", states.collect::<String>())
                .parse::<Automaton>()
                .unwrap()
        };
        let (left, right) = series(left).align(&series(right)).unwrap();
        let cycle = Vec::from_iter(left.alphabet().find("a", 1));
        let pumped = Pumped { prefix: Vec::new(), cycle, times: Rational::ONE, suffix: Vec::new() };
        gain_a_round(&left, &right, &pumped).map(|gain| gain.to_string())
    }

    #[test]
    fn the_gain_is_a_rate_on_the_left_over_the_fastest_on_the_right() {
        assert_eq!(gain(&["3", "4"], &["1", "2"]).as_deref(), Some("3/2"));
        assert_eq!(gain(&["1", "4"], &["2", "1"]).as_deref(), Some("2"));
        assert_eq!(gain(&["1", "2"], &["1", "2"]), None);
    }
}
