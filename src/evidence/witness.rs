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
}

impl Witness {
    /// `sample` with its weights, unless they are too long or `stop` says so first.
    pub(crate) fn weigh(
        [left, right]: [&Automaton; 2],
        sample: Sample,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let weight =
            |side: &Automaton| Some(side.semiring().weight(side.weigh_until(&sample, stop).ok()?));
        let (input, left, right) =
            (Input::of(&sample, left.alphabet()), weight(left)?, weight(right)?);
        Some(Self { sample, input, left, right })
    }

    /// `sample`, if it weighs more in `left` than in the loosened `right`.
    pub(crate) fn confirm(
        left: &Automaton,
        right: &Automaton,
        terms: &Terms,
        sample: Sample,
    ) -> Option<Self> {
        let witness = Self::weigh([left, right], sample, &|| false)?;
        let allowed = if *terms == Terms::default() {
            witness.right.value.clone()
        } else {
            terms.loosen(right).weigh(&witness.sample).ok()?
        };
        (!left.semiring().covered(witness.left.value.as_ref(), allowed.as_ref())).then_some(witness)
    }

    pub(crate) fn is_only_on_the_left(&self) -> bool {
        self.left.value.is_some() && self.right.value.is_none()
    }

    /// Its weight on the left over that on the right, if both sides accept it.
    pub(crate) fn ratio(&self) -> Option<Rational> {
        Some(self.left.semiring.divide(self.left.value.as_ref()?, self.right.value.as_ref()?))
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
