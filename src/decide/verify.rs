//! Checks a stored certificate or refutation.

use super::{Options, Verdict};
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{
    Certificate, Denial, Evidence, Flaw, Refutation, Rejection, Statement, Terms, certify,
};
use crate::files::{Text, is_refutation, read_proposal, read_refutation};
use crate::semiring::Semiring;

type Checked<T> = std::result::Result<T, Rejection>;

/// The checker's word on a well-formed certificate.
pub type Verification = std::result::Result<Certificate, Rejection>;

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
                Err(Error::argument("claim", format!("no file claims the verdict {verdict}")))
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
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Verification> {
    let (left, right, proposal) = read_proposal(text, left, right)?;
    let given = proposal.statement.name();
    let proof = || certify(&left, &right, proposal, stop);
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
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Checked<Refutation>> {
    Ok(read_refutation(text, left, right, stop)?.and_then(|(refutation, sides)| match asked {
        Some((Claim::Fails(denial), terms)) if denial == refutation.denial() => {
            refutation.refuting(sides.each_ref(), &terms)
        }
        Some((claim, _)) => Err(claim.instead_of(refutation.denial().name())),
        None => Err(Rejection::of_claim(Flaw::Unasked(refutation.denial().name()))),
    }))
}

impl Pair {
    /// Checks a stored certificate or refutation against the two automata.
    ///
    /// With a `claim`, the file must show at least that verdict, with the factor, the tolerance and
    /// the rate in `options`; any of these three alone asks for [`Verdict::Included`]. With nothing
    /// asked, every sound certificate passes and no refutation does.
    ///
    /// # Errors
    ///
    /// If the file is malformed, if no file can make the claim, or if `options` stop the check.
    pub fn verify(
        &self,
        file: &[u8],
        claim: Option<Verdict>,
        options: &Options,
    ) -> Result<Checked<Evidence>> {
        self.verify_text(&Text::decode("<evidence>", file.to_vec())?, claim, options)
    }

    pub(crate) fn verify_text(
        &self,
        text: &Text,
        claim: Option<Verdict>,
        options: &Options,
    ) -> Result<Checked<Evidence>> {
        let ((left, right), budget) = (self.sides(), options.budget());
        let with_terms = |verdict| {
            let claim = Claim::of(verdict)?;
            claim.terms(options, left.semiring()).map(|terms| (claim, terms))
        };
        let claim = claim.or(options.first_term().map(|_| Verdict::Included));
        let (asked, stop) = (claim.map(with_terms).transpose()?, || budget.check().is_err());
        options.announce("verification");
        budget.check()?;
        let checked = if is_refutation(text) {
            refutation(left, right, text, asked, &stop)?
                .map(|found| Evidence::Refutation(found.into()))
        } else {
            certificate(left, right, text, asked, &stop)?
                .map(|proof| Evidence::Certificate(proof.into()))
        };
        // A check that was cut short says nothing against the file.
        if checked.is_err() {
            budget.check()?;
        }
        Ok(checked)
    }
}

pub(crate) fn verify_certificate(
    left: &Automaton,
    right: &Automaton,
    file: &[u8],
) -> Result<Verification> {
    certificate(left, right, &Text::decode("<certificate>", file.to_vec())?, None, &|| false)
}

impl Refutation {
    /// What it shows: [`Verdict::NotIncluded`], [`Verdict::NotEquivalent`] or [`Verdict::Unbounded`].
    pub fn verdict(&self) -> Verdict {
        match self.denial() {
            Denial::NotIncluded => Verdict::NotIncluded,
            Denial::NotEquivalent => Verdict::NotEquivalent,
            Denial::Unbounded => Verdict::Unbounded,
        }
    }
}
