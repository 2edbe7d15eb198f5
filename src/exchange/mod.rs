//! The exchange with solvers: the problem of one matrix, solved here, elsewhere, or by several.

mod configured;
mod consultation;
mod cross_check;
mod offline;
mod setting;
mod simulate;
mod survey;
mod trial;

pub use configured::configured;
pub use consultation::Consultation;
pub use cross_check::{Agreement, CrossCheck};
pub(crate) use simulate::simulate;
pub use survey::{Standing, Survey, SurveyedPair, pairs_in};
pub(crate) use trial::PROBLEM_COUNT;
pub use trial::{Mark, try_out};
