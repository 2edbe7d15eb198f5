//! The exchange with solvers: the problem of one matrix, solved here, elsewhere, or by several.

mod configured;
mod cross_check;
mod offline;
mod simulate;
mod trial;

pub use configured::configured;
pub use cross_check::{Consultation, CrossCheck};
pub use offline::ProblemSize;
pub(crate) use simulate::simulate;
pub(crate) use trial::PROBLEM_COUNT;
pub use trial::{Mark, try_out};
