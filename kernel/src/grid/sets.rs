//! Sets of words that a grid automaton accepts, with bounds on what they weigh.
//!
//! Here each step goes to one cell, so the grid automaton is deterministic. A word is accepted if the
//! move of its final weight leads to the cell 0, and each cell in which it may start gives one set.
//! Any moves give some sets, so there is nothing to check in them. They make good sets if the cell
//! follows the logarithm of the right weight over the left one.

use simatrix_base::{Limits, Rational};

use super::Grid;
use super::dyadic::Dyadic;
use super::sweep::{Transition, Weights};
use crate::pair::Side;
use crate::rejection::Flaw;
use crate::total::Approximation;

/// The weights of the set of each cell. The only way to get them is [`Self::weigh`].
#[derive(Debug, Clone)]
pub struct GridSets {
    grid: Grid,
    left: Vec<Dyadic>,
    right: Vec<Dyadic>,
}

impl GridSets {
    /// Bounds the weights of the sets of a `grid`: from below on the left, and from above on the right.
    pub fn weigh(grid: Grid, limits: &dyn Limits) -> Result<Self, Flaw> {
        let left = totals(&grid, Side::Left, limits)?;
        let right = totals(&grid, Side::Right, limits)?;
        Ok(Self { grid, left, right })
    }

    /// Its grid automaton.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// For each cell, the bounds of its set on the left and on the right, without the initial weights.
    pub fn totals(&self) -> impl Iterator<Item = (Dyadic, Dyadic)> {
        self.left.iter().copied().zip(self.right.iter().copied())
    }

    /// The bounds of the set of one `cell`, on the left and on the right.
    pub(crate) fn weights(&self, cell: u32) -> Result<(Rational, Rational), Flaw> {
        let (left, right) = self.totals().nth(cell as usize).ok_or(Flaw::NoGrid)?;
        let product = &self.grid.product;
        Ok((
            product.left_initial() * &left.to_rational(),
            product.right_initial() * &right.to_rational(),
        ))
    }
}

fn totals(grid: &Grid, side: Side, limits: &dyn Limits) -> Result<Vec<Dyadic>, Flaw> {
    let approximation = match side {
        Side::Left => Approximation::Below,
        Side::Right => Approximation::Above,
    };
    let mut weights = Weights::new(grid, approximation, limits)?;
    for state in 0..grid.product.states().len() {
        limits.check()?;
        let mut transitions = Vec::new();
        let mut ending = None;
        for (step, movement) in grid.steps_of(state) {
            let shift = i64::from(movement.shift);
            let weight = match side {
                Side::Left => step.left.bound(approximation),
                Side::Right => step.right.bound(approximation),
            };
            match step.target {
                Some(target) => {
                    transitions.push(Transition { target: target.index(), shift, weight })
                }
                None => ending = Some((shift, weight)),
            }
        }
        weights.push_state(transitions, |cell| match ending {
            Some((shift, weight)) if grid.shifted(cell, shift) == 0 => Ok(weight),
            _ => Ok(Dyadic::ZERO),
        })?;
    }
    weights.totals(side, limits)
}
