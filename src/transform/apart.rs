//! A glance in floats, which shows that no states of a dense automaton can merge. Rescaling it exactly would take long.

use simatrix_backends::{Budget, Stop};

use super::Bisimulation;
use crate::automaton::Automaton;

/// An automaton is dense with so many rules for each state.
const DENSE: usize = 32;
/// Ratios that differ by less than this part of themselves may be the same.
const NOISE: f64 = 1e-10;

/// Whether the futures, or the pasts, of no two states of a dense plus-times word automaton are proportional.
pub(super) fn are_all_apart(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<bool, Stop> {
    let count = automaton.state_count();
    if automaton.is_tree()
        || !automaton.semiring().is_linear()
        || automaton.rules().len() < DENSE * count
    {
        return Ok(false);
    }
    let mut start = vec![0.0; count];
    let ends = automaton.rules().iter().filter(|rule| rule.children.is_empty());
    match kind {
        Bisimulation::Future => {
            ends.for_each(|rule| start[rule.state.index()] = rule.weight.to_f64())
        }
        Bisimulation::Past => {
            automaton.initial().iter().for_each(|own| start[own.0.index()] = own.1.to_f64())
        }
    }
    // One more letter, each with a weight of its own.
    let longer = |words: &[f64]| {
        let mut sums = vec![0.0; count];
        let steps =
            automaton.rules().iter().filter_map(|rule| Some((rule, *rule.children.first()?)));
        budget
            .each(steps, |(rule, child)| {
                let (to, from) = if kind == Bisimulation::Future {
                    (rule.state, child)
                } else {
                    (child, rule.state)
                };
                sums[to.index()] +=
                    f64::from(2 + rule.symbol.0).ln() * rule.weight.to_f64() * words[from.index()];
            })
            .map(|()| sums)
    };
    let one = longer(&start)?;
    let mut ratios = Vec::from_iter(longer(&one)?.iter().zip(&one).map(|(two, one)| two / one));
    ratios.sort_by(f64::total_cmp);
    Ok(ratios.windows(2).all(|pair| pair[1] - pair[0] > NOISE * pair[1]))
}
