//! The evidence for a negative verdict, and its check.

use super::rejection::Flaw;
use super::{Certificate, Growth, Rejection, Statement, Terms, Verdict, Witness, WordSet};
use crate::automaton::{Automaton, Sample};
use crate::semiring::Weight;
use simatrix_backends::Budget;

/// What a refutation says about its two automata.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Negation {
    NotIncluded,
    NotEquivalent,
    Unbounded,
}

impl Negation {
    pub(crate) const ALL: [Self; 3] = [Self::NotIncluded, Self::NotEquivalent, Self::Unbounded];

    pub(crate) fn of(statement: Statement) -> Self {
        match statement {
            Statement::Included => Self::NotIncluded,
            Statement::Equivalent => Self::NotEquivalent,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NotIncluded => "not-included",
            Self::NotEquivalent => "not-equivalent",
            Self::Unbounded => "unbounded",
        }
    }
}

/// That a witness weighs more on one side than the terms allow.
#[derive(Debug, Clone)]
pub(crate) struct Excess {
    pub is_on_the_left: bool,
    /// Its weight on the other side, with the terms applied.
    pub allowed: Weight,
}

/// Evidence that an inclusion or an equivalence fails, or that no factor bounds one automaton by
/// another. Only the checker makes one.
#[derive(Debug, Clone)]
pub struct Refutation {
    negation: Negation,
    terms: Terms,
    witness: Witness,
    /// What refutes an inclusion or an equivalence.
    excess: Option<Excess>,
    growth: Option<Growth>,
    /// If there is one, it is the evidence, and the witness is only an example.
    set: Option<WordSet>,
    sides: [Automaton; 2],
    /// If the sides are not the inputs: the proofs that each input is equivalent to its side.
    reductions: Option<[Certificate; 2]>,
}

impl Refutation {
    /// Checks that `sample`, and for a loop `growth`, show the `negation` about these `sides`.
    pub(crate) fn confirm(
        sides: [&Automaton; 2],
        (negation, terms): (Negation, Terms),
        sample: &Sample,
        growth: Option<Growth>,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let witness = Witness::weigh(sides, sample, budget).map_err(Rejection::of_claim)?;
        Self::with_witness(sides, (negation, terms), witness, growth)
    }

    /// The same for a `witness` that was weighed on these `sides`.
    pub(crate) fn with_witness(
        sides: [&Automaton; 2],
        (negation, terms): (Negation, Terms),
        witness: Witness,
        growth: Option<Growth>,
    ) -> Result<Self, Rejection> {
        let sides = sides.map(Automaton::clone);
        Self { negation, terms, witness, excess: None, growth, set: None, sides, reductions: None }
            .checked()
    }

    /// Checks that a `set` refutes the inclusion on these `terms`. It is about the sides of the `example`.
    pub(crate) fn with_set(
        terms: Terms,
        example: Witness,
        set: WordSet,
    ) -> Result<Self, Rejection> {
        let (negation, sides) = (Negation::NotIncluded, example.sides().map(Automaton::clone));
        Self {
            negation,
            terms,
            witness: example,
            excess: None,
            growth: None,
            set: Some(set),
            sides,
            reductions: None,
        }
        .checked()
    }

    fn checked(self) -> Result<Self, Rejection> {
        Ok(Self {
            excess: self.check(&self.terms, "its own").map_err(Rejection::of_claim)?,
            ..self
        })
    }

    /// The same claim with the same input, checked on other `sides` that have its symbols in the same places.
    pub(crate) fn about(&self, sides: [&Automaton; 2], budget: &Budget) -> Result<Self, Rejection> {
        Self::confirm(
            sides,
            (self.negation, self.terms.clone()),
            self.witness.sample(),
            None,
            budget,
        )
    }

    /// Itself as a refutation about the automata that these `reductions` show its sides to be equivalent to.
    pub(crate) fn through(self, reductions: [Certificate; 2]) -> Option<Self> {
        let fit = self.reductions.is_none() && reductions.iter().all(Certificate::is_a_reduction);
        fit.then_some(Self { reductions: Some(reductions), ..self })
    }

