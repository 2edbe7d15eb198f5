//! Why a certificate proves nothing.

use std::fmt;

use simatrix_formats::Rational;

use crate::automaton::{MAX_BITS, SilentError};
use crate::semiring::Weight;

/// What is wrong with a chain, or with one of its links.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("it has no links")]
    Empty,
    #[error("an at-most link holds or touches a negative weight")]
    Signed,
    #[error("a weak link touches a negative weight, or has one in its matrix")]
    SignedWeak,
    #[error("its automata are not over the same semiring, shape and symbols")]
    Unlike,
    #[error("{entry}: {source_side} on the left is not {expected} {target_side} on the right")]
    Entry { entry: String, source_side: Weight, expected: &'static str, target_side: Weight },
    #[error("there is no weak link of its kind between such automata")]
    NoSuchLink,
    #[error("the silent steps through {state:?} have no finite sum")]
    Diverges { state: String },
    #[error("nothing matches the weight with which {state:?} starts, or ends in a backward link")]
    Unmatched { state: String },
    #[error("{by:?} has no answer to a step of {state:?} on {symbol:?}")]
    Unanswered { state: String, symbol: String, by: String },
    #[error("multiplying it out passes the checker's limit on size")]
    TooLarge,
    #[error("its witness meets a limit on size, such as {MAX_BITS} bits for a weight")]
    TooLong,
    #[error("its loop is weighed on automata that still have silent steps")]
    SilentSteps,
    #[error("the check was stopped before its end")]
    Stopped,
    #[error("the {0} is negative")]
    NegativeTerm(&'static str),
    #[error("a ratio is above 0, and for max-plus or min-plus")]
    NoSuchRatio,
    #[error("negative weights allow only an equivalence, with no tolerance")]
    SignedClaim,
    #[error("a δ is for the inclusion of plus-times words, and a certificate with one has a rest")]
    NoSuchDelta,
    #[error(
        "the state {state:?} has the mass {mass}, which does not fit the {onward} that its steps lead to"
    )]
    Mass { state: String, mass: Rational, onward: Rational },
    #[error("its rest may weigh {0}, which is more than its δ")]
    HeavyRest(Rational),
    #[error("its set of words is not deterministic, or is weighed with silent steps")]
    NoSet,
    #[error("its set of words leads by {lead}, which refutes nothing on {terms} terms")]
    NoLead { lead: Rational, terms: &'static str },
    #[error("an equivalence has no {0}")]
    OneSidedTerm(&'static str),
    #[error("it has the {term} {given}, and {asked} was asked for")]
    LooseTerm { term: &'static str, given: String, asked: String },
    #[error("it claims {given}, and {asked} was asked for")]
    OtherClaim { given: &'static str, asked: &'static str },
    #[error("the file is a refutation, which claims {0}, and no claim was asked for")]
    Unasked(&'static str),
    #[error(
        "its witness weighs {left} on the left and {right} on the right, which refutes nothing on {terms} terms"
    )]
    NoExcess { left: Weight, right: Weight, terms: &'static str },
    #[error("its witness weighs {left} on the left and {right} on the right, and not what it says")]
    OtherWeights { left: Weight, right: Weight },
    #[error("it has no loop, and its witness is not one that only the left accepts")]
    NoLoop,
    #[error(
        "one of its reductions is no plain equivalence, or leads to a negative weight or an endless silent sum"
    )]
    NoReduction,
    #[error("its loop is empty")]
    EmptyLoop,
    #[error("the left accepts only finitely many rounds of its loop")]
    FinitelyManyRounds,
    #[error(
        "its loop's law of growth is no law in this semiring, or has a term that is not above zero"
    )]
    NoSuchLaw,
    #[error("its loop gains too little to outgrow every factor")]
    NoGain,
}

impl From<SilentError> for Flaw {
    fn from(error: SilentError) -> Self {
        match error {
            SilentError::Diverges(state) => Self::Diverges { state },
            SilentError::Negative(_) => Self::SignedWeak,
            SilentError::TooLarge => Self::TooLarge,
            SilentError::Stopped => Self::Stopped,
        }
    }
}

/// The part of a certificate that fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WhichChain {
    Claim,
    Chain,
    Converse,
}

/// The reason for rejecting a certificate: the link, and the entry that fails.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) part: WhichChain,
    pub(crate) link: Option<usize>,
    pub(crate) flaw: Box<Flaw>,
}

impl Rejection {
    pub(crate) fn of_claim(flaw: Flaw) -> Self {
        Self { part: WhichChain::Claim, link: None, flaw: Box::new(flaw) }
    }

    /// Whether the check met one of its limits on size, and so says nothing against the claim.
    pub(crate) fn is_at_a_limit(&self) -> bool {
        matches!(*self.flaw, Flaw::TooLarge | Flaw::TooLong)
    }

    /// The link that fails, counted from 1 within its chain.
    pub fn link(&self) -> Option<usize> {
        self.link
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chain = match self.part {
            WhichChain::Claim => "claim",
            WhichChain::Chain => "chain",
            WhichChain::Converse => "converse",
        };
        match self.link {
            Some(link) => write!(out, "link {link} of the {chain} fails: {}", self.flaw),
            None => write!(out, "the {chain} fails: {}", self.flaw),
        }
    }
}

impl std::error::Error for Rejection {}
