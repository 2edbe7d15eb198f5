//! The questions that users ask, with their options and their report.
//!
//! Each question has one file or folder. It validates the parameters, implements [`crate::engine::Objective`]
//! to say what findings show, and passes both to [`ask`]. [`growth`] has what `rate` and `ratio` share.
//! [`privacy`] and [`length`] have what `check`, `bound` and `delta` do with an ε, both directions and a length.

mod ask;
mod bound;
mod check;
mod delta;
mod equiv;
mod growth;
mod length;
mod options;
mod privacy;
mod progress;
mod rate;
mod ratio;
mod report;
mod sequel;

pub use crate::engine::Method;
pub(crate) use crate::engine::{Circumstances, Prospect};
pub(crate) use length::before_unrolling;
pub use options::Options;
pub use progress::Progress;
pub(crate) use report::ChosenSolver;
pub use report::{Move, Report};
