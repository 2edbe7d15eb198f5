//! Upper bounds on δ, for every factor at once.
//!
//! Let A and B be what the two automata give a word from some state of the product. The *excess* of that
//! state at a ratio t is f(t) = Σ max(0, A(w) − t·B(w)), summed over the words w. It is convex in t, and
//! it falls as t rises. The least δ for a factor is the excess of the first state.
//!
//! A step with the weights a and b adds a·f′(t·b/a) to it, where f′ is the excess of the step's target.
//! Each cell stands for a ratio: the cell 0 for 0, and the others for consecutive powers of a base g.
//! Suppose that a step has the shift j and the share θ, and that
//!
//! ```text
//! a·((1 − θ)·gʲ + θ·gʲ⁺¹) ≤ b.
//! ```
//!
//! Then a·f′(t·b/a) ≤ (1 − θ)·a·f′(t·gʲ) + θ·a·f′(t·gʲ⁺¹), since f′ falls and is convex. Beyond the ends of
//! the grid a shift only comes to a lower ratio than this says, which raises the bound further. So the
//! total weight of each state of the grid automaton is at least its excess. This is the method of
//! Doroshenko and others, *Connect the Dots*. Its error is of the order of (g − 1)².

use simatrix_base::{Limits, Rational};

use super::dyadic::{Dyadic, Enclosed, SumOfProducts};
use super::sweep::{Transition, Weights};
use super::{Grid, Move, ProductStep};
use crate::pair::{Pair, Side};
use crate::rejection::Flaw;
use crate::total::Approximation::{self, Above, Below};

/// A share counts parts of 2 to this power.
const SHARE_EXPONENT: i32 = u32::BITS as i32;

/// The ratios that the cells stand for: a cell k above 0 stands for `base` to the power `offset` + k.
#[derive(Debug, Clone)]
pub struct Spacing {
    /// It must be above 1.
    pub base: Rational,
    /// See above.
    pub offset: i32,
}

/// Bounds on the powers of a base.
struct Powers {
    base: Enclosed,
    inverse: Enclosed,
}

impl Powers {
    fn of(base: &Rational) -> Result<Self, Flaw> {
        let inverse = base.reciprocal().filter(|_| *base > Rational::ONE).ok_or(Flaw::NoGrid)?;
        Ok(Self { base: Enclosed::of(base)?, inverse: Enclosed::of(&inverse)? })
    }

    fn bound(&self, exponent: i64, side: Approximation) -> Result<Dyadic, Flaw> {
        let factor = if exponent < 0 { self.inverse } else { self.base };
        factor.bound(side).power(exponent.unsigned_abs(), side)
    }

    /// For each of so many `cells`, a bound on the ratio that it stands for.
    fn of_cells(
        &self,
        offset: i32,
        cells: u32,
        side: Approximation,
        limits: &dyn Limits,
    ) -> Result<Vec<Dyadic>, Flaw> {
        let mut ratios = vec![Dyadic::ZERO];
        for cell in 1..cells {
            limits.tick(cell as usize)?;
            ratios.push(self.bound(i64::from(offset) + i64::from(cell), side)?);
        }
        Ok(ratios)
    }
}

/// Upper bounds on the excess of a pair at many ratios. The only way to get one is [`Self::check`].
#[derive(Debug, Clone)]
pub struct Curve {
    grid: Grid,
    spacing: Spacing,
    /// For each cell, at least the ratio that it stands for.
    ratios: Vec<Dyadic>,
    /// For each cell, at least the excess of the first state at that ratio.
    excesses: Vec<Dyadic>,
}

impl Curve {
    /// Checks the moves of a `grid` whose cells have this `spacing`, and computes its total weights.
    pub fn check(grid: Grid, spacing: Spacing, limits: &dyn Limits) -> Result<Self, Flaw> {
        let mut weights = Weights::new(&grid, Above, limits)?;
        let powers = Powers::of(&spacing.base)?;
        let low_ratios = powers.of_cells(spacing.offset, grid.cells, Below, limits)?;
        for state in 0..grid.product.states().len() {
            limits.check()?;
            let mut transitions = Vec::new();
            let mut ending = None;
            for (step, movement) in grid.steps_of(state) {
                let Some(target) = step.target else {
                    ending = Some(step);
                    continue;
                };
                let parts = split(step.left.above, movement, target.index())?;
                if !is_safe(step, &parts, grid.cells, &powers)? {
                    return Err(unsafe_move(&grid, state, step));
                }
                transitions.extend(parts);
            }
            weights.push_state(transitions, |cell| match ending {
                Some(ProductStep { left, right, .. }) => {
                    left.above.excess_over(right.below.times(low_ratios[cell as usize], Below)?)
                }
                None => Ok(Dyadic::ZERO),
            })?;
        }
        let excesses = weights.totals(Side::Left, limits)?;
        let ratios = powers.of_cells(spacing.offset, grid.cells, Above, limits)?;
        Ok(Self { grid, spacing, ratios, excesses })
    }

