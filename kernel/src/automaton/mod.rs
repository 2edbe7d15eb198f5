//! Weighted automata over words and trees.
//!
//! A tree automaton has rules `state → symbol(children)`, each with a weight. A *run* on a tree
//! picks an initial state for the root and a fitting rule for each node, and weighs the product of
//! all their weights. The tree weighs the sum of its runs. An *input* is a word or a tree.
//!
//! A word automaton is a tree automaton whose letters have one child, and whose final weights are
//! rules for the leaf [`Symbol::END`]. So most algorithms are written once.
//!
//! Invariant: each state's rules are sorted by symbol and children, no two of them agree in both,
//! and no weight is the semiring's zero. The same holds for the entries of a [`Vector`]. An
//! automaton is never changed once it is made.

// What an automaton is made of.
mod alphabet;
mod index;
mod interner;
mod lineage;
mod names;
mod rule;
mod rules;

// New automata from old ones.
mod operations;
mod renaming;

// Inputs and their weights.
mod lasso;
mod pumped;
mod sample;
mod unrolled;
mod weigh;

// Silent steps.
mod closure;
mod convergence;
mod silent;
mod spread;

// The automaton as a graph, and small tools.
mod components;
mod lists;
mod numbering;
mod smallest;

#[cfg(test)]
mod tests;

use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use simatrix_base::{Limits, Rational, Stop, Unlimited};

use crate::semiring::Semiring;
use index::IndexedRules;
use lineage::Lineage;
use rules::SortedRules;

pub use alphabet::{Alphabet, SILENT, Shape, Symbol};
pub use closure::{MAX_CLOSURE_ENTRIES, SilentError, SilentStep};
pub use components::{Components, postorder};
pub use index::Occurrence;
pub use interner::Interner;
pub use lasso::{HOLE, Lasso};
pub use lineage::Fingerprint;
pub use lists::{next_tuple, run_of};
pub use names::Names;
pub use numbering::Numbering;
pub use rule::{Children, Rule, RuleRef, State, Vector, entry};
pub use rules::{RuleIter, RuleList, Rules};
pub use sample::{Node, Pumped, Sample};
pub use simatrix_base::Lists;
pub use smallest::Smallest;
pub use spread::Unweighed;
pub use unrolled::{ONE_LETTER, STEP, Unrolled};
pub use weigh::{MAX_BITS, TooLong};

/// Something that the maker of an automaton attaches to it. The kernel never reads it.
pub type Annotation = Arc<dyn Any + Send + Sync>;

/// A weighted automaton over words or trees. Cloning one is cheap.
#[derive(Debug, Clone)]
pub struct Automaton {
    semiring: Semiring,
    alphabet: Arc<Alphabet>,
    names: Arc<Names>,
    initial: Vector,
    rules: Arc<IndexedRules>,
    /// The automaton that this one was, before its silent steps were removed.
    before_removal: Option<Arc<Self>>,
    /// An unchecked hint for showing that the silent sums converge.
    potential: Option<Arc<Vec<Rational>>>,
    lineage: Lineage,
    is_well_formed: bool,
    annotation: Option<Annotation>,
}

// A panic cannot leave an automaton half changed. Only the type of the annotation hides that.
impl UnwindSafe for Automaton {}
impl RefUnwindSafe for Automaton {}

impl Automaton {
    /// An automaton with these initial weights and rules, in any order. Repeated ones add up.
    ///
    /// Every state must have one of the `names`, and every rule must have a symbol of the
    /// `alphabet`, with as many children as that symbol's arity. Otherwise the automaton is not
    /// [well formed](Self::is_well_formed).
    pub fn new(
        semiring: Semiring,
        alphabet: Arc<Alphabet>,
        names: Arc<Names>,
        initial: Vector,
        rules: impl Into<RuleList>,
    ) -> Self {
        Unlimited::run(|limits| {
            Self::new_within((semiring, alphabet), names, initial, rules.into(), limits)
        })
    }

    /// Like [`Self::new`], unless a limit is reached first.
    pub fn new_within(
        (semiring, alphabet): (Semiring, Arc<Alphabet>),
        names: Arc<Names>,
        initial: Vector,
        rules: RuleList,
        limits: &dyn Limits,
    ) -> Result<Self, Stop> {
        let state_count = names.len();
        let is_well_formed = are_states_below(state_count, &initial)
            && rules.rules().iter().all(|rule| rule.fits(&alphabet, state_count));
        // Rules that do not fit could not even be sorted by their states.
        let rules = if is_well_formed { rules } else { RuleList::default() };
        let sorted = SortedRules::new(semiring, state_count, rules, limits)?;
        let rules = IndexedRules::new(sorted, alphabet.len());
        Ok(Self {
            semiring,
            alphabet,
            names,
            initial: semiring.sum_by_key(initial),
            rules: Arc::new(rules),
            before_removal: None,
            potential: None,
            lineage: Lineage::new(),
            is_well_formed,
            annotation: None,
        })
    }

