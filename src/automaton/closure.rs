//! Exact removal of silent steps: M(f) becomes E*·M(f), where E holds the silent steps.
//!
//! The rows of E* = I + E·E* are found by Gaussian elimination with the semiring's star for
//! division. Once the earlier states are eliminated, a state's loop weighs all silent cycles on
//! which it is the latest state. So the closure diverges exactly if the star of some loop does.

use simatrix_backends::Budget;
use std::collections::BTreeMap;

use simatrix_formats::Rational;

use super::{Automaton, Lists, MAX_BITS, Rule, State, Vector, postorder};
use crate::semiring::Semiring;

/// The most entries, of two machine words each, that the removal may compute.
pub(super) const MAX_ENTRIES: usize = 20_000_000;
/// The entries between two looks at whether to stop.
const BETWEEN_LOOKS: usize = 4_096;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SilentError {
    #[error("{}", crate::error::Error::Diverges { state: _0.clone() })]
    Diverges(String),
    #[error(
        "removing the silent steps would pass the limit of {MAX_ENTRIES} transitions, or make numbers too long"
    )]
    TooLarge,
    #[error("a silent step of the state {0:?} has a negative weight")]
    Negative(String),
    #[error("the removal of the silent steps was stopped")]
    Stopped,
}

/// The equation: this state's row of E* = `known` + Σ weight · (the row of a `later` state).
#[derive(Default)]
struct Equation {
    known: Vector,
    /// By position in the order.
    later: Vec<(usize, Rational)>,
}

/// Solves for vectors, and counts the work.
pub(super) struct Equations<'a> {
    semiring: Semiring,
    entries: usize,
    /// The entries, with long numbers counted as several.
    load: usize,
    limit: usize,
    budget: &'a Budget,
}

impl<'a> Equations<'a> {
    pub(super) fn new(semiring: Semiring, limit: usize, budget: &'a Budget) -> Self {
        Self { semiring, entries: 0, load: 0, limit, budget }
    }

    fn scaled<K: Copy>(
        &mut self,
        by: &Rational,
        row: &[(K, Rational)],
    ) -> Result<Vec<(K, Rational)>, SilentError> {
        self.charge(by, row.iter().map(|(_, weight)| weight))?;
        Ok(row.iter().map(|(key, weight)| (*key, self.semiring.times(by, weight))).collect())
    }

    fn charge<'b>(
        &mut self,
        by: &Rational,
        weights: impl Iterator<Item = &'b Rational>,
    ) -> Result<(), SilentError> {
        let before = self.load;
        for weight in weights {
            self.entries += 1;
            self.load += 1 + (by.bits() + weight.bits()) / 256;
        }
        if self.entries > self.limit || self.load > MAX_ENTRIES || by.bits() > MAX_BITS {
            Err(SilentError::TooLarge)
        } else if before / BETWEEN_LOOKS != self.load / BETWEEN_LOOKS
            && self.budget.check().is_err()
        {
            Err(SilentError::Stopped)
        } else {
            Ok(())
        }
    }

    /// For each state, the least x with x = `given` + Σ weight · (the x at the end of one of its `steps`).
    pub(super) fn solve(
        &mut self,
        steps: &Lists<(State, State, Rational)>,
        given: impl Fn(State) -> Vector,
        name: impl Fn(State) -> String,
    ) -> Result<Vec<Vector>, SilentError> {
        let order =
            postorder(steps.len(), |state| steps.get(state.index()).iter().map(|step| step.1));
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, state)| position[state.index()] = at);

        let semiring = self.semiring;
        let mut equations: Vec<Equation> = Vec::with_capacity(order.len());
        for (own, state) in order.iter().enumerate() {
            let mut known = given(*state);
            let mut open: BTreeMap<usize, Option<Rational>> = BTreeMap::new();
            for (_, to, weight) in steps.get(state.index()) {
                semiring.add_to(open.entry(position[to.index()]).or_default(), weight.clone());
            }
            while let Some(first) = open.first_entry().filter(|first| *first.key() < own) {
                let (earlier, Some(weight)) = first.remove_entry() else { continue };
                known.extend(self.scaled(&weight, &equations[earlier].known)?);
                for (at, term) in self.scaled(&weight, &equations[earlier].later)? {
                    semiring.add_to(open.entry(at).or_default(), term);
                }
            }
            let star = open
                .remove(&own)
                .flatten()
                .map_or(Some(semiring.one()), |cycle| semiring.star(&cycle));
            let star = star.ok_or_else(|| SilentError::Diverges(name(*state)))?;
            let later: Vec<_> =
                open.into_iter().filter_map(|(at, weight)| Some((at, weight?))).collect();
            equations.push(Equation {
                known: self.scaled(&star, &semiring.total(known))?,
                later: self.scaled(&star, &later)?,
            });
        }

        for own in (0..order.len()).rev() {
            let Equation { mut known, later } = std::mem::take(&mut equations[own]);
            for (at, weight) in later {
                known.extend(self.scaled(&weight, &equations[at].known)?);
            }
            equations[own].known = semiring.total(known);
        }
        Ok(position.into_iter().map(|at| std::mem::take(&mut equations[at].known)).collect())
    }
}

/// `visible` with the silent `steps` worked in, if that takes at most `limit` entries.
pub(super) fn remove(
    visible: &Automaton,
    steps: Vec<(State, State, Rational)>,
    limit: usize,
    budget: &Budget,
) -> Result<Automaton, SilentError> {
    let semiring = visible.semiring();
    if let Some(step) = steps.iter().find(|step| semiring.is_signed(&step.2)) {
        return Err(SilentError::Negative(visible.name(step.0).into_owned()));
    }
    let steps = Lists::group_by(visible.state_count(), steps, |step| step.0.index());
    let mut work = Equations::new(semiring, limit, budget);
    let itself = |state| {
        Vec::from_iter((!visible.rules_of(state).is_empty()).then(|| (state, semiring.one())))
    };
    let closure = work.solve(&steps, itself, |state| visible.name(state).into_owned())?;
    for (via, weight) in closure.iter().flatten() {
        work.charge(weight, visible.rules_of(*via).iter().map(|rule| &rule.weight))?;
    }
    let mut rules = Vec::new();
    for state in visible.states() {
        if state.index().is_multiple_of(16) && budget.check().is_err() {
            return Err(SilentError::Stopped);
        }
        for (via, weight) in &closure[state.index()] {
            let moved = |rule: &Rule| {
                Rule::new(state, rule.symbol, &rule.children, semiring.times(weight, &rule.weight))
            };
            rules.extend(visible.rules_of(*via).iter().map(moved));
        }
    }
    Ok(visible.rebuilt(visible.initial().clone(), rules))
}
