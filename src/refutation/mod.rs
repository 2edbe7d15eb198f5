//! Makes a witness as small as it can.

mod shorten;
mod shortest;

pub(crate) use shorten::shorten;
pub(crate) use shortest::{shortest, shortest_trace};
