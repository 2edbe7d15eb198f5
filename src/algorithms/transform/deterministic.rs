//! A deterministic automaton without silent steps that is equal to a plus-times word automaton.

use simatrix_backends::{Budget, Stop};

use super::{Derived, Reduction, Removal, determinise, trim};
use crate::automaton::Automaton;

/// Such an automaton without useless states, with the equalities that lead to it. It gives up unless
/// the silent steps are cheap to remove, and the subset construction ends soon.
pub(crate) fn deterministic_form(automaton: &Automaton, budget: &Budget) -> Result<Derived, Stop> {
    let mut form = Derived::new(automaton);
    if automaton.has_silent_steps() {
        let reduction =
            Reduction::of(automaton, budget)?.without_silent_steps(Removal::IfCheap, budget);
        if reduction.automaton().has_silent_steps() {
            budget.check()?;
            return Err(Stop::GaveUp("the silent steps are costly to remove".to_owned()));
        }
        form = form.then(reduction.chain_from_origin(reduction.is_equality()));
    }
    form = form.then(trim(form.automaton(), budget)?);
    Ok(form.then(determinise(form.automaton(), budget)?))
}
