//! The weight of one input, as users ask for it.

use std::time::Duration;

use simatrix_backends::Budget;

use crate::automaton::{Automaton, Unweighed};
use crate::error::{Error, Result};
use crate::evidence::{Input, certify};
use crate::semiring::Weight;
use crate::transform::Reduction;

/// The time that silent steps may take, before the weak quotient is worth making.
const PATIENCE: Duration = Duration::from_millis(200);

/// The weak quotient, with its silent steps removed if that is cheap, once the checker has found it equivalent.
fn reduced(automaton: &Automaton, budget: &Budget) -> Option<Automaton> {
    let reduction =
        Reduction::of(automaton, budget).ok()?.without_silent_steps(&budget.within(10 * PATIENCE));
    certify(automaton, reduction.automaton(), reduction.equivalence(), budget).ok()?;
    Some(reduction.automaton().clone())
}

impl Automaton {
    /// The weight of a word or a tree. A symbol that the automaton lacks makes it the semiring's zero.
    pub fn weight_of(&self, input: &Input) -> Result<Weight> {
        input.admit(self)?;
        let Some(sample) = input.sample(self) else { return Ok(self.semiring().weight(None)) };
        let (budget, solves) =
            (Budget::unlimited(), self.keeps_silent_steps() && self.semiring().is_linear());
        let value = match solves {
            true => self.real_weight(&sample, &budget.within(PATIENCE)).or_else(|_| {
                reduced(self, budget).as_ref().unwrap_or(self).real_weight(&sample, budget)
            }),
            false => self.real_weight(&sample, budget),
        };
        Ok(self
            .semiring()
            .weight(value.map_err(|error: Unweighed| Error::Limit(error.to_string()))?))
    }
}
