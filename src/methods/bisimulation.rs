//! Proves two automata equal, up to a factor, by merging the bisimilar states of both together.
//!
//! If both have the same quotient, the chain goes from the left to that quotient and on to the right. It is
//! tried on the automata as they are, and again after each has been reduced by itself.

use super::task::{Searched, Sought, Task, give_up};
use super::{Aim, Aims, Description, Directions, Equality, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::sides::Sides;
use crate::algorithms::transform::joint_quotient;

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "bisimulation",
    description: Description {
        title: "bisimulation",
        purpose: "proves an automaton equal to its quotient, or to a rescaled copy",
        applies_to: "all automata",
    },
    family: Family::OtherProofs,
    directions: Directions::One,
    scope: Scope { helps_over_the_booleans: true, equality: Equality::Only, ..Scope::ANY },
    timing: Timing::SOON,
    aims: Aims { rate: &[Aim::AtLowerBound], ratio: &[Aim::AtLowerBound], ..Aims::USUAL },
    run: Some(run),
};

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    if offer_joint_quotient(task, task.sides)? {
        return Ok(());
    }
    // Saturation is complete for a Boolean inclusion, and a second try would only hold it up.
    if task.semiring().is_weighted() || task.sought == Sought::Equality {
        let reduced = task.sides.reduced(task.budget)?;
        let is_smaller = reduced.left().state_count() != task.sides.left().state_count()
            || reduced.right().state_count() != task.sides.right().state_count();
        if is_smaller && offer_joint_quotient(task, &reduced)? {
            return Ok(());
        }
    }
    give_up("not bisimilar")
}

/// Offers the proof through the joint quotient of `sides`, and says whether there was one of use.
fn offer_joint_quotient(task: &Task<'_>, sides: &Sides) -> Searched<bool> {
    let Some((factor, chain)) = joint_quotient(sides.left(), sides.right(), task.budget)? else {
        return Ok(false);
    };
    let Some(further) = task.slack_for(factor) else { return Ok(false) };
    task.offer_proof(sides, further, chain.into());
    Ok(true)
}
