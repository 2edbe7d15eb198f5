//! Weighted automata. A word automaton is a tree automaton whose letters have one child and whose
//! final weights are rules for the leaf [`Symbol::END`], so most algorithms are written once.
//!
//! Invariant: each state's rules are sorted by symbol and children, no two have both the same, and
//! no weight is the semiring's zero. The same holds for the entries of a [`Vector`].

mod alphabet;
mod builder;
mod closure;
mod combine;
mod fill;
mod first;
mod floats;
mod index;
mod lasso;
mod lists;
mod names;
mod order;
mod origin;
mod pair;
mod parts;
mod runs;
mod sample;
mod silent;
mod smallest;
mod spread;
mod summary;
mod unrolled;
mod weigh;

use std::borrow::Cow;
use std::sync::Arc;

use simatrix_formats::Rational;
use smallvec::SmallVec;

use crate::semiring::Semiring;
use simatrix_backends::{Budget, Stop};

pub(crate) use alphabet::{Alphabet, SILENT, Shape, Symbol, may_mean_silence};
pub(crate) use builder::Builder;
pub(crate) use closure::SilentError;
pub(crate) use fill::LowFill;
pub(crate) use floats::{FloatAutomaton, Floats, exact};
pub(crate) use index::Occurrence;
use index::Rules;
pub(crate) use lasso::{HOLE, HOLE_NAME, Lasso};
pub(crate) use lists::{next_tuple, run_of};
pub(crate) use names::{Interner, Names};
pub(crate) use order::{Components, postorder};
pub(crate) use origin::{Bits, LARGEST_SUM, Model, Origin, Truncation};
pub use pair::Pair;
pub use parts::Transition;
pub(crate) use sample::{Forest, Node, Pumped, Sample};
pub(crate) use simatrix_backends::Lists;
pub(crate) use smallest::Smallest;
pub(crate) use spread::Unweighed;
pub use summary::Summary;
pub(crate) use unrolled::{ONE_LETTER, STEP, Unrolled};
pub(crate) use weigh::MAX_BITS;

/// The index of a state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(pub u32);

impl State {
    #[inline]
    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Children = SmallVec<[State; 4]>;

/// A weight for some states, in their order.
pub(crate) type Vector = Vec<(State, Rational)>;

/// The entry of a [`Vector`].
#[inline]
pub(crate) fn entry(vector: &[(State, Rational)], state: State) -> Option<&Rational> {
    vector.binary_search_by_key(&state, |entry| entry.0).ok().map(|at| &vector[at].1)
}

/// `state → symbol(children)` with a weight.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Rule {
    pub state: State,
    pub symbol: Symbol,
    pub children: Children,
    pub weight: Rational,
}

impl Rule {
    #[inline]
    pub(crate) fn new(state: State, symbol: Symbol, children: &[State], weight: Rational) -> Self {
        let children = match children {
            [only] => Children::from_buf_and_len([*only; 4], 1),
            _ => Children::from_slice(children),
        };
        Self { state, symbol, children, weight }
    }

    #[inline]
    fn key(&self) -> (Symbol, &[State]) {
        (self.symbol, &self.children)
    }
}

/// A weighted automaton over words or trees. Cloning one is cheap.
#[derive(Debug, Clone)]
pub struct Automaton {
    semiring: Semiring,
    alphabet: Arc<Alphabet>,
    names: Arc<Names>,
    initial: Vector,
    rules: Arc<Rules>,
    origin: Option<Arc<Origin>>,
    /// The automaton that this one was, before its silent steps were removed.
    before_removal: Option<Arc<Self>>,
}

impl Automaton {
    /// An automaton with these rules, in any order. Repeated ones add up.
    pub(crate) fn new(
        semiring: Semiring,
        alphabet: Arc<Alphabet>,
        names: Arc<Names>,
        initial: Vector,
        rules: Vec<Rule>,
    ) -> Self {
        Budget::without_limits(|budget| {
            Self::new_within((semiring, alphabet), names, initial, rules, budget)
        })
    }

    /// [`Self::new`], unless `budget` stops it.
    pub(crate) fn new_within(
        (semiring, alphabet): (Semiring, Arc<Alphabet>),
        names: Arc<Names>,
        initial: Vector,
        rules: Vec<Rule>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let group = |rules| {
            Lists::group_by_within(names.len(), rules, |rule: &Rule| rule.state.index(), budget)
        };
        let (mut by_state, mut clean) = (group(rules)?, true);
        let is_negative = |rule: &Rule| rule.weight.is_negative();
        let mut has_negative = false;
        by_state.for_each_mut(budget, |rules| {
            if !rules.is_sorted_by(|a, b| a.key() < b.key()) {
                rules.sort_unstable_by(|a, b| a.key().cmp(&b.key()));
                clean &= rules.is_sorted_by(|a, b| a.key() < b.key());
            }
            clean &= !rules.iter().any(|rule| semiring.is_zero(&rule.weight));
            has_negative |= rules.iter().any(is_negative);
        })?;
        if !clean {
            let mut rules = by_state.into_items();
            rules.dedup_by(|later, first| {
                let same = later.state == first.state && later.key() == first.key();
                if same {
                    first.weight = semiring.plus(&first.weight, &later.weight);
                }
                same
            });
            rules.retain(|rule| !semiring.is_zero(&rule.weight));
            has_negative = rules.iter().any(is_negative);
            by_state = group(rules)?;
        }
        let rules = Arc::new(Rules::new(by_state, has_negative));
        let initial = semiring.total(initial);
        Ok(Self { semiring, alphabet, names, initial, rules, origin: None, before_removal: None })
    }

