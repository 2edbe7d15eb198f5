//! What a search returns.

use std::fmt;
use std::time::Duration;

use crate::effort::Effort;
use crate::evidence::{Certificate, Witness};
use crate::semiring::Weight;

/// An answer. It prints as the word that `--json` uses.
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
    /// Some factor bounds the left by the right, and there is a certificate.
    Bounded,
    /// No factor does.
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

impl fmt::Display for Attempt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.method, self.outcome)?;
        match self.effort.to_string() {
            effort if effort.is_empty() => Ok(()),
            effort => write!(out, " ({effort})"),
        }
    }
}

/// A verdict and its evidence.
#[derive(Debug, Clone)]
pub struct Report {
    pub(crate) verdict: Verdict,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) witness: Option<Witness>,
    pub(crate) lower: Option<Weight>,
    /// For an unbounded pair whose witness is pumped: what each round gains at least.
    pub(crate) gain: Option<Weight>,
    pub(crate) proved: bool,
    /// Challenger's winning moves: a left state, a right state, and a symbol unless it is the end.
    pub(crate) strategy: Vec<(String, String, Option<String>)>,
    pub(crate) attempts: Vec<Attempt>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, attempts: Vec<Attempt>) -> Self {
        let proved = verdict != Verdict::Unknown;
        Self {
            verdict,
            certificate: None,
            witness: None,
            lower: None,
            gain: None,
            proved,
            strategy: Vec::new(),
            attempts,
        }
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The proof of a positive verdict. For [`crate::bound`], its factor is the upper end.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The input that refutes the claim. For [`crate::bound`], the one that reaches the lower end.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// For [`crate::bound`]: a factor that is needed.
    pub fn lower(&self) -> Option<&Weight> {
        self.lower.as_ref()
    }

    /// For [`crate::bound`]: a factor that is enough.
    pub fn upper(&self) -> Option<&Weight> {
        self.lower.as_ref().and(self.certificate.as_ref()?.factor())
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
