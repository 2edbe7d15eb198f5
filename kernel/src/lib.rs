//! The kernel of simatrix: all the code that a verdict depends on, once the automata have been read.
//!
//! The searches of simatrix are large, work in floats and call outside solvers. None of that has to
//! be trusted, because a search only proposes evidence. This crate checks it, in exact rationals, and
//! the result is a [`Theorem`]: a [`Statement`] that is true of a [`Pair`] of automata. Only the rules
//! in `theorem/` can make one.
//!
//! Read the modules in this order. Each uses only those before it.
//!
//! | module | what it holds |
//! |---|---|
//! | [`semiring`], [`automaton`] | Weights, automata, and the weight of a word or tree. |
//! | `rejection` | Everything that can be wrong with evidence. |
//! | `pair`, `total`, `slack`, `statement` | What can be claimed. |
//! | `link` | Simulation matrices, which prove inclusions. |
//! | `grid` | Bounds on a δ for deterministic automata, over many letters. |
//! | `well_formed` | Checks that an input or a loop fits the alphabet. |
//! | `witness`, `growth`, `word_set` | Checked facts about an input, a loop and a set of words. |
//! | `theorem` | The rules. |
//! | `evidence` | The content of a stored file, and [`check`]. |
//!
//! This crate is a part of `simatrix`, which re-exports the items that are meant to last.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod automaton;
pub mod semiring;

mod evidence;
mod grid;
mod growth;
mod link;
mod pair;
mod rejection;
mod slack;
mod statement;
mod theorem;
mod total;
mod well_formed;
mod witness;
mod word_set;

pub use evidence::{
    CertificateData, Evidence, GridCertificateData, ReductionData, RefutationData, Support, check,
    symbols_of_loop,
};
pub use grid::{
    Curve, Dyadic, Enclosed, Grid, GridSets, Horizon, Move, Product, ProductState, ProductStep,
    Spacing,
};
pub use growth::{
    Growth, GrowthProposal, Law, Slopes, accepts_infinitely_many, cycles_alone, unroll,
};
pub use link::{Direction, Link, Matrix, Relation, Silence};
pub use pair::{Pair, Restriction, Side};
pub use rejection::{Flaw, Rejection};
pub use slack::{Parameter, Slack};
pub use statement::{Claim, Statement};
pub use theorem::{Chains, Excess, Grounds, Reduction, Reductions, Theorem};
pub use total::{Approximation, Residual};
pub use witness::Witness;
pub use word_set::{Intersection, SetDescription, WordSet, WordSetProposal};
