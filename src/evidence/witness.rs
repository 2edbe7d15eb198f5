//! A word or a tree that refutes an inclusion.

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::Terms;
use super::rejection::Flaw;
use crate::automaton::{Alphabet, Automaton, Sample, Symbol, Unweighed};
use crate::semiring::Weight;

/// A word or a tree, by the names of its symbols.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The letters.
    Word(Vec<String>),
    /// Nodes, each a symbol and the positions of earlier nodes. The root is the last.
    Tree(Vec<(String, Vec<usize>)>),
    /// A word that is too long to spell.
    Pumped {
        /// The letters before the repeated part.
        prefix: Vec<String>,
        /// The repeated part.
        cycle: Vec<String>,
        /// How often it is repeated.
        times: Rational,
        /// The letters after it.
        suffix: Vec<String>,
    },
}

impl Input {
    pub(crate) fn of(sample: &Sample, alphabet: &Alphabet) -> Self {
        let name = |symbol: &Symbol| alphabet.name(*symbol).to_owned();
        let spell = |word: &[Symbol]| word.iter().map(name).collect();
        match sample {
            Sample::Word(word) => Self::Word(spell(word)),
            Sample::Tree(nodes) => Self::Tree(
                nodes
                    .iter()
                    .map(|node| {
                        (
                            name(&node.symbol),
                            node.children.iter().map(|child| *child as usize).collect(),
                        )
                    })
                    .collect(),
            ),
            Sample::Pumped(pumped) => Self::Pumped {
                prefix: spell(&pumped.prefix),
                cycle: spell(&pumped.cycle),
                times: pumped.times.clone(),
                suffix: spell(&pumped.suffix),
            },
        }
    }
}

/// An input with its weight in both automata, before any factor or tolerance. One is only made
/// by weighing the input on the automata as they were read.
#[derive(Debug, Clone)]
pub struct Witness {
    sample: Sample,
    input: Input,
    left: Weight,
    right: Weight,
    sides: Box<[Automaton; 2]>,
}

fn real_weight(side: &Automaton, sample: &Sample, budget: &Budget) -> Result<Weight, Flaw> {
    let flaw = |error| match error {
        _ if budget.check().is_err() => Flaw::Stopped,
        Unweighed::Silent(error) => error.into(),
        Unweighed::Long(_) => Flaw::TooLong,
    };
    Ok(side.semiring().weight(side.real_weight(sample, budget).map_err(flaw)?))
}

impl Witness {
    /// `sample` with its weights. Silent steps in it are left out, and count wherever they can occur.
    pub(crate) fn weigh(
        sides: [&Automaton; 2],
        sample: &Sample,
        budget: &Budget,
    ) -> Result<Self, Flaw> {
        let alphabet = sides[0].alphabet();
        let sample =
            alphabet.silent().map_or_else(|| sample.clone(), |silent| sample.without(silent));
        Ok(Self {
            input: Input::of(&sample, alphabet),
            left: real_weight(sides[0], &sample, budget)?,
            right: real_weight(sides[1], &sample, budget)?,
            sample,
            sides: sides.map(Automaton::clone).into(),
        })
    }

    pub(super) fn sides(&self) -> [&Automaton; 2] {
        self.sides.each_ref()
    }

    /// Whether it was weighed on these automata.
    pub(super) fn is_about(&self, sides: [&Automaton; 2]) -> bool {
        self.sides.iter().zip(sides).all(|(own, side)| own.is_same(side))
    }

    /// Its weight on the left, which is the `side` 0, or on the right, with the `terms` applied there.
    pub(crate) fn loosened(&self, side: usize, terms: &Terms) -> Result<Weight, Flaw> {
        terms.loosen_weight([&self.left, &self.right][side], &self.sample)
    }

    pub(crate) fn is_only_on_the_left(&self) -> bool {
        self.left.value.is_some() && self.right.value.is_none()
    }

    /// The factor that it needs beside these `terms`, if both sides accept it.
    pub(crate) fn factor_needed(&self, terms: &Terms) -> Option<Rational> {
        let allowed = self.loosened(1, terms).ok()?.value?;
        Some(self.left.semiring.divide(self.left.value.as_ref()?, &allowed))
    }

    pub(crate) fn sample(&self) -> &Sample {
        &self.sample
    }

    /// The word or the tree.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// Its weight in the left automaton.
    pub fn left(&self) -> &Weight {
        &self.left
    }

    /// Its weight in the right automaton.
    pub fn right(&self) -> &Weight {
        &self.right
    }
}
