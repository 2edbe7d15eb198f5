//! Equivalence: a chain of equalities, or else an inclusion each way.

use simatrix_backends::Budget;

use super::inquiry::Half;
use super::search::{inquire, pursue, seek};
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::{Automaton, Pair};
use crate::error::Result;
use crate::evidence::{Conclusion, Statement};
use crate::knowledge::{Goal, Question};
use crate::methods::BISIMULATION;

impl Pair {
    /// Decides whether both automata give every word or tree the same weight. With a tolerance, each
    /// must be included in the other after that is relaxed.
    ///
    /// The verdict is [`Equivalent`](crate::Verdict::Equivalent),
    /// [`NotEquivalent`](crate::Verdict::NotEquivalent) or [`Unknown`](crate::Verdict::Unknown).
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. A factor, a rate or a ratio does not fit this question, and negative weights do.
    pub fn equiv(&self, options: &Options) -> Result<Report> {
        let claim = (Statement::Equivalent, options.equivalence_terms(self)?);
        route::report(self, claim, (equate, None), options)
    }
}

fn equate(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    // Between deterministic sides with maxima for sums, the inclusions are quicker than any lumping.
    let has_equalities = question.terms.tolerance.is_none()
        && (question.left.semiring().is_linear()
            || !question.sides().iter().all(|side| side.is_deterministic()));
    if !has_equalities {
        return by_inclusions(question, options, budget, attempts);
    }
    match seek(question, Goal::Verdict, options, budget, attempts)? {
        Conclusion::Open if budget.peek().is_ok() && !question.is_signed() => {
            by_inclusions(question, &options.clone().without([BISIMULATION.name]), budget, attempts)
        }
        conclusion => Ok(conclusion),
    }
}

/// Runs both inclusions in one race. A witness to either ends it.
fn by_inclusions(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    let half = |sides: [&Automaton; 2], half| {
        let own =
            Question { terms: question.terms.clone(), ..Question::plain(sides.map(Clone::clone)) };
        inquire(own, Goal::Verdict, Some(half), options)
    };
    let there = half([&question.left, &question.right], Half::Direct);
    let back = half([&question.right, &question.left], Half::Converse);
    pursue(&[&there, &back], budget, attempts)?;
    let conclusion = match (there.knowledge.conclusion(), back.knowledge.conclusion()) {
        (Conclusion::Refuted(found), _) | (_, Conclusion::Refuted(found)) => {
            let both_ways = question.refutation(found.witness().sample(), budget);
            both_ways.ok().map(|found| Conclusion::Refuted(found.into()))
        }
        (lead @ Conclusion::Lead(_), _) | (_, lead @ Conclusion::Lead(_)) => Some(lead),
        (Conclusion::Proved(there), Conclusion::Proved(back)) => {
            there.with_converse(*back).map(|both| Conclusion::Proved(both.into()))
        }
        _ => None,
    };
    Ok(conclusion.unwrap_or(Conclusion::Open))
}
