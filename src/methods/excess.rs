//! Bounds a δ from both sides, by a saturation in which each pair of vectors has a value.
//!
//! The algorithm is [`excess`]. It offers sets of words for the lower bound, and proofs with a residual
//! automaton for the upper bound.

use super::task::{Searched, Task, give_up};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::excess;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "excess",
    description: Description {
        title: "saturation with an excess",
        purpose: "bounds a δ from both sides, and refines its pairs where weight times error is greatest",
        applies_to: "plus-times word automata",
    },
    family: Family::Saturation,
    directions: Directions::One,
    scope: Scope::PLUS_TIMES_WORDS,
    timing: Timing::SOON,
    aims: Aims { delta: &[Aim::Once], ..Aims::NONE },
    run: Some(run),
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.reduced(task.budget)?;
    if task.original_left.keeps_silent_steps() || sides.left().initial().is_empty() {
        return give_up("the left accepts nothing, or has silent steps that could not be removed");
    }
    let sink = |finding| task.offer(sides.about_originals(finding));
    Ok(excess(sides.automata(), task.precision.to_f64(), &sink, task.budget, effort)?)
}
