//! One method as a value. A run of it is timed, and leaves a record.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use simatrix_backends::{Budget, SolverError};

use super::question::{Answer, Question};
use super::{Attempt, Limit};
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Finding, Link};

pub(super) type Searched<T> = std::result::Result<T, SolverError>;

type Search<'a, T> = dyn Fn(&Budget, &mut Effort) -> Searched<T> + Sync + 'a;

/// A result that ends a race.
pub(super) trait Decision: Send {
    /// What a report says that the method did.
    fn outcome(&self) -> &'static str;
}

impl Decision for Answer {
    fn outcome(&self) -> &'static str {
        match self {
            Self::Proved(_) => "proved it",
            Self::Refuted(_) | Self::Lead(_) => "found a witness",
        }
    }
}

/// A named search for a `T`.
pub(super) struct Algorithm<'a, T = Finding> {
    pub name: String,
    search: Box<Search<'a, T>>,
    /// Whether it ends after a few passes over its problem, with an answer or without one.
    /// It may clear this as it runs.
    pub ends_soon: Arc<AtomicBool>,
    /// The name of an algorithm for a smaller form of its problem, which must end before it starts.
    pub follows: Option<String>,
    /// Without this it runs once. With it, it runs whenever this holds.
    pub is_due: Option<Box<dyn Fn() -> bool + Sync + 'a>>,
}

impl<'a, T: 'a> Algorithm<'a, T> {
    pub(super) fn new(
        name: impl Into<String>,
        search: impl Fn(&Budget, &mut Effort) -> Searched<T> + Sync + 'a,
    ) -> Self {
        Self {
            name: name.into(),
            search: Box::new(search),
            ends_soon: Arc::default(),
            follows: None,
            is_due: None,
        }
    }

    pub(super) fn after(self, name: String) -> Self {
        Self { follows: Some(name), ..self }
    }

    pub(super) fn ending_soon_while(self, ends_soon: Arc<AtomicBool>) -> Self {
        Self { ends_soon, ..self }
    }

    pub(super) fn whenever(self, is_due: impl Fn() -> bool + Sync + 'a) -> Self {
        Self { is_due: Some(Box::new(is_due)), ..self }
    }

    pub(super) fn ending_soon(self) -> Self {
        self.ending_soon_while(Arc::new(true.into()))
    }
}

impl<'a> Algorithm<'a> {
    /// The same, with `link` added to the end of its proof.
    pub(super) fn followed_by(self, link: Link, when: &str) -> Self {
        let ends_soon = Arc::clone(&self.ends_soon);
        let longer = Self::new(format!("{} {when}", self.name), move |budget, effort| {
            Ok(match (self.search)(budget, effort)? {
                Finding::Proof(chain) => Finding::Proof([chain, vec![link.clone()]].concat()),
                witness => witness,
            })
        });
        Self { ends_soon, ..longer }
    }

    /// The same, with its finding checked.
    pub(super) fn answering(self, question: &'a Question) -> Algorithm<'a, Answer> {
        let Self { name, search, ends_soon, follows, is_due } = self;
        let checked = Algorithm::new(name, move |budget, effort| {
            Ok(question.confirm(search(budget, effort)?, budget)?)
        });
        Algorithm { ends_soon, follows, is_due, ..checked }
    }
}

impl<T: Decision> Algorithm<'_, T> {
    /// Searches. A solver's fault is the only error.
    pub(super) fn run(&self, budget: &Budget) -> (Searched<Option<T>>, Attempt) {
        let (start, mut effort) = (Instant::now(), Effort::default());
        let end = budget
            .check()
            .map_err(SolverError::from)
            .and_then(|()| (self.search)(budget, &mut effort));
        let attempt = Attempt {
            method: self.name.clone(),
            outcome: end.as_ref().map_or_else(ToString::to_string, |end| end.outcome().to_owned()),
            limit: match &end {
                Err(SolverError::Stopped(stop)) => Limit::of(stop),
                _ => None,
            },
            effort,
            time: start.elapsed(),
            decisive: end.is_ok(),
        };
        (
            if matches!(end, Err(SolverError::Stopped(_))) { Ok(None) } else { end.map(Some) },
            attempt,
        )
    }
}

impl Question {
    /// Runs one algorithm on this thread.
    pub(super) fn ask(
        &self,
        algorithm: Algorithm<'_>,
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Result<Option<Answer>> {
        let (answer, attempt) = algorithm.answering(self).run(budget);
        attempts.push(attempt);
        Ok(answer?)
    }
}
