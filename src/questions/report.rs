//! What a search returns.

use simatrix_formats::Rational;

use super::Circumstances;
use crate::attempt::{Attempt, Limit};
use crate::evidence::{
    Bounds, Certificate, Conclusion, Growth, Loop, LowerBound, Parameter, Refutation, Verdict,
    Witness, WordSet,
};
use crate::recipe::Recipe;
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

/// The solver that the user chose.
#[derive(Debug, Clone)]
pub(crate) struct ChosenSolver {
    pub name: String,
    /// Whether the options left in the method that asks it.
    pub is_simulation_allowed: bool,
}

/// A verdict and its evidence. It prints as the command prints it, without the notes.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) conclusion: Conclusion,
    pub(crate) attempts: Vec<Attempt>,
    /// How the search went as a whole. A report on one matrix has had no search.
    pub(crate) circumstances: Option<Circumstances>,
    pub(crate) chosen_solver: Option<ChosenSolver>,

    /// The parameter whose least value was sought, if one was.
    pub(crate) sought: Option<Parameter>,
    /// How close the bounds of that value were to come.
    pub(crate) precision: Rational,
    /// Whether its factor is likely to be read as the e^ε of differential privacy.
    pub(crate) is_about_privacy: bool,
    pub(crate) covers_both_directions: bool,
    /// In a refuted inclusion of a model whose hidden steps gain: a loop that no factor bounds.
    pub(crate) hidden_loop: Option<Growth>,

    /// In a report on one matrix: whether its absence rests on a solver's word.
    pub(crate) is_hearsay: bool,
    pub(crate) strategy: Vec<Move>,
    pub(crate) is_converse: bool,
}

impl Report {
    pub(crate) fn new(conclusion: Conclusion, attempts: Vec<Attempt>) -> Self {
        Self {
            conclusion,
            attempts,
            circumstances: None,
            chosen_solver: None,
            sought: None,
            precision: Rational::ZERO,
            is_about_privacy: false,
            covers_both_directions: false,
            hidden_loop: None,
            is_hearsay: false,
            strategy: Vec::new(),
            is_converse: false,
        }
    }

    /// A report with the verdict unknown.
    pub(crate) fn open(attempts: Vec<Attempt>) -> Self {
        Self::new(Conclusion::Open, attempts)
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.conclusion.verdict()
    }

    /// False for an unknown verdict, and for a [`Verdict::None`] that rests on an exact solver's word.
    pub fn is_proved(&self) -> bool {
        self.verdict() != Verdict::Unknown && !self.is_hearsay
    }

    /// The proof of a positive verdict. Where a least value was sought, it proves the upper bound.
    pub fn certificate(&self) -> Option<&Certificate> {
        match &self.conclusion {
            Conclusion::Proved(proof) | Conclusion::MatrixFound(proof) => Some(proof),
            Conclusion::Bounded(bounds) => bounds.upper().map(|upper| &upper.certificate),
            Conclusion::Refuted(_)
            | Conclusion::NoMatrix(_)
            | Conclusion::RefutedWithSilenceAsLetter(_)
            | Conclusion::Open => None,
        }
    }

    /// The evidence that an inclusion or an equivalence fails, or that a pair is unbounded.
    pub fn refutation(&self) -> Option<&Refutation> {
        match &self.conclusion {
            Conclusion::Refuted(refutation) => Some(refutation),
            _ => None,
        }
    }

    /// The same, or the refutation that has turned up in showing that there is no matrix.
    pub(crate) fn any_refutation(&self) -> Option<&Refutation> {
        match &self.conclusion {
            Conclusion::NoMatrix(refutation) => refutation.as_deref(),
            _ => self.refutation(),
        }
    }

    /// What refutes the claim, or needs the lower bound.
    pub(crate) fn negative_evidence(&self) -> Option<&Refutation> {
        self.any_refutation().or_else(|| self.lower_bound().map(LowerBound::evidence))
    }

    /// The input that refutes the claim. For [`crate::bound`], one that reaches the lower bound, or
    /// whose rounds tend to it. For [`crate::rate`], one with a loop that gains the lower bound. Where the evidence
    /// is a set, it is the likeliest word of that, if one was found.
    pub fn witness(&self) -> Option<&Witness> {
        self.negative_evidence()?.witness_to_show()
    }

    /// The loop that the lower bound rests on, or that no factor bounds.
    pub fn gaining_loop(&self) -> Option<Loop> {
        self.growth().map(Loop::of)
    }

    /// The law of growth of that loop.
    pub(crate) fn growth(&self) -> Option<&Growth> {
        match self.refutation() {
            Some(refutation) => refutation.growth().or(self.hidden_loop.as_ref()),
            None => self.lower_bound()?.growth(),
        }
    }

