//! The lumping of both sides together: as they are, and once each has been reduced.

use simatrix_backends::Urgency;

use super::task::{Searched, Sought, Task, give_up};
use super::{Aim, Equality, MethodInfo, Start};
use crate::effort::Effort;
use crate::sides::Sides;
use crate::transform::joint_quotient;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "bisimulation",
    title: "bisimulation",
    purpose: "proves an automaton equal to its quotient, or to a rescaled copy",
    helps_over_the_booleans: true,
    start: Start::Race(Urgency::Soon),
    equality: Equality::Mostly,
    for_a_rate: &[Aim::LowerEnd],
    for_a_ratio: &[Aim::LowerEnd],
    run,
    ..MethodInfo::USUAL
};

/// Whether it has offered a proof.
fn lump(task: &Task<'_>, sides: &Sides) -> Searched<bool> {
    let (left, right) = sides.automata();
    let Some((factor, chain)) = joint_quotient(left, right, task.budget)? else {
        return Ok(false);
    };
    let proof = task.granting(factor).map(|further| task.prove(sides, further, chain.into()));
    Ok(proof.transpose()?.is_some())
}

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    if lump(task, task.sides)? {
        return Ok(());
    }
    // Over the Booleans saturation is complete, and more tries would only hold it up.
    if task.knowledge.semiring.is_weighted() || task.sought == Sought::Equality {
        let size = |sides: &Sides| sides.derived().map(|side| side.automaton().state_count());
        let reduced = task.sides.reduced(task.budget)?;
        if size(&reduced) != size(task.sides) && lump(task, &reduced)? {
            return Ok(());
        }
    }
    give_up("not bisimilar")
}
