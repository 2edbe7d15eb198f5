//! Facts about one automaton.

use rustc_hash::FxHashSet;
use simatrix_formats::Rational;

use super::{Automaton, Model, Rule, Smallest, State};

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

    /// Whether no two rules have the same symbol and children.
    pub(crate) fn is_deterministic_upward(&self) -> bool {
        let mut seen = FxHashSet::default();
        self.rules().iter().all(|rule| seen.insert(rule.key()))
    }

    /// Whether its weights can be probabilities: those of its initial states add up to at most 1, and
    /// so do those of each state for each symbol.
    pub(crate) fn is_probabilistic(&self) -> bool {
        // A large model has the same distribution again and again.
        let mut last: &[Rule] = &[];
        let is_a_chance = |run| {
            let [new, old] = [run, std::mem::replace(&mut last, run)]
                .map(|own| own.iter().map(|rule| &rule.weight));
            new.clone().eq(old) || new.cloned().sum::<Rational>() <= Rational::ONE
        };
        let silent = self.alphabet().silent();
        let has_silence =
            |state| silent.is_some_and(|silent| !self.rules_for(state, silent).is_empty());
        self.semiring().is_linear()
            && !self.is_signed()
            && self.initial().iter().map(|entry| entry.1.clone()).sum::<Rational>() <= Rational::ONE
            && self
                .rules()
                .chunk_by(|a, b| {
                    a.state == b.state && (a.symbol == b.symbol || has_silence(a.state))
                })
                .all(is_a_chance)
    }
}

impl Summary {
    fn of(automaton: &Automaton) -> Self {
        let name = |state: State| automaton.name(state).into_owned();
        let smallest = Smallest::of(automaton);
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
            deterministic_upward: automaton.is_deterministic_upward(),
            useless: automaton
                .states()
                .filter(|state| !smallest.is_useful(*state))
                .map(name)
                .collect(),
            heavy: (automaton.semiring().is_linear()).then(heavy),
        }
    }
}
