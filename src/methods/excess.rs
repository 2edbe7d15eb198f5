//! Both ends of a δ, by saturation with a price for each pair.

use simatrix_backends::Urgency;

use super::task::{Searched, Task, give_up};
use super::{Aim, Family, MethodInfo, Start};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::saturation::excess;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "excess",
    title: "saturation with an excess",
    purpose: "bounds a δ from both sides, and refines its pairs where weight times error is greatest",
    applies_to: "plus-times word automata",
    applies: |left| left.semiring().is_linear() && !left.is_tree(),
    family: Family::Saturation,
    start: Start::Race(Urgency::Soon),
    is_for_a_verdict: false,
    for_a_factor: |_, _| &[],
    for_a_rate: &[],
    for_a_ratio: &[],
    for_a_delta: &[Aim::Asked],
    run,
    ..MethodInfo::USUAL
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.reduced(task.budget)?;
    if task.knowledge.question.left.keeps_silent_steps() || sides.automata().0.initial().is_empty()
    {
        return give_up("the left accepts nothing, or has silent steps that could not be removed");
    }
    let sink = |finding| match finding {
        Finding::Proof(terms, chain) => (task.sink)(sides.proof(terms, chain)),
        set => (task.sink)(set),
    };
    Ok(excess(sides.automata(), task.knowledge.precision.to_f64(), &sink, task.budget, effort)?)
}
