//! The questions that users ask. Each sets a goal, and an [`inquiry`] lets the methods pursue it.

mod bound;
mod check;
mod equiv;
mod inquiry;
mod lane;
mod options;
mod pair;
mod plan;
mod probe;
mod progress;
mod rate;
mod reduced;
mod report;
mod search;
mod silent;
mod truncated;

pub(crate) use bound::bound;
pub(crate) use check::check;
pub(crate) use equiv::equiv;
pub use options::{Method, Options};
pub use progress::Progress;
pub(crate) use rate::rate;
pub use report::{Move, Report};
