//! Proves an inclusion by an automaton for the right less the left that has no negative weight.
//!
//! The algorithm is [`positive_difference`]. It reaches inclusions that are tight only in the limit.

use super::task::{Searched, Task};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::positive_difference;
use crate::evidence::{Finding, Slack};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "positive-difference",
    description: Description {
        title: "positive difference",
        purpose: "proves an inclusion that is tight only in the limit",
        applies_to: "small plus-times word automata",
    },
    family: Family::OtherProofs,
    directions: Directions::OfReading,
    scope: Scope::PLUS_TIMES_WORDS,
    timing: Timing::PATIENT,
    aims: Aims { factor: |_, _| Aim::PROBES, ..Aims::USUAL },
    run: Some(run),
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let sides = task.sides.reduced(task.budget)?;
    task.search_upward(&sides, |(left, right), sink| {
        let chain = positive_difference(left, right, task.budget, effort)?;
        sink(Finding::Proof(Slack::default(), chain));
        Ok(())
    })
}
