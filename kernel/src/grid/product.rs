//! The product of two deterministic automata, on the words that the left one can read.

use simatrix_base::{Limits, Lists, Rational};

use super::dyadic::Enclosed;
use crate::automaton::{Numbering, State, Symbol, postorder};
use crate::pair::Pair;
use crate::rejection::Flaw;

/// Where a word leads in both automata.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ProductState {
    /// The state of the left automaton.
    pub left: State,
    /// That of the right one, unless it cannot read the word.
    pub right: Option<State>,
}

/// A transition or a final weight of the left automaton, with what the right one has for it.
#[derive(Debug, Clone, Copy)]
pub struct ProductStep {
    /// The letter, or [`Symbol::END`].
    pub symbol: Symbol,
    /// The number of the product state that it leads to. A final weight has none.
    pub target: Option<State>,
    /// Its weight on the left.
    pub left: Enclosed,
    /// Its weight on the right, which may be 0.
    pub right: Enclosed,
}

/// The product of a pair. Each word that the left can read has one path in it, from the state 0, and
/// that path has both its weights. The only way to get one is [`Self::of`].
#[derive(Debug)]
pub struct Product {
    pair: Pair,
    states: Vec<ProductState>,
    steps: Lists<ProductStep>,
    left_initial: Rational,
    right_initial: Rational,
    sweep_order: Vec<State>,
}

impl Product {
    /// The product of two deterministic plus-times word automata without silent steps.
    pub fn of(pair: &Pair, limits: &dyn Limits) -> Result<Self, Flaw> {
        let (left, right) = (pair.left(), pair.right());
        for side in [left, right] {
            let has_sums_of_words = side.semiring().is_linear() && !side.is_tree();
            if !has_sums_of_words || !side.is_deterministic() || side.has_silent_steps() {
                return Err(Flaw::NoProduct);
            }
        }
        let (left_start, left_initial) = left.initial().first().ok_or(Flaw::NoProduct)?;
        let right_start = right.initial().first();
        if left.is_signed() || right.is_signed() {
            return Err(Flaw::SignedClaim);
        }

        let mut states = Numbering::default();
        states
            .state(ProductState { left: *left_start, right: right_start.map(|(state, _)| *state) });
        let mut steps = Lists::default();
        while let Some((number, state)) = states.next_unvisited() {
            limits.tick(number.index())?;
            limits.afford(size_of_val(steps.items()))?;
            steps.push(steps_from(state, pair, &mut states)?);
        }
        let targets = |state: State| steps.get(state.index()).iter().filter_map(|step| step.target);
        Ok(Self {
            pair: pair.clone(),
            sweep_order: postorder(steps.len(), targets),
            states: states.into_keys(),
            steps,
            left_initial: left_initial.clone(),
            right_initial: right_start.map_or(Rational::ZERO, |(_, weight)| weight.clone()),
        })
    }

    /// The automata that it is the product of.
    pub fn pair(&self) -> &Pair {
        &self.pair
    }

    /// Its states, by their numbers.
    pub fn states(&self) -> &[ProductState] {
        &self.states
    }

    /// The steps of each state.
    pub fn steps(&self) -> &Lists<ProductStep> {
        &self.steps
    }

    /// The initial weight on the left, which is above 0.
    pub fn left_initial(&self) -> &Rational {
        &self.left_initial
    }

    /// The initial weight on the right.
    pub fn right_initial(&self) -> &Rational {
        &self.right_initial
    }

    /// All states, in an order in which a step leads to an earlier one unless it closes a cycle.
    pub fn sweep_order(&self) -> &[State] {
        &self.sweep_order
    }
}

fn steps_from(
    state: ProductState,
    pair: &Pair,
    states: &mut Numbering<ProductState>,
) -> Result<Vec<ProductStep>, Flaw> {
    // Rounding depends on the order of the states and the steps. In the order of the letters' names,
    // stored evidence is weighed just as it was when it was made, however the letters are numbered.
    let mut rules: Vec<_> = pair.left().rules_of(state.left).iter().collect();
    rules.sort_by_key(|rule| (rule.children.len(), pair.left().alphabet().name(rule.symbol)));
    let mut steps = Vec::new();
    for rule in rules {
        let answer =
            state.right.and_then(|right| pair.right().rules_for(right, rule.symbol).first());
        let right_target = answer.and_then(|answer| answer.children.first().copied());
        let target =
            rule.children.first().map(|left| ProductState { left: *left, right: right_target });
        steps.push(ProductStep {
            symbol: rule.symbol,
            target: target.map(|target| states.state(target)),
            left: Enclosed::of(rule.weight)?,
            right: answer.map_or(Ok(Enclosed::ZERO), |answer| Enclosed::of(answer.weight))?,
        });
    }
    Ok(steps)
}
