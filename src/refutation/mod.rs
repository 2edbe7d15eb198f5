//! Searches for a word or a tree that weighs more on the left, between trimmed automata.

mod explore;
mod pump;
mod shorten;
mod shortest;
mod weighed;

pub(crate) use explore::{explore, probe};
pub(crate) use pump::{count_rounds, fold};
pub(crate) use shorten::shorten;
pub(crate) use shortest::shortest;
