//! Automata that a program makes: from parts, by exploration, or from other automata.

mod algebra;
mod builder;
mod explore;
mod transform;
mod weight;

pub use builder::{AsState, Builder, StateId};
pub use explore::Moves;
pub use transform::{States, Transform};
