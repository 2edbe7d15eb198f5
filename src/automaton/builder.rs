//! Builds an automaton from names, as readers and generators meet them.

use std::sync::Arc;

use simatrix_formats::Rational;

use super::{
    Alphabet, Automaton, Interner, Names, Rule, Shape, SilentError, State, Symbol, Vector, silent,
};
use crate::semiring::Semiring;

/// The letter of a silent step.
const SILENT: &str = "<eps>";

/// The bytes of the shortest line that can hold a rule.
const SHORTEST_RULE: usize = 6;

/// An automaton in the making. A weight of `None` is the semiring's zero, and adds nothing.
pub(crate) struct Builder {
    pub semiring: Semiring,
    pub alphabet: Alphabet,
    pub names: Interner,
    /// Whether `<eps>` is a letter like any other.
    pub literal: bool,
    initial: Vector,
    rules: Vec<Rule>,
    silent: Vec<(State, State, Rational)>,
}

impl Builder {
    pub(crate) fn new(semiring: Semiring, shape: Shape) -> Self {
        let (alphabet, names) = (Alphabet::new(shape), Interner::default());
        Self {
            semiring,
            alphabet,
            names,
            literal: false,
            initial: Vec::new(),
            rules: Vec::new(),
            silent: Vec::new(),
        }
    }

    /// Makes room for a rule on each line of `text`, since growing copies the rules.
    pub(crate) fn expecting(mut self, text: &str) -> Self {
        self.rules.reserve(
            memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / SHORTEST_RULE) + 1,
        );
        self
    }

    pub(crate) fn one(&self) -> Option<Rational> {
        Some(self.semiring.one())
    }

    #[inline]
    pub(crate) fn state(&mut self, name: &str) -> State {
        State(self.names.intern(name))
    }

    /// [`Self::state`] for the source of a rule, which is often that of the rule before.
    #[inline]
    pub(crate) fn source(&mut self, name: &str) -> State {
        match self.rules.last() {
            Some(last) if self.names.get(last.state.index()) == name => last.state,
            _ => self.state(name),
        }
    }

    pub(crate) fn initial(&mut self, state: State, weight: Option<Rational>) {
        self.initial.extend(weight.map(|weight| (state, weight)));
    }

    /// A final weight of a word automaton.
    pub(crate) fn end(&mut self, state: State, weight: Option<Rational>) {
        self.rules.extend(weight.map(|weight| Rule::new(state, Symbol::END, &[], weight)));
    }

    pub(crate) fn silent(&mut self, from: State, to: State, weight: Option<Rational>) {
        self.silent.extend(weight.map(|weight| (from, to, weight)));
    }

    /// A rule; with one child, a transition.
    #[inline]
    pub(crate) fn rule(
        &mut self,
        state: State,
        symbol: &str,
        children: &[State],
        weight: Option<Rational>,
    ) {
        match (children, weight) {
            ([to], weight) if !self.literal && symbol.eq_ignore_ascii_case(SILENT) => {
                self.silent(state, *to, weight)
            }
            (_, Some(weight)) => {
                let symbol = self.alphabet.intern(symbol, children.len());
                self.rules.push(Rule::new(state, symbol, children, weight));
            }
            (_, None) => {}
        }
    }

    /// The automaton, with its silent steps removed.
    pub(crate) fn finish(self) -> Result<Automaton, SilentError> {
        let names = Arc::new(Names::Listed(self.names));
        let visible =
            Automaton::new(self.semiring, Arc::new(self.alphabet), names, self.initial, self.rules);
        if self.silent.is_empty() { Ok(visible) } else { silent::remove(&visible, self.silent) }
    }
}
