//! The questions that users ask, and which method runs when.

mod algorithm;
mod bound;
mod check;
mod conclusion;
mod cross_check;
mod ends;
mod equiv;
mod estimates;
mod loops;
mod offline;
mod options;
mod portfolio;
mod probe;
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

pub use bound::bound;
pub use check::check;
pub(crate) use cross_check::{Entry, cross_check};
pub use equiv::equiv;
pub(crate) use offline::{export, import};
pub use options::{Method, Options};
pub use rate::rate;
pub(crate) use report::Measure;
pub use report::{Attempt, Report, Verdict};
pub use simulate::simulate;
pub(crate) use trial::{Mark, try_out};
pub(crate) use verify::{Evidence, verify_text};
pub use verify::{Verification, verify, verify_refutation};