    /// The automata that it is about.
    pub fn pair(&self) -> &Pair {
        self.grid.product.pair()
    }

    /// Its grid automaton.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The ratios of its cells.
    pub fn spacing(&self) -> &Spacing {
        &self.spacing
    }

    /// A ratio, and a bound on the excess at that ratio.
    fn point(&self, cell: usize) -> (Rational, Rational) {
        (self.ratios[cell].to_rational(), self.excesses[cell].to_rational())
    }

    /// A δ that is enough beside this `factor`. The excess is convex, so it lies below the chord
    /// between two cells.
    pub fn delta(&self, factor: &Rational) -> Rational {
        let product = &self.grid.product;
        let ratio = &(factor * product.right_initial()) / product.left_initial();
        let after = self.ratios.partition_point(|known| known.to_rational() <= ratio).max(1);
        let (low, mut excess) = self.point(after - 1);
        if after < self.ratios.len() {
            let (high, next_excess) = self.point(after);
            // Rounding might have left the ratios out of order, so nothing is taken for granted.
            if low <= ratio && ratio < high {
                excess += &(&(&next_excess - &excess) * &(&(&ratio - &low) / &(&high - &low)));
            }
        }
        let is_reached = low <= ratio;
        product.left_initial() * &if is_reached { excess } else { self.point(0).1 }
    }

    /// About the least factor for which [`Self::delta`] is at most `delta`, if there is one. This only
    /// proposes a value, which a rule then checks.
    pub fn factor_for(&self, delta: &Rational) -> Option<Rational> {
        let product = &self.grid.product;
        let allowed = delta / product.left_initial();
        let allowed_below = Dyadic::of(&allowed, Below).ok()?;
        let first = self.excesses.iter().position(|excess| *excess <= allowed_below)?;
        let Some(before) = first.checked_sub(1) else { return Some(Rational::ZERO) };
        let (low, too_much) = self.point(before);
        let (high, enough) = self.point(first);
        let way = (&(&too_much - &allowed) / &(&too_much - &enough)).max(Rational::ZERO);
        let ratio = &low + &(&way * &(&high - &low));
        Some(&(&ratio * product.left_initial()) * &product.right_initial().reciprocal()?)
    }
}

/// The two transitions between which a `movement` splits a step of this `weight`. Both are rounded up.
fn split(weight: Dyadic, movement: Move, target: usize) -> Result<[Transition; 2], Flaw> {
    let part = |shift, share| -> Result<Transition, Flaw> {
        let share = Dyadic::rounded(share, -SHARE_EXPONENT, Above)?;
        Ok(Transition { target, shift, weight: weight.times(share, Above)? })
    };
    let shift = i64::from(movement.shift);
    let share = u128::from(movement.share);
    Ok([part(shift, (1 << SHARE_EXPONENT) - share)?, part(shift + 1, share)?])
}

/// Whether the two `parts` of a `step` meet the inequality above. They need not if both always lead to
/// the cell 0, since no ratio is below that one.
fn is_safe(
    step: &ProductStep,
    parts: &[Transition; 2],
    cells: u32,
    powers: &Powers,
) -> Result<bool, Flaw> {
    if parts.iter().all(|part| part.shift + i64::from(cells) - 1 <= 0) {
        return Ok(true);
    }
    let mut needed = SumOfProducts::new();
    for part in parts {
        needed.add(part.weight, powers.bound(part.shift, Above)?);
    }
    Ok(needed.bound(Above)? <= step.right.below)
}

fn unsafe_move(grid: &Grid, state: usize, step: &ProductStep) -> Flaw {
    let left = grid.product.pair().left();
    Flaw::UnsafeMove {
        state: left.name(grid.product.states()[state].left).into(),
        letter: left.alphabet().name(step.symbol).to_owned(),
    }
}
