//! Witnesses that are far away: a loop on which the left gains, repeated often enough.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::weighed::Weighed;
use crate::automaton::{Automaton, MAX_BITS, Pumped, Sample, Shape, Smallest, Symbol, entry};

const LONGEST_CYCLE: usize = 12;
/// The gain is measured between these counts. They are multiples of the short periods that the
/// right automaton may have on the cycle.
const ROUNDS: [usize; 3] = [12, 24, 48];

/// Whether the pumped word, with `times` rounds, weighs more on the left. `None`: its weight is too long.
fn exceeds(
    left: &Automaton,
    right: &Automaton,
    pumped: &mut Pumped,
    times: &Rational,
    budget: &Budget,
) -> Option<bool> {
    pumped.times = times.clone();
    let weigh = |side: &Automaton| side.weigh_pumped(pumped, &|| budget.check().is_err()).ok();
    Some(!left.semiring().covered(weigh(left)?.as_ref(), weigh(right)?.as_ref()))
}

/// The word with enough rounds to be a witness, from `pumped.times` upwards.
pub(crate) fn count_rounds(
    left: &Automaton,
    right: &Automaton,
    mut pumped: Pumped,
    budget: &Budget,
) -> Option<Sample> {
    let (mut times, mut growth) = (pumped.times.clone(), Rational::from(2));
    while !exceeds(left, right, &mut pumped, &times, budget)? {
        times = &(&times * &growth) + &Rational::ONE;
        growth = &growth + &growth;
        (times.bits() < MAX_BITS / 4).then_some(())?;
    }
    Some(Sample::Pumped(pumped))
}

/// A pumped witness with as few rounds as bisection finds within the budget.
pub(super) fn fewest_rounds(
    left: &Automaton,
    right: &Automaton,
    mut pumped: Pumped,
    budget: &Budget,
) -> Pumped {
    let (mut low, mut high) = (Rational::from(-1), pumped.times.clone());
    while &high - &low > Rational::ONE {
        let middle = (&(&low + &high) / &Rational::from(2)).floor();
        match exceeds(left, right, &mut pumped, &middle, budget).filter(|_| budget.check().is_ok())
        {
            Some(true) => high = middle,
            Some(false) => low = middle,
            None => break,
        }
    }
    Pumped { times: high, ..pumped }
}

/// `word` with its longest repetition of a short cycle as the pumped part.
pub(crate) fn fold(word: &[Symbol]) -> Option<Pumped> {
    let mut best: Option<(usize, usize, usize)> = None;
    for period in 1..=LONGEST_CYCLE {
        let mut start = 0;
        for at in period..word.len() {
            start = if word[at] == word[at - period] { start } else { at + 1 - period };
            let times = (at + 1 - start) / period;
            if times > 1
                && best.is_none_or(|(_, length, count)| period * (times - 1) > length * (count - 1))
            {
                best = Some((start, period, times));
            }
        }
    }
    best.map(|(start, period, times)| Pumped {
        prefix: word[..start].to_vec(),
        cycle: word[start..start + period].to_vec(),
        times: Rational::from(times as i64),
        suffix: word[start + period * times..].to_vec(),
    })
}

fn spell(weighed: &Weighed<'_>, tree: u32) -> Vec<Symbol> {
    match weighed.forest.sample(tree, Shape::Word) {
        Sample::Word(word) => word,
        _ => Vec::new(),
    }
}

/// Tries the first letters of the word `tree` as a cycle, wherever the left has a loop on them.
pub(super) fn pump(
    weighed: &mut Weighed<'_>,
    smallest: &Smallest<'_>,
    tree: u32,
    budget: &Budget,
) -> Result<Option<Sample>, Stop> {
    let (left, word, mut below) = (weighed.left, spell(weighed, tree), tree);
    let semiring = left.semiring();
    for length in 1..=LONGEST_CYCLE.min(word.len()) {
        below = weighed.forest.node(below).children[0];
        let (cycle, suffix) = word.split_at(length);
        let loops = |state| {
            left.after(&[(state, semiring.one())], cycle)
                .is_ok_and(|after| entry(&after, state).is_some())
        };
        let Some(state) = weighed.vectors(below)?[0]
            .iter()
            .map(|entry| entry.0)
            .take(32)
            .find(|state| loops(*state))
        else {
            continue;
        };

        let (mut top, mut ratios, mut prefix, mut bits) = (below, Vec::new(), Vec::new(), 0);
        for round in 1..=ROUNDS[2] {
            top =
                cycle.iter().rev().fold(top, |child, letter| weighed.forest.add(*letter, &[child]));
            let Some(whole) = ROUNDS
                .contains(&round)
                .then(|| smallest.around(state, top, &mut weighed.forest))
                .flatten()
            else {
                continue;
            };
            if let Some(found) = weighed.witness(whole)? {
                return Ok(Some(found));
            } else if let [Some(on_left), Some(on_right)] = weighed.weights(whole)? {
                ratios.push(semiring.divide(&on_left, &on_right));
                (prefix, bits) = (spell(weighed, whole), on_left.bits().max(on_right.bits()));
                prefix.truncate(prefix.len() - suffix.len() - round * length);
            }
        }
        // A gain that fades is the right's head start wearing off, and will not overtake it.
        let [first, second, third] = &ratios[..] else { continue };
        let gain =
            |from, to, rounds: usize| semiring.level(&semiring.divide(to, from)) / rounds as f64;
        let (early, late) = (
            gain(first, second, ROUNDS[1] - ROUNDS[0]),
            gain(second, third, ROUNDS[2] - ROUNDS[1]),
        );
        let needed = ROUNDS[2] as f64 - semiring.level(third) / late * 1.01;
        let affordable =
            semiring.is_tropical() || needed * (bits / ROUNDS[2]) as f64 <= MAX_BITS as f64;
        if let Some(times) = Rational::from_f64(needed.ceil() + 1.0)
            .filter(|_| late > 0.0 && late > 0.9 * early && affordable)
        {
            let mut pumped = Pumped {
                prefix,
                cycle: cycle.to_vec(),
                times: Rational::ZERO,
                suffix: suffix.to_vec(),
            };
            if exceeds(left, weighed.right, &mut pumped, &times, budget) == Some(true) {
                return Ok(Some(Sample::Pumped(pumped)));
            }
        }
    }
    Ok(None)
}
