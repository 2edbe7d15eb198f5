//! Weighted automata, as the searches, the readers and the writers use them.
//!
//! The automaton itself is the kernel's, and [`simatrix_kernel::automaton`] explains it. This module
//! re-exports it, and adds what no verdict depends on: where an automaton came from, how one is
//! built from names, and tools for searches. The further methods are those of [`AutomatonExt`].
//!
//! Users of the library see [`public::Automaton`], which wraps the kernel's.

mod align;
mod builder;
mod convergence;
mod description;
mod earlier;
mod extension;
mod first;
mod floats;
mod forest;
mod lasso;
mod numbered;
mod ones;
mod origin;
mod pair;
mod parents;
mod parts;
mod paths;
pub(crate) mod public;
mod runs;
mod silent;
mod smallest;
mod spelling;
mod summary;
mod useless;

pub(crate) use simatrix_kernel::automaton::*;

pub(crate) use builder::Builder;
pub(crate) use convergence::silent_system;
pub(crate) use description::{Inventory, ModelSize, RewardRange};
pub use description::{Letters, ModelKind};
pub(crate) use earlier::{EarlierReading, earlier_forms};
pub(crate) use extension::AutomatonExt;
pub(crate) use floats::{FloatAutomaton, Floats, exact};
pub(crate) use forest::Forest;
pub(crate) use lasso::{HOLE_NAME, LassoExt, SampleExt};
pub(crate) use numbered::NumberedStates;
pub(crate) use origin::{Bits, LARGEST_SUM, Origin, Truncation};
pub use pair::Pair;
pub(crate) use pair::{PendingLength, compare};
pub use parts::Transition;
pub(crate) use paths::ComponentsExt;
pub(crate) use smallest::SmallestExt;
pub(crate) use spelling::may_mean_silence;
pub use summary::Summary;
pub(crate) use useless::UselessStates;

/// The automaton that a test spells in some file format.
#[cfg(test)]
pub(crate) fn parsed(text: &str) -> Automaton {
    text.parse::<public::Automaton>().expect("the text is an automaton").into_inner()
}
