//! Partition refinement: the coarsest partition of the states in which those of a block have one signature.
//!
//! A *signature* says what a state does in terms of the current blocks. What exactly it holds is up to a
//! [`Refiner`]. All states start in one block, and each round splits blocks by signature.
//!
//! A state is *dirty* if its signature may have changed in the last round. The invariant is that the
//! clean states of a block all have one signature. A dirty state's signature mentions a new block, so it
//! differs from theirs, and a round needs to look at dirty states only.
//!
//! When a block splits, its largest part keeps the block's number. So a state changes its number, and
//! makes others dirty, only O(log n) times. This is Hopcroft's trick, in the general form of Jacobs and
//! Wißmann.

use std::ops::Range;

use simatrix_backends::{Budget, Stop};

use crate::automaton::State;

/// The groups that some states fall into. Groups may be empty.
pub(super) type Grouping = Vec<Vec<State>>;

/// A notion of signature.
pub(super) trait Refiner {
    /// Begins a round, and sorts its `dirty` states so that those of a block are together.
    fn start_round(
        &mut self,
        dirty: &mut [State],
        blocks: &[State],
        budget: &Budget,
    ) -> Result<(), Stop>;

    /// Groups each of the `parts` by signature. A part is the dirty states of one block.
    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        dirty: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop>;

    /// Marks the states whose signature the `splits` of a round may have changed.
    fn mark_affected(
        &self,
        splits: &[Split],
        partition: &Partition,
        dirty: &mut DirtyStates,
        budget: &Budget,
    ) -> Result<(), Stop>;
}

/// Refines the partition of `count` states until none is dirty, and returns the block of each state.
///
/// Blocks are numbered in the order of their first states. Stored problems depend on that.
pub(super) fn refine(
    count: usize,
    refiner: &mut impl Refiner,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let mut partition = Partition::new(count);
    let mut dirty = DirtyStates::all(count);
    while !dirty.states.is_empty() {
        let blocks = partition.blocks();
        refiner.start_round(&mut dirty.states, blocks, budget)?;

        // All signatures of a round refer to the same partition, so no block splits until all are known.
        let parts = dirty.states.chunk_by(|a, b| blocks[a.index()] == blocks[b.index()]);
        let parts: Vec<_> =
            parts.filter(|part| partition.size(blocks[part[0].index()]) > 1).collect();
        let groupings = refiner.group(&parts, blocks, &dirty, budget)?;
        let mut splits = Vec::with_capacity(groupings.len());
        for (part, groups) in parts.into_iter().zip(groupings) {
            let block = partition.blocks()[part[0].index()];
            splits.push(partition.split(block, groups, &dirty));
        }
        dirty.clear();
        refiner.mark_affected(&splits, &partition, &mut dirty, budget)?;
    }
    Ok(partition.renumbered())
}

/// The results of `group` on one of the `parts` after another, unless the budget ends first.
pub(super) fn group_each(
    parts: &[&[State]],
    budget: &Budget,
    mut group: impl FnMut(&[State]) -> Grouping,
) -> Result<Vec<Grouping>, Stop> {
    let mut groupings = Vec::with_capacity(parts.len());
    for (step, part) in parts.iter().enumerate() {
        budget.tick_before(step, part.len())?;
        groupings.push(group(part));
    }
    Ok(groupings)
}

/// How many blocks there are, given the block of each state.
pub(super) fn block_count(blocks: &[State]) -> usize {
    blocks.iter().max().map_or(0, |last| last.index() + 1)
}

/// The first state of each block, given blocks that are numbered as [`refine`] does it.
pub(super) fn first_states(blocks: &[State]) -> Vec<State> {
    let mut firsts = Vec::new();
    for (state, block) in blocks.iter().enumerate() {
        if block.index() == firsts.len() {
            firsts.push(State::at(state));
        }
    }
    firsts
}

/// The states whose signature has to be computed again.
pub(super) struct DirtyStates {
    states: Vec<State>,
    is_dirty: Vec<bool>,
}

impl DirtyStates {
    fn all(count: usize) -> Self {
        Self { states: (0..count).map(State::at).collect(), is_dirty: vec![true; count] }
    }

    pub(super) fn contains(&self, state: State) -> bool {
        self.is_dirty[state.index()]
    }

    /// The dirty states. Marking another one appends it.
    pub(super) fn as_slice(&self) -> &[State] {
        &self.states
    }

    pub(super) fn mark(&mut self, state: State) {
        if !self.contains(state) {
            self.is_dirty[state.index()] = true;
            self.states.push(state);
        }
    }

