//! The conditions on a simulation matrix, as a system over its entries.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Problem, Rational};

use super::generated::{Generated, from_system, is_blocked, link_of};
use super::{backward, forward};
use crate::automaton::{Automaton, State, Symbol};
use crate::evidence::{Direction, Link};
use crate::transform::reverse;

/// The problem of finding a matrix between two trimmed automata.
pub(crate) struct Constraints {
    pub problem: Problem,
    /// The left and the right state of each column.
    pub pairs: Vec<(State, State)>,
    pub(super) symbols: Vec<Option<Symbol>>,
    pub(super) direction: Direction,
    /// The automata that the system is about. For backward simulation of words: the reversals.
    pub(super) sides: (Automaton, Automaton),
    target: Automaton,
}

impl Constraints {
    /// With `presolve`, only the entries in the support are columns; without, all are.
    pub(crate) fn new(
        left: &Automaton,
        right: &Automaton,
        direction: Direction,
        presolve: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mirrored = direction == Direction::Backward && !left.is_tree();
        let sides = if mirrored {
            (reverse(left, budget)?, reverse(right, budget)?)
        } else {
            (left.clone(), right.clone())
        };
        let generate = if direction == Direction::Forward || mirrored {
            forward::generate
        } else {
            backward::generate
        };
        let Generated { system, pairs, symbols } = generate(&sides.0, &sides.1, presolve, budget)?;
        Ok(Self {
            problem: Problem::new(system),
            pairs,
            symbols,
            direction,
            sides,
            target: right.clone(),
        })
    }

    /// The same with only the rows that are `kept`.
    pub(super) fn with_rows(&self, kept: &[bool]) -> Self {
        let (symbols, mut next) = (self.symbols.iter().zip(kept), kept.iter());
        Self {
            problem: Problem::new(self.problem.system().with_rows(|_| next.next() == Some(&true))),
            pairs: self.pairs.clone(),
            symbols: symbols.filter_map(|(symbol, is_kept)| is_kept.then_some(*symbol)).collect(),
            direction: self.direction,
            sides: self.sides.clone(),
            target: self.target.clone(),
        }
    }

    pub(super) fn is_blocked(&self) -> bool {
        is_blocked(self.problem.system())
    }

    /// The link that a solution stands for.
    pub(super) fn link(&self, values: &[Option<Rational>]) -> Link {
        let semiring = self.target.semiring();
        let entries = self.pairs.iter().zip(values);
        let entries = entries
            .filter_map(|(pair, value)| Some((*pair, from_system(semiring, value.as_ref()?))));
        link_of(self.direction, entries, &self.target)
    }
}
