//! What a search returns.

use std::fmt;
use std::time::Duration;

use crate::effort::Effort;
use crate::evidence::{Certificate, Growth, Loop, Refutation, Witness};
use crate::semiring::Weight;

/// An answer. It prints as a word such as `not-included`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The left never weighs more, and there is a certificate.
    Included,
    /// A witness weighs more on the left.
    NotIncluded,
    /// Both weigh everything alike, and there is a certificate.
    Equivalent,
    /// A witness has different weights.
    NotEquivalent,
    /// There is a simulation matrix, and a certificate that holds it.
    Found,
    /// There is no simulation matrix. That says nothing about inclusion.
    None,
    /// Some factor, or some rate, bounds the left by the right, and there is a certificate.
    Bounded,
    /// None does.
    Unbounded,
    /// No method answered within the limits.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Included => "included",
            Self::NotIncluded => "not-included",
            Self::Equivalent => "equivalent",
            Self::NotEquivalent => "not-equivalent",
            Self::Found => "found",
            Self::None => "none",
            Self::Bounded => "bounded",
            Self::Unbounded => "unbounded",
            Self::Unknown => "unknown",
        })
    }
}

/// One method's run. It prints as a line that says how far the method got and how it ended.
#[derive(Debug, Clone)]
pub struct Attempt {
    pub(crate) method: String,
    pub(crate) outcome: String,
    pub(crate) effort: Effort,
    pub(crate) time: Duration,
    /// Whether the verdict rests on it.
    pub(crate) decisive: bool,
}

impl Attempt {
    /// The method's name.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// How it ended, in words.
    pub fn outcome(&self) -> &str {
        &self.outcome
    }

    /// How long it ran.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// Whether the verdict rests on it.
    pub fn is_decisive(&self) -> bool {
        self.decisive
    }

    /// Sizes that show how far it got, such as `columns` or `pairs`.
    pub fn counts(&self) -> &[(&'static str, usize)] {
        self.effort.counts()
    }

    /// The solver that it asked last.
    pub fn solver(&self) -> Option<&str> {
        self.effort.solver.as_deref()
    }

    /// How the solver's answer became exact, or what became of it.
    pub fn remark(&self) -> Option<&str> {
        self.effort.remark.as_deref()
    }

    /// That a solver gave up or broke down, in a sentence.
    pub fn trouble(&self) -> Option<&str> {
        self.effort.trouble.as_deref()
    }
}

impl fmt::Display for Attempt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.method, self.outcome)?;
        match self.effort.to_string() {
            effort if effort.is_empty() => Ok(()),
            effort => write!(out, " ({effort})"),
        }
    }
}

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

/// What the two ends of a report enclose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Factor,
    Rate,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Factor => "factor",
            Self::Rate => "rate",
        }
    }
}

/// A verdict and its evidence. It prints as the command prints it, without the notes.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) verdict: Verdict,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) witness: Option<Witness>,
    pub(crate) refutation: Option<Refutation>,
    pub(crate) measure: Option<Measure>,
    pub(crate) lower: Option<Weight>,
    pub(crate) upper: Option<Weight>,
    /// Whether the ends are within the precision.
    pub(crate) is_precise: bool,
    /// The loop that the lower end rests on, or that no factor bounds.
    pub(crate) growth: Option<Growth>,
    pub(crate) proved: bool,
    pub(crate) strategy: Vec<Move>,
    pub(crate) attempts: Vec<Attempt>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, attempts: Vec<Attempt>) -> Self {
        let proved = verdict != Verdict::Unknown;
        Self {
            verdict,
            certificate: None,
            witness: None,
            refutation: None,
            measure: None,
            lower: None,
            upper: None,
            is_precise: false,
            growth: None,
            proved,
            strategy: Vec::new(),
            attempts,
        }
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The proof of a positive verdict. Its factor, or its rate, is the upper end.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The input that refutes the claim. For [`crate::bound`], one that reaches the lower end, or
    /// whose rounds tend to it. For [`crate::rate`], one with a loop that gains the lower end.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// The evidence that an inclusion or an equivalence fails, or that a pair is unbounded.
    pub fn refutation(&self) -> Option<&Refutation> {
        self.refutation.as_ref().filter(|_| self.verdict != Verdict::None)
    }

    /// Whether it is about the rate of a left side that accepts finitely many inputs.
    pub(crate) fn has_every_rate(&self) -> bool {
        let is_zero = self.lower.as_ref().is_some_and(|lower| lower.value.is_none());
        self.measure == Some(Measure::Rate) && self.verdict == Verdict::Bounded && is_zero
    }

    pub(crate) fn gain(&self) -> Option<Weight> {
        self.growth.as_ref()?.gain()
    }

    /// The loop that the lower end rests on, or that no factor bounds.
    pub fn gaining_loop(&self) -> Option<Loop> {
        self.growth.as_ref().map(Growth::spelled)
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
        self.lower.as_ref()
    }

    /// For [`crate::bound`] and [`crate::rate`]: a factor or a rate that is enough.
    pub fn upper(&self) -> Option<&Weight> {
        self.upper.as_ref()
    }

    /// False for an unknown verdict, and for a [`Verdict::None`] that rests on an exact solver's word.
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// What was tried, in the order in which it ended.
    pub fn attempts(&self) -> &[Attempt] {
        &self.attempts
    }
}
