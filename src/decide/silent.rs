//! Questions about automata that keep their silent steps.
//!
//! They are first asked with silence as a letter, where a proof is a proof for the real weights. A
//! witness there is only a lead: the question is then asked about the inputs over its letters alone,
//! for which the steps are cheap to remove. Last, all steps are removed, if that can be done.

use std::time::Instant;

use simatrix_backends::Budget;

use super::question::{Answer, Question};
use super::{Attempt, Limit, Report};
use crate::automaton::{Automaton, Sample, SilentError};
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Conclusion, Enclosure, LowerEnd, Measure, Statement, Terms};
use crate::parallel;

/// Each of the two first tries may take one part in so many of the time left.
const SHARE: u32 = 2;

pub(super) type Method<'a> =
    &'a dyn Fn(&Question, &Budget, &mut Vec<Attempt>) -> Result<Option<Answer>>;

/// Both sides without silent steps; or nothing, with the reason among the `attempts`.
pub(super) fn removed(
    sides: [&Automaton; 2],
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Option<[Automaton; 2]> {
    let (start, stop) = (Instant::now(), || budget.check().is_err());
    let side = |side: usize| sides[side].without_silent_steps_until(&stop);
    let size = if sides[1].keeps_silent_steps() { sides[1].rules().len() } else { 0 };
    let (left, right) = parallel::both(size, || side(0), || side(1));
    let both = left.and_then(|left| Ok([left, right?]));
    let record = |error: SilentError| {
        attempts.push(Attempt {
            method: "removal of the silent steps".to_owned(),
            outcome: budget.check().map_or_else(|stop| stop.to_string(), |()| error.to_string()),
            limit: budget.check().map_or_else(|stop| Limit::of(&stop), |()| Some(Limit::Fixed)),
            effort: Effort::default(),
            time: start.elapsed(),
            decisive: false,
        });
    };
    both.map_err(record).ok()
}

/// Runs `method` for a share of the time, and adds `label` to the names of its attempts.
pub(super) fn labelled(
    (question, label): (&Question, &str),
    method: Method<'_>,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
    let mut own = Vec::new();
    let answer = method(question, &budget.within(budget.remaining() / SHARE), &mut own);
    let label =
        |attempt: Attempt| Attempt { method: format!("{} {label}", attempt.method), ..attempt };
    attempts.extend(own.into_iter().map(label));
    answer
}

impl Question {
    /// The same question without silent steps, about the inputs over the symbols of `lead`.
    pub(super) fn around(&self, lead: &Sample, stop: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let [left, right] =
            self.left.pair_for_inputs_over(&self.right, &lead.symbols(), stop).ok()?;
        Some(Self { left, right, ..self.clone() })
    }

    /// Of a report on the least factor with silence as a letter, only the upper end holds. The lower
    /// end becomes what its witness needs without the silent letter.
    pub(super) fn with_a_real_lower_end(
        &self,
        report: Report,
        mut attempts: Vec<Attempt>,
    ) -> Report {
        let lower = report.witness().cloned().and_then(LowerEnd::of_input);
        let ends = Enclosure::new(
            Measure::Factor,
            self.left.semiring(),
            lower,
            report.certificate().cloned(),
        );
        let is_precise = ends.upper().is_some_and(|upper| upper.0 == *ends.lower());
        attempts.extend(report.attempts);
        match report.conclusion {
            refuted @ Conclusion::Refuted(_) => Report { conclusion: refuted, attempts, ..report },
            _ => Report {
                conclusion: Conclusion::Enclosed(ends.into()),
                is_precise,
                attempts,
                ..report
            },
        }
    }
}

/// The report of `method` on the claim.
pub(super) fn decide(
    [left, right]: [&Automaton; 2],
    (statement, terms): (Statement, Terms),
    method: Method<'_>,
    budget: &Budget,
) -> Result<Report> {
    let (mut attempts, (left, right)) = (Vec::new(), left.align_lazily(right)?);
    let mut question = Question { left, right, terms, statement };
    if question.left.keeps_silent_steps() {
        match labelled((&question, "with silence as a letter"), method, budget, &mut attempts)? {
            proof @ Some(Answer::Proved(_)) => {
                return Ok(question.conclude(proof, budget, attempts));
            }
            Some(Answer::Lead(lead)) => {
                if let Some(narrow) = question.around(&lead, &|| budget.check().is_err())
                    && let witness @ Some(Answer::Refuted(_)) =
                        labelled((&narrow, "on some letters"), method, budget, &mut attempts)?
                {
                    return Ok(narrow.conclude(witness, budget, attempts));
                }
            }
            Some(Answer::Refuted(_)) | None => {}
        }
        attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        let Some([left, right]) = removed(question.sides(), budget, &mut attempts) else {
            return Ok(Report::open(attempts));
        };
        question = Question::new(&left, &right, question.terms, statement)?;
    }
    let mut answer = question.by_the_whole(method, budget, &mut attempts)?;
    if answer.is_none() {
        attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        answer = method(&question, budget, &mut attempts)?;
    }
    Ok(question.conclude(answer, budget, attempts))
}
