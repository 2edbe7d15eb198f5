//! Checks a stored certificate.

use super::{Options, Verdict};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Certificate, Rejection, Statement, Terms, certify};
use crate::files::{Text, read_proposal};
use crate::semiring::Semiring;

/// The checker's word on a well-formed certificate.
pub type Verification = std::result::Result<Certificate, Rejection>;

/// Checks the JSON `certificate` against the two automata. What it proves is for the caller to
/// look at: see [`Certificate::factor`], [`Certificate::tolerance`] and
/// [`Certificate::proves_equivalence`].
///
/// # Errors
///
/// If the certificate is malformed or of an unknown version, or the automata cannot be compared.
pub fn verify(left: &Automaton, right: &Automaton, certificate: &[u8]) -> Result<Verification> {
    verify_text(left, right, &Text::decode("<certificate>", certificate.to_vec())?, None)
}

fn claim(verdict: Verdict, options: &Options, semiring: Semiring) -> Result<(Statement, Terms)> {
    match verdict {
        Verdict::Equivalent => Ok((Statement::Equivalent, options.equivalence_terms(semiring)?)),
        _ => Ok((Statement::Included, options.terms(semiring)?)),
    }
}

/// With `asked`, the file must prove at least that verdict, on the terms in the options.
pub(crate) fn verify_text(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
    asked: Option<(Verdict, &Options)>,
) -> Result<Verification> {
    let asked =
        asked.map(|(verdict, options)| claim(verdict, options, left.semiring())).transpose()?;
    let (left, right, proposal) = read_proposal(text, left, right)?;
    let certificate = certify(&left, &right, proposal, &|| false);
    Ok(match asked {
        Some((statement, terms)) => certificate.and_then(|proof| proof.proving(statement, &terms)),
        None => certificate,
    })
}
