//! Saturation in floats, where every loop loses.

use simatrix_backends::Stop;

use super::task::{Searched, Sought, Task, give_up};
use super::{MethodInfo, Ways};
use crate::effort::Effort;
use crate::evidence::Finding;
use crate::saturation::polytope;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "polytope",
    title: "invariant polytope",
    purpose: "proves an inclusion in floats, where every loop loses a little",
    applies_to: "plus-times automata",
    applies: |left| left.semiring().is_linear(),
    ways: Ways::Ends,
    leads_for_growth: |_| true,
    run,
    ..MethodInfo::USUAL
};

/// The most that it counts on each loop to lose, where the factor matters. Rounding costs a part of it.
const FINE_SLACK: f64 = 1e-7;
const NOISE: f64 = 1e-13;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let (mut slack, mut seed) = (FINE_SLACK, None);
    if let Some((gain, lasso)) = task.knowledge.best_loop() {
        let has_a_rate = task.sought == Sought::AnyFactor;
        let rate = task.terms.rate.as_ref().and_then(|rate| rate.value.as_ref());
        let rate = rate.filter(|_| has_a_rate).map(|rate| task.knowledge.semiring.logarithm(rate));
        let loss = (rate.unwrap_or(0.0) - gain).exp2() - 1.0;
        if loss <= NOISE {
            return give_up("some loop loses nothing");
        } else if has_a_rate {
            let is_reversed = task.sides.is_reversed(task.direction);
            (slack, seed) = (loss, Some(if is_reversed { lasso.reversed() } else { lasso }));
        }
    }
    task.upward(&task.sides.reduced(task.budget)?, |sides, sink| {
        let (factor, chain) = polytope(sides, slack, seed.as_ref(), sink, task.budget, effort)?;
        let too_high = || Stop::GaveUp("its proof needs a higher factor".to_owned());
        sink(Finding::Proof(task.granting(Some(factor)).ok_or_else(too_high)?, chain));
        Ok(())
    })
}
