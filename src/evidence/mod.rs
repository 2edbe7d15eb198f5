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
mod total;
mod verdict;
mod weak;
mod witness;

pub use chain::Certificate;
pub(crate) use chain::{Proposal, certify};
pub use checked::{CheckedLink, Evidence, Loop};
pub(crate) use claim::Claim;
pub(crate) use ends::{Enclosure, LowerEnd, Measure};
pub(crate) use growth::{
    Growth, GrowthProposal, Law, accepts_infinitely_many, cycles_alone, unroll, unroll_on,
};
pub use link::Direction;
pub(crate) use link::{Link, Matrix, Relation, Silence};
pub(crate) use refutation::Negation;
pub use refutation::Refutation;
pub(crate) use rejection::Flaw;
pub use rejection::Rejection;
pub(crate) use terms::{Statement, Terms};
pub use total::WordSet;
pub(crate) use total::{Rest, Side, within};
pub(crate) use verdict::Conclusion;
pub use verdict::Verdict;
pub use witness::{Input, Witness};

/// What a search proposes. None of it is believed before it has been checked.
#[derive(Debug, Clone)]
pub(crate) enum Finding {
    /// A chain to the right side, loosened by these terms.
    Proof(Terms, Vec<Link>),
    /// An input on which the left may lead.
    Input(crate::automaton::Sample),
    /// A loop on which the left may gain.
    Loop(crate::automaton::Lasso),
    /// A deterministic automaton for a set of words on which the left may lead.
    Set(crate::automaton::Automaton),
}

/// Takes what a search finds, as it comes.
pub(crate) type Sink<'a> = &'a dyn Fn(Finding);
