//! The nodes that it takes for an automaton to simulate its quotient.
//!
//! Every node simulates its block, but a proof has to name only the nodes that it uses. A node without an
//! inert step has all steps of its block, so it needs only the targets of its own steps. Any other node
//! needs only the target of one inert step, since these lead to ever earlier nodes.

use simatrix_backends::{Budget, Stop};

use super::nodes::{NO_TARGET, Step};
use crate::automaton::{Lists, State};

/// For each node with these `steps` and `blocks`, whether it is needed from the `initial` nodes on.
pub(super) fn needed_nodes(
    initial: Vec<State>,
    steps: &Lists<Step>,
    blocks: &[State],
    free_label: u32,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let mut is_needed = vec![false; steps.len()];
    let mut needed = Vec::new();
    let mut targets = initial;
    for visited in 0.. {
        for target in targets.drain(..) {
            if !is_needed[target.index()] {
                is_needed[target.index()] = true;
                needed.push(target);
            }
        }
        let Some(node) = needed.get(visited) else { break };
        let steps = steps.get(node.index());
        budget.tick_before(visited, steps.len())?;

        let is_inert = |step: &&Step| {
            step.label == free_label && blocks[step.target.index()] == blocks[node.index()]
        };
        let inert_targets = steps.iter().filter(is_inert).map(|step| step.target);
        // A node that is needed anyway costs nothing, and an early one is likely to be near the end.
        match inert_targets.min_by_key(|target| (!is_needed[target.index()], *target)) {
            Some(target) => targets.push(target),
            None => {
                targets.extend(steps.iter().map(|step| step.target).filter(|to| *to != NO_TARGET))
            }
        }
    }
    Ok(is_needed)
}
