//! The game of a forward simulation between dense word automata, played on whole matrices.
//!
//! Its system would have a term for each state of one side and rule of the other. Here the entries
//! start at +∞, and each round lowers them all to their bounds. Entries that are bound to lose may
//! fall for ever; the search ends once those that Simulator's best answers lead to have come to rest.
//! The weights are scaled to integers, on which floats are exact.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::generated::{from_system, to_system, weights};
use super::play::pumped;
use crate::automaton::{Automaton, Pumped, State, Symbol};

/// After so many rounds, the size of the weights matters, and strategy improvement is the better way.
const MOST_ROUNDS: usize = 100;
/// No sum of weights below this leaves the integers that a float holds.
const LARGEST_WEIGHT: i64 = 1 << 36;

pub(super) enum Iterated {
    /// The factor that a simulation needs, and its entries, each with its left and its right state.
    Found(Rational, Vec<((State, State), Rational)>),
    /// Upper bounds on all solutions fall short of an initial weight.
    Lost,
    /// Challenger gains on this loop.
    Pumped(Pumped),
    Open,
}

/// An automaton, with its weights as those of a system of maxima.
struct Levels<'a> {
    automaton: &'a Automaton,
    rules: Vec<f64>,
    initial: Vec<f64>,
}

impl<'a> Levels<'a> {
    fn of(automaton: &'a Automaton, scale: &Rational) -> Option<Self> {
        let level = |weight| {
            let whole = (&to_system(automaton.semiring(), weight) * scale).to_i64()?;
            (whole.abs() < LARGEST_WEIGHT).then_some(whole as f64)
        };
        let mut rules: Vec<_> = weights(automaton).map(level).collect::<Option<_>>()?;
        let initial = rules.split_off(automaton.rules().len());
        Some(Self { automaton, rules, initial })
    }

    /// The weight and the target of each transition of `state` on `letter`.
    fn steps(&self, state: usize, letter: Symbol) -> impl Iterator<Item = (f64, usize)> + Clone {
        let rules = self.automaton.symbol_range(State::at(state), letter);
        rules.map(|rule| (self.rules[rule], self.automaton.rules()[rule].children[0].index()))
    }

    fn starts(&self) -> impl Iterator<Item = (f64, usize)> + Clone {
        self.initial
            .iter()
            .zip(self.automaton.initial())
            .map(|(level, entry)| (*level, entry.0.index()))
    }

    fn end(&self, state: usize) -> Option<f64> {
        self.automaton
            .symbol_range(State::at(state), Symbol::END)
            .next()
            .map(|rule| self.rules[rule])
    }
}

fn transpose(matrix: &[f64], width: usize, into: &mut [f64]) {
    let height = matrix.len() / width;
    for (column, own) in into.chunks_exact_mut(height).enumerate() {
        own.iter_mut()
            .zip(matrix[column..].iter().step_by(width))
            .for_each(|(to, from)| *to = *from);
    }
}

struct Iteration<'a> {
    left: Levels<'a>,
    right: Levels<'a>,
    letters: Vec<Symbol>,
    /// A row for each right state, and the same with a row for each left state.
    by_right: Vec<f64>,
    by_left: Vec<f64>,
    budget: &'a Budget,
}

