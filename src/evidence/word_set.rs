//! A set of words as evidence.

use std::sync::OnceLock;

use simatrix_formats::Rational;
use simatrix_kernel::{Grid, SetDescription};

use crate::automaton::{Automaton, Names, Numbering, Rule, RuleList, public};

/// A set of words, with what it weighs on each side.
#[derive(Debug, Clone)]
pub struct WordSet {
    checked: simatrix_kernel::WordSet,
    automaton: OnceLock<public::Automaton>,
}

impl WordSet {
    pub(crate) fn of(checked: simatrix_kernel::WordSet) -> Self {
        Self { checked, automaton: OnceLock::new() }
    }

    pub(crate) fn checked(&self) -> &simatrix_kernel::WordSet {
        &self.checked
    }

    /// A deterministic Boolean automaton that accepts its words. If it has a [length](Self::length), the
    /// automaton also accepts words of other lengths, which are not in the set.
    ///
    /// The automaton of a grid is built on the first call, and may have millions of transitions.
    pub fn automaton(&self) -> &public::Automaton {
        self.automaton.get_or_init(|| match self.checked.description() {
            SetDescription::Automaton(proposal) => proposal.automaton.clone().into(),
            SetDescription::Grid { grid, start } => automaton_of_grid(grid, *start).into(),
        })
    }

    /// At least the number of states of [`Self::automaton`].
    #[cfg(feature = "cli")]
    pub(crate) fn state_count(&self) -> usize {
        match self.checked.description() {
            SetDescription::Automaton(proposal) => proposal.automaton.state_count(),
            SetDescription::Grid { grid, .. } => grid.product.states().len() * grid.cells as usize,
        }
    }

    /// The length of all its words, if it was weighed without unrolling that length.
    pub fn length(&self) -> Option<u32> {
        self.checked.length()
    }

    /// Its words weigh at least this much together on the left.
    pub fn left(&self) -> &Rational {
        self.checked.left()
    }

    /// They weigh at most this much on the right, before any factor.
    pub fn right(&self) -> &Rational {
        self.checked.right()
    }
}

/// The states of a `grid` automaton that can be reached from the cell `start`, spelled out.
fn automaton_of_grid(grid: &Grid, start: u32) -> Automaton {
    let mut states = Numbering::default();
    let initial = vec![(states.state((0, start)), Rational::ONE)];
    let mut rules = RuleList::default();
    while let Some((source, (product_state, cell))) = states.next_unvisited() {
        for (step, movement) in grid.steps_of(product_state) {
            let next_cell = grid.shifted(cell, movement.shift.into());
            let target = step.target.map(|target| states.state((target.index(), next_cell)));
            if target.is_some() || next_cell == 0 {
                rules.push(Rule::new(source, step.symbol, target.as_slice(), Rational::ONE));
            }
        }
    }
    let names = Names::Numbered(states.keys().len());
    grid.product.pair().left().with_states(names, initial, rules).unweighted()
}
