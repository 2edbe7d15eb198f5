//! Evidence that has passed its check, as a program reads it. Nothing here takes part in a check.

use std::borrow::Cow;

use simatrix_formats::Rational;

use super::{Certificate, Direction, Growth, Input, Link, Refutation, Relation};
use crate::automaton::{Alphabet, Automaton, HOLE_NAME, Lasso, Node, Sample, Shape};
use crate::semiring::Weight;

/// A stored file that has passed its check.
#[derive(Debug, Clone)]
pub enum Evidence {
    /// It proves an inclusion or an equivalence.
    Certificate(Box<Certificate>),
    /// It refutes one, or shows that no factor is enough.
    Refutation(Box<Refutation>),
}

/// One step of a [`Certificate`]: a simulation matrix from one automaton to the next.
#[derive(Debug, Clone)]
pub struct CheckedLink {
    source: Automaton,
    link: Link,
}

impl CheckedLink {
    /// The kind of matrix.
    pub fn direction(&self) -> Direction {
        self.link.direction
    }

    /// Whether its conditions hold with =, so that both automata weigh everything alike.
    pub fn is_equality(&self) -> bool {
        self.link.relation == Relation::Equal
    }

    /// Whether it sees through silent steps, and so has other conditions than a simulation matrix.
    pub fn is_weak(&self) -> bool {
        self.link.is_weak()
    }

    /// The automaton that it starts from.
    pub fn source(&self) -> &Automaton {
        &self.source
    }

    /// The automaton that it leads to. In the last link, that is the other side with the
    /// certificate's factor, rate and tolerance applied.
    pub fn target(&self) -> &Automaton {
        &self.link.to
    }

    /// The matrix's entries that are not the zero: a row, a column and a weight. The rows of a
    /// forward matrix are the target's states, and those of a backward one the source's.
    pub fn entries(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>, &Rational)> {
        let (rows, columns) = self.direction().rows_and_columns(self.source(), self.target());
        let entries = self.link.matrix.entries();
        entries.map(|(row, column, weight)| (rows.name(row), columns.name(column), weight))
    }
}

impl Certificate {
    fn checked(&self, first: &Automaton, chain: &[Link], last: &Automaton) -> Vec<CheckedLink> {
        let mut chain = chain.to_vec();
        if let Some(link) = chain.last_mut() {
            link.to = self.proposal().terms.loosen(last);
        }
        let mut source = first.clone();
        let checked = |link: Link| CheckedLink {
            source: std::mem::replace(&mut source, link.to.clone()),
            link,
        };
        chain.into_iter().map(checked).collect()
    }

    /// The chain from the left to the right.
    pub fn links(&self) -> Vec<CheckedLink> {
        let (left, right) = self.sides();
        self.checked(left, &self.proposal().chain, right)
    }

    /// The chain back, for an equivalence that [`Self::links`] alone does not prove.
    pub fn converse_links(&self) -> Vec<CheckedLink> {
        let (left, right) = self.sides();
        self.checked(right, &self.proposal().converse, left)
    }
}

/// Inputs that repeat a part, on which the left gains over the right.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop {
    /// What comes before the repeated part, that part, and what comes after it. In the first two
    /// parts of a tree, the leaf `□` is where the next goes.
    pub parts: [Input; 3],
    /// What each round gains at least, unless the lead grows more slowly than that.
    pub gain: Option<Weight>,
    /// The letters or nodes that a round adds, unless they are past counting.
    pub size: Option<u32>,
}

/// The prefix, the cycle and the suffix, without the whole rounds that stand next to the cycle. In
/// the first two of a tree, `□` is where the next goes.
fn parts(lasso: &Lasso, alphabet: &Alphabet) -> [Input; 3] {
    let mut lasso = lasso.clone();
    while lasso.prefix.ends_with(&lasso.cycle) && !lasso.cycle.is_empty() {
        lasso.prefix.truncate(lasso.prefix.len() - lasso.cycle.len());
    }
    if alphabet.shape() == Shape::Word {
        let mut word = lasso.word(0);
        while word.suffix.starts_with(&word.cycle) && !word.cycle.is_empty() {
            word.suffix.drain(..word.cycle.len());
        }
        return [word.prefix, word.cycle, word.suffix]
            .map(|part| Input::of(&Sample::Word(part), alphabet));
    }
    let mut alphabet = alphabet.clone();
    let (hole, mut nodes) = (lasso.nodes.len() as u32, lasso.nodes.clone());
    nodes.push(Node { symbol: alphabet.intern(HOLE_NAME, 0), children: [][..].into() });
    [(&lasso.prefix[..], hole), (&lasso.cycle, hole), (&[], lasso.suffix)].map(|(steps, suffix)| {
        let part =
            Lasso { nodes: nodes.clone(), prefix: steps.to_vec(), cycle: Vec::new(), suffix };
        Input::of(&part.sample(0, Shape::Tree), &alphabet)
    })
}

impl Growth {
    /// What each round of the loop gains at least, if that is more than a power of their number.
    pub(crate) fn gain(&self) -> Option<Weight> {
        let gain = self.proposal().law.gain()?;
        Some(self.sides()[0].semiring().weight(Some(gain.clone())))
    }

    pub(crate) fn spelled(&self) -> Loop {
        let lasso = &self.proposal().lasso;
        Loop { parts: parts(lasso, self.alphabet()), gain: self.gain(), size: lasso.cycle_size() }
    }
}

impl Refutation {
    /// The loop that no factor bounds, unless the witness alone is the evidence.
    pub fn gaining_loop(&self) -> Option<Loop> {
        self.growth().map(Growth::spelled)
    }

    /// The factor C, if it refutes `left ≤ C ⊗ right`.
    pub fn factor(&self) -> Option<&Weight> {
        self.terms().factor.as_ref()
    }

    /// The rate, if it refutes a claim with one.
    pub fn rate(&self) -> Option<&Weight> {
        self.terms().rate.as_ref()
    }

    /// The ratio, if it refutes a claim with one.
    pub fn ratio(&self) -> Option<&Rational> {
        self.terms().ratio.as_ref()
    }

    /// The δ, if it shows that some set of words weighs more than this much more on the left.
    pub fn delta(&self) -> Option<&simatrix_formats::Rational> {
        self.terms().delta.as_ref()
    }

    /// The tolerance, if it refutes a claim with one.
    pub fn tolerance(&self) -> Option<&Rational> {
        self.terms().tolerance.as_ref()
    }
}
