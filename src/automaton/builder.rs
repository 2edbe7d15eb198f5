//! Builds an automaton from names, as readers and generators meet them.

use simatrix_backends::Budget;
use std::sync::Arc;

use simatrix_formats::Rational;

use super::{
    Alphabet, Automaton, Interner, Names, Origin, Rule, SILENT, Shape, SilentError, State, Symbol,
    Vector, closure,
};
use crate::semiring::Semiring;

/// The bytes of the shortest line that can hold a rule.
const SHORTEST_RULE: usize = 6;

/// An automaton in the making. A weight of `None` is the semiring's zero, and adds nothing.
pub(crate) struct Builder {
    pub semiring: Semiring,
    pub alphabet: Alphabet,
    pub names: Interner,
    /// Whether `<eps>` is a letter like any other.
    pub literal: bool,
    pub origin: Origin,
    /// What the states are called, if they have no names of their own.
    pub unnamed_states: Option<Names>,
    /// For the states that are named by small numbers: one more than their index, or 0.
    by_number: Vec<u32>,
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
            literal: true,
            origin: Origin::default(),
            unnamed_states: None,
            by_number: Vec::new(),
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

    pub(crate) fn reserve(&mut self, rules: usize) {
        self.rules.reserve(rules);
    }

    pub(crate) fn one(&self) -> Option<Rational> {
        Some(self.semiring.one())
    }

    #[inline]
    pub(crate) fn state(&mut self, name: &str) -> State {
        State(self.names.intern(name))
    }

    /// [`Self::state`] for a name that is a number without leading zeros.
    #[inline]
    pub(crate) fn numbered(&mut self, digits: &str) -> State {
        let is_small = |number: &usize| *number <= 2 * self.rules.capacity();
        let Some(number) = digits.parse().ok().filter(is_small) else { return self.state(digits) };
        if number >= self.by_number.len() {
            self.by_number.resize(number + 1, 0);
        }
        if self.by_number[number] == 0 {
            self.by_number[number] = self.state(digits).0 + 1;
        }
        State(self.by_number[number] - 1)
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

    /// A transition on a symbol, or with a mark whose letter [`Self::name_steps`] is to give. Neither is [`Symbol::END`].
    #[inline]
    pub(crate) fn unnamed_step(
        &mut self,
        from: State,
        mark: Symbol,
        to: State,
        weight: Option<Rational>,
    ) {
        self.rules.extend(weight.map(|weight| Rule::new(from, mark, &[to], weight)));
    }

    /// Gives each transition the letter of its mark, or makes it silent if that has none. All rules
    /// so far must be unnamed steps.
    pub(crate) fn name_steps<'a>(&mut self, letter: impl Fn(Symbol) -> Option<&'a str>) {
        let marks = self.rules.iter().map(|rule| rule.symbol.index() + 1).max().unwrap_or(0);
        let mut symbols = vec![None; marks];
        self.rules.retain_mut(|rule| {
            let intern = || letter(rule.symbol).map(|letter| self.alphabet.intern(letter, 1));
            let symbol = *symbols[rule.symbol.index()].get_or_insert_with(intern);
            match symbol {
                Some(symbol) => rule.symbol = symbol,
                None => self.silent.push((rule.state, rule.children[0], rule.weight.clone())),
            }
            symbol.is_some()
        });
    }

    /// Numbers the symbols by their names. Two automata with the same ones can then be compared without a copy.
    pub(crate) fn sort_symbols(&mut self) {
        let (mut sorted, old) = (Alphabet::new(self.alphabet.shape()), &self.alphabet);
        let (mut symbols, mut images) =
            (Vec::from_iter(old.symbols()), vec![Symbol::END; old.len()]);
        symbols.sort_by_key(|symbol| (Some(*symbol) == old.silent(), old.name(*symbol)));
        for symbol in symbols {
            images[symbol.index()] = match Some(symbol) == old.silent() {
                true => sorted.add_silence(),
                false => sorted.intern(old.name(symbol), old.arity(symbol)),
            };
        }
        self.rules.iter_mut().for_each(|rule| rule.symbol = images[rule.symbol.index()]);
        self.alphabet = sorted;
    }

    pub(crate) fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The automaton. It keeps its silent steps, unless a real letter has their name.
    pub(crate) fn finish(mut self) -> Result<Automaton, SilentError> {
        if !self.silent.is_empty() && self.alphabet.find(SILENT, 1).is_none() {
            let silent = self.alphabet.add_silence();
            let steps = self.silent.drain(..);
            self.rules
                .extend(steps.map(|(from, to, weight)| Rule::new(from, silent, &[to], weight)));
        }
        let names = Arc::new(self.unnamed_states.unwrap_or(Names::Listed(self.names)));
        let mut whole =
            Automaton::new(self.semiring, Arc::new(self.alphabet), names, self.initial, self.rules);
        if !self.silent.is_empty() {
            whole =
                closure::remove(&whole, self.silent, closure::MAX_ENTRIES, Budget::unlimited())?;
        }
        Ok(whole.with_origin(self.origin))
    }
}
