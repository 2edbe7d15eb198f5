//! Inputs in turn breadth-first, best-first and at random, weighed exactly.

use super::task::{Searched, Task};
use super::{Aim, Family, MethodInfo};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::refutation::explore;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "witness-search",
    title: "witness search",
    purpose: "weighs many inputs exactly, in search of a witness",
    family: Family::Inputs,
    finds_a_factor: |_, _| false,
    for_a_factor: &[Aim::LowerEnd],
    for_a_rate: &[],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    task.upward(task.sides, |(left, right), sink| {
        explore(left, right, task.budget, effort).map(Finding::Input).map(sink)
    })
}
