//! What is asked, and the only way from a proposal to an answer.

use std::time::Duration;

use simatrix_backends::{Budget, Stop, Urgency};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Lasso, Sample};
use crate::error::Result;
use crate::evidence::{
    Certificate, Conclusion, Link, Negation, Proposal, Refutation, Rejection, Statement, Terms,
    certify,
};
use crate::parallel;
use crate::refutation::{shorten, shortest, shortest_trace};

const SHORTENING: Duration = Duration::from_millis(500);

/// A claim about two automata as they were read, over one alphabet.
#[derive(Clone)]
pub(crate) struct Question {
    pub left: Automaton,
    pub right: Automaton,
    pub terms: Terms,
    pub statement: Statement,
}

/// Why a search ends on what the checker has refused.
pub(super) fn refused(rejection: &Rejection, budget: &Budget) -> Stop {
    let cause = format!("the checker refused what it found: {rejection}");
    let stop = if rejection.is_at_a_limit() { Stop::Limit(cause) } else { Stop::GaveUp(cause) };
    budget.peek().err().unwrap_or(stop)
}

impl Question {
    /// The same claim about other automata.
    pub(crate) fn about(&self, left: &Automaton, right: &Automaton) -> Result<Self> {
        let (left, right) = left.align(right)?;
        Ok(Self { left, right, ..self.clone() })
    }

    /// The inclusion, on no terms, of two automata over one alphabet.
    pub(crate) fn plain([left, right]: [Automaton; 2]) -> Self {
        Self { left, right, terms: Terms::default(), statement: Statement::Included }
    }

    pub(crate) fn sides(&self) -> [&Automaton; 2] {
        [&self.left, &self.right]
    }

    pub(crate) fn is_signed(&self) -> bool {
        self.left.is_signed() || self.right.is_signed()
    }

    /// The checker's word on a `chain` for the statement on these `terms`.
    pub(crate) fn certificate(
        &self,
        terms: &Terms,
        chain: Vec<Link>,
        budget: &Budget,
    ) -> std::result::Result<Certificate, Stop> {
        let proposal = Proposal { statement: self.statement, ..Proposal::included(terms, chain) };
        let check = || certify(&self.left, &self.right, proposal, budget);
        let checked = budget.urging(Urgency::Checking, || parallel::on(budget.cores(), check));
        checked.map_err(|rejection| refused(&rejection, budget))
    }

    /// The checker's word on a witness.
    pub(crate) fn refutation(
        &self,
        sample: &Sample,
        budget: &Budget,
    ) -> std::result::Result<Refutation, Rejection> {
        let claim = (Negation::of(self.statement), self.terms.clone());
        Refutation::confirm(self.sides(), claim, sample, None, budget)
    }

    /// The first input of a gaining loop, among those with ever more rounds, that refutes the claim.
    pub(crate) fn overtaking(
        &self,
        lasso: &Lasso,
        budget: &Budget,
    ) -> std::result::Result<Refutation, Stop> {
        let (mut rounds, mut growth) = (Rational::ONE, Rational::from(2));
        while let Some(sample) = lasso.with_rounds(&rounds, self.left.alphabet().shape()) {
            match self.refutation(&sample, budget) {
                Err(rejection) if !rejection.is_at_a_limit() => budget.check()?,
                end => return end.map_err(|rejection| refused(&rejection, budget)),
            }
            rounds = &rounds * &growth;
            // Where weights add along a run, the rounds hardly lengthen them.
            if self.left.semiring().is_tropical() && !self.left.is_tree() {
                growth = &growth + &growth;
            }
        }
        Err(Stop::Limit("a loop gains, but its witness would be too large".to_owned()))
    }

    /// The refutation with a shortest witness, or else one that is as short as a moment's search makes it.
    pub(crate) fn shortened(&self, found: Refutation, budget: &Budget) -> Refutation {
        let ways = if self.statement == Statement::Equivalent { 2 } else { 1 };
        let loosened =
            Vec::from_iter((0..ways).map(|way| self.terms.loosen(self.sides()[1 - way])));
        let pairs: Vec<_> = self.sides().into_iter().zip(&loosened).collect();
        let own = found.witness().sample();
        let was_silent =
            self.sides().iter().any(|side| side.as_it_was_written().keeps_silent_steps());
        let least = match own {
            // The search that follows silent steps has found a shortest one.
            _ if self.left.is_a_system() && self.left.keeps_silent_steps() && ways == 1 => {
                return found;
            }
            Sample::Word(word) if self.left.is_a_system() && was_silent => {
                shortest_trace(&pairs, word, &budget.share(2))
            }
            _ => shortest(&pairs, own, budget),
        };
        let sample = least.unwrap_or_else(|| {
            let moment = &budget.within(SHORTENING);
            shorten(own.clone(), &|sample| self.refutation(sample, moment).is_ok(), moment)
        });
        if sample == *own { found } else { self.refutation(&sample, budget).unwrap_or(found) }
    }

    /// The same for the refutation in a `conclusion`, if it has one with a witness alone.
    pub(crate) fn shortened_in(&self, conclusion: Conclusion, budget: &Budget) -> Conclusion {
        match conclusion {
            Conclusion::Refuted(found) if found.excess().is_some() => {
                Conclusion::Refuted(self.shortened(*found, budget).into())
            }
            other => other,
        }
    }
}
