//! The methods of an automaton that the kernel does not need.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::{
    Automaton, ModelSize, Node, Occurrence, Origin, Sample, SilentError, State, Summary, Symbol,
    Transition, align, convergence, ones, origin, parents, parts, runs, silent, summary,
};
use crate::error;

/// What the searches, the readers and the reports ask of an [`Automaton`], beyond what the kernel does.
pub(crate) trait AutomatonExt: Sized {
    // Where it came from.

    /// What its file said beyond its weights. An automaton that no file held has the default.
    fn origin(&self) -> &Origin;

    fn with_origin(self, origin: Origin) -> Self;

    /// This automaton, which came from the same file as `other`.
    fn with_origin_of(self, other: &Self) -> Self;

    /// This automaton, whose letters mean what those of `other` do.
    fn with_letters_of(self, other: &Self) -> Self;

    fn with_note(self, note: String) -> Self;

    /// What a user should know about how its file was understood.
    fn notes(&self) -> &[String];

    /// The size of the model that it was made from, with its silent steps.
    fn model_size(&self) -> ModelSize;

    // Its parts.

    fn state_names(&self) -> impl Iterator<Item = Cow<'_, str>>;

    /// For each symbol of the alphabet, whether some rule has it. The end of a word and the silent
    /// symbol do not count.
    fn used_symbols(&self) -> Vec<bool>;

    /// The name and the arity of each of the [`Self::used_symbols`].
    fn symbols(&self) -> impl Iterator<Item = (&str, usize)>;

    /// The names of the initial states, with their weights.
    fn initial_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)>;

    /// The names of the final states of a word automaton, with their weights.
    fn final_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)>;

    /// The rules that are not final weights.
    fn transitions(&self) -> impl Iterator<Item = Transition<'_>>;

    /// The number of [`Self::transitions`].
    fn stored_transitions(&self) -> usize;

    // Facts about it.

    fn summary(&self) -> Summary;

    /// Whether it is Boolean and reads words, as a transition system does.
    fn is_boolean_over_words(&self) -> bool;

    /// Whether no two rules have the same symbol and children.
    fn is_deterministic_upward(&self) -> bool;

    /// Whether its weights can be probabilities: those of its initial states add up to at most 1,
    /// and so do those of each state for each symbol.
    fn is_probabilistic(&self) -> bool;

    /// The indices of the rules on the accepting runs of `sample`.
    fn rules_on_runs(&self, sample: &Sample) -> BTreeSet<usize>;

    /// The automaton of one state that gives every input over its symbols the semiring's one.
    fn ones(&self) -> Self;

    // Its silent steps.

    /// Whether some rule has a real letter with the name of the silent symbol.
    fn has_letter_named_silence(&self) -> bool;

    /// The automaton with the silent steps of its file, unless it has a negative weight.
    fn with_silent_steps(&self) -> Self;

    fn without_silent_steps(&self) -> error::Result<Self>;

    /// The same, or [`error::Error::Stopped`] if the time or the memory of the `budget` runs out.
    fn without_silent_steps_in(&self, budget: &Budget) -> error::Result<Self>;

    /// The most entries that a closure of its silent steps may have, to count as cheap.
    fn cheap_entries(&self) -> usize;

    /// The automaton without its silent steps, if that does not make it many times larger.
    fn without_cheap_silent_steps(&self, budget: &Budget) -> Result<Self, SilentError>;

    /// Removes the silent steps where that is cheap, and otherwise checks that their sums converge.
    fn with_silent_steps_settled(self) -> Result<Self, SilentError>;

    /// The automaton with the hint that the kernel needs, if any, to see quickly that its silent sums converge.
    fn with_convergence_hint(self, budget: &Budget) -> Self;

    /// The automaton in which the transitions on the letters that `is_silent` picks read nothing.
    fn silenced(&self, is_silent: impl Fn(Symbol) -> bool) -> Result<Self, SilentError>;

    /// The automaton in which every letter reads nothing, so that the empty word has the total weight.
    fn without_any_letter(&self, budget: &Budget) -> Result<Self, SilentError>;

    // Two automata over one alphabet, in which the symbols of the first keep their indices.

    /// Both automata without silent steps.
    fn align(&self, other: &Self) -> error::Result<(Self, Self)>;

    /// Both with the silent steps of their files, unless a real letter has the name of silence.
    fn align_with_silent_steps(&self, other: &Self) -> error::Result<(Self, Self)>;

    /// Both with silent steps only if one of the two still has them.
    fn align_lazily(&self, other: &Self) -> error::Result<(Self, Self)>;

    // Growing trees from their leaves.

    /// The places where `state` is a child. Those of one letter come together, since they make the
    /// same node of a tree.
    fn places_by_node(&self, state: State) -> impl Iterator<Item = &[Occurrence]>;

    /// The nodes that some rule makes with the tree `newest` at one of its `states`, and with one of
    /// the `trees` of each other child. `admits` is asked before each node, with the number of those
    /// before it. A node may come twice.
    fn parents<E>(
        &self,
        newest_and_states: (u32, impl Iterator<Item = State>),
        trees: &[Vec<u32>],
        admits: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Vec<Node>, E>;
}

