//! Finds a word or tree that only the left automaton accepts.
//!
//! No slack makes up for such an input. Whether there is one does not depend on the weights, so this is
//! saturation over the Booleans, where that is complete.

use super::task::{Searched, Task};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::saturate;
use crate::evidence::Finding;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "acceptance",
    description: Description {
        title: "acceptance alone",
        purpose: "finds an input that only the left accepts",
        applies_to: "all automata",
    },
    family: Family::Counterexamples,
    directions: Directions::One,
    scope: Scope::ANY,
    timing: Timing::PATIENT,
    aims: Aims { rate: &[Aim::Once], ratio: &[Aim::Once], ..Aims::USUAL },
    run: Some(run),
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let budget = task.budget;
    task.search_upward(task.sides, |(left, right), sink| {
        let left = left.unweighted_within(budget)?;
        let right = right.unweighted_within(budget)?;
        left.index_children(budget)?;
        right.index_children(budget)?;
        // A proof or a loop about acceptance alone says nothing about the weights.
        let only_inputs = |finding| match finding {
            Finding::Input(_) => sink(finding),
            Finding::Proof(..) | Finding::Loop(_) | Finding::LoopInPart(_) | Finding::Set(_) => {}
        };
        let allows_a_factor = false;
        saturate((&left, &right), allows_a_factor, &only_inputs, budget, effort)
    })
}
