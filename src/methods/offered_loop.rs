//! Weighs the loops that the user offers.
//!
//! The user gives only the part that repeats. This method finds a prefix and a suffix with which the left
//! automaton accepts its rounds.

use simatrix_backends::Budget;

use super::task::{Searched, Task, give_up};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Start, Timing};
use crate::algorithms::effort::Effort;
use crate::automaton::{
    Automaton, Components, Forest, Lasso, LassoExt, Smallest, SmallestExt, State,
};
use crate::error::{Error, Result};
use crate::evidence::{Finding, Input};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "offered-loop",
    description: Description {
        title: "the offered loop",
        purpose: "weighs a loop that the user offers",
        applies_to: "weighted automata",
    },
    family: Family::Counterexamples,
    directions: Directions::One,
    scope: Scope { needs_offered_loops: true, ..Scope::WEIGHTED },
    timing: Timing::starting(Start::QuickPass),
    aims: Aims { rate: &[Aim::Once], ratio: &[Aim::Once], ..Aims::USUAL },
    run: Some(run),
};

/// A loop is tried in at most so many strongly connected components, since each try needs an exact check.
const MOST_COMPONENTS: usize = 16;

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    for offered in task.offered_loops {
        for lasso in lassos(task.original_left, offered, task.budget).or_else(give_up)? {
            task.offer(Finding::Loop(lasso));
        }
    }
    Ok(())
}

/// An error, unless `offered` is a loop that `left` can go round, or a limit keeps that from being known.
pub(crate) fn admit_loop(left: &Automaton, offered: &Input, budget: &Budget) -> Result<()> {
    offered.to_lasso(left)?;
    let has_no_lasso = lassos(left, offered, budget).is_ok_and(|lassos| lassos.is_empty());
    if has_no_lasso && budget.peek().is_ok() {
        let cause = "the left accepts no inputs that go round this loop again and again";
        return Err(Error::argument("loop", cause));
    }
    Ok(())
}

/// For each component of `left` that the rounds of `offered` can stay in, a lasso that leads there.
fn lassos(left: &Automaton, offered: &Input, budget: &Budget) -> Result<Vec<Lasso>> {
    let bare_loop = offered.to_lasso(left)?;
    let left = left.unweighted().remove_silent_steps(budget)?;
    let smallest = Smallest::of(&left);
    let useful: Vec<State> = left.states().filter(|state| smallest.is_useful(*state)).collect();

    let mut forest = Forest::default();
    let cycle = bare_loop.cycle_in(&mut forest);
    let lasso_at = |top: State| {
        let suffix = smallest.tree(top, &mut forest)?;
        smallest.lasso(top, (&cycle, suffix), &mut forest)
    };
    let tops = states_on_the_loop(&left, &useful, &bare_loop, budget);
    Ok(tops.into_iter().take(MOST_COMPONENTS).filter_map(lasso_at).collect())
}

/// Those `candidates` to which some rounds of `bare_loop` lead back, and of each component only the first.
fn states_on_the_loop(
    left: &Automaton,
    candidates: &[State],
    bare_loop: &Lasso,
    budget: &Budget,
) -> Vec<State> {
    let starts = candidates.iter().map(|state| (*state, left.semiring().one())).collect();
    let Ok(unrolled) = left.with_initial(starts).unrolled(bare_loop, budget) else {
        return Vec::new();
    };
    let components = Components::of(&unrolled.automaton);
    let mut is_wanted = components.is_cyclic;
    let mut states = Vec::new();
    // The initial states of an unrolled automaton come first, in their order.
    for (state, component) in candidates.iter().zip(components.of_state) {
        if is_wanted[component as usize] {
            is_wanted[component as usize] = false;
            states.push(*state);
        }
    }
    states
}
