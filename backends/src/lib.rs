//! Solvers behind one trait, and the exact recovery of what they claim.
//!
//! This crate knows no automata. It is a part of `simatrix`, which re-exports the items that are
//! meant to last; depend on that crate, not on this one.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod backend;
mod budget;
#[allow(unsafe_code)]
pub mod clp;
pub mod exact;
mod game;
mod gate;
pub mod interior;
mod lists;
mod plugin;
pub mod process;
mod registry;
mod solvers;
mod subprocess;

pub use backend::{Backend, Installation, Request, SolverError};
pub use budget::{Budget, Stop};
pub use gate::{Gate, Urgency};
pub use lists::Lists;
pub use registry::{Registry, Solver};
