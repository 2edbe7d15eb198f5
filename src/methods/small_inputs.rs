//! A small input through each rule of the left.

use super::task::{Searched, Task};
use super::{Family, MethodInfo, Start};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::refutation::small_inputs;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "small-inputs",
    title: "small inputs",
    purpose: "weighs a small input through each transition, before any search",
    applies_to: "weighted automata",
    applies: |left| left.semiring().is_weighted(),
    family: Family::Inputs,
    start: Start::Glance,
    for_a_rate: &[],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    let found = small_inputs(task.sides.automata(), task.seeks_a_factor(), task.budget)?;
    (task.sink)(Finding::Input(found));
    Ok(())
}
