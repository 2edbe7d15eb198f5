//! Transformations that change an automaton without changing the weight of any word or tree.
//!
//! Each returns the `equal` links that lead from the automaton to its result, so that the checker can
//! confirm the change. A transformation that would change nothing returns no link.
//!
//! - [`trim()`] drops useless states.
//! - [`quotient()`] and its relatives merge bisimilar states, and [`weak_quotient`] sees through silent steps.
//! - [`Execution`] moves choices one step earlier or later, which can make a simulation exist.
//! - [`determinise()`] prepares a word automaton for a comparison state by state.
//! - [`normalise()`] undoes a rescaling of the states.
//!
//! An [`Enclosure`] is the one exception: its two automata only bound the weights, from below and from above.
//!
//! [`Derived`] strings such links together. The folder also holds tools that they share with other searches.

mod apart;
mod bisimulation;
mod context;
mod derived;
mod determinise;
mod deterministic;
mod echelon;
mod embedding;
mod expand;
mod measure;
mod normalise;
mod partial;
mod partition;
mod quotient;
mod reverse;
mod trim;
mod weak;

pub(crate) use bisimulation::{Bisimulation, image};
pub(crate) use derived::{Derived, invert_equalities};
pub(crate) use determinise::determinise;
pub(crate) use deterministic::deterministic_form;
pub(crate) use echelon::{Echelon, Residues};
pub(crate) use embedding::Embedding;
pub(crate) use expand::{expand, expansion_bytes};
pub(crate) use normalise::{normalise, rescale};
pub(crate) use partial::{Execution, Schedule};
pub(crate) use quotient::{joint_quotient, quotient, scaled_quotient};
pub(crate) use reverse::chain_of_reversals;
pub(crate) use trim::trim;
pub(crate) use weak::{Enclosure, Merging, Reduction, Removal, solves_to_enclose, weak_quotient};
