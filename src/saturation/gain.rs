//! Finds the loop that keeps a walk from closing.
//!
//! If a pair covers one of its own ancestors with room to spare, the steps between them do so again
//! on every round. Where the pairs have finitely many directions, every endless walk has such steps.

use rustc_hash::FxHashMap;

use super::kept::{Cover, Kept};
use crate::automaton::{Automaton, Forest, HOLE, Lasso, Node, Smallest, State, Vector, entry};
use crate::semiring::Semiring;

/// The ancestors of this many of the latest pairs are looked at.
const LATEST: usize = 3;
/// An ancestor is compared with this many of its nearest descendants that have the same states.
const NEAREST: usize = 6;
/// No more than this many pairs are compared along one line of ancestors.
const COMPARISONS: usize = 200;

/// Whether a multiple of `new` is above `old` on the left and below it on the right, with room to spare.
fn gains(semiring: Semiring, new: &[Vector; 2], old: &[Vector; 2]) -> bool {
    let most = |over: &Vector, under: &Vector| {
        let ratios = over
            .iter()
            .filter_map(|(state, weight)| Some(semiring.divide(weight, entry(under, *state)?)));
        semiring.greatest(ratios)
    };
    let ratios = most(&old[0], &new[0]).zip(most(&new[1], &old[1]));
    ratios.is_some_and(|(left, right)| {
        !semiring.at_most(&semiring.one(), &semiring.times(&left, &right))
    })
}

/// The steps from a descendant of `latest` down to an ancestor on which it gains, and those two.
fn descent(
    semiring: Semiring,
    kept: &Kept,
    cover: &impl Cover,
    latest: u32,
) -> Option<(Vec<Node>, u32, u32)> {
    let mut seen: FxHashMap<[Vec<State>; 2], Vec<(usize, u32)>> = FxHashMap::default();
    let vectors = |pair: u32| [kept.pairs[pair as usize].left.clone(), cover.right(pair)];
    let (mut steps, mut pair, mut comparisons) = (Vec::new(), latest, 0);
    while comparisons < COMPARISONS {
        let own = vectors(pair);
        let alike = seen
            .entry(own.each_ref().map(|side| side.iter().map(|entry| entry.0).collect()))
            .or_default();
        for (depth, later) in alike.iter().rev().take(NEAREST) {
            comparisons += 1;
            if gains(semiring, &vectors(*later), &own) {
                return Some((steps.split_off(*depth), *later, pair));
            }
        }
        alike.push((steps.len(), pair));
        let node = &kept.pairs[pair as usize].node;
        let (position, newest) = node.children.iter().enumerate().max_by_key(|child| child.1)?;
        steps.push(node.opened(position));
        pair = *newest;
    }
    None
}

pub(super) fn gaining_loop(left: &Automaton, kept: &Kept, cover: &impl Cover) -> Option<Lasso> {
    let mut latest = (0..kept.pairs.len() as u32).rev().take(LATEST);
    let (mut cycle, top, bottom) =
        latest.find_map(|pair| descent(left.semiring(), kept, cover, pair))?;
    let mut forest = Forest::default();
    let mut copy = |pair: u32| forest.copy(pair, |pair| &kept.pairs[pair as usize].node);
    for sibling in
        cycle.iter_mut().flat_map(|step| &mut step.children).filter(|child| **child != HOLE)
    {
        *sibling = copy(*sibling);
    }
    let suffix = copy(bottom);
    let prefix = Smallest::of(left).steps_to(kept.pairs[top as usize].left[0].0, &mut forest)?;
    Some(Lasso::new([&prefix, &cycle], suffix, |tree| forest.node(tree)))
}
