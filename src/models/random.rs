//! Random automata, and pairs of them whose relation is known by construction.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix_formats::Rational;

use super::disguise::{Nudge, blended, nudged, retimed, slightly_rescaled, widely_rescaled};
use super::split::split;
use super::{afford, require};
use crate::automaton::{Alphabet, Automaton, Children, Names, Rule, Shape, State, Symbol};
use crate::error::Result;
use crate::semiring::Semiring;
use crate::transform::{Bisimulation, Execution};

const MAX_ARITY: usize = 20;

/// How the two automata of a random pair are related.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pairing {
    /// There is a forward simulation.
    Forward,
    /// There is a backward simulation.
    Backward,
    /// There is a forward simulation to a third automaton, and a backward one from there.
    ForwardBackward,
    /// There is a backward simulation to a third automaton, and a forward one from there.
    BackwardForward,
    /// They are equivalent.
    Equal,
    /// They are drawn independently.
    Unrelated,
}

/// How the two sides of a related pair are made from one automaton.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// On each side, a third of the states are split in two bisimilar ones.
    #[default]
    Split,
    /// Each state of one side is a mixture of two of the other. It makes no chains.
    Blend,
    /// On each side, a third of the states are partially executed.
    Retime,
}

/// A family of random automata. One seed always gives the same automaton.
#[derive(Debug, Clone)]
#[must_use]
pub struct Random {
    semiring: Semiring,
    states: usize,
    letters: usize,
    degree: usize,
    probability: Option<f64>,
    max_weight: u64,
    arity: Option<usize>,
    rescaled: bool,
    disguised: bool,
    construction: Construction,
}

impl Random {
    /// Word automata with 3 letters, about 3 transitions a state, and weights up to 16.
    pub fn new(semiring: Semiring, states: usize) -> Self {
        Self {
            semiring,
            states,
            letters: 3,
            degree: 3,
            probability: None,
            max_weight: 16,
            arity: None,
            rescaled: false,
            disguised: false,
            construction: Construction::Split,
        }
    }

    /// The number of letters; for trees, of symbols of each arity.
    pub fn letters(self, letters: usize) -> Self {
        Self { letters, ..self }
    }

    /// About how many transitions each state has.
    pub fn degree(self, degree: usize) -> Self {
        Self { degree, ..self }
    }

    /// In place of a degree, the probability of each possible transition, as in the paper.
    pub fn probability(self, probability: f64) -> Self {
        Self { probability: Some(probability), ..self }
    }

    /// Weights are the integers up to this. In plus-times they are scaled to a mass of at most 1.
    pub fn max_weight(self, max_weight: u64) -> Self {
        Self { max_weight, ..self }
    }

    /// Tree automata, whose symbols have up to `arity` children.
    pub fn trees(self, arity: usize) -> Self {
        Self { arity: Some(arity), ..self }
    }

    /// Makes each state of a related pair's left side a multiple of what it was. No weight of a word
    /// changes, but the simulation is no longer a matrix of ones.
    pub fn rescaled(self) -> Self {
        Self { rescaled: true, ..self }
    }

    /// Rescales every state on both sides of a related pair by its own weight, as pushing does.
    pub fn disguised(self) -> Self {
        Self { disguised: true, ..self }
    }

    /// How related pairs are made.
    pub fn construction(self, construction: Construction) -> Self {
        Self { construction, ..self }
    }

    /// One automaton.
    pub fn automaton(&self, seed: u64) -> Result<Automaton> {
        Ok(self.draw(&self.alphabet()?, &mut ChaCha8Rng::seed_from_u64(seed)))
    }

    /// A left and a right automaton. Unless they are unrelated, both are made from one automaton by
    /// the [`Construction`]; unless they are equal, weights are then moved apart.
    pub fn pair(&self, pairing: Pairing, seed: u64) -> Result<(Automaton, Automaton)> {
        let (alphabet, random) = (self.alphabet()?, &mut ChaCha8Rng::seed_from_u64(seed));
        let core = self.draw(&alphabet, random);
        let (on_left, on_right) = match pairing {
            Pairing::Unrelated => return Ok((core, self.draw(&alphabet, random))),
            Pairing::Forward | Pairing::Equal => (Bisimulation::Past, Bisimulation::Future),
            Pairing::Backward => (Bisimulation::Future, Bisimulation::Past),
            Pairing::ForwardBackward => (Bisimulation::Past, Bisimulation::Past),
            Pairing::BackwardForward => (Bisimulation::Future, Bisimulation::Future),
        };
        let growth: f64 = if self.construction == Construction::Split { 1.5 } else { 2.0 };
        afford(core.rules().iter().map(|rule| growth.powi(rule.children.len() as i32)).sum())?;
        let blends = match self.construction {
            Construction::Blend => {
                require(
                    on_left != on_right,
                    "a blended pair is related by one matrix, not by a chain",
                )?;
                Some(blended(&core, random))
            }
            Construction::Split | Construction::Retime => None,
        };
        let mut side = |kind, nudge| {
            let equal = match (&blends, self.construction, kind) {
                (Some(blends), _, Bisimulation::Past) => blends.0.clone(),
                (Some(blends), _, Bisimulation::Future) => blends.1.clone(),
                (None, Construction::Split, _) => split(&core, kind, random),
                (None, _, Bisimulation::Past) => retimed(&core, Execution::Forward, random)?,
                (None, _, Bisimulation::Future) => retimed(&core, Execution::Backward, random)?,
            };
            let moved =
                if pairing == Pairing::Equal { equal } else { nudged(&equal, nudge, random) };
            Result::Ok(if self.disguised { widely_rescaled(&moved, random) } else { moved })
        };
        let (left, right) = (side(on_left, Nudge::Down)?, side(on_right, Nudge::Up)?);
        Ok((if self.rescaled { slightly_rescaled(&left, random) } else { left }, right))
    }

