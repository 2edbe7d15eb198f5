//! Certificates and witnesses, and the checks that every answer passes. Nothing here searches.

mod chain;
mod checked;
mod checker;
mod claim;
mod ends;
mod growth;
mod link;
mod refutation;
mod rejection;
mod terms;
mod verdict;
mod witness;

pub use chain::Certificate;
pub(crate) use chain::{Proposal, certify};
pub use checked::{CheckedLink, Evidence, Loop};
pub(crate) use claim::Claim;
pub(crate) use ends::{Enclosure, LowerEnd, Measure};
pub(crate) use growth::{Growth, GrowthProposal, Law, unroll};
pub use link::Direction;
pub(crate) use link::{Link, Matrix, Relation};
pub(crate) use refutation::Negation;
pub use refutation::Refutation;
pub(crate) use rejection::Flaw;
pub use rejection::Rejection;
pub(crate) use terms::{Statement, Terms};
pub(crate) use verdict::Conclusion;
pub use verdict::Verdict;
pub use witness::{Input, Witness};

/// What a search proposes. Neither kind is believed before it has been checked.
#[derive(Debug, Clone)]
pub(crate) enum Finding {
    Proof(Vec<Link>),
    Witness(crate::automaton::Sample),
}

/// What a search for the least factor proposes. None of it is believed before it has been checked.
#[derive(Debug, Clone)]
pub(crate) enum Estimate {
    /// A factor that is enough, and a chain to the right side with its initial weights times that.
    Upper(simatrix_formats::Rational, Vec<Link>),
    /// An input whose ratio may be the highest so far.
    Lower(crate::automaton::Sample),
    /// A loop on which the left may gain.
    Loop(crate::automaton::Lasso),
}

/// Takes a search's estimates, as they come.
pub(crate) type Sink<'a> = &'a dyn Fn(Estimate);
