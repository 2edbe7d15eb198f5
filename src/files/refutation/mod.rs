//! Refutations in JSON. Version 2 adds the reductions, the ratio, sets, and more laws. The lowest version that will do is written.

mod read;
mod write;

pub(crate) use read::{is_refutation, read_refutation};

const FORMAT: &str = "simatrix-refutation";
const LATEST: u32 = 2;
