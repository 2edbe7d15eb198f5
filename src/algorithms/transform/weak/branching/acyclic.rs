//! The blocks of a graph of nodes without a cycle, in one pass.
//!
//! All steps lead to earlier nodes. So when the pass comes to a node, the blocks of its targets are final,
//! and its signature need never be computed again. Every free step counts as one that may be inert.

use simatrix_backends::{Budget, Stop};

use super::groups::{Groups, INERT};
use super::nodes::{NO_TARGET, Step};
use crate::algorithms::transform::weak::refinement::packed;
use crate::automaton::{Lists, State};

/// The block of each node, given its `steps`. Blocks are numbered in the order of their first nodes.
pub(super) fn blocks(
    steps: &Lists<Step>,
    free_label: u32,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let mut blocks: Vec<State> = Vec::with_capacity(steps.len());
    let mut groups = Groups::default();
    let mut signature = Vec::new();
    for node in 0..steps.len() {
        budget.tick_before(node, steps.get(node).len())?;
        signature.clear();
        let mut latest = None;
        for &Step { label, target } in steps.get(node) {
            let block = if target == NO_TARGET { NO_TARGET.0 } else { blocks[target.index()].0 };
            if label == free_label {
                latest = latest.max(Some(block));
                signature.push(packed(INERT, block));
            } else {
                signature.push(packed(label, block));
            }
        }
        blocks.push(State(groups.add(&mut signature, latest)));
    }
    Ok(blocks)
}
