//! Computes the *total* of each state of a plus-times word automaton: what all words weigh together
//! from there.
//!
//! The totals are the least solution of m = β + M·m, where β holds the final weights and M is the sum of
//! the transition matrices of all letters. Floats propose them, and [`crate::evidence`] checks a bound.

mod equations;
mod members;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{
    Automaton, AutomatonExt, Components, RuleList, RuleRef, SilentError, Smallest, State,
};
use crate::evidence::Approximation;
use equations::{Goal, solve};

pub(crate) use equations::{Coefficients, estimate_solution};
pub(crate) use members::likeliest;

/// About the total of each state, unless some total is infinite or out of reach.
pub(crate) fn estimate_totals(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    totals(automaton, Goal::Estimate, budget)
}

/// A bound on one `side` of the total of each state, in a form that the checker can confirm.
pub(crate) fn masses(
    automaton: &Automaton,
    side: Approximation,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    let goal = match side {
        Approximation::Below => Goal::LowerBound,
        Approximation::Above => Goal::UpperBound,
    };
    let Some(bounds) = totals(automaton, goal, budget)? else { return Ok(None) };
    Ok(bounds.into_iter().map(Rational::from_f64).collect())
}

fn totals(automaton: &Automaton, goal: Goal, budget: &Budget) -> Result<Option<Vec<f64>>, Stop> {
    // A weight that underflows must not look absent, except to a lower bound.
    let least_weight = match goal {
        Goal::LowerBound => 0.0,
        Goal::Estimate | Goal::UpperBound => f64::MIN_POSITIVE,
    };
    let float = |weight: &Rational| weight.to_f64().max(least_weight);
    let mut transitions = Coefficients::default();
    let mut final_weights = Vec::new();
    budget.each(automaton.states(), |state| {
        transitions.push(automaton.rules_of(state).iter().filter_map(|rule| {
            let State(next) = rule.children.first()?;
            Some((*next, float(rule.weight)))
        }));
        final_weights.push(automaton.final_weight(state).map_or(0.0, float));
    })?;
    solve(&transitions, &final_weights, goal, budget)
}

/// About what all words weigh together, which may be infinite, if that can be found out.
pub(crate) fn estimate_total(automaton: &Automaton, budget: &Budget) -> Option<f64> {
    if !has_a_finite_total(automaton, budget)? {
        return Some(f64::INFINITY);
    }
    let useful = useful_part(automaton, budget).ok()?;
    let totals = estimate_totals(&useful, budget).ok()??;
    let initial = useful.initial().iter();
    Some(initial.map(|(state, weight)| weight.to_f64() * totals[state.index()]).sum())
}

/// About what the words of one `length` weigh together, if that can be found out.
pub(crate) fn estimate_total_of_length(
    automaton: &Automaton,
    length: u32,
    budget: &Budget,
) -> Option<f64> {
    let automaton = automaton.remove_silent_steps(budget).ok()?;
    let steps = automaton
        .rules()
        .iter()
        .filter_map(|rule| Some((rule.state, *rule.children.first()?, rule.weight.to_f64())));
    let steps: Vec<(State, State, f64)> = steps.collect();
    let final_weight = |state| automaton.final_weight(state).map_or(0.0, Rational::to_f64);
    let mut totals: Vec<f64> = automaton.states().map(final_weight).collect();
    for round in 0..length {
        budget.tick_before(round as usize, steps.len()).ok()?;
        let mut longer = vec![0.0; totals.len()];
        for (source, target, weight) in &steps {
            longer[source.index()] += weight * totals[target.index()];
        }
        totals = longer;
    }
    Some(
        automaton
            .initial()
            .iter()
            .map(|(state, weight)| weight.to_f64() * totals[state.index()])
            .sum(),
    )
}

/// Whether all words together have a finite weight, if that can be found out. The answer no is exact.
pub(crate) fn has_a_finite_total(automaton: &Automaton, budget: &Budget) -> Option<bool> {
    let useful = useful_part(automaton, budget).ok()?;
    if has_a_lossless_component(&useful) {
        return Some(false);
    }
    // Floats get half of the budget, and an exact elimination the rest.
    if matches!(totals(&useful, Goal::UpperBound, &budget.share(2)), Ok(Some(_))) {
        return Some(true);
    }
    match useful.without_any_letter(budget) {
        Ok(_) => Some(true),
        Err(SilentError::Diverges(_)) => Some(false),
        Err(_) => None,
    }
}

/// Whether in some strongly connected component, each state has transitions of a total weight of at
/// least 1 that stay inside. The runs of each length then weigh at least 1 together.
fn has_a_lossless_component(automaton: &Automaton) -> bool {
    let components = Components::of(automaton);
    let component_of = |state: &State| components.of_state[state.index()];
    let loses_nothing = |state: &State| {
        let rules = automaton.rules_of(*state).iter();
        let staying = rules
            .filter(|rule| rule.children.first().map(component_of) == Some(component_of(state)));
        staying.map(|rule| rule.weight.clone()).sum::<Rational>() >= Rational::ONE
    };
    let members = &components.members;
    (0..members.len()).any(|component| members.get(component).iter().all(loses_nothing))
}

/// The automaton in which the states that are on no accepting run have no rules. Their totals may be
/// infinite, and count for nothing.
fn useful_part(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Stop> {
    let smallest = Smallest::within(automaton, budget)?;
    if automaton.states().all(|state| smallest.is_useful(state)) {
        return Ok(automaton.clone());
    }
    let useful = automaton.rules().iter().filter(|rule| smallest.is_useful(rule.state));
    Ok(automaton
        .with_rules(automaton.initial().clone(), RuleList::from_iter(useful.map(RuleRef::to_rule))))
}
