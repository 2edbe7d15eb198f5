//! The verdicts, and the evidence that each of them takes.

use std::fmt;

use super::{Certificate, Enclosure, Refutation};
use crate::automaton::Sample;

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

/// What is known in the end. A verdict is read off this, and is never stored beside it.
#[derive(Debug, Clone)]
pub(crate) enum Conclusion {
    Proved(Box<Certificate>),
    Refuted(Box<Refutation>),
    Enclosed(Box<Enclosure>),
    /// The proof by one matrix that was asked for.
    Found(Box<Certificate>),
    /// There is no such matrix, by a check that stores nothing. The inclusion may fail too.
    Absent(Option<Box<Refutation>>),
    /// An input that refutes the claim only while silence is a letter.
    Lead(Sample),
    Open,
}

impl Conclusion {
    pub(crate) fn verdict(&self) -> Verdict {
        match self {
            Self::Proved(proof) if proof.proves_equivalence() => Verdict::Equivalent,
            Self::Proved(_) => Verdict::Included,
            Self::Refuted(refutation) => refutation.verdict(),
            Self::Enclosed(ends) if ends.upper().is_some() => Verdict::Bounded,
            Self::Found(_) => Verdict::Found,
            Self::Absent(_) => Verdict::None,
            Self::Enclosed(_) | Self::Lead(_) | Self::Open => Verdict::Unknown,
        }
    }
}
