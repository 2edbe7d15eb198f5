//! What a method is given for one run.

use std::cell::Cell;

use simatrix_backends::{Budget, SolverError, Stop};
use simatrix_formats::Rational;

use crate::automaton::Automaton;
use crate::evidence::{Direction, Input, Link, Sink, Terms};
use crate::knowledge::Knowledge;
use crate::recipe::Recipe;
use crate::sides::Sides;
use crate::simulation::Engine;

pub(crate) type Searched<T> = Result<T, SolverError>;

pub(super) fn give_up<T>(reason: impl ToString) -> Searched<T> {
    Err(Stop::GaveUp(reason.to_string()).into())
}

/// What a run is to show about its sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sought {
    Inclusion,
    Equality,
    /// An inclusion with as low a factor as can be had.
    LeastFactor,
    AnyFactor,
    /// An inclusion with any factor, and as low a rate as can be had.
    LeastRate,
}

pub(crate) struct Task<'a> {
    /// The right one is loosened by the `terms`.
    pub sides: &'a Sides,
    pub terms: &'a Terms,
    pub sought: Sought,
    pub direction: Direction,
    /// Who looks for a matrix, and what its problem is before any partial execution.
    pub engine: Engine<'a>,
    pub recipe: &'a Recipe,
    /// The problem that the next proof is a solution of.
    pub solved: &'a Cell<Option<Recipe>>,
    /// The loops that the user offers.
    pub offered: &'a [Input],
    pub knowledge: &'a Knowledge<'a>,
    /// Takes what is found, about the inputs.
    pub sink: Sink<'a>,
    pub budget: &'a Budget,
}

impl Task<'_> {
    pub(super) fn seeks_a_factor(&self) -> bool {
        !matches!(self.sought, Sought::Inclusion | Sought::Equality)
    }

    /// The further terms of a proof that needs this factor, if it is of use.
    pub(super) fn granting(&self, factor: Option<Rational>) -> Option<Terms> {
        let semiring = self.knowledge.semiring;
        if self.seeks_a_factor() {
            return Some(Terms::of_factor(semiring.weight(factor)));
        }
        semiring.covered(factor.as_ref(), Some(&semiring.one())).then(Terms::default)
    }

    /// Offers a chain between `sides`, on `further` terms.
    pub(super) fn prove(&self, sides: &Sides, further: Terms, chain: Vec<Link>) -> Searched<()> {
        (self.sink)(sides.proof(further, chain));
        Ok(())
    }

    /// Runs a search that goes from the leaves up on `sides`.
    pub(super) fn upward(
        &self,
        sides: &Sides,
        search: impl FnOnce((&Automaton, &Automaton), Sink<'_>) -> Result<(), Stop>,
    ) -> Searched<()> {
        Ok(sides.upward(self.direction, self.sink, self.budget, search)?)
    }
}
