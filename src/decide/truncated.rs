//! A claim about the inputs up to some length follows from the same claim about all inputs, which
//! is a far smaller problem.

use simatrix_backends::Budget;

use super::Attempt;
use super::question::{Answer, Question};
use super::silent::{Method, labelled};
use crate::error::Result;
use crate::evidence::{Finding, Proposal, certify};
use crate::views::lift;

/// Below this many rules, truncated automata are compared as they are.
const LARGE: usize = 20_000;

impl Question {
    /// The answer that the automata give from which both sides were truncated, if it carries over.
    pub(super) fn by_the_whole(
        &self,
        method: Method<'_>,
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Result<Option<Answer>> {
        let [Some(left), Some(right)] = self.sides().map(|side| side.origin().truncation.as_ref())
        else {
            return Ok(None);
        };
        let is_large = self.left.rules().len() + self.right.rules().len() >= LARGE;
        if !is_large
            || left.longest != right.longest
            || left.whole.keeps_silent_steps()
            || right.whole.keeps_silent_steps()
        {
            return Ok(None);
        }
        let whole = Self::new(&left.whole, &right.whole, self.terms.clone(), self.statement)?;
        let has_the_same_letters = whole.left.alphabet().symbols().all(|symbol| {
            let own = whole.left.alphabet();
            self.left.alphabet().find(own.name(symbol), own.arity(symbol)) == Some(symbol)
        });
        Ok(
            match labelled(
                (&whole, "on all lengths"),
                method,
                &budget.within(budget.remaining() / 2),
                attempts,
            )? {
                Some(Answer::Refuted(witness)) if has_the_same_letters => {
                    self.confirm(Finding::Witness(witness.witness().sample().clone()), budget).ok()
                }
                Some(Answer::Proved(proof)) => {
                    let own = proof.proposal();
                    let chains = lift(&own.chain, [&self.left, &self.right])
                        .zip(lift(&own.converse, [&self.right, &self.left]));
                    let proposal =
                        chains.map(|(chain, converse)| Proposal { chain, converse, ..own.clone() });
                    let check = |proposal| {
                        certify(&self.left, &self.right, proposal, &|| budget.check().is_err()).ok()
                    };
                    proposal.and_then(check).map(|proof| Answer::Proved(proof.into()))
                }
                Some(Answer::Refuted(_) | Answer::Lead(_)) | None => None,
            },
        )
    }
}
