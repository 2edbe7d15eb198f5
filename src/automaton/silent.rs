//! Automata that keep their silent steps, since removing them can square their size.
//!
//! Such an automaton has a silent symbol in its alphabet. An input weighs the sum of all inputs that
//! become it when that symbol is left out. So an inclusion that holds with the symbol as a letter
//! holds for the real weights too. Everything else removes the steps first.

use simatrix_backends::Budget;
use std::sync::Arc;

use super::closure::{self, MAX_ENTRIES, SilentError};
use super::{Automaton, Rule, SILENT, Symbol};
use crate::parallel;

/// Silent steps are removed at once if that takes at most so many entries for each rule, and
/// [`FREE_ENTRIES`] more.
const CHEAP_GROWTH: usize = 16;
const FREE_ENTRIES: usize = 200_000;

impl Automaton {
    pub(crate) fn keeps_silent_steps(&self) -> bool {
        self.alphabet.silent().is_some()
    }

    /// Whether some rule has a real letter with the name of silence.
    pub(crate) fn has_letter_named_silence(&self) -> bool {
        let is_named = |symbol: &Symbol| {
            Some(*symbol) != self.alphabet.silent()
                && self.alphabet.arity(*symbol) == 1
                && self.alphabet.name(*symbol).eq_ignore_ascii_case(SILENT)
        };
        let named: Vec<_> = self.alphabet.symbols().filter(is_named).collect();
        !named.is_empty() && self.rules().iter().any(|rule| named.contains(&rule.symbol))
    }

    /// The automaton with its silent steps, whether or not they have been removed.
    pub(crate) fn as_it_was_written(&self) -> &Self {
        self.before_removal.as_deref().unwrap_or(self)
    }

    pub(super) fn with_silent_steps(&self) -> Self {
        self.as_it_was_written().clone().with_origin_of(self)
    }

    /// Removes the transitions on the `silent` letters, from the rules that `stays` picks.
    fn closure(
        &self,
        is_silent: impl Fn(Symbol) -> bool,
        stays: impl Fn(&Rule) -> bool,
        (limit, budget): (usize, &Budget),
    ) -> Result<Self, SilentError> {
        let is_step = |rule: &&Rule| rule.children.len() == 1 && is_silent(rule.symbol);
        let steps = self.rules().iter().filter(is_step);
        let steps = steps.map(|rule| (rule.state, rule.children[0], rule.weight.clone())).collect();
        let visible = self.rules().iter().filter(|rule| !is_step(rule) && stays(rule));
        let visible = self.rebuilt(self.initial.clone(), visible.cloned().collect());
        let removed = closure::remove(&visible, steps, limit, budget)?;
        Ok(Self { alphabet: self.alphabet.without_silence(), ..removed }.with_origin_of(self))
    }

    /// The automaton in which the transitions on the letters that `is_silent` picks read nothing.
    pub(crate) fn silenced(&self, is_silent: impl Fn(Symbol) -> bool) -> Result<Self, SilentError> {
        self.closure(is_silent, |_| true, (MAX_ENTRIES, Budget::unlimited()))
    }

    fn removal(&self, limit: usize, budget: &Budget) -> Result<Self, SilentError> {
        let Some(silent) = self.alphabet.silent() else { return Ok(self.clone()) };
        let removed = self.closure(|symbol| symbol == silent, |_| true, (limit, budget))?;
        Ok(Self { before_removal: Some(Arc::new(self.clone())), ..removed })
    }

    /// The automaton with its silent steps removed, unless the budget ends first.
    pub(crate) fn without_silent_steps_until(&self, budget: &Budget) -> Result<Self, SilentError> {
        self.removal(MAX_ENTRIES, budget)
    }

    pub(crate) fn without_silent_steps(&self) -> crate::error::Result<Self> {
        Ok(self.without_silent_steps_until(Budget::unlimited())?)
    }

    /// Removes the silent steps where that is cheap, and otherwise checks that their sums converge.
    pub(crate) fn settled(self) -> Result<Self, SilentError> {
        let limit = MAX_ENTRIES.min(CHEAP_GROWTH * self.rules().len() + FREE_ENTRIES);
        match self.removal(limit, Budget::unlimited()) {
            Err(SilentError::TooLarge) => {
                self.restricted(|_| false, Budget::unlimited()).map(|_| self)
            }
            removed => removed,
        }
    }

    fn restricted(
        &self,
        stays: impl Fn(&Rule) -> bool,
        budget: &Budget,
    ) -> Result<Self, SilentError> {
        let Some(silent) = self.alphabet.silent() else { return Ok(self.clone()) };
        self.closure(|symbol| symbol == silent, stays, (MAX_ENTRIES, budget))
    }

    /// An automaton without silent steps that weighs the inputs over these `symbols` as this one does.
    pub(crate) fn for_inputs_over(
        &self,
        symbols: &[Symbol],
        budget: &Budget,
    ) -> Result<Self, SilentError> {
        let mut is_wanted = vec![false; self.alphabet.len()];
        symbols.iter().for_each(|symbol| is_wanted[symbol.index()] = true);
        self.restricted(
            |rule| is_wanted[rule.symbol.index()] || !self.is_tree() && rule.symbol == Symbol::END,
            budget,
        )
    }

    /// The same for this automaton and another over its alphabet.
    pub(crate) fn pair_for_inputs_over(
        &self,
        other: &Self,
        symbols: &[Symbol],
        budget: &Budget,
    ) -> Result<[Self; 2], SilentError> {
        let side = |side: &Self| side.for_inputs_over(symbols, budget);
        let (own, theirs) = parallel::both(other.rules().len(), || side(self), || side(other));
        let (own, theirs) = (own?, theirs?);
        let theirs = Self { alphabet: Arc::clone(&own.alphabet), ..theirs };
        Ok([own, theirs])
    }
}

impl From<SilentError> for crate::error::Error {
    fn from(error: SilentError) -> Self {
        match error {
            SilentError::Diverges(state) => Self::Diverges { state },
            SilentError::TooLarge | SilentError::Stopped => Self::Limit(error.to_string()),
        }
    }
}
