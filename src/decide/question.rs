//! What is asked, and the only way from a finding to an answer.

use std::time::Duration;

use simatrix_backends::{Budget, Stop};

use super::{Attempt, Report};
use crate::automaton::{Automaton, Sample};
use crate::error::Result;
use crate::evidence::{
    Certificate, Conclusion, Finding, Negation, Proposal, Refutation, Rejection, Statement, Terms,
    certify,
};
use crate::refutation::{shorten, shortest};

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
    Refuted(Box<Refutation>),
    /// An input that refutes the claim only while silence is a letter.
    Lead(Sample),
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

    /// The inclusion of the same sides on other terms.
    pub(super) fn on(&self, terms: Terms) -> Self {
        Self { terms, statement: Statement::Included, ..self.clone() }
    }

    pub(super) fn sides(&self) -> [&Automaton; 2] {
        [&self.left, &self.right]
    }

    pub(super) fn refutation(
        &self,
        sample: &Sample,
        budget: &Budget,
    ) -> std::result::Result<Refutation, Rejection> {
        let claim = (Negation::of(self.statement), self.terms.clone());
        Refutation::confirm(self.sides(), claim, sample, None, &|| budget.check().is_err())
    }

    pub(super) fn confirm(
        &self,
        finding: Finding,
        budget: &Budget,
    ) -> std::result::Result<Answer, Stop> {
        let Self { left, right, terms, statement } = self;
        let refused = |rejection: Rejection| {
            let cause = format!("the checker refused what it found: {rejection}");
            let stop =
                if rejection.is_at_a_limit() { Stop::Limit(cause) } else { Stop::GaveUp(cause) };
            budget.check().err().unwrap_or(stop)
        };
        match finding {
            Finding::Proof(chain) => {
                let proposal =
                    Proposal { statement: *statement, ..Proposal::included(terms, chain) };
                let proof = certify(left, right, proposal, &|| budget.check().is_err());
                Ok(Answer::Proved(proof.map_err(refused)?.into()))
            }
            Finding::Witness(sample) if left.keeps_silent_steps() => Ok(Answer::Lead(sample)),
            Finding::Witness(sample) => {
                Ok(Answer::Refuted(self.refutation(&sample, budget).map_err(refused)?.into()))
            }
        }
    }

    /// The refutation with a shortest witness, or else one that is as short as a moment's search makes it.
    pub(super) fn shortened(&self, found: Refutation, budget: &Budget) -> Refutation {
        let loosened = [&self.right, &self.left]
            .map(|side| std::cell::LazyCell::new(|| self.terms.loosen(side)));
        let ways = if self.statement == Statement::Equivalent { 2 } else { 1 };
        let pairs: Vec<_> = (0..ways).map(|way| (self.sides()[way], &*loosened[way])).collect();
        let own = found.witness().sample();
        let sample = shortest(&pairs, own, budget).unwrap_or_else(|| {
            let (more, less) =
                pairs[usize::from(found.excess().is_some_and(|excess| !excess.is_on_the_left))];
            shorten(more, less, own.clone(), &budget.within(SHORTENING))
        });
        if sample == *own { found } else { self.refutation(&sample, budget).unwrap_or(found) }
    }

    pub(super) fn conclude(
        &self,
        answer: Option<Answer>,
        budget: &Budget,
        attempts: Vec<Attempt>,
    ) -> Report {
        let conclusion = match answer {
            Some(Answer::Proved(certificate)) => Conclusion::Proved(certificate),
            Some(Answer::Refuted(found)) => {
                Conclusion::Refuted(self.shortened(*found, budget).into())
            }
            Some(Answer::Lead(_)) | None => Conclusion::Open,
        };
        Report::new(conclusion, attempts)
    }
}
