//! The record of one method's run.

use std::fmt;
use std::time::Duration;

use simatrix_backends::Stop;

use crate::effort::Effort;

/// The limit that a method's run ended at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    Time,
    Memory,
    /// One that no setting moves.
    Fixed,
}

/// One method's run. It prints as a line that says how far the method got and how it ended.
#[derive(Debug, Clone)]
pub struct Attempt {
    pub(crate) name: &'static str,
    pub(crate) method: String,
    pub(crate) outcome: String,
    pub(crate) limit: Option<Limit>,
    pub(crate) effort: Effort,
    pub(crate) time: Duration,
    /// Whether the verdict rests on it.
    pub(crate) decisive: bool,
}

impl Attempt {
    /// The record of a run with this `end`: what the verdict owes it, or else why it stopped.
    pub(crate) fn new(
        (name, method): (&'static str, String),
        end: Result<&str, Stop>,
        effort: Effort,
        time: Duration,
    ) -> Self {
        let limit = match end {
            Err(Stop::Time) => Some(Limit::Time),
            Err(Stop::Memory { .. }) => Some(Limit::Memory),
            Err(Stop::Limit(_)) => Some(Limit::Fixed),
            _ => None,
        };
        let (decisive, outcome) =
            (end.is_ok(), end.map_or_else(|stop| stop.to_string(), str::to_owned));
        Self { name, method, outcome, limit, effort, time, decisive }
    }

    /// The method's name in [`crate::methods`], or that of a step which is no method.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The method and its form, in words.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// How it ended, in words.
    pub fn outcome(&self) -> &str {
        &self.outcome
    }

    /// How long it ran.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// Whether the verdict rests on it.
    pub fn is_decisive(&self) -> bool {
        self.decisive
    }

    /// Sizes that show how far it got, such as `columns` or `pairs`.
    pub fn counts(&self) -> &[(&'static str, usize)] {
        self.effort.counts()
    }

    /// The solver that it asked last.
    pub fn solver(&self) -> Option<&str> {
        self.effort.solver.as_deref()
    }

    /// How the solver's answer became exact, or what became of it.
    pub fn remark(&self) -> Option<&str> {
        self.effort.remark.as_deref()
    }

    /// That a solver gave up or broke down, in a sentence.
    pub fn trouble(&self) -> Option<&str> {
        self.effort.trouble.as_deref()
    }
}

impl fmt::Display for Attempt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.method, self.outcome)?;
        match self.effort.to_string() {
            effort if effort.is_empty() => Ok(()),
            effort => write!(out, " ({effort})"),
        }
    }
}
