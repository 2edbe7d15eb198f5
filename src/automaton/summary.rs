//! Facts about one automaton.

use rustc_hash::FxHashSet;
use simatrix_formats::Rational;

use super::{Automaton, Model, Smallest, State};

/// What is worth knowing about an automaton before it is compared.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Each input has at most one run, when it is read from the start or the root.
    pub deterministic: bool,
    /// The same, when it is read from the end or the leaves.
    pub deterministic_upward: bool,
    /// The states that are on no accepting run.
    pub useless: Vec<String>,
    /// In plus-times: the states whose weights add up to more than 1, with that sum. In a Markov
    /// chain only the transitions count.
    pub heavy: Option<Vec<(String, Rational)>>,
}

impl Automaton {
    /// Some facts about it. Silent steps that were too many to remove count as transitions.
    pub fn summary(&self) -> Summary {
        Summary::of(self)
    }
}

impl Summary {
    fn of(automaton: &Automaton) -> Self {
        let name = |state: State| automaton.name(state).into_owned();
        let (smallest, rules, mut seen) =
            (Smallest::of(automaton), automaton.rules(), FxHashSet::default());
        let is_chain = automaton.origin().model == Model::Chain;
        let mass = |state| {
            let ways = automaton.rules_of(state).iter();
            let ways = ways.filter(|rule| !is_chain || !rule.children.is_empty());
            (state, ways.map(|rule| rule.weight.clone()).sum())
        };
        let heavy = || {
            automaton
                .states()
                .map(mass)
                .filter(|(_, mass)| *mass > Rational::ONE)
                .map(|(state, mass)| (name(state), mass))
                .collect()
        };
        Self {
            deterministic: automaton.is_deterministic(),
            deterministic_upward: rules.iter().all(|rule| seen.insert(rule.key())),
            useless: automaton
                .states()
                .filter(|state| !smallest.is_useful(*state))
                .map(name)
                .collect(),
            heavy: (automaton.semiring().is_linear()).then(heavy),
        }
    }
}
