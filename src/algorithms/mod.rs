//! The algorithms that search for evidence. None of them is trusted: the kernel checks what they find.

pub(crate) mod effort;
pub(crate) mod grid;
pub(crate) mod loops;
pub(crate) mod modular;
pub(crate) mod saturation;
pub(crate) mod sides;
pub(crate) mod simulation;
pub(crate) mod totals;
pub(crate) mod transform;
pub(crate) mod witnesses;
