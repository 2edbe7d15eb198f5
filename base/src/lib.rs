//! What every other part of simatrix builds on: exact rationals, compact lists, limits on time and
//! memory, and threads.
//!
//! This crate knows no automata and no solver. It is a part of `simatrix`, which re-exports the
//! items that are meant to last; depend on that crate, not on this one.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod heap;
mod limits;
mod lists;
pub mod parallel;
mod rational;

pub use limits::{Limits, Stop, Unlimited};
pub use lists::Lists;
pub use rational::{MAX_DIGITS, MAX_EXPONENT, NumberError, Rational, Total};