    pub(crate) fn reductions(&self) -> Option<&[Certificate; 2]> {
        self.reductions.as_ref()
    }

    /// The automata that it is about.
    pub(crate) fn inputs(&self) -> [&Automaton; 2] {
        self.reductions
            .as_ref()
            .map_or(self.sides(), |both| both.each_ref().map(|own| own.sides().0))
    }

    fn check(&self, terms: &Terms, whose: &'static str) -> Result<Option<Excess>, Flaw> {
        let (semiring, witness) = (self.sides[0].semiring(), &self.witness);
        let is_two_sided = self.negation == Negation::NotEquivalent;
        terms.admit(
            self.sides(),
            if is_two_sided { Statement::Equivalent } else { Statement::Included },
        )?;
        let delta = terms.delta.as_ref().filter(|delta| !delta.is_zero());
        if !witness.is_about(self.sides()) || self.set.iter().any(|set| !set.is_about(self.sides()))
        {
            return Err(Flaw::Unlike);
        } else if let Some(set) = &self.set {
            let (lead, is_plain) =
                (set.lead(terms), terms.rate.is_none() && terms.tolerance.is_none());
            let refutes = is_plain && lead > delta.cloned().unwrap_or_default();
            return if refutes { Ok(None) } else { Err(Flaw::NoLead { lead, terms: whose }) };
        } else if self.negation == Negation::Unbounded && delta.is_some() {
            return Err(Flaw::NoSuchDelta);
        } else if self.negation == Negation::Unbounded {
            return self.check_growth(terms).map(|()| None);
        }
        let tried = if is_two_sided { &[true, false][..] } else { &[true] };
        for is_on_the_left in tried.iter().copied() {
            let own = if is_on_the_left { witness.left() } else { witness.right() };
            let mut allowed = witness.loosened(usize::from(is_on_the_left), terms)?;
            delta.into_iter().for_each(|delta| semiring.add_to(&mut allowed.value, delta.clone()));
            if !semiring.covered(own.value.as_ref(), allowed.value.as_ref()) {
                return Ok(Some(Excess { is_on_the_left, allowed }));
            }
        }
        Err(Flaw::NoExcess {
            left: witness.left().clone(),
            right: witness.right().clone(),
            terms: whose,
        })
    }

    /// Whether no factor is enough, with the other `terms`.
    fn check_growth(&self, terms: &Terms) -> Result<(), Flaw> {
        if self.witness.is_only_on_the_left() {
            return Ok(());
        }
        if self.growth.as_ref().ok_or(Flaw::NoLoop)?.outgrows(terms) {
            Ok(())
        } else {
            Err(Flaw::NoGain)
        }
    }

    /// Itself, if it also shows its negation on these `terms`.
    pub(super) fn refuting(self, terms: &Terms) -> Result<Self, Rejection> {
        self.check(terms, "the asked").map_err(Rejection::of_claim)?;
        Ok(self)
    }

    pub(crate) fn negation(&self) -> Negation {
        self.negation
    }

    /// What it shows: [`Verdict::NotIncluded`], [`Verdict::NotEquivalent`] or [`Verdict::Unbounded`].
    pub fn verdict(&self) -> Verdict {
        match self.negation {
            Negation::NotIncluded => Verdict::NotIncluded,
            Negation::NotEquivalent => Verdict::NotEquivalent,
            Negation::Unbounded => Verdict::Unbounded,
        }
    }

    /// The left and the right automaton that it was checked against.
    pub(crate) fn sides(&self) -> [&Automaton; 2] {
        self.sides.each_ref()
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn excess(&self) -> Option<&Excess> {
        self.excess.as_ref()
    }

    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }

    /// The set of words that refutes the claim, if one word alone is not the evidence.
    pub fn set(&self) -> Option<&WordSet> {
        self.set.as_ref()
    }

    /// The input that refutes the claim. For a loop that no factor bounds, one of its inputs.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }
}
