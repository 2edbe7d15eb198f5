//! What all words weigh together at each state of a plus-times word automaton. Floats propose it, and
//! [`crate::evidence`] checks it.

mod equations;
mod members;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Components, SilentError, Smallest, State};
use crate::evidence::Side;
pub(crate) use equations::{Steps, solve};
pub(crate) use members::likeliest;

/// The total of each state: a guess, or a bound on one `side`.
pub(crate) fn totals(
    automaton: &Automaton,
    side: Option<Side>,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    let (mut steps, mut ends) = (Steps::default(), Vec::new());
    // A weight that is there must not look absent.
    let float = |weight: &Rational| {
        weight.to_f64().max(if side == Some(Side::Below) { 0.0 } else { f64::MIN_POSITIVE })
    };
    budget.each(automaton.states(), |state| {
        let rules = automaton.rules_of(state).iter();
        steps.push(rules.filter_map(|rule| Some((rule.children.first()?.0, float(&rule.weight)))));
        ends.push(automaton.final_weight(state).map_or(0.0, float));
    })?;
    solve(&steps, &ends, side, budget)
}

/// Such a bound, in rationals.
pub(crate) fn masses(
    automaton: &Automaton,
    side: Side,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    Ok(totals(automaton, Some(side), budget)?
        .and_then(|all| all.into_iter().map(Rational::from_f64).collect()))
}

/// Whether all words weigh finitely much together, if that can be found out. That they do not is found exactly.
pub(crate) fn has_a_finite_total(automaton: &Automaton, budget: &Budget) -> Option<bool> {
    let smallest = Smallest::within(automaton, budget).ok()?;
    let useful = automaton.rules().iter().filter(|rule| smallest.is_useful(rule.state));
    let useful = automaton.rebuilt(automaton.initial().clone(), useful.cloned().collect());
    let parts = Components::of(&useful);
    let loses_nothing = |state: &State| {
        let stays = |to: &State| parts.of_state[to.index()] == parts.of_state[state.index()];
        let inside =
            useful.rules_of(*state).iter().filter(|rule| rule.children.first().is_some_and(stays));
        inside.map(|rule| rule.weight.clone()).sum::<Rational>() >= Rational::ONE
    };
    if (0..parts.members.len()).any(|part| parts.members.get(part).iter().all(loses_nothing)) {
        return Some(false);
    } else if totals(&useful, Some(Side::Above), &budget.share(2)).is_ok_and(|all| all.is_some()) {
        return Some(true);
    }
    match useful.without_any_letter(budget) {
        Ok(_) => Some(true),
        Err(SilentError::Diverges(_)) => Some(false),
        Err(_) => None,
    }
}
