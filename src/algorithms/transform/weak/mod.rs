//! Quotients that see through silent steps. Their links are weak, and of a size linear in the automaton.
//!
//! A silent step within a block is *inert*: it changes nothing that can be observed. [`branching`] handles
//! the semirings whose sums are maxima, and [`lumping`] handles plus-times. Both use the [`refinement`] that
//! follows inert steps. A [`Reduction`] goes on to remove the silent steps that the quotient leaves.
//! Where that would take very long numbers, an [`Enclosure`] bounds the result instead.

mod branching;
mod enclosure;
mod lumping;
mod modular;
mod reduction;
mod refinement;

use simatrix_backends::{Budget, Stop};

use crate::automaton::Automaton;
use crate::evidence::Link;

pub(crate) use enclosure::{Enclosure, solves_to_enclose};
pub(crate) use reduction::{Reduction, Removal};
pub(crate) use refinement::Merging;

/// A quotient that sees through silent steps.
pub(crate) struct WeakQuotient {
    /// The equality that leads to it.
    pub link: Link,
    /// For each state, whether the inclusion of the quotient in the automaton needs its row of the link's
    /// matrix. Without this, it needs all.
    answers: Option<Vec<bool>>,
}

/// The quotient by branching bisimulation, or in plus-times by weak bisimulation, unless
/// that changes nothing. Trees have only the second.
pub(crate) fn weak_quotient(
    automaton: &Automaton,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<WeakQuotient>, Stop> {
    let Some(silent) = automaton.alphabet().silent() else { return Ok(None) };
    if automaton.semiring().is_linear() {
        let link = lumping::quotient(automaton, silent, merging, budget)?;
        Ok(link.map(|link| WeakQuotient { link, answers: None }))
    } else if automaton.is_tree() {
        Ok(None)
    } else {
        branching::quotient(automaton, silent, merging, budget)
    }
}
