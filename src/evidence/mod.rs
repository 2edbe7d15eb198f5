//! Certificates and witnesses, and the checks that every answer passes. Nothing here searches.

mod chain;
mod checker;
mod growth;
mod link;
mod rejection;
mod terms;
mod witness;

pub use chain::Certificate;
pub(crate) use chain::{Proposal, certify};
pub(crate) use growth::gain_a_round;
pub use link::Direction;
pub(crate) use link::{Link, Matrix, Relation};
pub use rejection::Rejection;
pub(crate) use terms::{Statement, Terms};
pub use witness::{Input, Witness};

/// What a search proposes. Neither kind is believed before it has been checked.
#[derive(Debug, Clone)]
pub(crate) enum Finding {
    Proof(Vec<Link>),
    Witness(crate::automaton::Sample),
}
