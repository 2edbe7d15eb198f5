//! Partition refinement for any notion of signature.
//!
//! When a block splits, its largest part keeps the block's number. So a state changes its number
//! O(log n) times, and only the states whose signature mentions it are looked at again (Hopcroft's
//! trick, in the general form of Jacobs and Wißmann). Such a signature mentions a new number, and
//! so differs from that of the block's other states, which need no look.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use crate::automaton::State;

pub(super) struct Partition {
    /// The states, with those of a block together.
    order: Vec<State>,
    position: Vec<usize>,
    /// Each block's part of `order`.
    spans: Vec<std::ops::Range<usize>>,
    block: Vec<State>,
}

impl Partition {
    /// All of `count` states in one block.
    pub(super) fn new(count: usize) -> Self {
        let (order, position) = ((0..count).map(State::at).collect(), (0..count).collect());
        Self {
            order,
            position,
            spans: Vec::from_iter(std::iter::once(0..count)),
            block: vec![State(0); count],
        }
    }

    pub(super) fn blocks(&self) -> &[State] {
        &self.block
    }

    pub(super) fn size(&self, block: State) -> usize {
        self.spans[block.index()].len()
    }

    /// The block of each state, numbered in order of first state.
    pub(super) fn numbered(&self) -> Vec<State> {
        let (mut numbers, mut next) = (vec![None; self.spans.len()], (0..).map(State));
        self.block
            .iter()
            .filter_map(|block| *numbers[block.index()].get_or_insert_with(|| next.next()))
            .collect()
    }

    /// Makes a new block of `states`, which are all in `old`.
    fn split_off(&mut self, old: usize, states: &[State]) {
        let end = self.spans[old].end;
        for state in states {
            self.spans[old].end -= 1;
            let (from, to) = (self.position[state.index()], self.spans[old].end);
            self.order.swap(from, to);
            self.position[self.order[from].index()] = from;
            self.position[state.index()] = to;
            self.block[state.index()] = State::at(self.spans.len());
        }
        self.spans.push(self.spans[old].end..end);
    }

    /// Splits a block into `groups` and the rest. Returns the states that got a new number.
    pub(super) fn split(
        &mut self,
        old: usize,
        mut groups: Vec<Vec<State>>,
        is_grouped: &[bool],
    ) -> Vec<State> {
        let rest = self.spans[old].len() - groups.iter().map(Vec::len).sum::<usize>();
        let largest = (0..groups.len())
            .max_by_key(|group| groups[*group].len())
            .filter(|group| groups[*group].len() > rest);
        if let Some(largest) = largest {
            groups[largest] = self.order[self.spans[old].clone()]
                .iter()
                .copied()
                .filter(|state| !is_grouped[state.index()])
                .collect();
        }
        groups
            .iter()
            .filter(|group| !group.is_empty())
            .for_each(|group| self.split_off(old, group));
        groups.concat()
    }
}

/// The coarsest partition in which the states of a block have one `signature`, as a block for each
/// state, numbered in order of first state. `dependents` are those whose signature mentions a
/// state's block.
pub(super) fn refine<S: Hash + Eq, D: Iterator<Item = State>>(
    count: usize,
    signature: impl Fn(State, &[State]) -> S,
    dependents: impl Fn(State) -> D,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let (mut dirty, mut is_dirty) = (Vec::from_iter((0..count).map(State::at)), vec![true; count]);
    let mut partition = Partition::new(count);
    while !dirty.is_empty() {
        dirty.sort_unstable_by_key(|state| partition.block[state.index()]);
        let mut splits = Vec::new();
        for states in
            dirty.chunk_by(|a, b| partition.block[a.index()] == partition.block[b.index()])
        {
            let (old, mut groups) =
                (partition.block[states[0].index()].index(), FxHashMap::<S, Vec<State>>::default());
            if partition.spans[old].len() > 1 {
                for (step, state) in states.iter().enumerate() {
                    budget.tick(step)?;
                    groups.entry(signature(*state, &partition.block)).or_default().push(*state);
                }
                splits.push((old, groups.into_values().collect()));
            }
        }
        let moved =
            splits.into_iter().flat_map(|(old, groups)| partition.split(old, groups, &is_dirty));
        let moved = budget.gather(moved)?;
        dirty.drain(..).for_each(|state| is_dirty[state.index()] = false);
        let touched = moved.into_iter().flat_map(&dependents);
        budget.each(touched, |state| {
            dirty.extend((!std::mem::replace(&mut is_dirty[state.index()], true)).then_some(state))
        })?;
    }
    Ok(partition.numbered())
}
