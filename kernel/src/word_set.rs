//! A set of words, with bounds on what it weighs in each automaton of a pair.
//!
//! The set is given by a deterministic automaton. Its product with a side then has exactly one run
//! for each run of that side on a word of the set, so the total weight of the product is the weight
//! of the set. Masses bound that total: from below on the left, and from above on the right.
//!
//! For a deterministic pair, the set may instead be one of [`GridSets`], which come with such bounds.

use std::sync::Arc;

use simatrix_base::{Limits, Rational};

use crate::automaton::{Automaton, Names, Numbering, Rule, State, entry};
use crate::grid::{Grid, GridSets};
use crate::link::Matrix;
use crate::pair::{Pair, Side};
use crate::rejection::Flaw;
use crate::slack::{Parameter, Slack};
use crate::total::{Approximation, total_by_masses};

/// An automaton, cut down to the words of a set.
#[derive(Debug, Clone)]
pub struct Intersection {
    /// It gives the words of the set their old weights, and all others none.
    pub automaton: Automaton,
    /// For each of its states: the state of the set, and that of the old automaton.
    pub states: Vec<(State, State)>,
}

impl Intersection {
    /// The product of a deterministic `set` with an `automaton`. The weights of the set are ignored.
    pub fn of(set: &Automaton, automaton: &Automaton, limits: &dyn Limits) -> Result<Self, Flaw> {
        if !set.is_well_formed() || !Arc::ptr_eq(set.alphabet(), automaton.alphabet()) {
            return Err(Flaw::Incomparable);
        }
        if !set.is_deterministic() || automaton.keeps_silent_steps() {
            return Err(Flaw::NoSet);
        }

        let mut states = Numbering::default();
        let mut initial = Vec::new();
        for (start_of_set, _) in set.initial() {
            for (start, weight) in automaton.initial() {
                initial.push((states.state((*start_of_set, *start)), weight.clone()));
            }
        }
        let mut rules = Vec::new();
        while let Some((both, (state_of_set, state))) = states.next_unvisited() {
            limits.tick(both.index())?;
            limits.afford(rules.len() * size_of::<Rule>())?;
            for rule in automaton.rules_of(state) {
                let Some(step) = set.rules_for(state_of_set, rule.symbol).first() else { continue };
                let targets = step.children.iter().copied().zip(rule.children.iter().copied());
                let children = targets.map(|target| states.state(target)).collect();
                rules.push(Rule { state: both, children, ..rule.to_rule() });
            }
        }
        let states = states.into_keys();
        let automaton = automaton.with_states(Names::Numbered(states.len()), initial, rules);
        Ok(Self { automaton, states })
    }
}

/// A set of words with masses that nobody has checked yet.
#[derive(Debug, Clone)]
pub struct WordSetProposal {
    /// A deterministic automaton over the alphabet of the pair, which accepts the words of the set.
    pub automaton: Automaton,
    /// For a state of the set (the row) and one of the left (the column): at most their total weight.
    pub left_masses: Matrix,
    /// For a state of the set and one of the right: at least their total weight.
    pub right_masses: Matrix,
}

impl WordSetProposal {
    fn bound(&self, pair: &Pair, side: Side, limits: &dyn Limits) -> Result<Rational, Flaw> {
        let (masses, approximation) = match side {
            Side::Left => (&self.left_masses, Approximation::Below),
            Side::Right => (&self.right_masses, Approximation::Above),
        };
        let intersection = Intersection::of(&self.automaton, pair.side(side), limits)?;
        let mass = |(row, column): &(State, State)| entry(masses.row(*row), *column).cloned();
        let masses: Vec<Rational> =
            intersection.states.iter().map(|state| mass(state).unwrap_or_default()).collect();
        total_by_masses(&intersection.automaton, &masses, approximation, limits)
    }
}

/// Which words a set has, and how its weights were bounded.
#[derive(Debug, Clone)]
pub enum SetDescription {
    /// By an automaton, with masses.
    Automaton(WordSetProposal),
    /// By a grid automaton.
    Grid {
        /// The automaton.
        grid: Grid,
        /// The cell in which it starts.
        start: u32,
    },
}

/// A set of words whose weights have been bounded. Only [`Self::check`] and [`Self::of_grid`] make one.
#[derive(Debug, Clone)]
pub struct WordSet {
    pair: Pair,
    description: SetDescription,
    left: Rational,
    right: Rational,
}

impl WordSet {
    /// Checks the masses of a `proposal` against a `pair`.
    pub fn check(
        pair: &Pair,
        proposal: WordSetProposal,
        limits: &dyn Limits,
    ) -> Result<Self, Flaw> {
        let left = proposal.bound(pair, Side::Left, limits)?;
        let right = proposal.bound(pair, Side::Right, limits)?;
        Ok(Self {
            pair: pair.clone(),
            description: SetDescription::Automaton(proposal),
            left,
            right,
        })
    }

    /// That one of the `sets` which belongs to the cell `start`.
    pub fn of_grid(sets: &GridSets, start: u32) -> Result<Self, Flaw> {
        let (left, right) = sets.weights(start)?;
        let grid = sets.grid().clone();
        let pair = grid.product.pair().clone();
        Ok(Self { pair, description: SetDescription::Grid { grid, start }, left, right })
    }

    /// The automata that it was weighed on.
    pub fn pair(&self) -> &Pair {
        &self.pair
    }

    /// Which words it has.
    pub fn description(&self) -> &SetDescription {
        &self.description
    }

    /// The length of its words, if it was weighed for one length.
    pub fn length(&self) -> Option<u32> {
        match &self.description {
            SetDescription::Automaton(_) => None,
            SetDescription::Grid { grid, .. } => grid.horizon.length(),
        }
    }

    /// Its words weigh at least this much together on the left.
    pub fn left(&self) -> &Rational {
        &self.left
    }

    /// They weigh at most this much on the right, before any factor.
    pub fn right(&self) -> &Rational {
        &self.right
    }

    /// At least how much more it weighs on the left than on the right times the factor of `slack`.
    pub fn surplus(&self, slack: &Slack) -> Rational {
        let factor = slack.value_of(Parameter::Factor, self.pair.left().semiring());
        &self.left - &(&factor.value.unwrap_or_default() * &self.right)
    }
}