impl Iteration<'_> {
    fn width(&self) -> usize {
        self.left.automaton.state_count()
    }

    /// Lowers the entries to the bounds that `letter` sets.
    fn lower(&mut self, letter: Symbol, [offers, turned]: &mut [Vec<f64>; 2]) -> Result<(), Stop> {
        let (width, height) = (self.width(), self.right.automaton.state_count());
        for (q, best) in offers.chunks_exact_mut(width).enumerate() {
            self.budget.tick(q)?;
            best.fill(f64::NEG_INFINITY);
            for (weight, to) in self.right.steps(q, letter) {
                for (best, entry) in best.iter_mut().zip(&self.by_right[to * width..]) {
                    *best = if entry + weight > *best { entry + weight } else { *best };
                }
            }
        }
        transpose(offers, width, turned);
        for (p, entries) in self.by_left.chunks_exact_mut(height).enumerate() {
            self.budget.tick(p)?;
            for (weight, to) in self.left.steps(p, letter) {
                for (entry, offer) in entries.iter_mut().zip(&turned[to * height..]) {
                    *entry = if offer - weight < *entry { offer - weight } else { *entry };
                }
            }
        }
        transpose(&self.by_left, height, &mut self.by_right);
        Ok(())
    }

    /// The loop that Challenger's best moves lead to against a deterministic right side, if it gains there.
    fn play(&self) -> Option<Pumped> {
        let slack = |(own, p): (f64, usize), (theirs, q): (f64, usize)| {
            (theirs - own + self.by_right[q * self.width() + p], theirs - own, [p, q])
        };
        let start = self.right.starts().next()?;
        let (_, _, mut pair) =
            self.left.starts().map(|own| slack(own, start)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let (mut word, mut seen, mut sum) = (Vec::new(), FxHashMap::default(), 0.0);
        while !seen.contains_key(&pair) {
            seen.insert(pair, (word.len(), sum));
            let [p, q] = pair;
            let answered = self
                .letters
                .iter()
                .filter_map(|letter| Some((*letter, self.right.steps(q, *letter).next()?)));
            let moves = answered.flat_map(|(letter, theirs)| {
                self.left.steps(p, letter).map(move |own| (slack(own, theirs), letter))
            });
            let ((_, weight, next), letter) = moves.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
            (pair, sum) = (next, sum + weight);
            word.push(letter);
        }
        let (at, _) = Some(seen[&pair]).filter(|before| sum < before.1)?;
        pumped(self.left.automaton, (word, at), State::at(pair[0]))
    }

    /// The least factor with which the entries meet the initial weights. No solution needs less.
    fn shortfall(&self) -> f64 {
        let offer = |p: usize| {
            self.right
                .starts()
                .map(|(weight, q)| weight + self.by_right[q * self.width() + p])
                .fold(f64::NEG_INFINITY, f64::max)
        };
        self.left.starts().map(|(weight, p)| weight - offer(p)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The pairs that Simulator's answers lead to, if they meet every demand. An answer into a
    /// pair that is already there is preferred.
    fn answered(&self, factor: f64) -> Result<Iterated, Stop> {
        let (width, mut pairs) = (self.width(), Vec::new());
        let mut is_in = vec![false; self.by_right.len()];
        let mut answer = |needed: f64,
                          p: usize,
                          offers: &mut dyn Iterator<Item = (f64, usize)>,
                          pairs: &mut Vec<usize>| {
            let mut best = (needed, None);
            for (level, at) in
                offers.map(|(weight, q)| (weight + self.by_right[q * width + p], q * width + p))
            {
                if level >= needed && is_in[at] {
                    return true;
                } else if level >= best.0 {
                    best = (level, Some(at));
                }
            }
            best.1.inspect(|at| is_in[*at] = true).inspect(|at| pairs.push(*at)).is_some()
        };
        if !self
            .left
            .starts()
            .all(|(weight, p)| answer(weight - factor, p, &mut self.right.starts(), &mut pairs))
        {
            return Ok(Iterated::Lost);
        }
        let mut next = 0;
        while let Some(at) = pairs.get(next).copied() {
            self.budget.tick(next)?;
            next += 1;
            let (q, p, entry) = (at / width, at % width, self.by_right[at]);
            let is_met = |letter: &Symbol| {
                self.left.steps(p, *letter).all(|(weight, to)| {
                    answer(entry + weight, to, &mut self.right.steps(q, *letter), &mut pairs)
                })
            };
            if !entry.is_finite() || !self.letters.iter().all(is_met) {
                return Ok(Iterated::Open);
            }
        }
        let entry = |at: usize| {
            (
                (State::at(at % width), State::at(at / width)),
                Rational::from(self.by_right[at] as i64),
            )
        };
        Ok(Iterated::Found((factor as i64).into(), pairs.into_iter().map(entry).collect()))
    }
}

/// Iterates on two trimmed word automata over an idempotent semiring. Also returns the rounds.
pub(super) fn iterate(
    left: &Automaton,
    right: &Automaton,
    seeks_a_factor: bool,
    budget: &Budget,
) -> Result<(Iterated, usize), Stop> {
    let (width, height) = (left.state_count(), right.state_count());
    budget.afford((width * height).saturating_mul(4 * size_of::<f64>()))?;
    let widen = |common: Rational, weight: &Rational| {
        Some(&common * &(&common * weight).denominator())
            .filter(|common| *common < LARGEST_WEIGHT.into())
    };
    let scale = weights(left).chain(weights(right)).try_fold(Rational::ONE, widen);
    let sides = scale
        .and_then(|scale| Some((Levels::of(left, &scale)?, Levels::of(right, &scale)?, scale)));
    let Some((on_left, on_right, scale)) = sides.filter(|_| width * height > 0) else {
        return Ok((Iterated::Open, 0));
    };
    let at_the_end = |at: usize| {
        let bound = |own| on_right.end(at / width).map_or(f64::NEG_INFINITY, |theirs| theirs - own);
        on_left.end(at % width).map_or(f64::INFINITY, bound)
    };
    let by_right: Vec<_> = (0..width * height).map(at_the_end).collect();
    let (mut by_left, mut scratch) = (by_right.clone(), [by_right.clone(), by_right.clone()]);
    transpose(&by_right, width, &mut by_left);
    let used = left.rules().iter().filter(|rule| !rule.children.is_empty()).map(|rule| rule.symbol);
    let letters = Vec::from_iter(FxHashSet::from_iter(used));
    let mut iteration =
        Iteration { left: on_left, right: on_right, letters, by_right, by_left, budget };
    let is_deterministic = right.is_deterministic();
    for round in 1..=MOST_ROUNDS {
        for letter in iteration.letters.clone() {
            iteration.lower(letter, &mut scratch)?;
        }
        let factor = Some(iteration.shortfall()).filter(|own| seeks_a_factor && own.is_finite());
        match iteration.answered(factor.unwrap_or(0.0))? {
            Iterated::Open if !is_deterministic => {}
            Iterated::Open => {
                if let Some(word) = iteration.play() {
                    return Ok((Iterated::Pumped(word), round));
                }
            }
            end @ (Iterated::Lost | Iterated::Pumped(_)) => return Ok((end, round)),
            Iterated::Found(factor, entries) => {
                let unscaled = |level| from_system(left.semiring(), &(&level / &scale));
                let entries = entries.into_iter().map(|(pair, level)| (pair, unscaled(level)));
                return Ok((Iterated::Found(unscaled(factor), entries.collect()), round));
            }
        }
    }
    Ok((Iterated::Open, MOST_ROUNDS))
}
