//! Checks a stored certificate or refutation.

use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{
    Certificate, Claim, Evidence, Negation, Rejection, Statement, Terms, Verdict, certify,
};
use crate::files::{Text, is_refutation, read_proposal, read_refutation};
use crate::questions::Options;
use simatrix_backends::Budget;

type Checked<T> = std::result::Result<T, Rejection>;

/// The checker's word on a well-formed certificate.
pub type Verification = std::result::Result<Certificate, Rejection>;

/// What a file is asked to show.
fn asked(verdict: Verdict, options: &Options, pair: &Pair) -> Result<(Claim, Terms)> {
    let claim = Claim::of(verdict)
        .ok_or_else(|| Error::argument("claim", format!("no file claims the verdict {verdict}")))?;
    let terms = match claim {
        Claim::Holds(Statement::Equivalent) | Claim::Fails(Negation::NotEquivalent) => {
            options.equivalence_terms(pair)
        }
        Claim::Holds(Statement::Included)
        | Claim::Fails(Negation::NotIncluded | Negation::Unbounded) => {
            options.terms_of_a_file(pair)
        }
    };
    Ok((claim, terms?))
}

fn certificate(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
    budget: &Budget,
) -> Result<Verification> {
    let (left, right, proposal) = read_proposal(text, left, right)?;
    Ok(certify(&left, &right, proposal, budget))
}

impl Pair {
    /// Checks a stored certificate or refutation against the two automata.
    ///
    /// With a `claim`, the file must show at least that verdict, with the
    /// terms in `options`; any of those alone asks for [`Verdict::Included`]. With nothing
    /// asked, every sound certificate without a δ passes, and no refutation does.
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
        let (left, right) = self.sides();
        let claim = claim.or(options.set_terms().next().map(|_| Verdict::Included));
        let asked = claim.map(|verdict| asked(verdict, options, self)).transpose()?;
        options.announce("verification");
        options.limiting(|budget| {
            budget.check()?;
            let sound = if is_refutation(text) {
                read_refutation(text, left, right, budget)?
                    .map(|found| Evidence::Refutation(found.into()))
            } else {
                certificate(left, right, text, budget)?
                    .map(|proof| Evidence::Certificate(proof.into()))
            };
            let checked = sound.and_then(|evidence| evidence.showing(asked.as_ref()));
            // A check that was cut short says nothing against the file.
            if checked.is_err() {
                budget.check()?;
            }
            Ok(checked)
        })
    }
}

pub(crate) fn verify_certificate(
    left: &Automaton,
    right: &Automaton,
    file: &[u8],
) -> Result<Verification> {
    let text = Text::decode("<certificate>", file.to_vec())?;
    Ok(certificate(left, right, &text, Budget::unlimited())?.and_then(Certificate::unasked))
}
