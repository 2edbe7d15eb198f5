//! The questions that users ask. Each sets a goal, and an [`inquiry`] lets the methods pursue it.

mod bound;
mod check;
mod delta;
mod equiv;
mod inquiry;
mod lane;
mod options;
mod plan;
mod probe;
mod progress;
mod rate;
mod ratio;
mod reduced;
mod report;
mod route;
mod search;
mod terms;
mod truncated;

pub use options::{Method, Options};
pub use progress::Progress;
pub use report::{Move, Report};
