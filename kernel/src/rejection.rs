//! Why evidence proves nothing.

use std::fmt;

use simatrix_base::{Rational, Stop};

use crate::automaton::{MAX_BITS, SilentError};
use crate::semiring::Weight;

/// What is wrong with a statement, or with the evidence for it. Each variant's message describes it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the messages are the documentation")]
pub enum Flaw {
    // The statement.
    #[error("its automata are not over the same semiring, shape and symbols")]
    Incomparable,
    #[error("it is about other automata")]
    OtherPair,
    #[error("negative weights allow only an equivalence, with no tolerance")]
    SignedClaim,
    #[error("the {0} is negative")]
    NegativeParameter(&'static str),
    #[error("an equivalence has no {0}")]
    OneSidedParameter(&'static str),
    #[error("a ratio is above 0, and for max-plus or min-plus")]
    NoSuchRatio,
    #[error("a δ is for the inclusion of plus-times words, and a certificate with one has a rest")]
    NoSuchDelta,
    #[error("it has the {parameter} {given}, and {asked} was asked for")]
    TooMuchSlack { parameter: &'static str, given: String, asked: String },
    #[error("it is about {}, and {} were asked for", words_of(*given), words_of(*asked))]
    OtherLength { given: Option<u32>, asked: Option<u32> },
    #[error("it is about the left against the right only, and both directions were asked for")]
    OneDirection,
    #[error("it is about the right against the left, and only the other direction was asked for")]
    OtherDirection,
    #[error("it claims {given}, and {asked} was asked for")]
    OtherClaim { given: &'static str, asked: &'static str },
    #[error("the file is a refutation, which claims {0}, and no claim was asked for")]
    Unasked(&'static str),
    #[error("no rule concludes {0} from such evidence")]
    NoRule(&'static str),

    // Chains and links.
    #[error("it has no links")]
    EmptyChain,
    #[error("an at-most link holds or touches a negative weight")]
    SignedLink,
    #[error("a weak link touches a negative weight, or has one in its matrix")]
    SignedWeakLink,
    #[error("there is no weak link of its kind between such automata")]
    NoSuchLink,
    #[error("{entry}: {source_side} on the left is not {expected} {target_side} on the right")]
    Entry { entry: String, source_side: Weight, expected: &'static str, target_side: Weight },
    #[error("the silent steps through {state:?} have no finite sum")]
    Diverges { state: String },
    #[error("nothing matches the weight with which {state:?} starts, or ends in a backward link")]
    Unmatched { state: String },
    #[error("{by:?} has no answer to a step of {state:?} on {symbol:?}")]
    Unanswered { state: String, symbol: String, by: String },
    #[error(
        "one of its reductions has some slack or another claim, or leads to a negative weight or an endless silent sum"
    )]
    NoReduction,
    #[error("it needs a lower bound for the heavier side, and an upper bound for the other")]
    UnsafeBound,

    // Words and trees.
    #[error("its witness or its loop is no word or tree of these automata")]
    MalformedInput,
    #[error("its witness weighs {left} on the left and {right} on the right, and not what it says")]
    OtherWeights { left: Weight, right: Weight },
    #[error(
        "its witness weighs {left} on the left and {right} on the right, which refutes nothing with this slack"
    )]
    NoExcess { left: Weight, right: Weight },

    // Loops.
    #[error("it has no loop, and its witness is not one that only the left accepts")]
    NoLoop,
    #[error("its loop is empty")]
    EmptyLoop,
    #[error("its loop is weighed on automata that still have silent steps")]
    SilentSteps,
    #[error("the left accepts only finitely many rounds of its loop")]
    FinitelyManyRounds,
    #[error(
        "its loop's law of growth is no law in this semiring, or has a term that is not above zero"
    )]
    NoSuchLaw,
    #[error("its loop gains too little to outgrow every {0}")]
    NoGain(&'static str),
    #[error("its loop does not show that so high a {0} is needed")]
    NotNeeded(&'static str),
    #[error(
        "the rounds of its loop take the ratio towards {0}, which refutes nothing with this slack"
    )]
    LowLimit(Rational),

