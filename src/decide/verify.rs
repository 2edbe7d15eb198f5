//! Checks a stored certificate or refutation.

use super::{Options, Verdict};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::{
    Certificate, Denial, Flaw, Refutation, Rejection, Statement, Terms, certify,
};
use crate::files::{Text, is_refutation, read_proposal, read_refutation};
use crate::semiring::Semiring;

type Checked<T> = std::result::Result<T, Rejection>;

/// The checker's word on a well-formed certificate.
pub type Verification = std::result::Result<Certificate, Rejection>;

/// A stored file that has passed its check.
pub(crate) enum Evidence {
    Certificate(Box<Certificate>),
    Refutation(Box<Refutation>),
}

/// What a file is asked to show.
#[derive(Clone, Copy)]
enum Claim {
    Holds(Statement),
    Fails(Denial),
}

impl Claim {
    fn of(verdict: Verdict) -> Result<Self> {
        match verdict {
            Verdict::Included => Ok(Self::Holds(Statement::Included)),
            Verdict::Equivalent => Ok(Self::Holds(Statement::Equivalent)),
            Verdict::NotIncluded => Ok(Self::Fails(Denial::NotIncluded)),
            Verdict::NotEquivalent => Ok(Self::Fails(Denial::NotEquivalent)),
            Verdict::Unbounded => Ok(Self::Fails(Denial::Unbounded)),
            Verdict::Found | Verdict::None | Verdict::Bounded | Verdict::Unknown => {
                Err(Error::Invalid(format!("no file claims the verdict {verdict}")))
            }
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Holds(statement) => statement.name(),
            Self::Fails(denial) => denial.name(),
        }
    }

    fn terms(self, options: &Options, semiring: Semiring) -> Result<Terms> {
        match self {
            Self::Holds(Statement::Equivalent) | Self::Fails(Denial::NotEquivalent) => {
                options.equivalence_terms(semiring)
            }
            Self::Holds(Statement::Included)
            | Self::Fails(Denial::NotIncluded | Denial::Unbounded) => options.terms(semiring),
        }
    }

    fn instead_of(self, given: &'static str) -> Rejection {
        Rejection::of_claim(Flaw::OtherClaim { given, asked: self.name() })
    }
}

type Asked = Option<(Claim, Terms)>;

fn certificate(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
    asked: Asked,
) -> Result<Verification> {
    let (left, right, proposal) = read_proposal(text, left, right)?;
    let given = proposal.statement.name();
    let proof = || certify(&left, &right, proposal, &|| false);
    Ok(match asked {
        None => proof(),
        Some((Claim::Holds(statement), terms)) => {
            proof().and_then(|proof| proof.proving(statement, &terms))
        }
        Some((claim, _)) => Err(claim.instead_of(given)),
    })
}

fn refutation(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
    asked: Asked,
) -> Result<Checked<Refutation>> {
    Ok(read_refutation(text, left, right)?.and_then(|(refutation, sides)| match asked {
        Some((Claim::Fails(denial), terms)) if denial == refutation.denial() => {
            refutation.refuting(sides.each_ref(), &terms)
        }
        Some((claim, _)) => Err(claim.instead_of(refutation.denial().name())),
        None => Err(Rejection::of_claim(Flaw::Unasked(refutation.denial().name()))),
    }))
}

/// With `asked`, the file must prove at least that verdict, on the terms in the options.
pub(crate) fn verify_text(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
    asked: Option<(Verdict, &Options)>,
) -> Result<Checked<Evidence>> {
    let claim = |(verdict, options)| {
        let claim = Claim::of(verdict)?;
        claim.terms(options, left.semiring()).map(|terms| (claim, terms))
    };
    let asked = asked.map(claim).transpose()?;
    Ok(if is_refutation(text) {
        refutation(left, right, text, asked)?
            .map(|refutation| Evidence::Refutation(refutation.into()))
    } else {
        certificate(left, right, text, asked)?.map(|proof| Evidence::Certificate(proof.into()))
    })
}

/// Checks the JSON `certificate` against the two automata. What it proves is for the caller to
/// look at: see [`Certificate::factor`], [`Certificate::tolerance`], [`Certificate::rate`] and
/// [`Certificate::proves_equivalence`].
///
/// # Errors
///
/// If the certificate is malformed or of an unknown version, or the automata cannot be compared.
pub fn verify(left: &Automaton, right: &Automaton, certificate: &[u8]) -> Result<Verification> {
    self::certificate(left, right, &Text::decode("<certificate>", certificate.to_vec())?, None)
}

/// Checks that the JSON `refutation` shows the `verdict` about the two automata, with the factor,
/// the tolerance and the rate that are in `terms`.
///
/// # Errors
///
/// If the file is malformed or no refutation, if the automata cannot be compared, or if no file can
/// claim this verdict.
pub fn verify_refutation(
    left: &Automaton,
    right: &Automaton,
    refutation: &[u8],
    verdict: Verdict,
    terms: &Options,
) -> Result<std::result::Result<Refutation, Rejection>> {
    let (text, claim) = (Text::decode("<refutation>", refutation.to_vec())?, Claim::of(verdict)?);
    if !is_refutation(&text) {
        return Err(Error::Invalid("expected a file of the format simatrix-refutation".to_owned()));
    }
    self::refutation(left, right, &text, Some((claim, claim.terms(terms, left.semiring())?)))
}
