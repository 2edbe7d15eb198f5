//! The least rate R with left(w) ≤ C ⊗ R^size(w) ⊗ right(w) for some C.
//!
//! The lower end is the best loop so far. An upper end is any factor for the right side with its
//! transitions multiplied by R. Where R is too low, saturation finds a loop that gains on it, so
//! asking at the lower end again and again ends at the best cycle mean of a deterministic right side.

use simatrix_backends::Budget;

use super::search::seek;
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::Pair;
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Measure, Statement, accepts_infinitely_many};
use crate::knowledge::{Closeness, Goal, Question};

impl Pair {
    /// Finds the least rate R with `left(w) ≤ C ⊗ R^size(w) ⊗ right(w)` for some factor C: the worst
    /// loss for each letter of a word, or each node of a tree.
    ///
    /// The verdict is [`crate::Verdict::Bounded`], with [`Report::lower`] and [`Report::upper`];
    /// [`crate::Verdict::Unbounded`], if only the left accepts some input; or [`crate::Verdict::Unknown`], with only a
    /// lower end. If the left accepts finitely many inputs, every rate will do: the lower end is then the
    /// semiring's zero, and the upper end its one.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. No term fits this question, and Boolean automata have no rate.
    pub fn rate(&self, options: &Options) -> Result<Report> {
        let claim = (Statement::Included, options.terms_beside(Measure::Rate, self)?);
        if !self.left.semiring().is_weighted() {
            let cause = "Boolean automata have no weights, and so no rate; ask for their inclusion";
            return Err(Error::argument("semiring", cause));
        }
        route::report(self, claim, (least_rate, Some(Measure::Rate)), options)
    }
}

fn least_rate(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    if accepts_infinitely_many(&question.left) {
        return seek(
            question,
            Goal::Least(Measure::Rate, Closeness::Precise),
            options,
            budget,
            attempts,
        );
    }
    // For finitely many inputs, any factor shows that every rate will do.
    let goal = Goal::Least(Measure::Factor, Closeness::AnyUpperEnd);
    Ok(match seek(question, goal, options, budget, attempts)? {
        Conclusion::Enclosed(ends) => Conclusion::Enclosed(ends.as_rate().into()),
        other => other,
    })
}