    // Total weights. Files and messages call the residual automaton of a δ its "rest".
    #[error(
        "the state {state:?} has the mass {mass}, which does not fit the {onward} that its steps lead to"
    )]
    Mass { state: String, mass: Rational, onward: Rational },
    #[error("its rest may weigh {0}, which is more than its δ")]
    HeavyResidual(Rational),
    #[error("its set of words is not deterministic, or is weighed with silent steps")]
    NoSet,
    #[error("its set of words leads by {0}, which refutes nothing with this slack")]
    LightSet(Rational),
    #[error("its set of words may weigh something on the right, so some factor may cover it")]
    SharedSet,
    #[error("the left may accept infinitely many words or trees")]
    InfiniteLanguage,

    // Grids.
    #[error("its grid is for two deterministic plus-times word automata without silent steps")]
    NoProduct,
    #[error("its grid has no cells, starts outside them, or has a base that is not above 1")]
    NoGrid,
    #[error("its grid moves too far up on the letter {letter:?} from the left state {state:?}")]
    UnsafeMove { state: String, letter: String },
    #[error("its grid needs a δ of {0}, which is more than it claims")]
    HeavyGrid(Rational),

    // Limits, which say nothing against the claim.
    #[error("multiplying it out passes the checker's limit on size")]
    TooLarge,
    #[error("its witness meets a limit on size, such as {MAX_BITS} bits for a weight")]
    TooLong,
    #[error("the check was stopped before its end")]
    Stopped,
}

fn words_of(length: Option<u32>) -> String {
    match length {
        Some(length) => format!("the words of length {length}"),
        None => "the words of all lengths".to_owned(),
    }
}

impl From<SilentError> for Flaw {
    fn from(error: SilentError) -> Self {
        match error {
            SilentError::Diverges(state) => Self::Diverges { state },
            SilentError::Negative(_) => Self::SignedWeakLink,
            SilentError::TooLarge | SilentError::Memory(_) => Self::TooLarge,
            SilentError::Stopped => Self::Stopped,
        }
    }
}

impl From<Stop> for Flaw {
    fn from(stop: Stop) -> Self {
        if matches!(stop, Stop::Memory { .. }) { Self::TooLarge } else { Self::Stopped }
    }
}

/// The part of the evidence that fails.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Claim,
    /// A refutation shows what it claims, but not what the user has asked of it.
    AskedClaim,
    Chain,
    Converse,
}

/// The reason for rejecting a certificate or a refutation: the link, and the entry that fails.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    part: Part,
    link: Option<usize>,
    flaw: Box<Flaw>,
}

impl Rejection {
    pub(crate) fn of_chain(part: Part, link: Option<usize>, flaw: Flaw) -> Self {
        Self { part, link, flaw: Box::new(flaw) }
    }

    pub(crate) fn of_asked_claim(self) -> Self {
        Self { part: Part::AskedClaim, ..self }
    }

    /// The link that fails, counted from 1 within its chain.
    pub fn link(&self) -> Option<usize> {
        self.link
    }

    /// What is wrong.
    #[doc(hidden)]
    pub fn flaw(&self) -> &Flaw {
        &self.flaw
    }

    /// Whether the check met one of its limits on size, and so says nothing against the claim.
    #[doc(hidden)]
    pub fn is_at_a_limit(&self) -> bool {
        matches!(*self.flaw, Flaw::TooLarge | Flaw::TooLong)
    }
}

#[doc(hidden)]
impl From<Flaw> for Rejection {
    fn from(flaw: Flaw) -> Self {
        Self { part: Part::Claim, link: None, flaw: Box::new(flaw) }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = match self.part {
            Part::Claim => "claim",
            Part::AskedClaim => "asked claim",
            Part::Chain => "chain",
            Part::Converse => "converse",
        };
        match self.link {
            Some(link) => write!(out, "link {link} of the {part} fails: {}", self.flaw),
            None => write!(out, "the {part} fails: {}", self.flaw),
        }
    }
}

impl std::error::Error for Rejection {}
