//! Proves or refutes that one weighted automaton never gives a word or a tree more weight than
//! another.
//!
//! The question is undecidable, so there are three answers: included, with a [`Certificate`] that
//! has been checked in exact rationals; not included, with a [`Witness`] that has been weighed on
//! both automata; and unknown.
//!
//! ```
//! use simatrix::{Automaton, Options, Verdict, check, verify};
//!
//! let fair: Automaton = "semiring plus-times
//!     initial toss
//!     final done
//!     toss heads done 1/2
//!     toss tails done 1/2".parse()?;
//! let budget: Automaton = "semiring plus-times
//!     initial toss
//!     final done
//!     toss heads done 0.6
//!     toss tails done 0.5".parse()?;
//!
//! let report = check(&fair, &budget, &Options::default())?;
//! assert_eq!(report.verdict(), Verdict::Included);
//! let mut proof = Vec::new();
//! report.certificate().expect("an inclusion has a proof").write(&mut proof)?;
//! assert!(verify(&fair, &budget, &proof)?.is_ok());
//!
//! let report = check(&budget, &fair, &Options::default())?;
//! let witness = report.witness().expect("heads is more likely");
//! assert_eq!(witness.input().to_string(), "heads");
//! assert_eq!(witness.left().to_string(), "3/5");
//! # Ok::<(), simatrix::Error>(())
//! ```
//!
//! [`Reader`] opens files, [`Builder`] makes automata in code, and [`Automaton::save`] stores them.
//! A [`Pair`] of automata answers the questions, from [`Pair::check`] to [`Pair::cross_check`];
//! [`check`] and its like are short forms. [`solver`] chooses or adds a solver, and [`models`] makes
//! automata to experiment with.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// The layers, from the ground up: each imports only from those before it.
mod semiring;

mod error;
mod numeric;
mod schedule;

mod automaton;

mod evidence;

mod recipe;

mod io;

mod algorithms;

mod attempt;

mod methods;

mod engine;

mod questions;

#[cfg(feature = "cli")]
mod elaborate;
mod exchange;
mod verify;

mod construct;
mod present;

mod api;

pub mod models;

/// The `simatrix` command. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{bound, check, delta, equiv, rate, ratio, simulate, verify};
pub use attempt::Attempt;
pub use automaton::public::Automaton;
pub use automaton::{Letters, ModelKind, Pair, Summary, Transition};
pub use construct::{AsState, Builder, Moves, StateId, States, Transform};
pub use error::{Error, InputError, OtherReading, Remedy, Result};
pub use evidence::{
    Certificate, CheckedLink, Direction, Evidence, Input, Loop, Refutation, Rejection, Verdict,
    Witness, WordSet,
};
pub use exchange::{Agreement, Consultation, CrossCheck, Standing, Survey, SurveyedPair, pairs_in};
pub use io::model::Tape;
pub use io::{Comma, Difficulty, FileFormat, ProblemSize, Reader};
pub use methods::{MethodInfo, methods};
pub use present::{Description, Exchange, Image, Note, Step};
pub use questions::{Method, Move, Options, Progress, Report};
pub use recipe::Recipe;
pub use semiring::{Semiring, Weight};
pub use simatrix_formats::{NumberError, Rational};
pub use verify::Verification;

/// Choosing a solver, and adding one.
///
/// Implement [`Backend`](solver::Backend), add it to a [`Registry`](solver::Registry), and give what
/// [`Registry::choose`](solver::Registry::choose) returns to [`Options::solver`].
pub mod solver {
    pub use crate::exchange::{Mark, configured, try_out};
    pub use simatrix_backends::{Backend, Registry, Request, Solver, SolverError, Stop};
    pub use simatrix_formats::{Ability, Basis, Claim, Column, Format, LinearProgram, Problem};
}
