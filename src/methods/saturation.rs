//! The search over pairs of vectors, in rationals.
//!
//! The algorithm is [`saturate`]. Between Boolean word automata that keep their silent steps it is
//! [`Traces`], which follows those steps as it meets them.

use super::task::{Searched, Task, give_up};
use super::{Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::{Traces, saturate};
use crate::automaton::{AutomatonExt, Symbol};
use crate::evidence::{Direction, Finding};

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "saturation",
    description: Description {
        title: "saturation",
        purpose: "follows what inputs weigh at the states of both sides, until nothing new comes",
        applies_to: "all automata",
    },
    family: Family::Saturation,
    directions: Directions::OfReading,
    scope: Scope { helps_over_the_booleans: true, ..Scope::ANY },
    timing: Timing::PATIENT,
    aims: Aims::USUAL,
    run: Some(run),
};

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let left = task.sides.left();
    if left.is_boolean_over_words()
        && let Some(silent) = left.alphabet().silent()
    {
        return match task.direction {
            Direction::Forward => compare_traces(task, silent, effort),
            Direction::Backward => give_up("silent steps are followed only from the start"),
        };
    }
    let is_weighted = task.semiring().is_weighted();
    let sides = if is_weighted { &task.sides.reduced(task.budget)? } else { task.sides };
    task.search_upward(sides, |automata, sink| {
        saturate(automata, task.allows_a_factor(), sink, task.budget, effort)
    })
}

/// Offers a trace that only the left has, or else the proof that there is none.
fn compare_traces(task: &Task<'_>, silent: Symbol, effort: &mut Effort) -> Searched<()> {
    let mut traces = Traces::new(task.sides.automata());
    let witness = traces.witness(usize::MAX, task.budget);
    effort.count("pairs", traces.pairs());
    if let Some(witness) = witness? {
        task.offer(Finding::Input(witness));
        return Ok(());
    }
    // The factor is one, unless the left has no initial state and zero is enough.
    let factor = task.sides.left().initial().first().map(|(_, weight)| weight.clone());
    let further = task.slack_for(factor).unwrap_or_default();
    task.offer_proof(task.sides, further, traces.proof(silent, task.budget)?);
    Ok(())
}
