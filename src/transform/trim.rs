//! Removes the states that are on no accepting run.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, Children, Names, Rule, Smallest, State};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// The link to the automaton on the `kept` states, unless those are all.
fn restrict(
    automaton: &Automaton,
    kept: Vec<State>,
    direction: Direction,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    if kept.len() == automaton.state_count() {
        return Ok(None);
    }
    let mut images = vec![None; automaton.state_count()];
    kept.iter().enumerate().for_each(|(new, old)| images[old.index()] = Some(State::at(new)));
    let image = |state: &State| images[state.index()];
    let initial = automaton
        .initial()
        .iter()
        .filter_map(|(state, weight)| Some((image(state)?, weight.clone())));
    let rules = automaton.rules().iter().filter_map(|rule| {
        let children: Children = rule.children.iter().map(image).collect::<Option<_>>()?;
        Some(Rule { state: image(&rule.state)?, children, ..rule.clone() })
    });
    let matrix = match direction {
        Direction::Forward => {
            Matrix::function(automaton.semiring(), kept.iter().copied().map(Some))
        }
        Direction::Backward => Matrix::function(automaton.semiring(), images.iter().copied()),
    };
    let names = Names::Borrowed(automaton.names().clone(), kept).into();
    let to = automaton.derive_within(names, initial.collect(), rules, budget)?;
    Ok(Some(Link::new(direction, Relation::Equal, matrix, &to)))
}

/// Dropping states that accept nothing is a backward equality, and dropping those that are not
/// reached a forward one.
pub(crate) fn trim(automaton: &Automaton, budget: &Budget) -> Result<Vec<Link>, Stop> {
    let smallest = Smallest::within(automaton, budget)?;
    let productive: Vec<_> =
        automaton.states().filter(|state| smallest.is_productive(*state)).collect();
    let useful = (0..productive.len())
        .filter(|index| smallest.is_useful(productive[*index]))
        .map(State::at)
        .collect();
    let first = restrict(automaton, productive, Direction::Backward, budget)?;
    let second = restrict(
        first.as_ref().map_or(automaton, |link| &link.to),
        useful,
        Direction::Forward,
        budget,
    )?;
    Ok(first.into_iter().chain(second).collect())
}
