//! Tests of what must be trusted: weights, witnesses and the checker.

mod forgeries;
mod mutants;
#[path = "../support/mod.rs"]
mod support;
mod weights;
