//! The kernel's theorems, in the form in which the rest of the crate and its users hold them.
//!
//! Nothing here is trusted. A [`Certificate`], a [`Refutation`] or a [`LowerBound`] wraps a
//! [`Theorem`], which only the kernel can make, and adds what is needed to show it to a person.

mod bounds;
mod certificate;
mod loops;
mod proposals;
mod refutation;
mod verdict;
mod witness;
mod word_set;

pub use certificate::{Certificate, CheckedLink};
pub use loops::Loop;
pub use refutation::Refutation;
pub use simatrix_kernel::{Direction, Rejection};
pub use verdict::Verdict;
pub use witness::{Input, Witness};
pub use word_set::WordSet;

pub(crate) use bounds::{Bounds, Interval, LowerBound};
pub(crate) use loops::CheckedLoop;
pub(crate) use proposals::{Finding, LinkExt, LoopInPart, Sink, SlackExt};
pub(crate) use simatrix_kernel::{
    Approximation, Chains, Claim, Flaw, Growth, GrowthProposal, Intersection, Law, Link, Matrix,
    Pair as ComparedPair, Parameter, Reduction, Reductions, Relation, Residual, Restriction, Side,
    Silence, Slack, Slopes, Statement, Theorem, WordSetProposal, cycles_alone, unroll,
};
pub(crate) use verdict::Conclusion;

/// A stored file that has passed its check.
#[derive(Debug, Clone)]
pub enum Evidence {
    /// It proves an inclusion or an equivalence.
    Certificate(Box<Certificate>),
    /// It refutes one, or shows that no factor is enough.
    Refutation(Box<Refutation>),
}

impl Evidence {
    /// Wraps the theorem that a file states.
    pub(crate) fn of(theorem: Theorem) -> Result<Self, Rejection> {
        Ok(match theorem.grounds() {
            None => Self::Certificate(Box::new(Certificate::of(theorem)?)),
            Some(_) => Self::Refutation(Box::new(Refutation::of(theorem)?)),
        })
    }

    pub(crate) fn theorem(&self) -> &Theorem {
        match self {
            Self::Certificate(certificate) => certificate.theorem(),
            Self::Refutation(refutation) => refutation.theorem(),
        }
    }
}
