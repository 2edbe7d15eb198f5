//! One run of one method: it is timed, its finding is checked, and it leaves a record.

use std::time::{Duration, Instant};

use simatrix_backends::{Budget, SolverError, Stop};

use super::Attempt;
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Certificate, Finding, Link, Proposal, Statement, Terms, Witness, certify};
use crate::refutation::shorten;

const SHORTENING: Duration = Duration::from_millis(500);

/// A claim about two automata as they were read, over one alphabet.
#[derive(Clone)]
pub(super) struct Question {
    pub left: Automaton,
    pub right: Automaton,
    pub terms: Terms,
    pub statement: Statement,
}

/// Evidence that has passed its check.
#[derive(Clone)]
pub(super) enum Answer {
    Proved(Box<Certificate>),
    Refuted(Box<Witness>),
}

impl Question {
    pub(super) fn new(
        left: &Automaton,
        right: &Automaton,
        terms: Terms,
        statement: Statement,
    ) -> Result<Self> {
        let (left, right) = left.align(right)?;
        Ok(Self { left, right, terms, statement })
    }

    /// The inclusion of the right in the left.
    pub(super) fn converse(&self) -> Self {
        Self {
            left: self.right.clone(),
            right: self.left.clone(),
            terms: self.terms.clone(),
            statement: Statement::Included,
        }
    }

    /// The only way from a finding to an answer.
    pub(super) fn confirm(
        &self,
        finding: Finding,
        budget: &Budget,
    ) -> std::result::Result<Answer, Stop> {
        let Self { left, right, terms, statement } = self;
        match finding {
            Finding::Proof(chain) => {
                let proposal =
                    Proposal { statement: *statement, ..Proposal::included(terms, chain) };
                certify(left, right, proposal, &|| budget.check().is_err())
                    .map(|proof| Answer::Proved(proof.into()))
                    .map_err(|rejection| {
                        budget.check().err().unwrap_or_else(|| {
                            Stop::GaveUp(format!("the checker refused its proposal: {rejection}"))
                        })
                    })
            }
            Finding::Witness(sample) => {
                let converse = || {
                    (*statement == Statement::Equivalent)
                        .then(|| Witness::confirm(right, left, terms, sample.clone()))?
                };
                let witness = Witness::confirm(left, right, terms, sample.clone())
                    .or_else(|| converse().map(Witness::swapped));
                witness.map(|witness| Answer::Refuted(witness.into())).ok_or_else(|| {
                    Stop::GaveUp("what it found does not refute the claim".to_owned())
                })
            }
        }
    }

    /// A witness to the same side's excess that is as short as a moment's search makes it.
    pub(super) fn shortened(&self, witness: Witness, budget: &Budget) -> Witness {
        let (sample, budget) = (witness.sample(), budget.within(SHORTENING));
        let shorter = |more: &Automaton, less: &Automaton| {
            let sample = shorten(more, &self.terms.loosen(less), sample.clone(), &budget);
            if sample == *witness.sample() {
                None
            } else {
                Witness::confirm(more, less, &self.terms, sample)
            }
        };
        let converse = || {
            (self.statement == Statement::Equivalent).then(|| shorter(&self.right, &self.left))?
        };
        shorter(&self.left, &self.right)
            .or_else(|| converse().map(Witness::swapped))
            .unwrap_or(witness)
    }
}

type Search<'a> =
    dyn Fn(&Budget, &mut Effort) -> std::result::Result<Finding, SolverError> + Sync + 'a;

/// A way to answer a question.
pub(super) struct Way<'a> {
    pub name: String,
    search: Box<Search<'a>>,
}

impl<'a> Way<'a> {
    pub(super) fn new(
        name: impl Into<String>,
        search: impl Fn(&Budget, &mut Effort) -> std::result::Result<Finding, SolverError> + Sync + 'a,
    ) -> Self {
        Self { name: name.into(), search: Box::new(search) }
    }

    /// The same way, with `link` added to the end of its proof.
    pub(super) fn followed_by(self, link: Link, when: &str) -> Self {
        Self::new(format!("{} {when}", self.name), move |budget, effort| {
            Ok(match (self.search)(budget, effort)? {
                Finding::Proof(chain) => Finding::Proof([chain, vec![link.clone()]].concat()),
                witness => witness,
            })
        })
    }

    /// Searches, and checks what is found. A solver's fault is the only error.
    pub(super) fn run(
        &self,
        question: &Question,
        budget: &Budget,
    ) -> (std::result::Result<Option<Answer>, SolverError>, Attempt) {
        let (start, mut effort) = (Instant::now(), Effort::default());
        let found = budget
            .check()
            .map_err(SolverError::from)
            .and_then(|()| (self.search)(budget, &mut effort));
        let end = found.and_then(|finding| Ok(question.confirm(finding, budget)?));
        let outcome = match &end {
            Ok(Answer::Proved(_)) => "proved it".to_owned(),
            Ok(Answer::Refuted(_)) => "found a witness".to_owned(),
            Err(error) => error.to_string(),
        };
        let attempt = Attempt {
            method: self.name.clone(),
            outcome,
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

/// Runs the `ways` one after another, until one answers.
pub(super) fn in_turn(
    question: &Question,
    ways: &[Way<'_>],
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    for way in ways {
        let (answer, attempt) = way.run(question, budget);
        attempts.push(attempt);
        if let Some(answer) = answer? {
            return Ok(Some(answer));
        }
    }
    Ok(None)
}