    /// An automaton in the same semiring and alphabet.
    pub(crate) fn derive(&self, names: Names, initial: Vector, rules: Vec<Rule>) -> Self {
        Self::new(self.semiring, Arc::clone(&self.alphabet), Arc::new(names), initial, rules)
    }

    /// [`Self::derive`] from rules that are yet to be computed.
    pub(crate) fn derive_within(
        &self,
        names: Arc<Names>,
        initial: Vector,
        rules: impl Iterator<Item = Rule>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let kind = (self.semiring, Arc::clone(&self.alphabet));
        Self::new_within(kind, names, initial, budget.gather(rules)?, budget)
    }

    /// The same states with other weights.
    pub(crate) fn rebuilt(&self, initial: Vector, rules: Vec<Rule>) -> Self {
        Self::new(
            self.semiring,
            Arc::clone(&self.alphabet),
            Arc::clone(&self.names),
            initial,
            rules,
        )
    }

    pub(crate) fn with_initial(&self, initial: Vector) -> Self {
        Self { initial: self.semiring.total(initial), before_removal: None, ..self.clone() }
    }

    pub(crate) fn named(self, names: Names) -> Self {
        Self { names: Arc::new(names), ..self }
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        Self { origin: Some(Arc::new(origin)), ..self }
    }

    /// This automaton, which came from the same file as `other`.
    pub(crate) fn with_origin_of(self, other: &Self) -> Self {
        Self { origin: other.origin.clone(), ..self }
    }

    /// This automaton, whose letters mean what those of `other` do.
    pub(crate) fn with_letters_of(self, other: &Self) -> Self {
        self.with_origin(other.origin().combined(other.origin()))
    }

    pub(crate) fn with_note(self, note: String) -> Self {
        let mut origin = self.origin().clone();
        origin.notes.push(note);
        self.with_origin(origin)
    }

    pub(crate) fn origin(&self) -> &Origin {
        self.origin.as_deref().unwrap_or(&origin::NONE)
    }

    /// The semiring of the weights.
    pub fn semiring(&self) -> Semiring {
        self.semiring
    }

    /// Whether it reads trees, and not words.
    pub fn is_tree(&self) -> bool {
        self.alphabet.shape() == Shape::Tree
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The number of rules of a tree automaton, or of transitions of a word automaton, once silent
    /// steps are removed. If they are too many for that, they are counted as they are.
    pub fn transition_count(&self) -> usize {
        self.without_silent_steps().as_ref().unwrap_or(self).stored_transitions()
    }

    pub(crate) fn stored_transitions(&self) -> usize {
        self.rules().iter().filter(|rule| self.is_tree() || rule.symbol != Symbol::END).count()
    }

    /// What a user should know about how its file was understood.
    pub fn notes(&self) -> &[String] {
        &self.origin().notes
    }

    pub(crate) fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    pub(crate) fn names(&self) -> &Arc<Names> {
        &self.names
    }

    pub(crate) fn name(&self, state: State) -> Cow<'_, str> {
        self.names.get(state)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.state_count()).map(State::at)
    }

    #[inline]
    pub(crate) fn initial(&self) -> &Vector {
        &self.initial
    }

    #[inline]
    pub(crate) fn rules(&self) -> &[Rule] {
        self.rules.by_state.items()
    }

    #[inline]
    pub(crate) fn rules_of(&self, state: State) -> &[Rule] {
        self.rules.by_state.get(state.index())
    }

    /// The indices in [`Self::rules`] of a state's rules.
    #[inline]
    pub(crate) fn rule_range(&self, state: State) -> std::ops::Range<usize> {
        self.rules.by_state.range(state.index())
    }

    /// For each symbol of the alphabet, whether some rule has it. The end of a word and silence do not count.
    pub(crate) fn used_symbols(&self) -> Vec<bool> {
        let mut used = vec![false; self.alphabet.len()];
        self.rules().iter().for_each(|rule| {
            used[rule.symbol.index()] = (self.is_tree() || rule.symbol != Symbol::END)
                && Some(rule.symbol) != self.alphabet.silent()
        });
        used
    }

    /// Whether both are clones of one automaton.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rules, &other.rules) && self.initial == other.initial
    }

    /// Whether it has at most one initial state, and at most one rule for a state and a symbol.
    pub(crate) fn is_deterministic(&self) -> bool {
        self.initial.len() <= 1
            && self
                .rules()
                .windows(2)
                .all(|pair| (pair[0].state, pair[0].symbol) != (pair[1].state, pair[1].symbol))
    }
}
