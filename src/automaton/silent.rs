//! Automata that keep their silent steps, since removing them can square their size.
//!
//! Such an automaton has a silent symbol in its alphabet. An input weighs the sum of all inputs that
//! become it when that symbol is left out. So an inclusion that holds with the symbol as a letter
//! holds for the real weights too.

use simatrix_backends::Budget;
use simatrix_formats::Rational;
use std::sync::Arc;

use super::closure::{self, MAX_ENTRIES, SilentError};
use super::{Automaton, Lists, Model, Rule, SILENT, State, Symbol};
use crate::parallel;

/// Silent steps are removed at once if that takes at most so many entries for each rule, and
/// [`FREE_ENTRIES`] more.
const CHEAP_GROWTH: usize = 16;
const FREE_ENTRIES: usize = 200_000;
/// The most rules and entries for transition systems and chains, whose weak quotients are the better way.
const SMALL_SYSTEM: usize = 20_000;

impl Automaton {
    pub(crate) fn keeps_silent_steps(&self) -> bool {
        self.alphabet.silent().is_some()
    }

    pub(crate) fn silent_steps(&self) -> impl Iterator<Item = &Rule> + Clone {
        let silent = self.alphabet.silent();
        let rules = if silent.is_some() { self.rules() } else { &[] };
        rules.iter().filter(move |rule| Some(rule.symbol) == silent)
    }

    pub(crate) fn has_silent_steps(&self) -> bool {
        self.silent_steps().next().is_some()
    }

    /// For each state, those with a silent step to it, in their order.
    pub(crate) fn silent_sources(&self) -> Lists<State> {
        Lists::group(
            self.state_count(),
            self.silent_steps().map(|step| (step.children[0].index(), step.state)),
        )
    }

    /// The most entries that a closure of its silent steps may have, to count as cheap.
    pub(crate) fn cheap_entries(&self) -> usize {
        CHEAP_GROWTH * self.rules().len() + FREE_ENTRIES
    }

    /// Whether it is Boolean and reads words, as a transition system does.
    pub(crate) fn is_a_system(&self) -> bool {
        !self.semiring.is_weighted() && !self.is_tree()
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

    pub(crate) fn with_silent_steps(&self) -> Self {
        let written = self.as_it_was_written();
        if written.is_signed() { self.clone() } else { written.clone().with_origin_of(self) }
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

    /// The automaton in which every letter reads nothing, so that the empty word has the total weight.
    pub(crate) fn without_any_letter(&self, budget: &Budget) -> Result<Self, SilentError> {
        self.closure(|_| true, |_| true, (MAX_ENTRIES, budget))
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

    /// The same, if that does not make it many times larger.
    pub(crate) fn without_cheap_silent_steps(&self, budget: &Budget) -> Result<Self, SilentError> {
        self.removal(MAX_ENTRIES.min(self.cheap_entries()), budget)
    }

    /// Removes the silent steps where that is cheap, and otherwise checks that their sums converge.
    pub(crate) fn settled(self) -> Result<Self, SilentError> {
        let budget = Budget::unlimited();
        if self.keeps_silent_steps() && self.is_signed() {
            // No weak link may touch a negative weight.
            return self.without_silent_steps_until(budget);
        }
        let removed = match self.is_a_system() || self.origin().model == Model::Chain {
            true if self.rules().len() > SMALL_SYSTEM => Err(SilentError::TooLarge),
            true => self.removal(SMALL_SYSTEM, budget),
            false => self.without_cheap_silent_steps(budget),
        };
        match removed {
            Err(SilentError::TooLarge) => self.check_silent_sums(budget).map(|()| self),
            removed => removed,
        }
    }

    /// Whether no state's `silent` steps weigh more than 1 in all, and some lead from each to one where they weigh less.
    fn is_draining(&self, silent: Symbol) -> bool {
        let back = self.silent_sources();
        let (mut drains, mut open) = (vec![false; self.state_count()], Vec::<State>::new());
        for state in self.states() {
            let weights = self.rules_for(state, silent).iter().map(|step| step.weight.clone());
            match self.semiring.sum(weights).unwrap_or_default().cmp(&Rational::ONE) {
                std::cmp::Ordering::Greater => return false,
                order => open.extend(order.is_lt().then_some(state)),
            }
        }
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut drains[state.index()], true) {
                open.extend(back.get(state.index()));
            }
        }
        !drains.contains(&false)
    }

    /// Checks that the sums over all silent paths converge. No weight may be negative.
    pub(crate) fn check_silent_sums(&self, budget: &Budget) -> Result<(), SilentError> {
        let Some(silent) = self.alphabet.silent() else { return Ok(()) };

        let is_plain = if self.semiring.is_linear() {
            self.is_draining(silent)
        } else {
            self.silent_steps().all(|step| self.semiring.star(&step.weight).is_some())
        };
        if is_plain { Ok(()) } else { self.restricted(|_| false, budget).map(drop) }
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
            SilentError::Negative(_) => Self::Invalid(error.to_string()),
            SilentError::TooLarge | SilentError::Stopped => Self::Limit(error.to_string()),
        }
    }
}
