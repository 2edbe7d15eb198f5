//! Checks a stored certificate.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Certificate, Rejection, certify};
use crate::files::{Text, read_proposal};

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
    verify_text(left, right, &Text::decode("<certificate>", certificate.to_vec())?)
}

pub(crate) fn verify_text(
    left: &Automaton,
    right: &Automaton,
    text: &Text,
) -> Result<Verification> {
    let (left, right, proposal) = read_proposal(text, left, right)?;
    Ok(certify(&left, &right, proposal, &|| false))
}
