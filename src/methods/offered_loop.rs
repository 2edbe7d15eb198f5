//! The loops that the user offers, each put into inputs that the left accepts.

use simatrix_backends::Budget;

use super::task::{Searched, Task, give_up};
use super::{Aim, Family, MethodInfo, Start};
use crate::automaton::{Automaton, Components, Forest, Lasso, Smallest};
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{Finding, Input};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "offered-loop",
    title: "the offered loop",
    purpose: "weighs a loop that the user offers",
    applies_to: "weighted automata",
    applies: |left| left.semiring().is_weighted(),
    needs_loops: true,
    family: Family::Inputs,
    start: Start::Glance,
    for_a_rate: &[Aim::Asked],
    for_a_ratio: &[Aim::Asked],
    run,
    ..MethodInfo::USUAL
};

/// A loop is tried at a state of at most so many parts of the left.
const MOST_PARTS: usize = 16;

/// For each part of `left` that the rounds of `offered` can stay in, a lasso that leads there.
fn lassos(left: &Automaton, offered: &Input, budget: &Budget) -> Result<Vec<Lasso>> {
    let bare = offered.as_a_loop(left)?;
    let left = left.unweighted().without_silent_steps_until(budget)?;
    let (smallest, mut forest) = (Smallest::of(&left), Forest::default());
    let useful = Vec::from_iter(left.states().filter(|state| smallest.is_useful(*state)));
    let anywhere =
        left.with_initial(useful.iter().map(|state| (*state, left.semiring().one())).collect());
    let Ok(unrolled) = anywhere.unrolled(&bare, budget) else { return Ok(Vec::new()) };
    // The initial states of an unrolled automaton come first, in their order.
    let Components { of_state, mut is_cyclic, .. } = Components::of(&unrolled.automaton);
    let tops =
        useful.iter().zip(of_state).filter(|own| std::mem::take(&mut is_cyclic[own.1 as usize]));
    let cycle = bare.cycle_in(&mut forest);
    let lasso = |(top, _): (&_, _)| {
        smallest.lasso(*top, (&cycle, smallest.tree(*top, &mut forest)?), &mut forest)
    };
    Ok(tops.take(MOST_PARTS).filter_map(lasso).collect())
}

/// An error, unless `offered` is a loop that `left` can go round.
pub(crate) fn admit_loop(left: &Automaton, offered: &Input, budget: &Budget) -> Result<()> {
    offered.as_a_loop(left)?;
    if lassos(left, offered, budget).is_ok_and(|all| all.is_empty()) && budget.peek().is_ok() {
        return Err(Error::argument(
            "loop",
            "the left accepts no inputs that go round this loop again and again",
        ));
    }
    Ok(())
}

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    for offered in task.offered {
        match lassos(&task.knowledge.question.left, offered, task.budget) {
            Ok(all) => all.into_iter().map(Finding::Loop).for_each(task.sink),
            Err(error) => give_up(error)?,
        }
    }
    Ok(())
}
