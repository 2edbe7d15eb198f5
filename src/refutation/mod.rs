//! Searches for a word or a tree that weighs more on the left, between trimmed automata.

mod explore;
mod shorten;
mod shortest;
mod weighed;

pub(crate) use explore::{explore, small_inputs};
pub(crate) use shorten::shorten;
pub(crate) use shortest::shortest;
