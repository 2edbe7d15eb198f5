//! The output that a Moore machine, an MDP or a chain gives before any step.
//!
//! It is the first letter of every word but the empty one. Where two machines start alike, leaving
//! it out changes no answer, so it is spelled only where they do not.

use std::sync::Arc;

use super::{Alphabet, Automaton, Names, Origin, Rule, State, Symbol};

impl Automaton {
    /// The automaton in which the first output is a step from a new initial state.
    fn with_first_output_as_a_letter(&self) -> Self {
        let origin = Origin { first: None, truncation: None, ..self.origin().clone() };
        let Some(letter) = self.origin().first.as_ref().filter(|letter| !letter.is_empty()) else {
            return self.clone().with_origin(origin);
        };
        let (mut alphabet, mut names) =
            (Alphabet::clone(&self.alphabet), self.names.interned().into_owned());
        let (letter, start) = (alphabet.intern(letter, 1), State(names.fresh("start")));
        let one = self.semiring.one();
        let steps = self
            .initial
            .iter()
            .map(|(state, weight)| Rule::new(start, letter, &[*state], weight.clone()));
        let end = Rule::new(start, Symbol::END, &[], one.clone());
        let rules = self.rules().iter().cloned().chain([end]).chain(steps).collect();
        let names = Arc::new(Names::Listed(names));
        Self::new(self.semiring, Arc::new(alphabet), names, vec![(start, one)], rules)
            .with_origin(origin)
    }

    /// Both automata, with their first outputs as letters if they have different ones.
    pub(super) fn starting_alike(&self, other: &Self) -> [Self; 2] {
        match (&self.origin().first, &other.origin().first) {
            (Some(own), Some(theirs)) if own != theirs => {
                [self, other].map(Self::with_first_output_as_a_letter)
            }
            _ => [self.clone(), other.clone()],
        }
    }
}
