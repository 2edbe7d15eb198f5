//! Bounds a δ, or the factor for one, with the privacy loss on a grid.
//!
//! The algorithm is [`crate::algorithms::grid`]. It needs the automata before a length unrolls them, so
//! the questions about a δ run it themselves, before the search of all other methods.

use super::{Aims, Description, Directions, Family, MethodInfo, Scope, Start, Timing};

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "grid",
    description: Description {
        title: "a grid of privacy losses",
        purpose: "bounds a δ or its factor from both sides, without unrolling a length",
        applies_to: "plus-times word automata that are soon made deterministic",
    },
    family: Family::OtherProofs,
    directions: Directions::One,
    scope: Scope::PLUS_TIMES_WORDS,
    timing: Timing::starting(Start::AsRead),
    aims: Aims::NONE,
    run: None,
};
