//! Bounds the total weight of each state of a grid automaton, by repeated sparse products.
//!
//! Let β be the final weights, and M the sum of the matrices of all letters.
//!
//! - The words of N letters weigh Mᴺ·β together.
//! - All words weigh the least solution of m = β + M·m. If a vector is above that solution, it stays
//!   so when some of its entries are replaced by those of β + M·m. The same holds for one below.
//!
//! Every product is rounded to the side on which the bound is to lie.

use simatrix_base::{Limits, Lists, Rational};

use super::dyadic::{Dyadic, SumOfProducts};
use super::{Grid, Horizon};
use crate::pair::Side;
use crate::rejection::Flaw;
use crate::total::{Approximation, total_by_masses};

/// The limits are consulted after about so many products.
const PRODUCTS_BETWEEN_CHECKS: usize = 1 << 14;

/// The transitions that a state of the product has in every cell.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    /// The number of a state of the product.
    pub target: usize,
    pub shift: i64,
    pub weight: Dyadic,
}

/// The weights of a grid automaton. All are bounds on one `side`, and so are the totals.
pub(super) struct Weights<'a> {
    grid: &'a Grid,
    side: Approximation,
    /// For each state of the product.
    transitions: Lists<Transition>,
    /// For each state of the product in turn, those of all its cells.
    final_weights: Vec<Dyadic>,
}

impl<'a> Weights<'a> {
    /// The weights of no state yet.
    pub(super) fn new(
        grid: &'a Grid,
        side: Approximation,
        limits: &dyn Limits,
    ) -> Result<Self, Flaw> {
        grid.check_shape()?;
        // The final weights and the totals each take one table, and the next row at most another.
        let entries = grid.product.states().len().saturating_mul(grid.cells as usize);
        limits.afford(entries.saturating_mul(3 * size_of::<Dyadic>()))?;
        Ok(Self { grid, side, transitions: Lists::default(), final_weights: Vec::new() })
    }

    /// Adds the next state of the product. Its `transitions` add up where they lead to the same place.
    pub(super) fn push_state(
        &mut self,
        mut transitions: Vec<Transition>,
        final_weight: impl Fn(u32) -> Result<Dyadic, Flaw>,
    ) -> Result<(), Flaw> {
        let place = |transition: &Transition| (transition.target, transition.shift);
        transitions.retain(|transition| !transition.weight.is_zero());
        transitions.sort_by_key(place);
        let mut merged = Vec::new();
        for alike in transitions.chunk_by(|first, second| place(first) == place(second)) {
            let mut sum = SumOfProducts::new();
            for transition in alike {
                sum.add(transition.weight, Dyadic::ONE);
            }
            merged.push(Transition { weight: sum.bound(self.side)?, ..alike[0] });
        }
        self.transitions.push(merged);
        for cell in 0..self.grid.cells {
            self.final_weights.push(final_weight(cell)?);
        }
        Ok(())
    }

    /// For each cell, a bound on the total weight of the product's first state in it. No state may
    /// weigh more than it does in the automaton on the side `bounding`.
    pub(super) fn totals(&self, bounding: Side, limits: &dyn Limits) -> Result<Vec<Dyadic>, Flaw> {
        let mut totals = match &self.grid.horizon {
            Horizon::Length(length) => self.totals_of_length(*length, limits)?,
            Horizon::AllLengths { rounds, masses } => {
                let start = self.first_bounds(masses, bounding, limits)?;
                self.totals_of_all_lengths(start, *rounds, limits)?
            }
        };
        totals.truncate(self.grid.cells as usize);
        Ok(totals)
    }

    fn totals_of_length(&self, length: u32, limits: &dyn Limits) -> Result<Vec<Dyadic>, Flaw> {
        let mut totals = self.final_weights.clone();
        let mut longer = totals.clone();
        for _ in 0..length {
            for (state, row) in longer.chunks_exact_mut(self.grid.cells as usize).enumerate() {
                row.fill(Dyadic::ZERO);
                self.add_one_letter(state, &totals, row, limits)?;
            }
            std::mem::swap(&mut totals, &mut longer);
        }
        Ok(totals)
    }

    /// Where the rounds start: at 0 from below, and at the `masses` of one automaton from above.
    fn first_bounds(
        &self,
        masses: &[Rational],
        bounding: Side,
        limits: &dyn Limits,
    ) -> Result<Vec<Dyadic>, Flaw> {
        if self.side == Approximation::Below {
            return Ok(vec![Dyadic::ZERO; self.final_weights.len()]);
        }
        let product = &self.grid.product;
        total_by_masses(product.pair().side(bounding), masses, Approximation::Above, limits)?;
        let mut bounds = Vec::with_capacity(self.final_weights.len());
        for both in product.states() {
            let state = match bounding {
                Side::Left => Some(both.left),
                Side::Right => both.right,
            };
            let mass = match state {
                Some(state) => Dyadic::of(&masses[state.index()], Approximation::Above)?,
                None => Dyadic::ZERO,
            };
            bounds.extend(std::iter::repeat_n(mass, self.grid.cells as usize));
        }
        Ok(bounds)
    }

    fn totals_of_all_lengths(
        &self,
        mut totals: Vec<Dyadic>,
        rounds: u32,
        limits: &dyn Limits,
    ) -> Result<Vec<Dyadic>, Flaw> {
        let cells = self.grid.cells as usize;
        let mut row = vec![Dyadic::ZERO; cells];
        for _ in 0..rounds {
            for state in self.grid.product.sweep_order() {
                let place = state.index() * cells..(state.index() + 1) * cells;
                row.copy_from_slice(&self.final_weights[place.clone()]);
                self.add_one_letter(state.index(), &totals, &mut row, limits)?;
                totals[place].copy_from_slice(&row);
            }
        }
        Ok(totals)
    }

    /// Adds to the `row` of a `state` what M·`totals` has in its cells.
    fn add_one_letter(
        &self,
        state: usize,
        totals: &[Dyadic],
        row: &mut [Dyadic],
        limits: &dyn Limits,
    ) -> Result<(), Flaw> {
        let transitions = self.transitions.get(state);
        let cells = row.len();
        let mut products = PRODUCTS_BETWEEN_CHECKS;
        for (entry, cell) in row.iter_mut().zip(0..) {
            if products >= PRODUCTS_BETWEEN_CHECKS {
                limits.check()?;
                products = 0;
            }
            products += 1 + transitions.len();

            let mut sum = SumOfProducts::new();
            sum.add(*entry, Dyadic::ONE);
            for Transition { target, shift, weight } in transitions {
                sum.add(*weight, totals[target * cells + self.grid.shifted(cell, *shift) as usize]);
            }
            *entry = sum.bound(self.side)?;
        }
        Ok(())
    }
}
