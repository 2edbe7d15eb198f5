//! The two weighted bisimulations: which states have the same future, or the same past.
//!
//! Both are found by [partition refinement](super::partition). If the states of each block have the same
//! rules, summed over the blocks of the children, then by induction they weigh every tree alike. Dually,
//! if they have the same initial weight and are entered by the same rules, summed over the blocks of the
//! heads, then they weigh every context alike. Either way one state can stand for its block.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::context::{Contexts, StepKey};
use super::partition::{
    DirtyStates, Grouping, Partition, Refiner, Split, block_count, first_states, refine,
};
use crate::automaton::{Automaton, Children, Names, Rule, RuleList, RuleRef, State, Vector, entry};
use crate::evidence::Direction;

/// What merged states have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bisimulation {
    /// Their rules, summed over blocks of children, so they weigh every tree alike. This is lumping.
    Future,
    /// Their initial weight and the rules that lead to them, summed over blocks of heads.
    Past,
}

impl Bisimulation {
    /// The quotients that lose no simulation in `direction`: that of the left automaton, and that of the right.
    pub(crate) fn for_sides(direction: Direction) -> (Self, Self) {
        match direction {
            Direction::Forward => (Self::Future, Self::Past),
            Direction::Backward => (Self::Past, Self::Future),
        }
    }

    /// The block of each state in the coarsest such bisimulation, numbered in the order of first states.
    pub(crate) fn blocks(self, automaton: &Automaton, budget: &Budget) -> Result<Vec<State>, Stop> {
        automaton.index_children(budget)?;
        let count = automaton.state_count();
        match self {
            Self::Future => refine(count, &mut Strong(Futures { automaton }), budget),
            Self::Past => {
                let contexts = Contexts::of(automaton);
                refine(count, &mut Strong(Pasts { automaton, contexts }), budget)
            }
        }
    }

    /// The automaton whose states are the `blocks` of such a bisimulation.
    ///
    /// On the side where the states of a block agree, its first state stands for it. On the other side
    /// their weights add up.
    pub(super) fn merge(
        self,
        automaton: &Automaton,
        blocks: &[State],
        budget: &Budget,
    ) -> Result<Automaton, Stop> {
        let firsts = first_states(blocks);
        let is_first = |state: &State| firsts[blocks[state.index()].index()] == *state;
        let rules = automaton.rules().iter().filter(|rule| match self {
            Self::Future => is_first(&rule.state),
            Self::Past => rule.children.iter().all(is_first),
        });
        let starts = automaton.initial().iter().filter(|(state, _)| match self {
            Self::Future => true,
            Self::Past => is_first(state),
        });
        let rules = rules.map(|rule| rule_on_blocks(rule, blocks));
        let initial = sum_over_blocks(automaton, starts, blocks);
        let names = Names::Borrowed(automaton.names().clone(), firsts.clone()).into();
        automaton.with_states_within(names, initial, rules, budget)
    }
}

/// The automaton with each state replaced by its block, for any partition. Rules that meet add up.
pub(crate) fn image(automaton: &Automaton, blocks: &[State]) -> Automaton {
    let initial = sum_over_blocks(automaton, automaton.initial().iter(), blocks);
    let rules: RuleList =
        automaton.rules().iter().map(|rule| rule_on_blocks(rule, blocks)).collect();
    automaton.with_states(Names::Numbered(block_count(blocks)), initial, rules)
}

/// The block of each of the `children`.
pub(super) fn blocks_of(children: &[State], blocks: &[State]) -> Children {
    children.iter().map(|child| blocks[child.index()]).collect()
}

/// The `rule` with each state replaced by its block.
pub(super) fn rule_on_blocks(rule: RuleRef<'_>, blocks: &[State]) -> Rule {
    Rule {
        state: blocks[rule.state.index()],
        symbol: rule.symbol,
        children: blocks_of(rule.children, blocks),
        weight: rule.weight.clone(),
    }
}

