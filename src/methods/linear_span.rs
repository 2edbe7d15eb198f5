//! Decides equality in plus-times, after Schützenberger and Tzeng.
//!
//! The algorithm is [`span`]. It works modulo a prime, and ends with a proof or with an input whose weights
//! differ.

use super::task::{Searched, Sought, Task};
use super::{Aim, Aims, Description, Directions, Equality, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::span;
use crate::evidence::Finding;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "linear-span",
    description: Description {
        title: "linear span",
        purpose: "decides equality",
        applies_to: "plus-times automata",
    },
    family: Family::OtherProofs,
    directions: Directions::OfReading,
    scope: Scope { takes_negative_weights: true, equality: Equality::Only, ..Scope::PLUS_TIMES },
    timing: Timing::PATIENT,
    aims: Aims { factor: |_, _| &[Aim::AtLowerBound], rate: &[Aim::AtLowerBound], ..Aims::USUAL },
    run: Some(run),
};

/// How often an equality is tried with new primes. An unlucky prime spoils the proof.
const TRIES: u64 = 4;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    task.search_upward(task.sides, |(left, right), sink| {
        for seed in 0..TRIES {
            let finding = span(left, right, seed, task.budget, effort)?;
            let are_unequal = matches!(finding, Finding::Input(_));
            sink(finding);
            if are_unequal || task.sought != Sought::Equality {
                break;
            }
            // If the checker has accepted the proof, the search is over and the budget has ended.
            task.budget.check()?;
        }
        Ok(())
    })
}
