//! Forward simulation by the right side, where that is deterministic or is soon made so. It needs
//! neither trimming nor a solver.

use super::task::{Searched, Sought, Task, give_up};
use super::{Aim, Equality, MethodInfo, Start};
use crate::effort::Effort;
use crate::evidence::Terms;
use crate::sides::Sides;
use crate::simulation::propagate;
use crate::transform::{determinise, split_by, turn_back};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "deterministic",
    title: "forward simulation by a deterministic side",
    purpose: "computes the least matrix against a deterministic side, in a few passes",
    applies_to: "weighted words",
    applies: |left| left.semiring().is_weighted() && !left.is_tree(),
    start: Start::AsRead,
    equality: Equality::InPlusTimes,
    for_a_rate: &[],
    for_a_ratio: &[Aim::LowerEnd],
    run,
    ..MethodInfo::USUAL
};

/// Either side will do for an equality.
fn equal(task: &Task<'_>) -> Searched<()> {
    let ((left, right), budget) = (task.sides.automata(), task.budget);
    let chain = match (left.is_deterministic(), right.is_deterministic()) {
        (_, true) => vec![propagate(left, right, false, budget)?.1],
        (true, false) => turn_back(right, vec![propagate(right, left, false, budget)?.1]),
        (false, false) => give_up("neither side is deterministic")?,
    };
    task.prove(task.sides, Terms::default(), chain)
}

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    if task.sought == Sought::Equality {
        return equal(task);
    }
    let ([left, right], budget) = (task.sides.derived(), task.budget);
    let sides = Sides::new([left.clone(), right.then(determinise(right.automaton(), budget)?)]);
    let (left, right) = sides.automata();
    // Where sums are maxima, one row serves all words that lead to a state, and no split is needed.
    let needs_a_split = left.is_deterministic() && !left.semiring().is_idempotent();
    let split = needs_a_split.then(|| split_by(left, right, budget)).transpose()?;
    let target = split.as_ref().map_or(right, |split| &split.0);
    let (further, link) = propagate(left, target, task.seeks_a_factor(), budget)?;
    task.prove(&sides, further, [link].into_iter().chain(split.map(|split| split.1)).collect())
}
