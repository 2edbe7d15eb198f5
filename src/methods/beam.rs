//! A beam search for the inputs on which the left leads most, and for the loops in them.

use super::task::{Searched, Sought, Task};
use super::{Aim, Family, MethodInfo, Ways};
use crate::effort::Effort;
use crate::growth::{Bars, search_loops};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "beam",
    title: "beam search",
    purpose: "finds the inputs and the loops on which the left gains most",
    applies_to: "weighted automata",
    applies: |left| left.semiring().is_weighted(),
    family: Family::Inputs,
    ways: Ways::Ends,
    for_a_rate: &[Aim::Asked],
    for_a_ratio: &[Aim::LowerEnd],
    leads_for_growth: |_| true,
    run,
    ..MethodInfo::USUAL
};

/// A lead that floats cannot tell from none.
const TIE: f64 = 1e-9;
const NOISE: f64 = 1e-11;
const HUGE: f64 = 1e100;

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let (lead, has_a_rate) = match task.sought {
        Sought::Inclusion | Sought::Equality => (-TIE, false),
        Sought::LeastFactor | Sought::AnyFactor => (f64::MIN, false),
        // Only an input that the right does not accept says anything about a rate.
        Sought::LeastRate => (f64::MAX.next_down(), true),
    };
    let charge = || {
        task.knowledge
            .best_loop()
            .filter(|_| has_a_rate)
            .map_or(0.0, |best| best.0.clamp(-HUGE, HUGE))
    };
    let semiring = task.knowledge.semiring;
    let gain = || match task.knowledge.ends().lower {
        _ if !has_a_rate => -TIE,
        // Where sums are maxima, a gain that floats cannot tell from the best is cheap to prove.
        Some(rate) if semiring.is_tropical() => {
            semiring.logarithm(&rate) - TIE * semiring.logarithm(&rate).abs().max(1.0)
        }
        Some(rate) => semiring.logarithm(&rate) + NOISE,
        None => f64::MIN,
    };
    task.upward(&task.sides.reduced(task.budget)?, |sides, sink| {
        search_loops(sides, Bars { lead, gain: &gain, charge: &charge }, sink, task.budget, effort)
    })
}