    /// What each round of that loop gains at least, if its law says so.
    pub(crate) fn gain(&self) -> Option<Weight> {
        self.gaining_loop()?.gain
    }

    /// The bounds of the least value that was sought, unless no value is enough.
    pub(crate) fn bounds(&self) -> Option<&Bounds> {
        match &self.conclusion {
            Conclusion::Bounded(bounds) => Some(bounds),
            _ => None,
        }
    }

    fn lower_bound(&self) -> Option<&LowerBound> {
        self.bounds()?.lower()
    }

    /// Where a least value was sought: a value that is needed.
    pub fn lower(&self) -> Option<&Weight> {
        self.bounds().map(Bounds::lower_value)
    }

    /// Where a least value was sought: a value that is enough.
    pub fn upper(&self) -> Option<&Weight> {
        self.bounds()?.upper().map(|upper| &upper.value)
    }

    /// Where a least value was sought: whether its bounds are within the precision.
    pub fn is_precise(&self) -> bool {
        self.bounds().is_some_and(|bounds| bounds.interval().is_within(&self.precision))
    }

    /// The evidence for the lower bound. [`crate::Pair::verify`] accepts it with any value below that bound: as
    /// [`Verdict::NotIncluded`] for a factor or a δ, and as [`Verdict::Unbounded`] for a rate or a ratio.
    pub fn lower_refutation(&self) -> Option<&Refutation> {
        // If the kernel has rejected it, that is among the attempts.
        self.bounds()?.stored_lower()?.ok()
    }

    /// In a question with a δ: the set of words that refutes the claim or needs the lower bound, and the few whose
    /// runs weigh most on the left. Among very long words, none may have been found.
    pub fn set(&self) -> Option<(&WordSet, &[Witness])> {
        self.negative_evidence()?.set_with_members()
    }

    /// For [`crate::Pair::ratio`]: a number c with right ≤ Q·left + c in min-plus, or left ≤ Q·right + c in max-plus,
    /// where Q is the upper bound.
    pub fn additive_constant(&self) -> Option<Rational> {
        if self.sought != Some(Parameter::Ratio) {
            return None;
        }
        let proof = self.certificate()?;
        let factor = match proof.factor() {
            Some(factor) => factor.number()?,
            None => Rational::ZERO,
        };
        if !proof.pair().left().semiring().fits_costs() {
            return Some(factor);
        }
        // In costs the certificate says that left ≥ factor + right / Q.
        let ratio = self.upper()?.value.as_ref()?;
        Some(-&(&factor * ratio))
    }

    /// Whether it is about the rate of a left automaton that accepts finitely many inputs.
    pub(crate) fn has_every_rate(&self) -> bool {
        self.bounds().is_some_and(Bounds::has_every_rate)
    }

    /// Why there is no matrix, where a game has shown that. Otherwise it is empty.
    pub fn strategy(&self) -> &[Move] {
        &self.strategy
    }

    /// Whether it answers for both directions, as [`crate::Options::both`] asks.
    pub fn covers_both_directions(&self) -> bool {
        self.covers_both_directions
    }

    /// Whether it is about the right in the left: as [`crate::Recipe::converse`] asks, or because that is the
    /// worse of both directions. Its witness and its sentences then have the two sides swapped.
    pub fn is_converse(&self) -> bool {
        self.is_converse
    }

    /// What was tried, the likeliest first.
    pub fn attempts(&self) -> &[Attempt] {
        &self.attempts
    }

    /// How to export the problem that the certificate is a solution of, if it rests on one.
    pub fn recipe(&self) -> Option<&Recipe> {
        // A certificate with a chain each way rests on two problems.
        let certificate = self.certificate()?;
        if !certificate.chains().converse.is_empty() || certificate.other_direction().is_some() {
            return None;
        }
        let mut decisive = self.attempts.iter().filter(|attempt| attempt.decisive);
        decisive.find_map(|attempt| attempt.effort.recipe.as_deref())
    }

    /// Records that the search was cancelled after this `time` because of `stop`, unless it has a
    /// verdict all the same.
    #[cfg(feature = "cli")]
    pub(crate) fn add_stop_from_outside(
        &mut self,
        stop: simatrix_backends::Stop,
        time: std::time::Duration,
    ) {
        if self.verdict() == Verdict::Unknown {
            let step = "the search as a whole".to_owned();
            self.attempts.push(Attempt::new("limits", step, Err(stop), Default::default(), time));
        }
    }

    /// Whether some method, or the search as a whole, ended at this limit.
    pub(crate) fn has_met(&self, limit: Limit) -> bool {
        self.attempts.iter().any(|attempt| attempt.limit == Some(limit))
            || self.circumstances.as_ref().is_some_and(|search| search.limits.contains(&limit))
    }
}
