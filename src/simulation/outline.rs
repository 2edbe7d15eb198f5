//! A quick test that rules out most pairs of states before they are stored.
//!
//! A state's outline is a hashed set of the short paths that start at it. If q simulates p, it has
//! every path that p has, so its outline has every bit of p's.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, State, Symbol};

const DEPTH: usize = 6;

#[derive(Clone, Copy, Default)]
pub(super) struct Outline([u64; DEPTH]);

/// Where a step moves the bits of the paths behind it.
fn shift(symbol: Symbol, position: usize, depth: usize) -> u32 {
    let mixed = (u64::from(symbol.0) << 24 | (position as u64) << 8 | depth as u64)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 58) as u32
}

impl Outline {
    #[inline]
    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |missing, (own, theirs)| missing | own & !theirs) == 0
    }

    /// The outlines for `steps` from a state by a symbol and a position to another state, or to an end.
    fn of(
        count: usize,
        steps: impl Iterator<Item = (State, Symbol, usize, Option<State>)> + Clone,
        budget: &Budget,
    ) -> Result<Vec<Self>, Stop> {
        let mut outlines = vec![Self::default(); count];
        for depth in 0..DEPTH {
            budget.each(steps.clone(), |(from, symbol, position, to)| {
                outlines[from.index()].0[depth] |= match to.zip(depth.checked_sub(1)) {
                    Some((to, shorter)) => {
                        outlines[to.index()].0[shorter].rotate_left(shift(symbol, position, depth))
                    }
                    None if depth == 0 => {
                        1_u64.rotate_left(symbol.0.wrapping_add(17 * position as u32))
                    }
                    None => 0,
                };
            })?;
        }
        Ok(outlines)
    }

    /// Paths towards the leaves.
    pub(super) fn downward(automaton: &Automaton, budget: &Budget) -> Result<Vec<Self>, Stop> {
        let steps = automaton.rules().iter().flat_map(|rule| {
            (0..rule.children.len().max(1)).map(|position| {
                (rule.state, rule.symbol, position, rule.children.get(position).copied())
            })
        });
        Self::of(automaton.state_count(), steps, budget)
    }

    /// Paths towards the root.
    pub(super) fn upward(automaton: &Automaton, budget: &Budget) -> Result<Vec<Self>, Stop> {
        let steps = automaton.rules().iter().flat_map(|rule| {
            rule.children
                .iter()
                .enumerate()
                .map(|(position, child)| (*child, rule.symbol, position, Some(rule.state)))
        });
        let roots =
            automaton.initial().iter().map(|(state, _)| (*state, Symbol(u32::MAX), 0, None));
        Self::of(automaton.state_count(), steps.chain(roots), budget)
    }
}
