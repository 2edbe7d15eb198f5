//! The least factor C with left ≤ C ⊗ right.
//!
//! A proof with any factor is an upper end. The ratio of any input is a lower end, and so is the
//! limit of a loop's rounds. There is none if only the left accepts an input, or if a loop gains.

use simatrix_backends::Budget;

use super::search::{inquire, pursue};
use super::{Options, Report, silent};
use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Measure, accepts_infinitely_many};
use crate::knowledge::{Closeness, Goal, Question};

pub(crate) fn bound(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    options.admit_open(Measure::Factor)?;
    // A factor that is enough with silence as a letter is enough.
    let seek = |question: Question, options: &Options, budget: &Budget, attempts| {
        let has_loops = accepts_infinitely_many(&question.left);
        let closeness = if has_loops { Closeness::Precise } else { Closeness::Exact };
        least(question, (Measure::Factor, closeness), options, budget, attempts)
    };
    options.search(|budget| silent::measure([left, right], options, budget, seek))
}

/// The report on the least value of a term.
pub(super) fn least(
    question: Question,
    (measure, closeness): (Measure, Closeness),
    options: &Options,
    budget: &Budget,
    mut attempts: Vec<Attempt>,
) -> Result<Report> {
    let inquiry = inquire(question, Goal::Least(measure, closeness), options);
    pursue(&[&inquiry], budget, &mut attempts)?;
    let is_precise = inquiry.knowledge.ends().are_within(&options.precision);
    let report = Report::new(inquiry.knowledge.enclosure(measure), attempts);
    Ok(Report { measure: Some(measure), is_precise, ..report })
}
