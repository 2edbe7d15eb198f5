//! The search over pairs of vectors, in rationals.

use super::task::{Searched, Task};
use super::{Family, MethodInfo, Ways};
use crate::effort::Effort;
use crate::saturation::saturate;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "saturation",
    title: "saturation",
    purpose: "follows what inputs weigh at the states of both sides, until nothing new comes",
    helps_over_the_booleans: true,
    family: Family::Saturation,
    ways: Ways::Ends,
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let is_weighted = task.knowledge.semiring.is_weighted();
    let sides = if is_weighted { &task.sides.reduced(task.budget)? } else { task.sides };
    task.upward(sides, |sides, sink| {
        saturate(sides, task.seeks_a_factor(), sink, task.budget, effort)
    })
}