    fn clear(&mut self) {
        for state in self.states.drain(..) {
            self.is_dirty[state.index()] = false;
        }
    }
}

/// What became of one block in a round.
pub(super) struct Split {
    /// The block, whose number now belongs to its largest part.
    pub block: State,
    /// The states that left it for new blocks.
    pub moved: Vec<State>,
}

/// A partition that splits in time proportional to the states that move. A block is numbered as a
/// [`State`], since it will be one of the quotient.
pub(super) struct Partition {
    /// The states, with those of a block together.
    order: Vec<State>,
    /// Where each state is in `order`.
    positions: Vec<u32>,
    /// Each block's part of `order`.
    spans: Vec<Range<usize>>,
    /// The block of each state.
    blocks: Vec<State>,
}

impl Partition {
    /// All of `count` states in one block.
    fn new(count: usize) -> Self {
        let whole = 0..count;
        Self {
            order: whole.clone().map(State::at).collect(),
            positions: (0..count as u32).collect(),
            spans: vec![whole],
            blocks: vec![State(0); count],
        }
    }

    /// The block of each state.
    pub(super) fn blocks(&self) -> &[State] {
        &self.blocks
    }

    pub(super) fn size(&self, block: State) -> usize {
        self.spans[block.index()].len()
    }

    /// Splits `block` into the `groups` of its dirty states, and its clean states.
    fn split(&mut self, block: State, mut groups: Grouping, dirty: &DirtyStates) -> Split {
        let clean_count = self.size(block) - groups.iter().map(Vec::len).sum::<usize>();
        if let Some(largest) = groups.iter_mut().max_by_key(|group| group.len())
            && largest.len() > clean_count
        {
            // This group stays, and the clean states move in its place.
            let members = self.order[self.spans[block.index()].clone()].iter().copied();
            largest.clear();
            largest.extend(members.filter(|state| !dirty.contains(*state)));
        }
        for group in groups.iter().filter(|group| !group.is_empty()) {
            self.split_off(block, group);
        }
        Split { block, moved: groups.concat() }
    }

    /// Makes a new block of `states`, by swapping them to the end of their `old` block's span.
    fn split_off(&mut self, old: State, states: &[State]) {
        let new = State::at(self.spans.len());
        let end = self.spans[old.index()].end;
        let mut boundary = end;
        for state in states {
            boundary -= 1;
            let position = self.positions[state.index()];
            self.order.swap(position as usize, boundary);
            self.positions[self.order[position as usize].index()] = position;
            self.positions[state.index()] = boundary as u32;
            self.blocks[state.index()] = new;
        }
        self.spans[old.index()].end = boundary;
        self.spans.push(boundary..end);
    }

    /// The block of each state, with blocks numbered in the order of their first states.
    fn renumbered(&self) -> Vec<State> {
        let mut numbers = vec![None; self.spans.len()];
        let mut numbers_given = 0;
        let mut renumbered = Vec::with_capacity(self.blocks.len());
        for block in &self.blocks {
            let number = numbers[block.index()].get_or_insert(State::at(numbers_given));
            if number.index() == numbers_given {
                numbers_given += 1;
            }
            renumbered.push(*number);
        }
        renumbered
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn states(numbers: &[u32]) -> Vec<State> {
        numbers.iter().copied().map(State).collect()
    }

    /// Splits one block of five states, of which those in the `groups` are dirty.
    fn split_five(groups: &[&[u32]]) -> (Partition, Split) {
        let mut dirty = DirtyStates::all(5);
        dirty.clear();
        for state in states(&groups.concat()) {
            dirty.mark(state);
        }
        let mut partition = Partition::new(5);
        let groups = groups.iter().map(|group| states(group)).collect();
        let split = partition.split(State(0), groups, &dirty);
        (partition, split)
    }

    #[test]
    fn small_groups_leave_the_clean_states() {
        let (partition, split) = split_five(&[&[3], &[], &[0]]);
        assert_eq!(split.moved, states(&[3, 0]));
        assert_eq!(partition.blocks(), states(&[2, 0, 0, 1, 0]));
        assert_eq!(partition.size(State(0)), 3);
        assert_eq!(partition.renumbered(), states(&[0, 1, 1, 2, 1]));
    }

    #[test]
    fn the_clean_states_leave_a_larger_group() {
        let (partition, split) = split_five(&[&[1, 2, 4]]);
        assert_eq!(split.moved, states(&[0, 3]));
        assert_eq!(partition.blocks(), states(&[1, 0, 0, 1, 0]));
        assert_eq!(first_states(&partition.renumbered()), states(&[0, 1]));
    }
}