    fn alphabet(&self) -> Result<Arc<Alphabet>> {
        require(
            self.states > 0 && self.letters > 0,
            "a random automaton needs at least 1 state and 1 letter",
        )?;
        require(
            (1..=1 << 50).contains(&self.max_weight),
            "the largest weight must be between 1 and 2^50",
        )?;
        require(
            self.probability.is_none_or(|p| (0.0..=1.0).contains(&p)),
            "the probability must be between 0 and 1",
        )?;
        require(
            self.arity.is_none_or(|arity| arity <= MAX_ARITY && self.probability.is_none()),
            "trees take an arity up to 20, and a degree in place of a probability",
        )?;
        let (states, letters) = (self.states as f64, self.letters as f64);
        afford(
            letters * 20.0
                + states
                    * if self.probability.is_some() {
                        states * letters
                    } else {
                        self.degree as f64 + 3.0
                    },
        )?;
        let mut alphabet =
            Alphabet::new(if self.arity.is_some() { Shape::Tree } else { Shape::Word });
        let arities = self.arity.map_or(1..=1, |widest| 0..=widest);
        for (index, arity) in
            arities.flat_map(|arity| std::iter::repeat_n(arity, self.letters)).enumerate()
        {
            let round = if index < 26 { String::new() } else { (index / 26).to_string() };
            alphabet.intern(&format!("{}{round}", char::from(b'a' + (index % 26) as u8)), arity);
        }
        Ok(alphabet.into())
    }

    /// Rules without their weights. Each state is reached from an earlier one, and has a rule that
    /// leads only to later ones.
    fn shapes(
        &self,
        alphabet: &Alphabet,
        random: &mut ChaCha8Rng,
    ) -> Vec<(State, Symbol, Children)> {
        let (leaves, inner): (Vec<_>, Vec<_>) =
            alphabet.symbols().partition(|symbol| alphabet.arity(*symbol) == 0);
        let mut shapes = Vec::new();
        for state in 0..self.states {
            let mut add = |head: usize,
                           from: &[Symbol],
                           range: std::ops::Range<usize>,
                           child: Option<usize>,
                           random: &mut ChaCha8Rng| {
                let Some(symbol) = from.choose(random) else { return };
                let mut children: Children = (0..alphabet.arity(*symbol))
                    .map(|_| State::at(random.random_range(range.clone())))
                    .collect();
                if let Some(child) = child {
                    let position = random.random_range(0..children.len());
                    children[position] = State::at(child);
                }
                shapes.push((State::at(head), *symbol, children));
            };
            let is_last = state + 1 == self.states;
            if is_last || inner.is_empty() || random.random_bool(0.5) {
                add(state, &leaves, 0..0, None, random);
            } else if self.probability.is_none() {
                add(state, &inner, state + 1..self.states, None, random);
            }
            if let Some(probability) = self.probability {
                for (letter, to) in
                    inner.iter().flat_map(|letter| (0..self.states).map(move |to| (*letter, to)))
                {
                    if random.random_bool(probability) {
                        add(state, &[letter], to..to + 1, None, random);
                    }
                }
                continue;
            }
            if state > 0 {
                add(random.random_range(0..state), &inner, 0..self.states, Some(state), random);
            }
            (1..self.degree).for_each(|_| add(state, &inner, 0..self.states, None, random));
        }
        shapes.sort_unstable();
        shapes.dedup();
        shapes
    }

    fn draw(&self, alphabet: &Arc<Alphabet>, random: &mut ChaCha8Rng) -> Automaton {
        let (shapes, most, mut rules) =
            (self.shapes(alphabet, random), self.max_weight as i64, Vec::new());
        for own in shapes.chunk_by(|a, b| a.0 == b.0) {
            let total = &Rational::from(most) * &Rational::from(own.len() as i64);
            rules.extend(own.iter().map(|(state, symbol, children)| {
                let weight = match self.semiring {
                    Semiring::PlusTimes => &Rational::from(random.random_range(1..=most)) / &total,
                    Semiring::Boolean => Rational::ONE,
                    Semiring::MaxPlus | Semiring::MinPlus => random.random_range(0..=most).into(),
                };
                Rule::new(*state, *symbol, children, weight)
            }));
        }
        let initial = vec![(State(0), self.semiring.one())];
        Automaton::new(
            self.semiring,
            Arc::clone(alphabet),
            Names::Numbered(self.states).into(),
            initial,
            rules,
        )
    }
}
