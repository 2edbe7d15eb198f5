//! The least rate R with left(w) ≤ C ⊗ R^size(w) ⊗ right(w) for some C.
//!
//! The lower end is the best loop so far. An upper end is any factor for the right side with its
//! transitions multiplied by R. Where R is too low, saturation finds a loop that gains on it, so
//! asking at the lower end again and again ends at the best cycle mean of a deterministic right side.

use simatrix_backends::Budget;

use super::bound::least;
use super::{Options, Report, silent};
use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Enclosure, Measure, accepts_infinitely_many};
use crate::knowledge::{Closeness, Question};

pub(crate) fn rate(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    options.admit_open(Measure::Rate)?;
    options.search(|budget| silent::measure([left, right], options, budget, seek))
}

fn seek(
    question: Question,
    options: &Options,
    budget: &Budget,
    attempts: Vec<Attempt>,
) -> Result<Report> {
    let semiring = question.left.semiring();
    if !semiring.is_weighted() {
        let cause = "Boolean automata have no weights, and so no rate; ask for their inclusion";
        return Err(Error::argument("semiring", cause));
    } else if accepts_infinitely_many(&question.left) {
        return least(question, (Measure::Rate, Closeness::Precise), options, budget, attempts);
    }
    // For finitely many inputs, any factor shows that every rate will do.
    let goal = (Measure::Factor, Closeness::AnyUpperEnd);
    let report = least(question, goal, options, budget, attempts)?;
    let ends = Enclosure::new(Measure::Rate, semiring, None, report.certificate().cloned());
    let conclusion = match report.conclusion {
        refuted @ Conclusion::Refuted(_) => refuted,
        _ => Conclusion::Enclosed(ends.into()),
    };
    Ok(Report { conclusion, measure: Some(Measure::Rate), ..report })
}
