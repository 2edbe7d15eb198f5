//! Inputs that only the left accepts, by saturation over the Booleans, where that is complete.

use super::task::{Searched, Task};
use super::{Aim, Family, MethodInfo};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::saturation::saturate;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "acceptance",
    title: "acceptance alone",
    purpose: "finds an input that only the left accepts",
    family: Family::Inputs,
    for_a_rate: &[Aim::Asked],
    for_a_ratio: &[Aim::Asked],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let budget = task.budget;
    task.upward(task.sides, |(left, right), sink| {
        let (left, right) = (left.unweighted_within(budget)?, right.unweighted_within(budget)?);
        left.index_children(budget).and_then(|()| right.index_children(budget))?;
        let only_inputs = |finding| match finding {
            Finding::Input(_) => sink(finding),
            Finding::Proof(..) | Finding::Loop(_) | Finding::Set(_) => {}
        };
        saturate((&left, &right), false, &only_inputs, budget, effort)
    })
}
