//! The questions that users ask, and which method runs when.

mod bound;
mod check;
mod cross_check;
mod equiv;
mod methods;
mod offline;
mod options;
mod race;
mod report;
mod run;
mod simulate;
mod verify;

pub use bound::bound;
pub use check::check;
pub(crate) use cross_check::{Entry, cross_check};
pub use equiv::equiv;
pub(crate) use offline::{export, import};
pub use options::{Method, Options};
pub use report::{Attempt, Report, Verdict};
pub use simulate::simulate;
pub(crate) use verify::verify_text;
pub use verify::{Verification, verify};
