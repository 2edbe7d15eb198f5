//! Inclusion: a proof on the terms that were asked, or an input beyond them.

use simatrix_backends::Budget;

use super::search::seek;
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::Pair;
use crate::error::Result;
use crate::evidence::{Conclusion, Statement};
use crate::knowledge::{Goal, Question};

impl Pair {
    /// Decides whether the left gives every word or tree at most the weight that the right gives it.
    ///
    /// The verdict is [`Included`](crate::Verdict::Included),
    /// [`NotIncluded`](crate::Verdict::NotIncluded) or [`Unknown`](crate::Verdict::Unknown).
    ///
    /// # Errors
    ///
    /// If the options do not fit the automata, or if a chosen solver
    /// is missing or fails.
    pub fn check(&self, options: &Options) -> Result<Report> {
        let claim = (Statement::Included, options.terms(self.sides())?);
        route::report(self, claim, (include, None), options)
    }
}

fn include(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    seek(question, Goal::Verdict, options, budget, attempts)
}
