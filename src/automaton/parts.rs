//! An automaton's states and transitions by their names.

use std::borrow::Cow;

use simatrix_formats::Rational;

use super::{Automaton, Rule, Symbol};

/// A transition of a word automaton, or a rule of a tree automaton.
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    automaton: &'a Automaton,
    rule: &'a Rule,
}

impl<'a> Transition<'a> {
    /// The state that it leaves.
    pub fn source(&self) -> Cow<'a, str> {
        self.automaton.name(self.rule.state)
    }

    /// What it reads, or `None` for a silent step.
    pub fn symbol(&self) -> Option<&'a str> {
        let alphabet = self.automaton.alphabet();
        (Some(self.rule.symbol) != alphabet.silent()).then(|| alphabet.name(self.rule.symbol))
    }

    /// The one state that a transition leads to, or the states of a rule's children.
    pub fn targets(&self) -> impl ExactSizeIterator<Item = Cow<'a, str>> + use<'a> {
        let automaton = self.automaton;
        self.rule.children.iter().map(move |child| automaton.name(*child))
    }

    /// Its weight, which is never the semiring's zero.
    pub fn weight(&self) -> &'a Rational {
        &self.rule.weight
    }
}

impl std::fmt::Debug for Transition<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (self.source(), self.symbol(), Vec::from_iter(self.targets()), self.weight()).fmt(out)
    }
}

impl Automaton {
    fn is_end(&self, rule: &Rule) -> bool {
        !self.is_tree() && rule.symbol == Symbol::END
    }

    /// The names of the states.
    pub fn state_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.states().map(|state| self.name(state))
    }

    /// The symbols that some transition reads, each with its number of children. A letter has one.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, usize)> {
        let (alphabet, used) = (self.alphabet(), self.used_symbols());
        let symbols = alphabet.symbols().filter(move |symbol| used[symbol.index()]);
        symbols.map(|symbol| (alphabet.name(symbol), alphabet.arity(symbol)))
    }

    /// The initial states with their weights.
    pub fn initial_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        self.initial().iter().map(|(state, weight)| (self.name(*state), weight))
    }

    /// The final states of a word automaton with their weights. A tree automaton has none.
    pub fn final_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        let ends = self.rules().iter().filter(|rule| self.is_end(rule));
        ends.map(|rule| (self.name(rule.state), &rule.weight))
    }

    /// The transitions or rules, by source. Silent steps are among them only if they were too many
    /// to remove.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        let rules = self.rules().iter().filter(|rule| !self.is_end(rule));
        rules.map(|rule| Transition { automaton: self, rule })
    }
}
