//! What the reports on a search are made from.

use std::time::Duration;

use crate::automaton::Pair;
use crate::evidence::Refutation;
use crate::questions::Report;

/// A search's result, with what a report on it needs.
pub(super) struct Outcome {
    pub pair: Pair,
    pub report: Report,
    pub reading: Duration,
    pub total: Duration,
    /// What the user should know, or try next.
    pub notes: Vec<String>,
}

impl Outcome {
    /// What `--refutation` writes.
    pub(super) fn stored_refutation(&self) -> Option<&Refutation> {
        self.report.refutation().or(self.report.lower_refutation())
    }
}
