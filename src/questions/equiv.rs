//! Equivalence: a chain of equalities, or else an inclusion each way.

use simatrix_backends::Budget;

use super::check::answer;
use super::inquiry::Half;
use super::search::{inquire, pursue};
use super::{Options, Report, silent};
use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::Statement;
use crate::knowledge::{Answer, Goal, Question};
use crate::methods::BISIMULATION;

pub(crate) fn equiv(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    let claim = (Statement::Equivalent, options.equivalence_terms(left.semiring())?);
    options.search(|budget| silent::decide([left, right], claim, (equate, options), budget))
}

fn equate(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    // Between deterministic sides with maxima for sums, the inclusions are quicker than any lumping.
    let has_equalities = question.terms.tolerance.is_none()
        && (question.left.semiring().is_linear()
            || !question.sides().iter().all(|side| side.is_deterministic()));
    if !has_equalities {
        return by_inclusions(question, options, budget, attempts);
    }
    match answer(question, options, budget, attempts)? {
        None if budget.peek().is_ok() => {
            by_inclusions(question, &options.clone().without([BISIMULATION.name]), budget, attempts)
        }
        answer => Ok(answer),
    }
}

/// Runs both inclusions in one race. A witness to either ends it.
fn by_inclusions(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let half = |left: &Automaton, right: &Automaton, half| {
        let plain = Question::plain([left.clone(), right.clone()]);
        let own = Question { terms: question.terms.clone(), ..plain };
        inquire(own, Goal::Verdict, options).being(half)
    };
    let there = half(&question.left, &question.right, Half::Direct);
    let back = half(&question.right, &question.left, Half::Converse);
    pursue(&[&there, &back], budget, attempts)?;
    Ok(match (there.knowledge.answer(), back.knowledge.answer()) {
        (Some(Answer::Refuted(found)), _) | (_, Some(Answer::Refuted(found))) => {
            let both_ways = question.refutation(found.witness().sample(), budget);
            both_ways.ok().map(|found| Answer::Refuted(found.into()))
        }
        (lead @ Some(Answer::Lead(_)), _) | (_, lead @ Some(Answer::Lead(_))) => lead,
        (Some(Answer::Proved(there)), Some(Answer::Proved(back))) => {
            there.with_converse(*back).map(|both| Answer::Proved(both.into()))
        }
        _ => None,
    })
}
