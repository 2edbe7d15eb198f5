//! Whether a stored file shows what it is asked to show.

use super::rejection::Flaw;
use super::{Evidence, Negation, Rejection, Statement, Terms, Verdict};

/// What a file is asked to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Holds(Statement),
    Fails(Negation),
}

impl Claim {
    /// The claim of a verdict, if a file can make it.
    pub(crate) fn of(verdict: Verdict) -> Option<Self> {
        match verdict {
            Verdict::Included => Some(Self::Holds(Statement::Included)),
            Verdict::Equivalent => Some(Self::Holds(Statement::Equivalent)),
            Verdict::NotIncluded => Some(Self::Fails(Negation::NotIncluded)),
            Verdict::NotEquivalent => Some(Self::Fails(Negation::NotEquivalent)),
            Verdict::Unbounded => Some(Self::Fails(Negation::Unbounded)),
            Verdict::Found | Verdict::None | Verdict::Bounded | Verdict::Unknown => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Holds(statement) => statement.name(),
            Self::Fails(negation) => negation.name(),
        }
    }
}

impl Evidence {
    /// Itself, if it shows at least the `asked` claim on the asked terms. With nothing asked, any
    /// certificate without a δ passes and no refutation does, so that none is taken for a proof of inclusion.
    pub(crate) fn showing(self, asked: Option<&(Claim, Terms)>) -> Result<Self, Rejection> {
        let given = match &self {
            Self::Certificate(proof) => proof.proposal().statement.name(),
            Self::Refutation(refutation) => refutation.negation().name(),
        };
        match (self, asked) {
            (Self::Certificate(proof), None) => Ok(Self::Certificate(proof.unasked()?.into())),
            (Self::Refutation(_), None) => Err(Rejection::of_claim(Flaw::Unasked(given))),
            (Self::Certificate(proof), Some((Claim::Holds(statement), terms))) => {
                Ok(Self::Certificate(proof.proving(*statement, terms)?.into()))
            }
            (Self::Refutation(own), Some((claim, terms)))
                if *claim == Claim::Fails(own.negation()) =>
            {
                Ok(Self::Refutation(own.refuting(terms)?.into()))
            }
            (_, Some((claim, _))) => {
                Err(Rejection::of_claim(Flaw::OtherClaim { given, asked: claim.name() }))
            }
        }
    }
}
