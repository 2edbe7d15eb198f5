//! The evidence for a negative verdict, and its check.

use super::rejection::Flaw;
use super::{Growth, Rejection, Statement, Terms, Witness};
use crate::automaton::Automaton;

/// What a refutation says about its two automata.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Denial {
    NotIncluded,
    NotEquivalent,
    Unbounded,
}

impl Denial {
    pub(crate) const ALL: [Self; 3] = [Self::NotIncluded, Self::NotEquivalent, Self::Unbounded];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NotIncluded => "not-included",
            Self::NotEquivalent => "not-equivalent",
            Self::Unbounded => "unbounded",
        }
    }
}

/// Evidence that an inclusion or an equivalence fails, or that no factor bounds one automaton by
/// another. Only the checker makes one.
#[derive(Debug, Clone)]
pub struct Refutation {
    denial: Denial,
    terms: Terms,
    witness: Witness,
    growth: Option<Growth>,
    /// How the automata were read.
    reading: String,
}

impl Refutation {
    /// Checks that `witness` and `growth`, which are about these `sides`, show the `denial`.
    pub(crate) fn confirm(
        sides: [&Automaton; 2],
        denial: Denial,
        terms: Terms,
        witness: Witness,
        growth: Option<Growth>,
    ) -> Result<Self, Rejection> {
        let refutation =
            Self { denial, terms, witness, growth, reading: sides[0].origin().reading.clone() };
        refutation.check(sides, &refutation.terms, "its own").map_err(Rejection::of_claim)?;
        Ok(refutation)
    }

    fn check(
        &self,
        [left, right]: [&Automaton; 2],
        terms: &Terms,
        whose: &'static str,
    ) -> Result<(), Flaw> {
        let (semiring, witness) = (left.semiring(), &self.witness);
        let is_two_sided = self.denial == Denial::NotEquivalent;
        terms.admit(
            semiring,
            if is_two_sided { Statement::Equivalent } else { Statement::Included },
        )?;
        let exceeds =
            |more, less| Witness::confirm(more, less, terms, witness.sample().clone()).is_some();
        match (self.denial, &self.growth) {
            (Denial::Unbounded, _) if witness.is_only_on_the_left() => Ok(()),
            (Denial::Unbounded, None) => Err(Flaw::NoLoop),
            (Denial::Unbounded, Some(growth)) => {
                let step = semiring.relaxation(&terms.tolerance.clone().unwrap_or_default());
                let rate =
                    terms.rate.as_ref().map_or(Some(semiring.one()), |rate| rate.value.clone());
                let outgrows =
                    rate.is_none_or(|rate| growth.outgrows(&semiring.times(&rate, &step)));
                if outgrows { Ok(()) } else { Err(Flaw::NoGain) }
            }
            _ if exceeds(left, right) || is_two_sided && exceeds(right, left) => Ok(()),
            _ => Err(Flaw::NoExcess {
                left: witness.left().clone(),
                right: witness.right().clone(),
                terms: whose,
            }),
        }
    }

    /// Itself, if it also shows its denial on these `terms`.
    pub(crate) fn refuting(self, sides: [&Automaton; 2], terms: &Terms) -> Result<Self, Rejection> {
        self.check(sides, terms, "the asked").map_err(Rejection::of_claim)?;
        Ok(self)
    }

    pub(crate) fn denial(&self) -> Denial {
        self.denial
    }

    pub(crate) fn reading(&self) -> &str {
        &self.reading
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }

    /// The input that refutes the claim. For a loop that no factor bounds, one of its inputs.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }
}
