//! The questions that users ask, and which method runs when.

mod algorithm;
mod bound;
mod check;

mod configured;
mod cross_check;
mod ends;
mod equiv;
mod estimates;
mod loops;
mod offline;
mod options;
mod pair;
mod portfolio;
mod probe;
mod progress;
mod question;
mod race;
mod rate;
mod report;
mod sides;
mod silent;
mod simulate;
mod trial;
mod truncated;
mod verify;

pub(crate) use bound::bound;
pub(crate) use check::check;
pub use configured::configured;
pub use cross_check::{Consultation, CrossCheck};
pub(crate) use equiv::equiv;
pub use offline::ProblemSize;
pub use options::{Method, Options};
pub use progress::Progress;
pub(crate) use rate::rate;
pub(crate) use report::Limit;
pub use report::{Attempt, Move, Report};
pub(crate) use simulate::simulate;
pub(crate) use trial::PROBLEM_COUNT;
pub use trial::{Mark, try_out};
pub use verify::Verification;
pub(crate) use verify::verify_certificate;
