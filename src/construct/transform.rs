//! The transformations as users call them. Each result but a reversal has passed the checker.

use simatrix_backends::Budget;

use super::builder::normal;
use crate::algorithms::transform::{
    Bisimulation, Derived, Execution, Merging, Schedule, quotient, weak_quotient,
};
use crate::automaton::{Automaton, AutomatonExt};
use crate::error::{Error, Result};
use crate::evidence::{Certificate, Chains, Direction};
use crate::questions::Options;

/// A change to an automaton. All but [`Self::Reverse`] keep the weight of every input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// Drops the states that are on no accepting run.
    Trim,
    /// Gives each word the weight of its mirror image.
    Reverse,
    /// Merges the states with the same future (forward) or past (backward). Without a direction,
    /// it takes both in turn until no states merge.
    Quotient(Option<Direction>),
    /// Merges the states that are branching bisimilar, or in plus-times weakly bisimilar. Silent steps stay.
    WeakQuotient,
    /// Forward partial execution.
    Fpe(States),
    /// Backward partial execution. Only word automata have it.
    Bpe(States),
}

/// The states to execute.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum States {
    /// Every state.
    All,
    /// Those with these names.
    Named(Vec<String>),
    /// Those that the paper's schedule picks for this d.
    AtDistance(u16),
}

const NO_TREE_BPE: &str = "there is no BPE for tree automata: BPE is FPE of the reversed automaton, and a rule with \
    several children cannot be reversed, since a state's past includes its siblings' subtrees";

/// The automaton after `transform`. All but a weak quotient remove the silent steps first.
pub(crate) fn transformed(
    automaton: &Automaton,
    transform: &Transform,
    options: &Options,
) -> Result<Automaton> {
    let budget = options.budget();
    let source = match transform {
        Transform::WeakQuotient => automaton.with_silent_steps(),
        _ => automaton.without_silent_steps_in(&budget)?,
    };
    options.announce("transformation");
    if source.is_tree()
        && let Some(cause) = why_not_for_trees(transform, &source)
    {
        return Err(Error::WrongShape { is_tree: true, cause });
    }
    let derived = match transform {
        Transform::Reverse => return Ok(source.reversed(&budget)?.with_letters_of(&source)),
        Transform::Trim => Derived::trimmed(&source, &budget)?,
        Transform::Quotient(direction) => merge(&source, *direction, &budget)?,
        Transform::WeakQuotient => merge_weakly(&source, &budget)?,
        Transform::Fpe(states) => execute(&source, Execution::Forward, states, &budget)?,
        Transform::Bpe(states) => execute(&source, Execution::Backward, states, &budget)?,
    };
    if derived.links().is_empty() {
        return Ok(source.with_silent_steps_settled()?);
    }
    check_equivalence(&source, &derived, &budget)?;
    Ok(derived.automaton().clone().with_letters_of(&source).with_silent_steps_settled()?)
}

/// Why `transform` cannot be applied to this tree automaton, if it cannot.
fn why_not_for_trees(transform: &Transform, automaton: &Automaton) -> Option<&'static str> {
    match transform {
        Transform::Reverse => Some("a tree automaton has no reversal"),
        Transform::Bpe(_) => Some(NO_TREE_BPE),
        Transform::WeakQuotient => {
            let is_refused = automaton.keeps_silent_steps() && !automaton.semiring().is_linear();
            is_refused.then_some("only plus-times trees have a weak quotient")
        }
        Transform::Trim | Transform::Quotient(_) | Transform::Fpe(_) => None,
    }
}

/// Takes the quotients in this `direction`, or in both, until no states merge.
fn merge(source: &Automaton, direction: Option<Direction>, budget: &Budget) -> Result<Derived> {
    let bisimulations = match direction {
        None => &[Bisimulation::Future, Bisimulation::Past][..],
        Some(Direction::Forward) => &[Bisimulation::Future],
        Some(Direction::Backward) => &[Bisimulation::Past],
    };
    let mut derived = Derived::new(source);
    loop {
        // A quotient adds a link only if it merges some states.
        let links_before = derived.links().len();
        for bisimulation in bisimulations {
            derived = derived.then(quotient(derived.automaton(), *bisimulation, budget)?);
        }
        if derived.links().len() == links_before {
            return Ok(derived);
        }
    }
}

/// The weak quotient. Without silent steps, that is the forward quotient.
fn merge_weakly(source: &Automaton, budget: &Budget) -> Result<Derived> {
    if !source.keeps_silent_steps() {
        return merge(source, Some(Direction::Forward), budget);
    }
    let quotient = weak_quotient(source, Merging::Coarsest, budget)?;
    Ok(Derived::new(source).then(quotient.map(|quotient| quotient.link)))
}

fn execute(
    source: &Automaton,
    execution: Execution,
    states: &States,
    budget: &Budget,
) -> Result<Derived> {
    let apply = |schedule: Schedule<'_>| execution.apply(source, schedule, budget);
    let step = match states {
        States::All => apply(Schedule::Chosen(&vec![true; source.state_count()]))?,
        States::Named(names) => apply(Schedule::Chosen(&states_named(source, names)?))?,
        States::AtDistance(steps) => apply(Schedule::Steps((*steps).into()))?,
    };
    Ok(Derived::new(source).then(step))
}

/// For each state, whether it has one of these `names`.
fn states_named(automaton: &Automaton, names: &[String]) -> Result<Vec<bool>> {
    let states = automaton.names().interned();
    let mut is_named = vec![false; automaton.state_count()];
    for name in names {
        let Some(state) = states.find(&normal(name)) else {
            return Err(Error::UnknownState { state: name.clone() });
        };
        is_named[state as usize] = true;
    }
    Ok(is_named)
}

/// Lets the checker confirm that the links of `derived` make it equivalent to `source`.
fn check_equivalence(source: &Automaton, derived: &Derived, budget: &Budget) -> Result<()> {
    let chains = Chains::one_way(derived.links().to_vec());
    let Err(rejection) =
        Certificate::check_equivalence(source, derived.automaton(), chains, budget)
    else {
        return Ok(());
    };
    // A check that was cut short says nothing against the transformation.
    budget.check()?;
    Err(Error::Invalid(format!("the checker refused the transformation: {rejection}")))
}
