//! Inclusion: a proof on the terms that were asked, or an input beyond them.

use simatrix_backends::Budget;

use super::search::{inquire, pursue};
use super::{Options, Report, silent};
use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::Statement;
use crate::knowledge::{Answer, Goal, Question};

pub(crate) fn check(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    let claim = (Statement::Included, options.terms(left.semiring())?);
    options.search(|budget| silent::decide([left, right], claim, (answer, options), budget))
}

/// What all methods that serve the `question` make of it.
pub(super) fn answer(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let inquiry = inquire(question.clone(), Goal::Verdict, options);
    pursue(&[&inquiry], budget, attempts)?;
    Ok(inquiry.knowledge.answer())
}
