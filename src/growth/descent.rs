//! The loops in a tree that a search keeps coming back to. If a polytope does not close, its newest points descend
//! from near copies of themselves, and the steps between those are a loop that gains, however late that shows.

use simatrix_backends::{Budget, Stop};

use super::weighing::{FloatSides, Weighed};
use crate::automaton::{Forest, Lasso, Smallest};

/// The most steps down from the root that are looked at, and the most stretches that are weighed.
const DEEPEST: usize = 400;
const STRETCHES: usize = 24;
/// A stretch of more nodes than this is too long to prove anything about.
const LARGEST: f64 = 1e4;

/// How far apart the directions of two trees are, on both sides.
fn distance(one: &Weighed, other: &Weighed) -> f64 {
    let side = |side: usize| {
        let (own, theirs) = (&one.vectors[side], &other.vectors[side]);
        let apart = own
            .iter()
            .zip(theirs)
            .map(|(a, b)| if a.0 == b.0 { (a.1 - b.1).abs() } else { f64::INFINITY });
        if own.len() == theirs.len() { apart.sum() } else { f64::INFINITY }
    };
    side(0) + side(1)
}

/// The loop on the longest path down from `root` that seems to gain most, with the logarithm of that gain for each
/// letter or node, if that is above `bar`.
pub(crate) fn loop_below(
    sides: &mut FloatSides<'_>,
    (forest, root): (&Forest, u32),
    mut bar: f64,
    budget: &Budget,
) -> Result<Option<(f64, Lasso)>, Stop> {
    let (mut own, mut trees) = (Forest::default(), Vec::new());
    let mut line = vec![own.copy(root, |tree| forest.node(tree))];
    for tree in 0..own.len() {
        budget.tick(tree)?;
        trees.push(sides.weigh(own.node(tree as u32), &trees, None));
    }
    let (size, mut steps) = (|tree: u32| trees[tree as usize].size, Vec::new());
    while let Some(node) = line.last().map(|tree| own.node(*tree)).filter(|_| line.len() < DEEPEST)
    {
        let largest =
            node.children.iter().enumerate().max_by(|a, b| size(*a.1).total_cmp(&size(*b.1)));
        let Some((position, child)) = largest else { break };
        steps.push(node.opened(position));
        line.push(*child);
    }
    // For each length, the stretch whose ends are closest.
    let mut stretches = Vec::new();
    for length in 1..line.len() {
        budget.check()?;
        let ends = line.iter().zip(&line[length..]).enumerate();
        let short = ends.filter(|(_, ends)| size(*ends.0) - size(*ends.1) < LARGEST);
        let apart = short.map(|(at, ends)| {
            (distance(&trees[*ends.0 as usize], &trees[*ends.1 as usize]), at..at + length)
        });
        stretches.extend(apart.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0.is_finite()));
    }
    stretches.sort_by(|a, b| (a.0 * a.1.len() as f64).total_cmp(&(b.0 * b.1.len() as f64)));
    let (smallest, mut best) = (Smallest::within(sides.0[0].automaton, budget)?, None);
    for (_, stretch) in stretches.into_iter().take(STRETCHES) {
        let top = trees[line[stretch.start] as usize].vectors[0]
            .iter()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let around = (super::stretches::root(&steps[stretch.clone()]), line[stretch.end]);
        let Some(lasso) = top.and_then(|top| smallest.lasso(top.0, around, &mut own)) else {
            continue;
        };
        let gain = sides.estimate(&lasso, bar, budget)?.near;
        if gain > bar {
            (bar, best) = (gain, Some((gain, lasso)));
        }
    }
    Ok(best)
}
