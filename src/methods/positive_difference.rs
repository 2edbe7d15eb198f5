//! An automaton without negative weights for the right less the left.

use super::task::{Searched, Task};
use super::{Aim, MethodInfo, Ways};
use crate::effort::Effort;
use crate::evidence::{Finding, Terms};
use crate::saturation::positive_difference;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "positive-difference",
    title: "positive difference",
    purpose: "proves an inclusion that is tight only in the limit",
    applies_to: "small plus-times word automata",
    applies: |left| left.semiring().is_linear() && !left.is_tree(),
    ways: Ways::Ends,
    for_a_factor: |_, _| &[Aim::LowerEnd, Aim::BetweenEnds],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    task.upward(&task.sides.reduced(task.budget)?, |(left, right), sink| {
        let chain = positive_difference(left, right, task.budget, effort)?;
        sink(Finding::Proof(Terms::default(), chain));
        Ok(())
    })
}
