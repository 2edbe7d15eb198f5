//! The search over pairs of vectors, in rationals.

use super::task::{Searched, Task, give_up};
use super::{Family, MethodInfo, Ways};
use crate::automaton::Symbol;
use crate::effort::Effort;
use crate::evidence::{Direction, Finding};
use crate::saturation::{Traces, saturate};

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "saturation",
    title: "saturation",
    purpose: "follows what inputs weigh at the states of both sides, until nothing new comes",
    helps_over_the_booleans: true,
    family: Family::Saturation,
    ways: Ways::Ends,
    run,
    ..MethodInfo::USUAL
};

/// Between transition systems, silent steps are followed as they are met.
fn follow(task: &Task<'_>, silent: Symbol, effort: &mut Effort) -> Searched<()> {
    let ((left, right), budget) = (task.sides.automata(), task.budget);
    let mut traces = Traces::new((left, right));
    let witness = traces.witness(usize::MAX, budget);
    effort.count("pairs", traces.pairs());
    if let Some(witness) = witness? {
        (task.sink)(Finding::Input(witness));
        return Ok(());
    }
    let further =
        task.granting(left.initial().first().map(|start| start.1.clone())).unwrap_or_default();
    task.prove(task.sides, further, traces.proof(silent, budget)?)
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let left = task.sides.automata().0;
    match left.alphabet().silent().filter(|_| left.is_a_system()) {
        Some(silent) if task.direction == Direction::Forward => {
            return follow(task, silent, effort);
        }
        Some(_) => return give_up("silent steps are followed only from the start"),
        None => {}
    }
    let is_weighted = task.knowledge.semiring.is_weighted();
    let sides = if is_weighted { &task.sides.reduced(task.budget)? } else { task.sides };
    task.upward(sides, |sides, sink| {
        saturate(sides, task.seeks_a_factor(), sink, task.budget, effort)
    })
}
