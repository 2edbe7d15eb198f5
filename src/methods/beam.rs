//! A beam search for the words or trees on which the left exceeds the right most, and for the loops in them.
//!
//! The search itself is [`search_loops`]. This file tells it how good a find has to be to be worth an exact
//! check. All those thresholds are logarithms, in floats.

use super::task::{Searched, Sought, Task};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::loops::{Thresholds, search_loops};
use crate::semiring::SemiringExt;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "beam",
    description: Description {
        title: "beam search",
        purpose: "finds the inputs and the loops on which the left gains most",
        applies_to: "weighted automata",
    },
    family: Family::Counterexamples,
    directions: Directions::OfReading,
    scope: Scope::WEIGHTED,
    timing: Timing { is_favoured_for_growth: |_| true, ..Timing::PATIENT },
    aims: Aims { rate: &[Aim::Once], ratio: &[Aim::AtLowerBound], ..Aims::USUAL },
    run: Some(run),
};

/// Floats cannot tell a difference this small from none, so a find that falls short by less is checked too.
const TIE: f64 = 1e-9;
/// In plus-times a loop is costly to prove, so it must beat the lower bound by more than rounding could.
const LEAST_IMPROVEMENT: f64 = 1e-11;
/// The charge for each letter or node stays below this, so that sums of charges stay finite.
const HIGHEST_CHARGE: f64 = 1e100;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let thresholds = Thresholds {
        lead: least_excess(task.sought),
        gain: &|| least_gain(task),
        charge: &|| charge_for_each_symbol(task),
    };
    let sides = task.sides.reduced(task.budget)?;
    task.search_upward(&sides, |automata, sink| {
        search_loops(automata, thresholds, sink, task.budget, effort)
    })
}

/// By how much the left must exceed the right on one input for that to be offered.
fn least_excess(sought: Sought) -> f64 {
    match sought {
        Sought::Inclusion | Sought::Equality => -TIE,
        // Every input gives a lower bound of a factor.
        Sought::LeastFactor | Sought::AnyFactor => f64::MIN,
        // Only an input that the right does not accept says anything about a rate.
        Sought::LeastRate => f64::MAX.next_down(),
    }
}

/// What a loop must gain for each letter or node to be offered.
fn least_gain(task: &Task<'_>) -> f64 {
    if task.sought != Sought::LeastRate {
        return -TIE;
    }
    let Some(rate) = task.known.lower_bound() else { return f64::MIN };
    let best = task.semiring().logarithm(&rate);
    if task.semiring().is_tropical() {
        // Where sums are maxima, a gain that floats cannot tell from the best is cheap to prove.
        best - TIE * best.abs().max(1.0)
    } else {
        best + LEAST_IMPROVEMENT
    }
}

/// While a rate is sought, each letter or node is charged the best gain so far. An input then stays in the
/// beam for gaining faster than that, and not merely for being long.
fn charge_for_each_symbol(task: &Task<'_>) -> f64 {
    if task.sought != Sought::LeastRate {
        return 0.0;
    }
    task.known.best_loop().map_or(0.0, |best| best.gain.clamp(-HIGHEST_CHARGE, HIGHEST_CHARGE))
}
