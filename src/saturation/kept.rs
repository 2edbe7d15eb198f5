//! The pairs that a walk has kept, and the ways of covering a new one.

use std::cell::Cell;

use simatrix_backends::Stop;
use simatrix_formats::Rational;
use smallvec::SmallVec;

use crate::automaton::{Automaton, Node, Rule, State, Vector};
use crate::semiring::Semiring;

/// A new pair looks for pairs that it covers among this many of the latest.
pub(super) const RECENT: usize = 256;

/// The binary digits that the first walk keeps of a number that has so many times as many.
const FIRST_DIGITS: u32 = 48;
const LONG: usize = 6;

type Weights = SmallVec<[(u32, Rational); 1]>;

pub(super) struct KeptPair {
    pub left: Vector,
    /// The tree that it comes from, over earlier pairs.
    pub node: Node,
    is_standing: bool,
}

#[derive(Default)]
pub(super) struct Kept {
    pub pairs: Vec<KeptPair>,
    /// The pairs that others came to cover, in that order, each with those others and their λ.
    retired: Vec<(u32, Weights)>,
    /// The memory that the pairs and their cover hold.
    pub bytes: usize,
}

impl Kept {
    pub(super) fn keep(&mut self, left: Vector, node: &Node) -> u32 {
        self.bytes += 2 * size_of::<KeptPair>() + bytes_of(&left);
        self.pairs.push(KeptPair { left, node: node.clone(), is_standing: true });
        self.pairs.len() as u32 - 1
    }

    #[inline]
    pub(super) fn is_standing(&self, pair: u32) -> bool {
        self.pairs[pair as usize].is_standing
    }

    /// Gives up a pair that standing ones cover with these `weights`.
    pub(super) fn retire(&mut self, pair: u32, weights: impl IntoIterator<Item = (u32, Rational)>) {
        self.pairs[pair as usize].is_standing = false;
        self.retired.push((pair, weights.into_iter().collect()));
    }

    /// The standing pairs, and `rules` over their places in that list. A rule over a retired pair
    /// is dropped, and one for a retired pair is passed on to those that cover it.
    pub(super) fn standing(&self, semiring: Semiring, rules: Vec<Rule>) -> (Vec<u32>, Vec<Rule>) {
        let standing: Vec<_> =
            (0..self.pairs.len() as u32).filter(|pair| self.is_standing(*pair)).collect();
        let mut images = vec![Weights::new(); self.pairs.len()];
        for (pair, place) in standing.iter().zip(0..) {
            images[*pair as usize].push((place, semiring.one()));
        }
        for (pair, weights) in self.retired.iter().rev() {
            let terms = weights.iter().flat_map(|(other, weight)| {
                images[*other as usize]
                    .iter()
                    .map(|(place, own)| (*place, semiring.times(weight, own)))
            });
            images[*pair as usize] = match weights.len() {
                1 => terms.collect(),
                _ => semiring.total(terms.collect()).into(),
            };
        }
        let mut renumbered = Vec::with_capacity(rules.len());
        for mut rule in rules {
            if rule.children.iter().all(|child| self.is_standing(child.0)) {
                rule.children
                    .iter_mut()
                    .for_each(|child| *child = State(images[child.index()][0].0));
                renumbered.extend(images[rule.state.index()].iter().map(|(place, weight)| {
                    let weight = semiring.times(&rule.weight, weight);
                    Rule::new(State(*place), rule.symbol, &rule.children, weight)
                }));
            }
        }
        (standing, renumbered)
    }
}

pub(super) fn bytes_of(vector: &[(State, Rational)]) -> usize {
    vector.iter().map(|(_, weight)| 32 + weight.bits() / 4).sum()
}

/// What a walk gives up of its pairs: the entries of a right vector that have fallen far below the
/// best, and the last digits of long numbers.
///
/// A higher left vector and a lower right one cover more, so both are sound. They end the walks in
/// which some run of the right falls ever further behind, and keep deep ones quick; but they can make
/// a pair look worse than its tree is.
pub(super) struct Horizon {
    semiring: Semiring,
    /// A weight above the semiring's one.
    pub distance: Option<Rational>,
    digits: u32,
    pub has_dropped: Cell<bool>,
}

impl Horizon {
    pub(super) fn new(semiring: Semiring, distance: Option<Rational>) -> Self {
        Self { semiring, distance, digits: FIRST_DIGITS, has_dropped: Cell::new(false) }
    }

    pub(super) fn widened(self) -> Self {
        let distance = self.distance.map(|own| self.semiring.times(&own, &own));
        Self { distance, digits: self.digits.saturating_mul(4), has_dropped: false.into(), ..self }
    }

    /// Rounds the long entries of a plus-times vector `up`, or down.
    pub(super) fn round(&self, vector: &mut Vector, up: bool) {
        let longest = LONG * self.digits as usize;
        for (_, weight) in vector.iter_mut().filter(|entry| entry.1.bits() > longest) {
            if weight.bits() > longest + weight.log2().abs() as usize {
                *weight = weight.rounded(self.digits, up);
                self.has_dropped.set(true);
            }
        }
    }

    pub(super) fn cut(&self, vector: &mut Vector) {
        let (semiring, length) = (self.semiring, vector.len());
        let Some(distance) = self.distance.as_ref().filter(|_| length > 1) else { return };
        let Some(best) = semiring.greatest(vector.iter().map(|entry| entry.1.clone())) else {
            return;
        };
        let floor = semiring.divide(&best, distance);
        vector.retain(|(_, weight)| semiring.at_most(&floor, weight));
        self.has_dropped.set(self.has_dropped.get() || vector.len() < length);
    }
}

/// Holds the right vector of each kept pair, and decides what is covered.
pub(super) trait Cover {
    /// Covers the pair that `node` makes of kept pairs, whose left vector is `left`, by calling
    /// `weigh` with pairs and their λ. What is not covered yet, it keeps.
    fn cover(
        &mut self,
        kept: &mut Kept,
        node: &Node,
        left: &[(State, Rational)],
        weigh: impl FnMut(u32, Rational),
    ) -> Result<(), Stop>;

    /// The right vector of a kept pair.
    fn right(&self, pair: u32) -> Vector;

    /// What a kept pair's tree weighs in `right`, unless its right vector is 0 altogether.
    fn at_root(&self, pair: u32, right: &Automaton) -> Option<Option<Rational>> {
        let vector = self.right(pair);
        (!vector.is_empty()).then(|| right.at_root(&vector))
    }

    /// Retires a pair that is about to be followed up, if the others cover it by now.
    fn review(&mut self, _kept: &mut Kept, _pair: u32) -> Result<(), Stop> {
        Ok(())
    }

    /// If it has an order of its own: pairs of lower rank are followed up first.
    fn rank(&self, _pair: u32) -> Option<usize> {
        None
    }
}