fn sum_over_blocks<'a>(
    automaton: &Automaton,
    entries: impl Iterator<Item = &'a (State, Rational)>,
    blocks: &[State],
) -> Vector {
    let summands = entries.map(|(state, weight)| (blocks[state.index()], weight.clone()));
    automaton.semiring().sum_by_key(summands.collect())
}

/// The total weight of each kind of step, in order of key.
type Signature = Vec<(StepKey, Rational)>;

/// A signature that looks one step ahead, or one step back.
trait OneStep {
    fn signature(&self, state: State, blocks: &[State]) -> Signature;

    /// The states whose signature mentions the block of `state`.
    fn dependents(&self, state: State) -> impl Iterator<Item = State>;
}

struct Futures<'a> {
    automaton: &'a Automaton,
}

impl OneStep for Futures<'_> {
    fn signature(&self, state: State, blocks: &[State]) -> Signature {
        let summands = self.automaton.rules_of(state).iter().map(|rule| {
            (StepKey::down(rule.symbol, blocks_of(rule.children, blocks)), rule.weight.clone())
        });
        self.automaton.semiring().sum_by_key(summands.collect())
    }

    fn dependents(&self, state: State) -> impl Iterator<Item = State> {
        heads_above(self.automaton, state)
    }
}

struct Pasts<'a> {
    automaton: &'a Automaton,
    contexts: Contexts<'a>,
}

impl OneStep for Pasts<'_> {
    fn signature(&self, state: State, blocks: &[State]) -> Signature {
        let automaton = self.automaton;
        let as_root =
            entry(automaton.initial(), state).map(|weight| (StepKey::root(), weight.clone()));
        let as_child = automaton.occurrences(state).iter().map(|occurrence| {
            let rule = automaton.rules().at(occurrence.rule as usize);
            (self.contexts.step_up(occurrence, blocks[rule.state.index()]), rule.weight.clone())
        });
        automaton.semiring().sum_by_key(as_root.into_iter().chain(as_child).collect())
    }

    fn dependents(&self, state: State) -> impl Iterator<Item = State> {
        children_below(self.automaton, state)
    }
}

/// The head of each rule that has `state` as a child, once for each occurrence.
pub(super) fn heads_above(automaton: &Automaton, state: State) -> impl Iterator<Item = State> {
    let rules = automaton.rules();
    automaton
        .occurrences(state)
        .iter()
        .map(move |occurrence| rules.at(occurrence.rule as usize).state)
}

/// The children of each rule of `state`.
pub(super) fn children_below(automaton: &Automaton, state: State) -> impl Iterator<Item = State> {
    automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied())
}

/// Refines by a signature in which a silent step is a step like any other.
struct Strong<S>(S);

impl<S: OneStep> Refiner for Strong<S> {
    fn start_round(
        &mut self,
        dirty: &mut [State],
        blocks: &[State],
        _: &Budget,
    ) -> Result<(), Stop> {
        dirty.sort_unstable_by_key(|state| blocks[state.index()]);
        Ok(())
    }

    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        _: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop> {
        let mut groupings = Vec::with_capacity(parts.len());
        for part in parts {
            let mut groups: FxHashMap<Signature, Vec<State>> = FxHashMap::default();
            for (step, &state) in part.iter().enumerate() {
                budget.tick(step)?;
                groups.entry(self.0.signature(state, blocks)).or_default().push(state);
            }
            groupings.push(groups.into_values().collect());
        }
        Ok(groupings)
    }

    fn mark_affected(
        &self,
        splits: &[Split],
        _: &Partition,
        dirty: &mut DirtyStates,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let moved = budget.gather(splits.iter().flat_map(|split| split.moved.iter().copied()))?;
        let affected = moved.into_iter().flat_map(|state| self.0.dependents(state));
        budget.each(affected, |state| dirty.mark(state))
    }
}
