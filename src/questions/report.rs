//! What a search returns.

use simatrix_formats::Rational;

use crate::attempt::{Attempt, Limit};
use crate::evidence::{
    Certificate, Conclusion, Enclosure, Growth, Loop, LowerEnd, Measure, Refutation, Verdict,
    Witness, WordSet,
};
use crate::semiring::Weight;

/// A move by which Challenger wins the simulation game.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The state of the left.
    pub left: String,
    /// The state of the right.
    pub right: String,
    /// What Challenger plays there, or `None` to end the word.
    pub symbol: Option<String>,
}

/// A verdict and its evidence. It prints as the command prints it, without the notes.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) conclusion: Conclusion,
    /// What was sought, if that was a factor or a rate.
    pub(crate) measure: Option<Measure>,
    /// Whether the ends are within the precision.
    pub(crate) is_precise: bool,
    /// Whether the absence of a matrix rests on a solver's word.
    pub(crate) is_hearsay: bool,
    pub(crate) strategy: Vec<Move>,
    pub(crate) attempts: Vec<Attempt>,
    /// The solver that the user chose, and whether the method that asks it was left in.
    pub(crate) chosen: Option<(String, bool)>,
    pub(crate) is_converse: bool,
}

impl Report {
    pub(crate) fn new(conclusion: Conclusion, attempts: Vec<Attempt>) -> Self {
        Self {
            conclusion,
            measure: None,
            is_precise: false,
            is_hearsay: false,
            strategy: Vec::new(),
            attempts,
            chosen: None,
            is_converse: false,
        }
    }

    pub(crate) fn open(attempts: Vec<Attempt>) -> Self {
        Self::new(Conclusion::Open, attempts)
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.conclusion.verdict()
    }

    pub(crate) fn ends(&self) -> Option<&Enclosure> {
        if let Conclusion::Enclosed(ends) = &self.conclusion { Some(ends) } else { None }
    }

    /// The proof of a positive verdict. Its factor, or its rate, is the upper end.
    pub fn certificate(&self) -> Option<&Certificate> {
        match &self.conclusion {
            Conclusion::Proved(proof) | Conclusion::Found(proof) => Some(proof),
            Conclusion::Enclosed(ends) => ends.upper().map(|upper| &upper.1),
            Conclusion::Refuted(_)
            | Conclusion::Absent(_)
            | Conclusion::Lead(_)
            | Conclusion::Open => None,
        }
    }

    /// The refutation, also where it comes with another verdict.
    pub(crate) fn any_refutation(&self) -> Option<&Refutation> {
        match &self.conclusion {
            Conclusion::Refuted(refutation) | Conclusion::Absent(Some(refutation)) => {
                Some(refutation)
            }
            _ => None,
        }
    }

    /// The input that refutes the claim. For [`crate::bound`], one that reaches the lower end, or
    /// whose rounds tend to it. For [`crate::rate`], one with a loop that gains the lower end.
    pub fn witness(&self) -> Option<&Witness> {
        let of_the_lower_end = || self.ends()?.needed().map(LowerEnd::witness);
        self.any_refutation().map(Refutation::witness).or_else(of_the_lower_end)
    }

    /// The evidence that an inclusion or an equivalence fails, or that a pair is unbounded.
    pub fn refutation(&self) -> Option<&Refutation> {
        self.any_refutation().filter(|_| self.verdict() != Verdict::None)
    }

    /// The evidence for the lower end of a rate, a ratio or a δ. [`crate::Pair::verify`] accepts it with any value below
    /// that end: as [`Verdict::Unbounded`], or for a δ as [`Verdict::NotIncluded`].
    pub fn lower_refutation(&self) -> Option<&Refutation> {
        self.ends()?.below()
    }

    /// For [`crate::Pair::delta`]: the set of words that needs the lower end, and the few whose runs weigh most on the left.
    pub fn set(&self) -> Option<(&WordSet, &[Witness])> {
        self.ends()?.needed()?.set().map(|(set, members)| (set, &members[..]))
    }

    /// For [`crate::Pair::ratio`]: a number c with right ≤ Q·left + c in min-plus, or left ≤ Q·right + c in max-plus,
    /// where Q is the upper end.
    pub fn additive_constant(&self) -> Option<Rational> {
        let proof = self.certificate().filter(|_| self.measure == Some(Measure::Ratio))?;
        let factor = proof.factor().map_or(Some(Rational::ZERO), Weight::number)?;
        let is_in_costs = proof.sides().0.semiring().fits_costs();
        Some(if is_in_costs { -&(&factor * self.upper()?.value.as_ref()?) } else { factor })
    }

    /// Whether it is about the rate of a left side that accepts finitely many inputs.
    pub(crate) fn has_every_rate(&self) -> bool {
        self.ends().is_some_and(Enclosure::has_every_rate)
    }

    /// The loop that the lower end rests on, or that no factor bounds.
    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.refutation().and_then(Refutation::growth).or_else(|| self.ends()?.needed()?.growth())
    }

    pub(crate) fn gain(&self) -> Option<Weight> {
        self.growth()?.gain()
    }

    /// The loop that the lower end rests on, or that no factor bounds.
    pub fn gaining_loop(&self) -> Option<Loop> {
        self.growth().map(Growth::spelled)
    }

    /// Why there is no matrix, where a game has shown that. Otherwise it is empty.
    pub fn strategy(&self) -> &[Move] {
        &self.strategy
    }

    /// For [`crate::bound`] and [`crate::rate`]: whether the ends are within the precision.
    pub fn is_precise(&self) -> bool {
        self.is_precise
    }

    /// For [`crate::bound`] and [`crate::rate`]: a factor or a rate that is needed.
    pub fn lower(&self) -> Option<&Weight> {
        self.ends().map(Enclosure::lower)
    }

    /// For [`crate::bound`] and [`crate::rate`]: a factor or a rate that is enough.
    pub fn upper(&self) -> Option<&Weight> {
        self.ends()?.upper().map(|upper| &upper.0)
    }

    /// False for an unknown verdict, and for a [`Verdict::None`] that rests on an exact solver's word.
    pub fn is_proved(&self) -> bool {
        self.verdict() != Verdict::Unknown && !self.is_hearsay
    }

    /// What was tried, the likeliest first.
    pub fn attempts(&self) -> &[Attempt] {
        &self.attempts
    }

    /// How to export the problem that the certificate is a solution of, if it rests on one.
    pub fn recipe(&self) -> Option<&crate::recipe::Recipe> {
        self.certificate().filter(|proof| proof.proposal().converse.is_empty())?;
        self.attempts.iter().filter(|own| own.decisive).find_map(|own| own.effort.recipe.as_deref())
    }

    /// Whether it is about the right in the left, as [`crate::Recipe::converse`] asks. Its evidence and
    /// its sentences then have the two sides swapped.
    pub fn is_converse(&self) -> bool {
        self.is_converse
    }

    /// Whether some method ended at this limit. If none has run, the time ran out before.
    pub(crate) fn has_met(&self, limit: Limit) -> bool {
        self.attempts.iter().any(|attempt| attempt.limit == Some(limit))
            || self.attempts.is_empty() && limit == Limit::Time
    }
}
