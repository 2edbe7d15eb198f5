//! Weighs many trees that share subtrees, in both automata.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Forest, MAX_BITS, Sample, Vector};

/// A forest, and what its trees weigh at each state.
pub(super) struct Weighed<'a> {
    pub left: &'a Automaton,
    pub right: &'a Automaton,
    pub forest: Forest,
    budget: &'a Budget,
    /// A tree that has too long a weight has no entries on either side.
    vectors: Vec<[Vector; 2]>,
    bytes: usize,
}

impl<'a> Weighed<'a> {
    pub(super) fn new(left: &'a Automaton, right: &'a Automaton, budget: &'a Budget) -> Self {
        Self { left, right, forest: Forest::default(), budget, vectors: Vec::new(), bytes: 0 }
    }

    /// The memory that has been taken, which also measures the work done.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The left and the right vector of a tree of the forest.
    pub(super) fn vectors(&mut self, tree: u32) -> Result<&[Vector; 2], Stop> {
        while self.vectors.len() <= tree as usize {
            self.budget.check().and_then(|()| self.budget.afford(self.bytes))?;
            let node = self.forest.node(self.vectors.len() as u32);
            let side = |automaton: &Automaton, side: usize| {
                let below: Vec<_> = node
                    .children
                    .iter()
                    .map(|child| &self.vectors[*child as usize][side][..])
                    .collect();
                automaton.apply(node.symbol, &below)
            };
            let mut vectors = [side(self.left, 0), side(self.right, 1)];
            if vectors.iter().flatten().any(|(_, weight)| weight.bits() > MAX_BITS / 4) {
                vectors = Default::default();
            }
            self.bytes += 200
                + vectors.iter().flatten().map(|(_, weight)| 48 + weight.bits() / 4).sum::<usize>();
            self.vectors.push(vectors);
        }
        Ok(&self.vectors[tree as usize])
    }

    /// What a tree weighs on the left and on the right.
    pub(super) fn weights(&mut self, tree: u32) -> Result<[Option<Rational>; 2], Stop> {
        self.budget.check()?;
        let (left, right) = (self.left, self.right);
        let [on_left, on_right] = self.vectors(tree)?;
        Ok([left.at_root(on_left), right.at_root(on_right)])
    }

    /// The tree, if it weighs more on the left.
    pub(super) fn witness(&mut self, tree: u32) -> Result<Option<Sample>, Stop> {
        let [left, right] = self.weights(tree)?;
        let exceeds = !self.left.semiring().covered(left.as_ref(), right.as_ref());
        Ok(exceeds.then(|| self.forest.sample(tree, self.left.alphabet().shape())))
    }
}
