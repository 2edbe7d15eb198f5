//! The rule that carries a refutation, or a proof by a grid, from a simpler pair of automata to the pair that it stands for.
//!
//! Every refutation says that one side is too heavy for the other. Suppose that even a lower bound for the
//! heavy side is too heavy for an upper bound for the light side. Then the true sides are at least as far
//! apart. So a refutation may be found on such bounds, and of course on equivalent automata. For a proof
//! the bounds have to lie the other way round.

use simatrix_base::Unlimited;

use super::{Excess, Proof, Theorem};
use crate::automaton::Automaton;
use crate::pair::{Pair, Side};
use crate::rejection::{Flaw, Rejection};
use crate::slack::Slack;
use crate::statement::{Claim, Statement};
use crate::total::Approximation;

/// How a simpler automaton stands for one side of a pair. Each theorem must be without any slack.
#[derive(Debug, Clone)]
pub enum Reduction {
    /// The simpler automaton is that side itself.
    Same,
    /// The theorem says that the side is equivalent to the simpler automaton, in that order.
    Equivalent(Theorem),
    /// The theorem says that the simpler automaton is included in the side.
    Below(Theorem),
    /// The theorem says that the side is included in the simpler automaton.
    Above(Theorem),
}

impl Reduction {
    /// Its theorem, unless it needs none.
    pub fn theorem(&self) -> Option<&Theorem> {
        match self {
            Self::Same => None,
            Self::Equivalent(theorem) | Self::Below(theorem) | Self::Above(theorem) => {
                Some(theorem)
            }
        }
    }

    /// On which side of the true weights those of the simpler automaton lie, unless they are the same.
    pub fn approximation(&self) -> Option<Approximation> {
        match self {
            Self::Same | Self::Equivalent(_) => None,
            Self::Below(_) => Some(Approximation::Below),
            Self::Above(_) => Some(Approximation::Above),
        }
    }

    /// The simpler automaton, if the theorem says what it should about this `side`.
    fn stand_in_for<'a>(&'a self, side: &'a Automaton) -> Result<&'a Automaton, Flaw> {
        let (theorem, claim, place_of_the_side) = match self {
            Self::Same => return Ok(side),
            Self::Equivalent(theorem) => (theorem, Claim::Equivalent, Side::Left),
            Self::Above(theorem) => (theorem, Claim::Included, Side::Left),
            Self::Below(theorem) => (theorem, Claim::Included, Side::Right),
        };
        let simpler = theorem.pair.side(place_of_the_side.other());
        let can_be_weighed = !simpler.is_signed() && simpler.check_silent_sums(&Unlimited).is_ok();
        if theorem.statement != Statement::new(claim, &Slack::default()) || !can_be_weighed {
            return Err(Flaw::NoReduction);
        }
        if !theorem.pair.side(place_of_the_side).has_same_weights_as(side) {
            return Err(Flaw::OtherPair);
        }
        Ok(simpler)
    }
}

/// A reduction for each side of a pair.
#[derive(Debug, Clone)]
pub struct Reductions {
    /// That of the left automaton.
    pub left: Reduction,
    /// That of the right automaton.
    pub right: Reduction,
}

impl Reductions {
    /// The reduction of one `side`.
    pub fn of(&self, side: Side) -> &Reduction {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }

    /// The simpler automata that stand for a `left` and a `right` one. One that differs from its side
    /// has no negative weight, and its silent sums converge, so it can be weighed like any input.
    pub(crate) fn stand_in_for<'a>(
        &'a self,
        [left, right]: [&'a Automaton; 2],
    ) -> Result<[&'a Automaton; 2], Flaw> {
        Ok([self.left.stand_in_for(left)?, self.right.stand_in_for(right)?])
    }

    /// Checks that the side which is too heavy is not raised, and that the other is not lowered.
    /// The heavy side is the left, unless the `excess` of a counterexample says otherwise.
    pub(super) fn err_on_the_safe_side(&self, excess: Option<&Excess>) -> Result<(), Flaw> {
        self.bring_closer(excess.map_or(Side::Left, |excess| excess.heavier))
    }

    /// Checks that they raise nothing on the `heavier` side, and lower nothing on the other.
    fn bring_closer(&self, heavier: Side) -> Result<(), Flaw> {
        if self.of(heavier).approximation() == Some(Approximation::Above)
            || self.of(heavier.other()).approximation() == Some(Approximation::Below)
        {
            return Err(Flaw::UnsafeBound);
        }
        Ok(())
    }
}

impl Theorem {
    /// The rule that carries a refutation, or a proof by a grid, from two simpler automata to the `pair` that they stand for.
    pub fn through_reductions(
        self,
        pair: &Pair,
        reductions: Reductions,
    ) -> Result<Self, Rejection> {
        let [left, right] = reductions.stand_in_for([pair.left(), pair.right()])?;
        if !left.has_same_weights_as(self.pair.left())
            || !right.has_same_weights_as(self.pair.right())
        {
            return Err(Flaw::OtherPair.into());
        }
        let Self { statement, mut proof, .. } = self;
        statement.is_meaningful_for(pair)?;
        match &mut proof {
            Proof::Chains(_) => return Err(Flaw::NoRule(statement.claim.name()).into()),
            Proof::Grid { reductions: later, .. } => {
                reductions.bring_closer(Side::Right)?;
                later.insert(0, reductions);
            }
            Proof::Refutation(refutation) => {
                reductions.err_on_the_safe_side(refutation.excess.as_ref())?;
                refutation.reductions.insert(0, reductions);
            }
        }
        Ok(Self { pair: pair.clone(), statement, proof })
    }
}
