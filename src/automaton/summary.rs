//! Facts about one automaton.

use rustc_hash::FxHashSet;
use simatrix_formats::Rational;

use super::{Automaton, Model, Smallest, State};
use crate::semiring::Semiring;

pub(crate) struct Summary {
    pub symbols: usize,
    pub initial: usize,
    /// The final states of a word automaton.
    pub ends: usize,
    pub widest: usize,
    /// At most one run for each input, when it is read from the start or the root.
    pub deterministic: bool,
    /// The same, when it is read from the end or the leaves.
    pub deterministic_upward: bool,
    pub useless: Vec<State>,
    /// In plus-times: the states whose rules weigh more than 1 together, with that mass. In a
    /// Markov chain only the transitions count.
    pub heavy: Option<Vec<(State, Rational)>>,
}

impl Summary {
    pub(crate) fn of(automaton: &Automaton) -> Self {
        let (smallest, rules, mut seen) =
            (Smallest::of(automaton), automaton.rules(), FxHashSet::default());
        let is_chain = automaton.origin().model == Model::Chain;
        let mass = |state| {
            let ways = automaton.rules_of(state).iter();
            let ways = ways.filter(|rule| !is_chain || !rule.children.is_empty());
            (state, ways.map(|rule| rule.weight.clone()).sum())
        };
        let heavy =
            || automaton.states().map(mass).filter(|(_, mass)| *mass > Rational::ONE).collect();
        Self {
            symbols: automaton.used_symbols().iter().filter(|used| **used).count(),
            initial: automaton.initial().len(),
            ends: rules.len() - automaton.stored_transitions(),
            widest: rules.iter().map(|rule| rule.children.len()).max().unwrap_or(0),
            deterministic: automaton.is_deterministic(),
            deterministic_upward: rules.iter().all(|rule| seen.insert(rule.key())),
            useless: automaton.states().filter(|state| !smallest.is_useful(*state)).collect(),
            heavy: (automaton.semiring() == Semiring::PlusTimes).then(heavy),
        }
    }
}