    /// A new automaton with the same semiring and alphabet.
    pub fn with_states(&self, names: Names, initial: Vector, rules: impl Into<RuleList>) -> Self {
        Self::new(self.semiring, Arc::clone(&self.alphabet), Arc::new(names), initial, rules)
    }

    /// Like [`Self::with_states`], from rules that are yet to be computed.
    pub fn with_states_within(
        &self,
        names: Arc<Names>,
        initial: Vector,
        rules: impl Iterator<Item = Rule>,
        limits: &dyn Limits,
    ) -> Result<Self, Stop> {
        let rules = RuleList::gather(rules, limits)?;
        Self::new_within((self.semiring, Arc::clone(&self.alphabet)), names, initial, rules, limits)
    }

    /// A new automaton with the same semiring, alphabet and states.
    pub fn with_rules(&self, initial: Vector, rules: impl Into<RuleList>) -> Self {
        let alphabet = Arc::clone(&self.alphabet);
        Self::new(self.semiring, alphabet, Arc::clone(&self.names), initial, rules)
    }

    /// The same rules with other initial weights.
    pub fn with_initial(&self, initial: Vector) -> Self {
        Self {
            is_well_formed: self.is_well_formed && are_states_below(self.state_count(), &initial),
            initial: self.semiring.sum_by_key(initial),
            before_removal: None,
            lineage: Lineage::new(),
            ..self.clone()
        }
    }

    /// The same automaton with other `names`, one for each of its states.
    pub fn named(self, names: Names) -> Self {
        // The names say how many states there are, so another number no longer fits the rules.
        let has_as_many = names.len() == self.state_count();
        Self {
            names: Arc::new(names),
            lineage: self.lineage.kept_if(has_as_many),
            is_well_formed: self.is_well_formed && has_as_many,
            ..self
        }
    }

    /// The same automaton with this `annotation`.
    pub fn with_annotation(self, annotation: Annotation) -> Self {
        Self { annotation: Some(annotation), ..self }
    }

    /// The same automaton with the annotation of `other`.
    pub fn with_annotation_of(self, other: &Self) -> Self {
        Self { annotation: other.annotation.clone(), ..self }
    }

    /// What was attached to it.
    pub fn annotation(&self) -> Option<&(dyn Any + Send + Sync)> {
        self.annotation.as_deref()
    }

    /// The semiring of the weights.
    #[inline]
    pub fn semiring(&self) -> Semiring {
        self.semiring
    }

    /// The symbols that its rules may have.
    #[inline]
    pub fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    /// Whether it reads trees, and not words.
    #[inline]
    pub fn is_tree(&self) -> bool {
        self.alphabet.shape() == Shape::Tree
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// All states, in their order.
    pub fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.state_count()).map(State::at)
    }

    /// The names of the states.
    pub fn names(&self) -> &Arc<Names> {
        &self.names
    }

    /// The name of one state.
    pub fn name(&self, state: State) -> Cow<'_, str> {
        self.names.get(state)
    }

    /// The initial weights.
    #[inline]
    pub fn initial(&self) -> &Vector {
        &self.initial
    }

    /// All rules, sorted by state, symbol and children.
    #[inline]
    pub fn rules(&self) -> Rules<'_> {
        self.rules.sorted.all()
    }

    /// The rules of one state.
    #[inline]
    pub fn rules_of(&self, state: State) -> Rules<'_> {
        self.rules().part(self.rule_range(state))
    }

    /// The indices in [`Self::rules`] of a state's rules.
    #[inline]
    pub fn rule_range(&self, state: State) -> Range<usize> {
        self.rules.sorted.range(state)
    }

    /// Whether some weight is a negative number, in any semiring.
    pub fn has_a_negative_weight(&self) -> bool {
        self.rules.has_negative_weight
            || self.initial.iter().any(|(_, weight)| weight.is_negative())
    }

    /// Whether some weight is negative where weights are multiplied, so that products are not monotone.
    pub fn is_signed(&self) -> bool {
        !self.semiring.is_tropical() && self.has_a_negative_weight()
    }

    /// Whether it has at most one initial state, and at most one rule for a state and a symbol.
    pub fn is_deterministic(&self) -> bool {
        let mut neighbours = self.rules().iter().zip(self.rules().iter().skip(1));
        self.initial.len() <= 1
            && !neighbours
                .any(|(rule, next)| rule.state == next.state && rule.symbol == next.symbol)
    }

    /// Whether its rules and initial weights fit its states and its alphabet. No rule of the kernel
    /// accepts an automaton for which this is false.
    pub fn is_well_formed(&self) -> bool {
        self.is_well_formed
    }
}

fn are_states_below(count: usize, vector: &Vector) -> bool {
    vector.iter().all(|(state, _)| state.index() < count)
}
