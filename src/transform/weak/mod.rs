//! Quotients that see through silent steps. Their links are weak, and linear in the automaton.
//!
//! Both refine a partition as [`super::partition`] does. But a silent step within a block is *inert*, and a
//! state may take its signature from where those lead. So a state needs a new look if it can follow
//! inert steps to one that does.

mod branching;
mod lumping;
mod modular;
mod reduction;

use simatrix_backends::{Budget, Stop};

use super::partition::Partition;
use crate::automaton::{Automaton, Lists, State};
use crate::evidence::Link;

pub(crate) use reduction::Reduction;

/// How far a refinement goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    Coarsest,
    /// After [`LOOKS`] looks for each state, one that needs another gets a block of its own. A long silent path that
    /// loses a state in each round would otherwise take quadratic time.
    Quick,
}

const LOOKS: usize = 48;

/// The link to the quotient by branching bisimulation, or in plus-times by weak bisimulation, unless
/// that changes nothing. Trees have only the second.
pub(crate) fn weak_quotient(
    automaton: &Automaton,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    match automaton.alphabet().silent() {
        Some(silent) if automaton.semiring().is_linear() => {
            lumping::quotient(automaton, silent, merging, budget)
        }
        Some(silent) if !automaton.is_tree() => {
            branching::quotient(automaton, silent, merging, budget)
        }
        _ => Ok(None),
    }
}

/// The steps between states, as far as they say who needs a new look.
struct Graph {
    silent: Lists<State>,
    /// The states with a step to each, and whether that is silent.
    back: Lists<(State, bool)>,
}

impl Graph {
    fn new(count: usize, steps: &[(State, bool, State)], budget: &Budget) -> Result<Self, Stop> {
        let steps = steps.iter().copied();
        let silent = steps.clone().filter(|step| step.1).map(|(from, _, to)| (from.index(), to));
        let back = steps.map(|(from, is_silent, to)| (to.index(), (from, is_silent)));
        Ok(Self {
            silent: Lists::group_within(count, silent, budget)?,
            back: Lists::group_within(count, back, budget)?,
        })
    }

    /// The states with an inert step to `state`.
    fn inert_into<'a>(
        &'a self,
        state: State,
        block: &'a [State],
    ) -> impl Iterator<Item = State> + 'a {
        let back = self.back.get(state.index()).iter();
        back.filter(move |(from, is_silent)| {
            *is_silent && block[from.index()] == block[state.index()]
        })
        .map(|step| step.0)
    }
}

trait Signatures {
    /// Whether the signature of `state` depends on those of the states that its inert steps lead to.
    fn follows(&self, state: State, block: &[State]) -> bool;

    /// The `dirty` states of one block, which come in their order, by signature.
    fn groups(&mut self, dirty: &[State], block: &[State], is_dirty: &[bool]) -> Vec<Vec<State>>;
}

/// The coarsest stable partition, as a block for each state. Blocks are numbered in order of first state.
fn refine(
    graph: &Graph,
    signatures: &mut impl Signatures,
    merging: Merging,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let count = graph.back.len();
    let (mut partition, mut is_dirty) = (Partition::new(count), vec![true; count]);
    let mut dirty = Vec::from_iter((0..count).map(State::at));
    let mut looks = 0;
    while !dirty.is_empty() {
        looks += dirty.len();
        let is_spent = merging == Merging::Quick && looks > LOOKS * count;
        budget.check()?;
        let (block, mut splits) = (partition.blocks(), Vec::new());
        let mut keys = Vec::from_iter(
            dirty.iter().map(|own| u64::from(block[own.index()].0) << 32 | u64::from(own.0)),
        );
        keys.sort_unstable();
        dirty = keys.into_iter().map(|key| State(key as u32)).collect();
        for states in dirty.chunk_by(|a, b| block[a.index()] == block[b.index()]) {
            let old = block[states[0].index()];
            if partition.size(old) > 1 {
                budget.tick_before(splits.len(), states.len())?;
                splits.push((
                    old,
                    match is_spent {
                        true => states.iter().map(|state| vec![*state]).collect(),
                        false => signatures.groups(states, block, &is_dirty),
                    },
                ));
            }
        }
        let split =
            |(old, groups): (State, _)| (old, partition.split(old.index(), groups, &is_dirty));
        let moves: Vec<_> = splits.into_iter().map(split).collect();
        dirty.drain(..).for_each(|state| is_dirty[state.index()] = false);
        let block = partition.blocks();
        let mut is_news = |state: &State| {
            !is_dirty[state.index()]
                && partition.size(block[state.index()]) > 1
                && !std::mem::replace(&mut is_dirty[state.index()], true)
        };
        for (old, moved) in moves {
            for state in moved {
                let has_left =
                    graph.silent.get(state.index()).iter().any(|to| block[to.index()] == old);
                let into = graph.back.get(state.index()).iter();
                let into = into.filter(|(from, is_silent)| {
                    !is_silent || block[from.index()] != block[state.index()]
                });
                dirty.extend(
                    into.map(|step| step.0).chain(has_left.then_some(state)).filter(&mut is_news),
                );
            }
        }
        let mut next = 0;
        while let Some(state) = dirty.get(next).copied() {
            let earlier =
                graph.inert_into(state, block).filter(|from| signatures.follows(*from, block));
            dirty.extend(earlier.filter(&mut is_news));
            next += 1;
        }
    }
    Ok(partition.numbered())
}
