//! Equality in plus-times, after Schützenberger and Tzeng.

use super::task::{Searched, Sought, Task};
use super::{Aim, Equality, MethodInfo, Ways};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::saturation::span;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "linear-span",
    title: "linear span",
    purpose: "decides equality",
    applies_to: "plus-times automata",
    applies: |left| left.semiring().is_linear(),
    takes_signs: true,
    ways: Ways::Ends,
    equality: Equality::Mostly,
    for_a_factor: |_, _| &[Aim::LowerEnd],
    for_a_rate: &[Aim::LowerEnd],
    run,
    ..MethodInfo::USUAL
};

/// How often an equality is tried with new primes. An unlucky one spoils the proof.
const TRIES: u64 = 4;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    task.upward(task.sides, |(left, right), sink| {
        for seed in 0..TRIES {
            let finding = span(left, right, seed, task.budget, effort)?;
            let are_unequal = matches!(finding, Finding::Input(_));
            sink(finding);
            if are_unequal || task.sought != Sought::Equality {
                break;
            }
            task.budget.check()?;
        }
        Ok(())
    })
}
