//! The loops that the trees of a search suggest. If a polytope does not close, its newest points descend from near
//! copies of themselves, and the steps between those are a loop that gains, however late that shows. And a tree that
//! is best at something may be what a loop adds on every round.

use std::collections::BTreeSet;

use simatrix_backends::{Budget, Stop};

use super::stretches::root;
use super::weighing::{Estimate, FloatSides};
use crate::automaton::{Automaton, Forest, HOLE, Lasso, Node, Smallest};

/// The most steps down from the root that are looked at, and the most stretches that are weighed.
const DEEPEST: usize = 400;
const STRETCHES: usize = 24;
const SUFFIXES: usize = 5;
/// A stretch of more nodes than this is too long to prove anything about.
const LARGEST: f64 = 2e3;
/// Estimates that differ by less than this are of one gain.
const NOISE: f64 = 1e-9;

/// The loops on the longest path down from `top`, with their prefixes left out.
pub(crate) fn loops_below(
    sides: &mut FloatSides<'_>,
    (forest, top): (&Forest, u32),
    budget: &Budget,
) -> Result<Vec<Lasso>, Stop> {
    let (mut own, mut trees) = (Forest::default(), Vec::new());
    let mut line = vec![own.copy(top, |tree| forest.node(tree))];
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
            (trees[*ends.0 as usize].distance(&trees[*ends.1 as usize]), at..at + length)
        });
        stretches.extend(apart.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0.is_finite()));
    }
    stretches.sort_by(|a, b| (a.0 * a.1.len() as f64).total_cmp(&(b.0 * b.1.len() as f64)));
    let lasso = |(_, own_steps): (f64, std::ops::Range<usize>)| {
        Lasso::new([&[], root(&steps[own_steps.clone()])], line[own_steps.end], |tree| {
            own.node(tree)
        })
    };
    Ok(stretches.into_iter().take(STRETCHES).map(lasso).collect())
}

/// Some small trees, among which is the lowest of each left state if those are few.
pub(crate) fn small_trees(
    left: &Automaton,
    forest: &mut Forest,
    budget: &Budget,
) -> Result<Vec<u32>, Stop> {
    let smallest = Smallest::within(left, budget)?;
    let lowest = left.states().take(STRETCHES).filter_map(|state| smallest.tree(state, forest));
    Ok(BTreeSet::from_iter(lowest).into_iter().take(SUFFIXES).collect())
}

/// The loops of one step that has `tree` for all its other children, with their prefixes left out. Which runs go round
/// depends on the suffix, so that is the tree itself or one of the `small` ones.
pub(crate) fn loops_beside(
    sides: &FloatSides<'_>,
    (forest, tree): (&Forest, u32),
    small: &[u32],
) -> Vec<Lasso> {
    let alphabet = sides.0[0].automaton.alphabet();
    let branching = alphabet.symbols().filter(|symbol| alphabet.arity(*symbol) > 1);
    let steps = branching.flat_map(|symbol| {
        let places = 0..alphabet.arity(symbol);
        places.clone().map(move |hole| Node {
            symbol,
            children: places.clone().map(|at| if at == hole { HOLE } else { tree }).collect(),
        })
    });
    let around = |step: Node| {
        small.iter().chain([&tree]).map(move |suffix| {
            Lasso::new([&[], std::slice::from_ref(&step)], *suffix, |tree| forest.node(tree))
        })
    };
    let lassos = steps.take(STRETCHES).flat_map(around);
    lassos.filter(|own| own.cycle_size().is_some_and(|size| f64::from(size) < LARGEST)).collect()
}

/// A `bare` loop with a short prefix and, if that does as well, a short suffix.
fn completed(
    sides: &mut FloatSides<'_>,
    (gain, bare): (Estimate, Lasso),
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    let Some(top) = gain.top else { return Ok(None) };
    let (smallest, mut forest) =
        (Smallest::within(sides.0[0].automaton, budget)?, Forest::default());
    let (cycle, own) =
        (bare.cycle_in(&mut forest), forest.copy(bare.suffix, |node| &bare.nodes[node as usize]));
    let short = smallest
        .tree(top, &mut forest)
        .and_then(|suffix| smallest.lasso(top, (&cycle, suffix), &mut forest));
    Ok(match short {
        Some(short)
            if sides.estimate(&short, gain.near - NOISE, budget)?.near >= gain.near - NOISE =>
        {
            Some(short)
        }
        _ => smallest.lasso(top, (&cycle, own), &mut forest),
    })
}

/// Of the `loops` that seem to gain more than `bar` for each letter or node: the best whose estimate is at rest, which
/// raises the bar, and the best of the others.
pub(crate) fn best_of(
    sides: &mut FloatSides<'_>,
    loops: Vec<Lasso>,
    bar: &mut f64,
    budget: &Budget,
) -> Result<Vec<Lasso>, Stop> {
    let (mut sure, mut doubtful) = (None, None::<(Estimate, Lasso)>);
    for lasso in loops {
        match sides.estimate(&lasso, *bar, budget)? {
            gain if gain.near <= *bar + NOISE => {}
            gain if gain.is_at_rest => (*bar, sure) = (gain.near, Some((gain, lasso))),
            gain if doubtful.as_ref().is_none_or(|best| gain.near > best.0.near) => {
                doubtful = Some((gain, lasso))
            }
            _ => {}
        }
    }
    let best = sure.into_iter().chain(doubtful.filter(|own| own.0.near > *bar));
    best.filter_map(|own| completed(sides, own, budget).transpose()).collect()
}
