//! A word or a tree that refutes an inclusion.

use simatrix_formats::Rational;

use super::Terms;
use crate::automaton::{Alphabet, Automaton, Sample, Symbol};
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
    fn of(sample: &Sample, alphabet: &Alphabet) -> Self {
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
}

impl Witness {
    /// `sample`, if it weighs more in `left` than in the loosened `right`.
    pub(crate) fn confirm(
        left: &Automaton,
        right: &Automaton,
        terms: &Terms,
        sample: Sample,
    ) -> Option<Self> {
        let (semiring, on_left) = (left.semiring(), left.weigh(&sample).ok()?);
        if semiring.covered(on_left.as_ref(), terms.loosen(right).weigh(&sample).ok()?.as_ref()) {
            return None;
        }
        let (input, on_right) = (Input::of(&sample, left.alphabet()), right.weigh(&sample).ok()?);
        Some(Self {
            sample,
            input,
            left: semiring.weight(on_left),
            right: semiring.weight(on_right),
        })
    }

    /// The same input, with the two automata changing places.
    pub(crate) fn swapped(self) -> Self {
        Self { left: self.right, right: self.left, ..self }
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
