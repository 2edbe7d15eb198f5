//! [Partition refinement](crate::algorithms::transform::partition) in which a state may take its signature
//! from where its inert steps lead.
//!
//! A split can then change a signature in three ways. The state has a step that is not inert to a state that
//! moved; or it moved itself, away from the target of a silent step; or it follows inert steps to a state of
//! one of these two kinds. All such states are made dirty, which keeps the invariant of the refinement.

use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;

use crate::algorithms::transform::partition::{
    self, DirtyStates, Grouping, Partition, Refiner, Split, group_each,
};
use crate::automaton::{Lists, State};

/// How many signatures a quick refinement computes for each state, on average, before it stops merging.
const QUICK_SIGNATURES_A_STATE: usize = 48;

/// How far a refinement goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    /// It finds the coarsest partition, however long that takes.
    Coarsest,
    /// After a linear amount of work, each state that becomes dirty gets a block of its own. That is still a
    /// bisimulation. A long silent path that loses a state in each round would otherwise take quadratic time.
    Quick,
}

/// A step from some state, without its letter and its weight.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: State,
    pub is_silent: bool,
}

/// The steps between states, as their targets see them. They decide which states become dirty.
pub(super) struct Graph {
    silent_sources: Lists<State>,
    visible_sources: Lists<State>,
}

impl Graph {
    /// The graph on `count` states in which each has these `edges`.
    pub(super) fn new<I: Iterator<Item = Edge>>(
        count: usize,
        edges: impl Fn(State) -> I + Sync,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let sources = |is_silent: bool| {
            let targets = |source| {
                let edges =
                    edges(State::at(source)).filter(move |edge| edge.is_silent == is_silent);
                edges.map(|edge| edge.target.index())
            };
            Lists::inverse(count, targets, State::at, budget)
        };
        let (silent, visible) = parallel::both(count, || sources(true), || sources(false));
        Ok(Self { silent_sources: silent?, visible_sources: visible? })
    }

    /// The states with an inert step to `state`.
    pub(super) fn inert_sources(
        &self,
        state: State,
        blocks: &[State],
    ) -> impl Iterator<Item = State> {
        let block = blocks[state.index()];
        let sources = self.silent_sources.get(state.index()).iter().copied();
        sources.filter(move |source| blocks[source.index()] == block)
    }
}

/// A notion of signature that may look through inert steps.
pub(super) trait Signatures {
    /// Where the silent steps of `state` lead.
    fn silent_targets(&self, state: State) -> impl Iterator<Item = State>;

    /// Whether the signature of `state` depends on those of the states that its inert steps lead to.
    fn follows_inert_steps(&self, state: State, blocks: &[State]) -> bool;

    /// Groups each of the `parts` by signature. A part is the dirty states of one block, in ascending order.
    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        dirty: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop>;
}

/// A partition in which the states of a block have one signature, as the block of each state. Blocks are
/// numbered in the order of their first states.
pub(super) fn refine(
    graph: &Graph,
    signatures: &mut impl Signatures,
    merging: Merging,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let count = graph.silent_sources.len();
    let max_work = match merging {
        Merging::Coarsest => usize::MAX,
        Merging::Quick => QUICK_SIGNATURES_A_STATE * count,
    };
    let mut refiner = Weak { graph, signatures, work: 0, max_work, sort_keys: Vec::new() };
    partition::refine(count, &mut refiner, budget)
}

struct Weak<'a, S> {
    graph: &'a Graph,
    signatures: &'a mut S,
    /// The number of dirty states, summed over the rounds so far.
    work: usize,
    /// Past this much work, no signature is computed any more.
    max_work: usize,
    /// Memory that the sorts of all rounds share.
    sort_keys: Vec<u64>,
}

impl<S: Signatures> Refiner for Weak<'_, S> {
    fn start_round(
        &mut self,
        dirty: &mut [State],
        blocks: &[State],
        budget: &Budget,
    ) -> Result<(), Stop> {
        budget.check()?;
        self.work += dirty.len();
        sort_by_block_then_state(dirty, blocks, &mut self.sort_keys);
        Ok(())
    }

    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        dirty: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop> {
        if self.work > self.max_work {
            return group_each(parts, budget, |part| {
                part.iter().map(|state| vec![*state]).collect()
            });
        }
        self.signatures.group(parts, blocks, dirty, budget)
    }

    fn mark_affected(
        &self,
        splits: &[Split],
        partition: &Partition,
        dirty: &mut DirtyStates,
        _: &Budget,
    ) -> Result<(), Stop> {
        let count = partition.blocks().len();
        let moved: usize = splits.iter().map(|split| split.moved.len()).sum();
        if moved > count / 2 {
            // Nearly all states are then affected, and it is far quicker not to ask which. A block
            // without clean states keeps the invariant too.
            for state in (0..count).map(State::at) {
                mark_unless_alone(state, partition, dirty);
            }
            return Ok(());
        }
        for split in splits {
            for &state in &split.moved {
                self.mark_after_move(state, split.block, partition, dirty);
            }
        }
        self.mark_followers(partition, dirty);
        Ok(())
    }
}

impl<S: Signatures> Weak<'_, S> {
    /// Marks the states whose own steps look different now that `moved` has left `old_block`.
    fn mark_after_move(
        &self,
        moved: State,
        old_block: State,
        partition: &Partition,
        dirty: &mut DirtyStates,
    ) {
        let blocks = partition.blocks();
        for &source in self.graph.visible_sources.get(moved.index()) {
            mark_unless_alone(source, partition, dirty);
        }
        for &source in self.graph.silent_sources.get(moved.index()) {
            if blocks[source.index()] != blocks[moved.index()] {
                mark_unless_alone(source, partition, dirty);
            }
        }
        if self.signatures.silent_targets(moved).any(|target| blocks[target.index()] == old_block) {
            mark_unless_alone(moved, partition, dirty);
        }
    }

    /// Marks the states that follow inert steps to a dirty state.
    fn mark_followers(&self, partition: &Partition, dirty: &mut DirtyStates) {
        let blocks = partition.blocks();
        let mut visited = 0;
        while let Some(&state) = dirty.as_slice().get(visited) {
            for source in self.graph.inert_sources(state, blocks) {
                if self.signatures.follows_inert_steps(source, blocks) {
                    mark_unless_alone(source, partition, dirty);
                }
            }
            visited += 1;
        }
    }
}

/// Marks `state`, unless it is alone in its block, which then cannot split.
fn mark_unless_alone(state: State, partition: &Partition, dirty: &mut DirtyStates) {
    if !dirty.contains(state) && partition.size(partition.blocks()[state.index()]) > 1 {
        dirty.mark(state);
    }
}

/// Both numbers are packed into one of the `keys`, which spares the sort a look-up in each comparison.
fn sort_by_block_then_state(states: &mut [State], blocks: &[State], keys: &mut Vec<u64>) {
    keys.extend(states.iter().map(|state| packed(blocks[state.index()].0, state.0)));
    keys.sort_unstable();
    for (state, key) in states.iter_mut().zip(keys.drain(..)) {
        *state = State(key as u32);
    }
}

/// Two numbers in one word, which sorts by `high` and then by `low`.
pub(super) fn packed(high: u32, low: u32) -> u64 {
    (u64::from(high) << 32) | u64::from(low)
}
