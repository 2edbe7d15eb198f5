//! Finds the potential by which the kernel sees in one pass that the silent sums converge.
//!
//! Most automata need none. It is needed where the probabilities of a state were rounded and add up to a
//! little more than 1, and where a silent step gains in max-plus or min-plus. Without it, the kernel has to
//! fall back on an exact elimination, which takes far too long on a large automaton.

use simatrix_backends::Budget;

use super::{Automaton, Components, Lists, Rules, SilentError, State};
use crate::numeric::linear::{Headroom, LinearSystem};
use crate::numeric::paths::{Graph, Paths};
use simatrix_formats::Rational;

/// The silent steps of one state.
fn silent_steps_of(automaton: &Automaton, state: State) -> Rules<'_> {
    automaton
        .alphabet()
        .silent()
        .map_or(Rules::default(), |silent| automaton.rules_for(state, silent))
}

/// The plus-times system x = b + E·x, where E holds the silent steps, unless a silent loop diverges.
pub(crate) fn silent_system(automaton: &Automaton) -> Option<LinearSystem> {
    LinearSystem::new(automaton.states().map(|state| {
        silent_steps_of(automaton, state).iter().map(|step| (step.children[0].0, step.weight))
    }))
}

/// The automaton with a potential that shows its silent sums to converge, if one is found. An error says
/// that they surely diverge.
fn with_a_working_potential(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, SilentError> {
    if !automaton.semiring().is_weighted() || automaton.converges_by_its_potential() {
        return Ok(Some(automaton.clone()));
    }
    if automaton.semiring().is_tropical() {
        return by_longest_paths(automaton, budget);
    }
    refuse_a_lossless_component(automaton)?;
    let Some(mut system) = silent_system(automaton) else { return Ok(None) };
    for headroom in [Headroom::Absolute, Headroom::Relative] {
        let Ok(potential) = system.potential(headroom, budget) else { break };
        let candidate = automaton.clone().with_potential(potential);
        if candidate.converges_by_its_potential() {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// The automaton, with a potential if it needs one and one is found.
pub(super) fn with_potential(automaton: Automaton, budget: &Budget) -> Automaton {
    if automaton.is_signed() {
        return automaton;
    }
    with_a_working_potential(&automaton, budget).ok().flatten().unwrap_or(automaton)
}

/// The same, or an error if its silent sums do not converge. No weight may be negative.
pub(super) fn checked(automaton: Automaton, budget: &Budget) -> Result<Automaton, SilentError> {
    if let Some(converging) = with_a_working_potential(&automaton, budget)? {
        return Ok(converging);
    }
    automaton.check_silent_sums(budget)?;
    Ok(automaton)
}

/// In max-plus and min-plus, the potential of a state is the weight of its best silent path.
fn by_longest_paths(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Automaton>, SilentError> {
    let semiring = automaton.semiring();
    let mut targets = Lists::default();
    for state in automaton.states() {
        targets.push(silent_steps_of(automaton, state).iter().map(|step| step.children[0].0));
    }
    let weights: Vec<Rational> = automaton.silent_steps().map(|step| step.weight.clone()).collect();
    let ends = vec![Some(semiring.one()); automaton.state_count()];
    let graph = Graph::new(targets);
    match graph.longest_paths(semiring, &weights, &ends, budget) {
        Ok(Paths::Longest { values, .. }) => {
            Ok(Some(automaton.clone().with_potential(values.into_iter().flatten().collect())))
        }
        Ok(Paths::Unbounded(cycle)) => {
            Err(diverges_at(automaton, State::at(graph.source(cycle[0]))))
        }
        Err(_) => Ok(None),
    }
}

fn diverges_at(automaton: &Automaton, state: State) -> SilentError {
    SilentError::Diverges(automaton.name(state).into_owned())
}

/// An error if, in some strongly connected component of the silent steps, each state has a weight of at
/// least 1 that stays inside. The paths of each length then weigh at least 1 together.
fn refuse_a_lossless_component(automaton: &Automaton) -> Result<(), SilentError> {
    let components = Components::of_graph(automaton.state_count(), |state| {
        silent_steps_of(automaton, state).iter().map(|step| step.children[0])
    });
    let component_of = |state: State| components.of_state[state.index()];
    let loses_nothing = |state: &State| {
        let steps = silent_steps_of(automaton, *state).iter();
        let inside = steps.filter(|step| component_of(step.children[0]) == component_of(*state));
        inside.map(|step| step.weight.clone()).sum::<Rational>() >= Rational::ONE
    };
    for component in 0..components.members.len() {
        let members = components.members.get(component);
        if components.is_cyclic[component] && members.iter().all(loses_nothing) {
            return Err(diverges_at(automaton, members[0]));
        }
    }
    Ok(())
}
