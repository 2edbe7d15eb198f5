//! Finds the loop that keeps a walk from closing.
//!
//! If a pair covers one of its own ancestors with room to spare, the steps between them do so again
//! on every round. Where the pairs have finitely many directions, every endless walk has such steps.

use super::kept::{Cover, Kept};
use crate::automaton::{Automaton, Forest, HOLE, Lasso, Node, Smallest, Vector, entry};
use crate::growth::returns;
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
    let vectors = |pair: u32| [kept.pairs[pair as usize].left.clone(), cover.right(pair)];
    let node = |pair: &u32| &kept.pairs[*pair as usize].node;
    let newest =
        |pair: &u32| node(pair).children.iter().copied().enumerate().max_by_key(|own| own.1);
    let line = Vec::from_iter(std::iter::successors(Some(latest), |pair| Some(newest(pair)?.1)));
    let states =
        |pair: &u32| vectors(*pair).map(|side| Vec::from_iter(side.iter().map(|own| own.0)));
    let stretch = returns(line.iter().map(states), NEAREST)
        .take(COMPARISONS)
        .find(|own| gains(semiring, &vectors(line[own.start]), &vectors(line[own.end])))?;
    let (top, bottom) = (line[stretch.start], line[stretch.end]);
    let steps = line[stretch].iter().filter_map(|pair| Some(node(pair).opened(newest(pair)?.0)));
    Some((steps.collect(), top, bottom))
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
    Smallest::of(left).lasso(kept.pairs[top as usize].left[0].0, (&cycle, suffix), &mut forest)
}
