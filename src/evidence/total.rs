//! What all words, or those of a set, weigh together in plus-times.
//!
//! The totals of the states are the least m with m = β + M·m, where M is the sum over all letters. So a vector that is
//! not negative and has m ≥ β + M·m is above them. One with m ≤ β + M·m, which is zero where nothing is accepted,
//! gives a start no more than its total: what Mⁿ·m leaves there tends to zero, unless that total is infinite.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::rejection::Flaw;
use super::{Matrix, Terms};
use crate::automaton::{Automaton, Names, Rule, Smallest, State, entry};
use crate::semiring::Sum;

/// The side of the totals that a vector is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

/// The bound on the total weight of `automaton` that these `masses`, one for each state, show.
fn total(
    automaton: &Automaton,
    masses: &[Rational],
    side: Side,
    budget: &Budget,
) -> Result<Rational, Flaw> {
    let semiring = automaton.semiring();
    if !semiring.is_linear() || automaton.is_tree() {
        return Err(Flaw::NoSuchDelta);
    } else if automaton.is_signed() || masses.iter().any(Rational::is_negative) {
        return Err(Flaw::NegativeTerm("weight or the mass of a state"));
    }
    let smallest = Smallest::of(automaton);
    for (state, own) in automaton.states().zip(masses) {
        budget.tick(state.index()).map_err(|_| Flaw::Stopped)?;
        let mut onward = Sum::Zero;
        for rule in automaton.rules_of(state) {
            onward.add(
                semiring,
                &rule.weight,
                rule.children.first().map_or(&Rational::ONE, |to| &masses[to.index()]),
            );
        }
        let onward = onward.value().unwrap_or_default();
        let holds = match side {
            Side::Above => *own >= onward,
            Side::Below => *own <= onward && (own.is_zero() || smallest.is_productive(state)),
        };
        if !holds {
            return Err(Flaw::Mass {
                state: automaton.name(state).into(),
                mass: own.clone(),
                onward,
            });
        }
    }
    Ok(automaton.initial().iter().map(|(state, weight)| weight * &masses[state.index()]).sum())
}

/// The automaton N that a claim with a δ adds to its right side.
#[derive(Debug)]
pub(crate) struct Rest {
    pub automaton: Automaton,
    /// For each state, at least its total.
    pub masses: Vec<Rational>,
}

/// Two claims have the same rest only if it is one and the same.
impl PartialEq for Rest {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Rest {}

impl Rest {
    /// A bound on its total weight.
    pub(crate) fn total(&self, budget: &Budget) -> Result<Rational, Flaw> {
        total(&self.automaton, &self.masses, Side::Above, budget)
    }

    /// The sum of `right` and itself. Its states come last, and their names start with `+`.
    pub(crate) fn added_to(&self, right: &Automaton) -> Automaton {
        let mut names = right.names().interned().into_owned();
        self.automaton
            .states()
            .for_each(|state| _ = names.fresh(&format!("+{}", self.automaton.name(state))));
        right.plus(&self.automaton).named(Names::Listed(names))
    }
}

/// The automaton for the words of `side` that a deterministic `set` accepts, and the two states of each of its own.
pub(crate) fn within(
    set: &Automaton,
    side: &Automaton,
    budget: &Budget,
) -> Result<(Automaton, Vec<(State, State)>), Flaw> {
    if !Arc::ptr_eq(set.alphabet(), side.alphabet()) {
        return Err(Flaw::Unlike);
    } else if !set.is_deterministic() || side.keeps_silent_steps() {
        return Err(Flaw::NoSet);
    }
    let (mut pairs, mut known, mut rules, mut next) =
        (Vec::new(), FxHashMap::default(), Vec::new(), 0);
    let mut number = |pair, pairs: &mut Vec<_>| {
        *known.entry(pair).or_insert_with(|| {
            pairs.push(pair);
            State::at(pairs.len() - 1)
        })
    };
    let starts =
        set.initial().iter().flat_map(|own| side.initial().iter().map(|theirs| (own.0, theirs)));
    let initial = starts
        .map(|(own, (state, weight))| (number((own, *state), &mut pairs), weight.clone()))
        .collect();
    while let Some(&(own, state)) = pairs.get(next) {
        budget.tick(next).map_err(|_| Flaw::Stopped)?;
        budget.afford(rules.len() * size_of::<Rule>()).map_err(|_| Flaw::TooLarge)?;
        for rule in side.rules_of(state) {
            let Some(step) = set.rules_for(own, rule.symbol).first() else { continue };
            let both = step.children.iter().zip(&rule.children);
            let children = both.map(|(own, theirs)| number((*own, *theirs), &mut pairs)).collect();
            rules.push(Rule { state: State::at(next), children, ..rule.clone() });
        }
        next += 1;
    }
    Ok((side.derive(Names::Numbered(pairs.len()), initial, rules), pairs))
}

/// A set of words, with what it weighs on each side.
#[derive(Debug, Clone)]
pub struct WordSet {
    automaton: Automaton,
    /// For a state of the set and one of the left: at most their total. Then for the right: at least that.
    masses: [Matrix; 2],
    totals: [Rational; 2],
    sides: [Automaton; 2],
}

impl WordSet {
    /// Checks these `masses` against the automata as they were read, over one alphabet with the `set`.
    pub(crate) fn confirm(
        set: &Automaton,
        masses: [Matrix; 2],
        sides: [&Automaton; 2],
        budget: &Budget,
    ) -> Result<Self, Flaw> {
        let bound = |at: usize, side| {
            let (product, pairs) = within(set, sides[at], budget)?;
            let mass = |(own, state): &(State, State)| {
                entry(masses[at].row(*own), *state).cloned().unwrap_or_default()
            };
            total(&product, &Vec::from_iter(pairs.iter().map(mass)), side, budget)
        };
        let totals = [bound(0, Side::Below)?, bound(1, Side::Above)?];
        Ok(Self { automaton: set.clone(), masses, totals, sides: sides.map(Automaton::clone) })
    }

    /// Whether it was weighed on these automata.
    pub(super) fn is_about(&self, sides: [&Automaton; 2]) -> bool {
        self.sides.iter().zip(sides).all(|(own, side)| own.is_same(side))
    }

    /// By how much the left weighs more than the right with the factor of these `terms`, at least.
    pub(super) fn lead(&self, terms: &Terms) -> Rational {
        let factor = terms
            .factor
            .as_ref()
            .map_or(Rational::ONE, |own| own.value.clone().unwrap_or_default());
        self.left() - &(&factor * self.right())
    }

    pub(crate) fn masses(&self) -> &[Matrix; 2] {
        &self.masses
    }

    /// A deterministic Boolean automaton that accepts its words.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// Its words weigh at least this much together on the left.
    pub fn left(&self) -> &Rational {
        &self.totals[0]
    }

    /// They weigh at most this much on the right, before any factor.
    pub fn right(&self) -> &Rational {
        &self.totals[1]
    }
}
