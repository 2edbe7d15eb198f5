//! Saturation in floats, for pairs on which every loop loses a little.
//!
//! The algorithm is [`polytope`], after Guglielmi and Protasov. What each loop loses pays for the rounding,
//! so this file works out from the best loop so far how much loss the algorithm may count on.

use simatrix_backends::Stop;

use super::task::{Searched, Sought, Task, give_up};
use super::{Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::saturation::polytope;
use crate::automaton::{Lasso, LassoExt};
use crate::evidence::Finding;
use crate::semiring::SemiringExt;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "polytope",
    description: Description {
        title: "invariant polytope",
        purpose: "proves an inclusion in floats, where every loop loses a little",
        applies_to: "plus-times automata",
    },
    family: Family::OtherProofs,
    directions: Directions::OfReading,
    scope: Scope::PLUS_TIMES,
    timing: Timing { is_favoured_for_growth: |_| true, ..Timing::PATIENT },
    aims: Aims::USUAL,
    run: Some(run),
};

/// The most that each loop is counted on to lose, where the factor matters. Rounding adds a part of this to
/// the factor.
const FINE_LOSS: f64 = 1e-7;
/// Floats cannot tell a loss this small from none.
const NO_LOSS: f64 = 1e-13;

/// What the algorithm starts from.
struct Guidance {
    /// What it counts on each letter or node of a loop to lose.
    loss: f64,
    /// The loop that loses least, in the direction of reading.
    seed: Option<Lasso>,
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let Guidance { loss, seed } = guidance(task)?;
    let sides = task.sides.reduced(task.budget)?;
    task.search_upward(&sides, |automata, sink| {
        let (factor, chain) = polytope(automata, loss, seed.as_ref(), sink, task.budget, effort)?;
        let Some(further) = task.slack_for(Some(factor)) else {
            return Err(Stop::GaveUp("its proof needs a higher factor".to_owned()));
        };
        sink(Finding::Proof(further, chain));
        Ok(())
    })
}

fn guidance(task: &Task<'_>) -> Searched<Guidance> {
    let cautious = Guidance { loss: FINE_LOSS, seed: None };
    let Some(best) = task.known.best_loop() else { return Ok(cautious) };

    // The best loop was weighed with the slack of the question. A probe adds its own rate to that.
    let probes_a_rate = task.sought == Sought::AnyFactor;
    let granted = match task.slack.rate.as_ref().and_then(|rate| rate.value.as_ref()) {
        Some(rate) if probes_a_rate => task.semiring().logarithm(rate),
        Some(_) | None => 0.0,
    };
    let loss = (granted - best.gain).exp2() - 1.0;
    if loss <= NO_LOSS {
        return give_up("some loop loses nothing");
    }
    if !probes_a_rate {
        return Ok(cautious);
    }
    let is_reversed = task.sides.is_reversed(task.direction);
    let seed = if is_reversed { best.lasso.reversed() } else { best.lasso };
    Ok(Guidance { loss, seed: Some(seed) })
}
