//! The least factor C with left ≤ C ⊗ right.
//!
//! A proof with any factor is an upper end. The ratio of any input is a lower end, and so is the
//! limit of a loop's rounds. There is none if only the left accepts an input, or if a loop gains.

use simatrix_backends::Budget;

use super::search::seek;
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::Pair;
use crate::error::Result;
use crate::evidence::{Conclusion, Measure, Statement, accepts_infinitely_many};
use crate::knowledge::{Closeness, Goal, Question};

impl Pair {
    /// Finds the least factor C with `left ≤ C ⊗ right`, or as narrow a range for it as time allows.
    ///
    /// The verdict is [`Bounded`](crate::Verdict::Bounded), with [`Report::lower`] and
    /// [`Report::upper`]; [`Unbounded`](crate::Verdict::Unbounded), with a [`Report::refutation`]; or
    /// [`Unknown`](crate::Verdict::Unknown), with only a lower end.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. A factor or a tolerance does not fit this question. A rate and a ratio are applied first.
    pub fn bound(&self, options: &Options) -> Result<Report> {
        let claim = (Statement::Included, options.terms_beside(Measure::Factor, self)?);
        route::report(self, claim, (least_factor, Some(Measure::Factor)), options)
    }
}

pub(super) fn least_factor(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    let has_loops = accepts_infinitely_many(&question.left);
    let closeness = if has_loops { Closeness::Precise } else { Closeness::Exact };
    seek(question, Goal::Least(Measure::Factor, closeness), options, budget, attempts)
}
