//! Two automata that can be compared.

use super::Automaton;
use crate::error::Result;

/// The two sides of a question: a left and a right automaton of one semiring and shape.
#[derive(Debug, Clone)]
pub struct Pair {
    pub(crate) left: Automaton,
    pub(crate) right: Automaton,
}

impl Pair {
    /// Pairs two automata. Their letters are matched by name.
    ///
    /// # Errors
    ///
    /// If they differ in semiring or shape, or mean different things by one letter.
    pub fn new(left: &Automaton, right: &Automaton) -> Result<Self> {
        left.align_lazily(right).map(|(left, right)| Self { left, right })
    }

    /// The left and the right.
    pub fn sides(&self) -> (&Automaton, &Automaton) {
        (&self.left, &self.right)
    }
}