impl AutomatonExt for Automaton {
    fn origin(&self) -> &Origin {
        let attached = self.annotation().and_then(|annotation| annotation.downcast_ref());
        attached.unwrap_or(&origin::NONE)
    }

    fn with_origin(self, origin: Origin) -> Self {
        self.with_annotation(Arc::new(origin))
    }

    fn with_origin_of(self, other: &Self) -> Self {
        self.with_annotation_of(other)
    }

    fn with_letters_of(self, other: &Self) -> Self {
        self.with_origin(other.origin().of_letters())
    }

    fn with_note(self, note: String) -> Self {
        let mut origin = self.origin().clone();
        origin.notes.push(note);
        self.with_origin(origin)
    }

    fn notes(&self) -> &[String] {
        &self.origin().notes
    }

    fn model_size(&self) -> ModelSize {
        self.origin().model_size.unwrap_or_else(|| ModelSize {
            states: self.state_count(),
            transitions: self.as_written().stored_transitions(),
        })
    }

    fn state_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.states().map(|state| self.name(state))
    }

    fn used_symbols(&self) -> Vec<bool> {
        parts::used_symbols(self)
    }

    fn symbols(&self) -> impl Iterator<Item = (&str, usize)> {
        parts::symbols(self)
    }

    fn initial_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        self.initial().iter().map(|(state, weight)| (self.name(*state), weight))
    }

    fn final_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        parts::final_weights(self)
    }

    fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        parts::transitions(self)
    }

    fn stored_transitions(&self) -> usize {
        let final_weights = if self.is_tree() {
            0
        } else {
            self.states().filter(|state| self.is_final(*state)).count()
        };
        self.rules().len() - final_weights
    }

    fn summary(&self) -> Summary {
        Summary::of(self)
    }

    fn is_boolean_over_words(&self) -> bool {
        !self.semiring().is_weighted() && !self.is_tree()
    }

    fn is_deterministic_upward(&self) -> bool {
        summary::is_deterministic_upward(self)
    }

    fn is_probabilistic(&self) -> bool {
        summary::is_probabilistic(self)
    }

    fn rules_on_runs(&self, sample: &Sample) -> BTreeSet<usize> {
        runs::rules_on_runs(self, sample)
    }

    fn ones(&self) -> Self {
        ones::ones(self)
    }

    fn has_letter_named_silence(&self) -> bool {
        silent::has_letter_named_silence(self)
    }

    fn with_silent_steps(&self) -> Self {
        silent::restored(self)
    }

    fn without_silent_steps(&self) -> error::Result<Self> {
        Ok(self.remove_silent_steps(Budget::unlimited())?)
    }

    fn without_silent_steps_in(&self, budget: &Budget) -> error::Result<Self> {
        self.remove_silent_steps(budget).or_else(|failure| {
            budget.peek()?;
            Err(failure.into())
        })
    }

    fn cheap_entries(&self) -> usize {
        silent::cheap_entries(self)
    }

    fn without_cheap_silent_steps(&self, budget: &Budget) -> Result<Self, SilentError> {
        silent::removed_if_cheap(self, budget)
    }

    fn with_silent_steps_settled(self) -> Result<Self, SilentError> {
        silent::settled(self)
    }

    fn with_convergence_hint(self, budget: &Budget) -> Self {
        convergence::with_potential(self, budget)
    }

    fn silenced(&self, is_silent: impl Fn(Symbol) -> bool) -> Result<Self, SilentError> {
        self.silenced_until(is_silent, Budget::unlimited())
    }

    fn without_any_letter(&self, budget: &Budget) -> Result<Self, SilentError> {
        self.silenced_until(|_| true, budget)
    }

    fn align(&self, other: &Self) -> error::Result<(Self, Self)> {
        align::without_silent_steps(self, other)
    }

    fn align_with_silent_steps(&self, other: &Self) -> error::Result<(Self, Self)> {
        align::with_silent_steps(self, other)
    }

    fn align_lazily(&self, other: &Self) -> error::Result<(Self, Self)> {
        align::lazily(self, other)
    }

    fn places_by_node(&self, state: State) -> impl Iterator<Item = &[Occurrence]> {
        parents::places_by_node(self, state)
    }

    fn parents<E>(
        &self,
        (newest, states): (u32, impl Iterator<Item = State>),
        trees: &[Vec<u32>],
        admits: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Vec<Node>, E> {
        parents::parents(self, newest, states, trees, admits)
    }
}
