//! Weighs a small word or tree through each rule of the left automaton.
//!
//! Many inclusions fail on one of these, and trying them takes far less than any search. The inputs share
//! their subtrees in one forest, so each subtree is weighed once.

use simatrix_backends::Stop;

use super::task::{Searched, Task};
use super::{Aims, Description, Directions, Family, MethodInfo, Scope, Start, Timing};
use crate::algorithms::effort::Effort;
use crate::automaton::{Automaton, Forest, Node, Smallest, SmallestExt, Vector};
use crate::evidence::Finding;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "small-inputs",
    description: Description {
        title: "small inputs",
        purpose: "weighs a small input through each transition, before any search",
        applies_to: "weighted automata",
    },
    family: Family::Counterexamples,
    directions: Directions::One,
    scope: Scope::WEIGHTED,
    timing: Timing::starting(Start::QuickPass),
    aims: Aims { rate: &[], ratio: &[], ..Aims::USUAL },
    run: Some(run),
};

/// The bytes of weights that it may compute. Nothing else runs meanwhile, so this is small.
const MOST_BYTES: usize = 400_000;
/// Rough sizes of a weighed node, and of one entry of its vectors without the digits.
const BYTES_OF_A_NODE: usize = 200;
const BYTES_OF_AN_ENTRY: usize = 48;

fn no_witness() -> Stop {
    Stop::GaveUp("found no witness".to_owned())
}

/// Offers the first input on which the left weighs more. Where a factor is sought, it offers the very
/// first input, since any one gives a lower bound to start from.
fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    let left = task.sides.left();
    let smallest = Smallest::within(left, task.budget)?;
    let mut forest = Forest::default();
    let mut weights = Weights::default();
    for rule in left.rules() {
        let Some(subtree) = smallest.over(rule, &mut forest) else { continue };
        let Some(tree) = smallest.around(rule.state, subtree, &mut forest) else { continue };
        if task.allows_a_factor() || weights.is_heavier_on_the_left(task, &forest, tree)? {
            task.offer(Finding::Input(forest.sample(tree, left.alphabet().shape())));
            return Ok(());
        }
    }
    Err(no_witness().into())
}

/// For the first nodes of a forest, what each weighs at the states of the two automata.
#[derive(Default)]
struct Weights {
    left: Vec<Vector>,
    right: Vec<Vector>,
    bytes: usize,
}

impl Weights {
    fn is_heavier_on_the_left(
        &mut self,
        task: &Task<'_>,
        forest: &Forest,
        tree: u32,
    ) -> Result<bool, Stop> {
        let (left, right) = task.sides.automata();
        let root = tree as usize;
        // A node comes after its children in the forest.
        for node in self.left.len()..=root {
            task.budget.check()?;
            let node = forest.node(node as u32);
            let on_the_left = weigh_node(left, node, &self.left);
            let on_the_right = weigh_node(right, node, &self.right);
            self.bytes += BYTES_OF_A_NODE + bytes_of(&on_the_left) + bytes_of(&on_the_right);
            if self.bytes > MOST_BYTES {
                return Err(no_witness());
            }
            self.left.push(on_the_left);
            self.right.push(on_the_right);
        }
        let on_the_left = left.at_root(&self.left[root]);
        let on_the_right = right.at_root(&self.right[root]);
        Ok(!task.semiring().weight_at_most(on_the_left.as_ref(), on_the_right.as_ref()))
    }
}

/// The vector of `node`, given those of the `earlier` nodes.
fn weigh_node(automaton: &Automaton, node: &Node, earlier: &[Vector]) -> Vector {
    let below: Vec<_> = node.children.iter().map(|child| &earlier[*child as usize][..]).collect();
    automaton.apply(node.symbol, &below)
}

fn bytes_of(vector: &Vector) -> usize {
    vector.iter().map(|(_, weight)| BYTES_OF_AN_ENTRY + weight.bits() / 4).sum()
}
