//! Bounds a δ for two deterministic automata, by putting the ratio of their weights on a grid.
//!
//! A word leads to one state of the [`Product`], with a weight on each side. What matters of the two
//! weights is their ratio, whose logarithm is the *privacy loss*. A *grid automaton* follows that ratio
//! approximately. Its states are the product's, each with a *cell* of the grid, and each step moves
//! the cell by a fixed *shift*. So it is given by one [`Move`] for each step, however many cells it
//! has, and the same automaton serves for every length of the words.
//!
//! - [`curve`] splits each step between two cells, which gives an upper bound on δ for every factor.
//! - [`sets`] lets each step go to one cell, which gives sets of words, and so lower bounds.
//! - [`sweep`] computes the total weights that both need, in the rounded numbers of [`dyadic`].

mod curve;
mod dyadic;
mod product;
mod sets;
mod sweep;

use std::sync::Arc;

use simatrix_base::Rational;

use crate::rejection::Flaw;

pub use curve::{Curve, Spacing};
pub use dyadic::{Dyadic, Enclosed};
pub use product::{Product, ProductState, ProductStep};
pub use sets::GridSets;

/// What one step of the product does to the cell.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Move {
    /// It is added to the cell.
    pub shift: i32,
    /// In a [`Curve`], this many parts in 2³² of the step's weight go one cell further.
    pub share: u32,
}

/// Which words a total weight is about.
#[derive(Debug, Clone)]
pub enum Horizon {
    /// Those with exactly so many letters.
    Length(u32),
    /// All words.
    AllLengths {
        /// How often the bounds are improved. Any number is sound.
        rounds: u32,
        /// For each state of one automaton, at least its total weight. That automaton is the left
        /// one for a [`Curve`], and the right one for [`GridSets`].
        masses: Vec<Rational>,
    },
}

impl Horizon {
    /// The length of its words, if they all have one.
    pub fn length(&self) -> Option<u32> {
        match self {
            Self::Length(length) => Some(*length),
            Self::AllLengths { .. } => None,
        }
    }
}

/// A grid automaton that nobody has checked yet.
#[derive(Debug, Clone)]
pub struct Grid {
    /// The product that it follows.
    pub product: Arc<Product>,
    /// The number of cells.
    pub cells: u32,
    /// The move of each step of the product, in their order.
    pub moves: Vec<Move>,
    /// The words that it is weighed on.
    pub horizon: Horizon,
}

impl Grid {
    /// The cell that a `shift` leads to. No shift passes an end of the grid, or leaves the cell 0.
    #[inline]
    pub fn shifted(&self, cell: u32, shift: i64) -> u32 {
        if cell == 0 {
            return 0;
        }
        (i64::from(cell) + shift).min(i64::from(self.cells) - 1).max(0) as u32
    }

    /// The steps of one `state` of the product, each with its move.
    pub fn steps_of(&self, state: usize) -> impl Iterator<Item = (&ProductStep, Move)> {
        let steps = self.product.steps();
        steps.get(state).iter().zip(self.moves[steps.range(state)].iter().copied())
    }

    fn check_shape(&self) -> Result<(), Flaw> {
        let fits = self.cells > 0 && self.moves.len() == self.product.steps().items().len();
        if fits { Ok(()) } else { Err(Flaw::NoGrid) }
    }
}
