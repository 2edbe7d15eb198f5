//! A small input through each rule of the left.

use super::task::{Searched, Task, give_up};
use super::{Family, MethodInfo, Start};
use crate::automaton::{Automaton, Forest, Smallest, Vector};
use crate::effort::Effort;
use crate::evidence::Finding;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "small-inputs",
    title: "small inputs",
    purpose: "weighs a small input through each transition, before any search",
    applies_to: "weighted automata",
    applies: |left| left.semiring().is_weighted(),
    family: Family::Inputs,
    start: Start::Glance,
    for_a_rate: &[],
    for_a_ratio: &[],
    run,
    ..MethodInfo::USUAL
};

/// The bytes of weights that it may compute.
const WORK: usize = 400_000;

/// Offers the first that is a witness; or the very first, as a start for a factor.
fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    let ((left, right), budget) = (task.sides.automata(), task.budget);
    let (smallest, mut forest) = (Smallest::within(left, budget)?, Forest::default());
    let (mut vectors, mut bytes) = (Vec::<[Vector; 2]>::new(), 0);
    for rule in left.rules() {
        let below = smallest.over(rule, &mut forest);
        let Some(tree) = below.and_then(|own| smallest.around(rule.state, own, &mut forest)) else {
            continue;
        };
        while !task.seeks_a_factor() && vectors.len() <= tree as usize {
            budget.check()?;
            let node = forest.node(vectors.len() as u32);
            let weigh = |side: &Automaton, at: usize| {
                let below = node.children.iter().map(|child| &vectors[*child as usize][at][..]);
                side.apply(node.symbol, &Vec::from_iter(below))
            };
            let own = [weigh(left, 0), weigh(right, 1)];
            bytes += 200 + own.iter().flatten().map(|entry| 48 + entry.1.bits() / 4).sum::<usize>();
            if bytes > WORK {
                return give_up("found no witness");
            }
            vectors.push(own);
        }
        let is_covered = |[own, theirs]: &[Vector; 2]| {
            left.semiring().covered(left.at_root(own).as_ref(), right.at_root(theirs).as_ref())
        };
        if !vectors.get(tree as usize).is_some_and(is_covered) {
            (task.sink)(Finding::Input(forest.sample(tree, left.alphabet().shape())));
            return Ok(());
        }
    }
    give_up("found no witness")
}
