//! Asks the allocator to give freed memory back to the system.
//!
//! An allocator keeps freed blocks for later ones of a like size. If the next stage of a computation
//! needs other sizes, both then count towards the peak. The allocator is chosen by the executable and not by
//! this library, so the executable has to say how memory is given back. If it does not, nothing happens.

use std::sync::OnceLock;

static TRIM: OnceLock<fn()> = OnceLock::new();

/// Makes [`trim`] call this function, unless one has been set before.
pub fn trim_with(function: fn()) {
    TRIM.get_or_init(|| function);
}

/// Gives freed memory back. Taking it again is slow, so this is for the end of a stage that has
/// freed megabytes.
pub fn trim() {
    if let Some(function) = TRIM.get() {
        function();
    }
}
