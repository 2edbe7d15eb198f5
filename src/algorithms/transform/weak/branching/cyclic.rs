//! The blocks of any graph of nodes, by partition refinement with the inductive signatures of Martens and Laveaux.
//!
//! A node's signature lists its steps: an inert one with the group of its target, and any other with the block
//! of its target. A pass in ascending order has grouped the targets of a node's inert steps before it comes to
//! the node. So no signature needs the closure of the inert steps.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;

use super::groups::{Groups, INERT};
use super::nodes::{NO_TARGET, Step};
use crate::algorithms::transform::partition::{DirtyStates, Grouping, group_each};
use crate::algorithms::transform::weak::refinement::{
    Edge, Graph, Merging, Signatures, packed, refine,
};
use crate::automaton::{Lists, State};

/// The group of a block's clean nodes.
const CLEAN_GROUP: u32 = u32::MAX;

/// The block of each node, given its `steps`. Blocks are numbered in the order of their first nodes.
pub(super) fn blocks(
    steps: &Lists<Step>,
    free_label: u32,
    merging: Merging,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let graph = Graph::new(steps.len(), |node| edges(steps.get(node.index()), free_label), budget)?;
    let group_of = (0..steps.len()).map(|_| AtomicU32::new(CLEAN_GROUP)).collect();
    refine(&graph, &mut Branching { free_label, steps, group_of }, merging, budget)
}

/// The transitions among `steps`. Only the free ones count as silent.
fn edges(steps: &[Step], free_label: u32) -> impl Iterator<Item = Edge> {
    let transitions = steps.iter().filter(|step| step.target != NO_TARGET);
    transitions.map(move |step| Edge { target: step.target, is_silent: step.label == free_label })
}

/// The inductive signatures. To the refinement, the nodes are the states.
struct Branching<'a> {
    free_label: u32,
    /// The steps of each node.
    steps: &'a Lists<Step>,
    /// The group that each node was last put in. It is current for the dirty nodes that the pass has seen.
    /// Two threads share the list, but the nodes of one block are seen by one thread only.
    group_of: Vec<AtomicU32>,
}

impl Branching<'_> {
    /// Replaces `signature` by that of `node`, unsorted, with each step [`packed`]. Returns the latest group
    /// of dirty nodes that it has an inert step to.
    fn write_signature(
        &self,
        node: State,
        blocks: &[State],
        dirty: &DirtyStates,
        signature: &mut Vec<u64>,
    ) -> Option<u32> {
        signature.clear();
        let mut latest_group = None;
        for &Step { label, target } in self.steps.get(node.index()) {
            let packed_step = if target == NO_TARGET {
                packed(label, NO_TARGET.0)
            } else if label != self.free_label || blocks[target.index()] != blocks[node.index()] {
                packed(label, blocks[target.index()].0)
            } else if dirty.contains(target) {
                let group = self.group_of[target.index()].load(Relaxed);
                latest_group = latest_group.max(Some(group));
                packed(INERT, group)
            } else {
                packed(INERT, CLEAN_GROUP)
            };
            signature.push(packed_step);
        }
        latest_group
    }

    /// Groups the dirty `nodes` of one block. The memory of `groups` serves one block after another.
    fn group_part(
        &self,
        nodes: &[State],
        blocks: &[State],
        dirty: &DirtyStates,
        groups: &mut Groups,
    ) -> Grouping {
        groups.clear();
        let mut signature = Vec::new();
        for &node in nodes {
            let latest = self.write_signature(node, blocks, dirty, &mut signature);
            self.group_of[node.index()].store(groups.add(&mut signature, latest), Relaxed);
        }

        let mut members: Grouping =
            groups.sizes().iter().map(|size| Vec::with_capacity(*size)).collect();
        for &node in nodes {
            members[self.group_of[node.index()].load(Relaxed) as usize].push(node);
        }
        members
    }
}

impl Signatures for Branching<'_> {
    fn silent_targets(&self, node: State) -> impl Iterator<Item = State> {
        let edges = edges(self.steps.get(node.index()), self.free_label);
        edges.filter(|edge| edge.is_silent).map(|edge| edge.target)
    }

    fn follows_inert_steps(&self, _: State, _: &[State]) -> bool {
        true
    }

    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        dirty: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop> {
        let group_parts = |parts| {
            let mut groups = Groups::default();
            group_each(parts, budget, |nodes| self.group_part(nodes, blocks, dirty, &mut groups))
        };
        let node_count = dirty.as_slice().len();
        let (earlier, later) = parts.split_at(parts_that_hold(node_count / 2, parts));
        let (of_earlier, of_later) =
            parallel::both(node_count, || group_parts(earlier), || group_parts(later));
        let mut groupings = of_earlier?;
        groupings.extend(of_later?);
        Ok(groupings)
    }
}

/// How many of the first `parts` it takes to hold about so many `nodes`.
fn parts_that_hold(nodes: usize, parts: &[&[State]]) -> usize {
    let mut held = 0;
    for (count, part) in parts.iter().enumerate() {
        if held + part.len() / 2 >= nodes {
            return count;
        }
        held += part.len();
    }
    parts.len()
}
