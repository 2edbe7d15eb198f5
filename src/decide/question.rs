//! What is asked, and the only way from a finding to an answer.

use std::time::Duration;

use simatrix_backends::{Budget, Stop};

use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Certificate, Finding, Proposal, Statement, Terms, Witness, certify};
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

    /// The inclusion of the same sides on other terms.
    pub(super) fn on(&self, terms: Terms) -> Self {
        Self { terms, statement: Statement::Included, ..self.clone() }
    }

    pub(super) fn sides(&self) -> [&Automaton; 2] {
        [&self.left, &self.right]
    }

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
