//! Equivalence: by linear spans in plus-times, and as two inclusions elsewhere.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use simatrix_backends::Budget;

use super::check::include;
use super::question::{Answer, Question};
use super::sides::Sides;
use super::{Attempt, Options, Report, silent};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Direction, Finding, Statement};
use crate::parallel;

/// How often the span is tried with new primes.
const SPAN_ATTEMPTS: u64 = 4;

pub(crate) fn equiv(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    options.installed_solver()?;
    let terms = options.equivalence_terms(left.semiring())?;
    let is_linear = left.semiring().is_linear() && terms.tolerance.is_none();
    let decide = if is_linear { by_equalities } else { by_inclusions };
    let method =
        |question: &_, budget: &_, attempts: &mut _| decide(question, options, budget, attempts);
    silent::decide([left, right], (Statement::Equivalent, terms), &method, &options.budget())
}

fn by_equalities(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let (left, right) = (&question.left, &question.right);
    if !left.is_tree()
        && let Some(answer) =
            question.ask(Sides::as_read(left, right).equal_propagation(), budget, attempts)?
    {
        return Ok(Some(answer));
    }
    let Ok(sides) = Sides::trimmed(left, right, budget) else { return Ok(None) };
    for attempt in 0..SPAN_ATTEMPTS {
        let mut algorithms = Vec::new();
        if attempt == 0 {
            algorithms.push(sides.bisimulation());
            let directions = [Direction::Forward, Direction::Backward];
            algorithms
                .extend(directions.map(|each| sides.equal_simulation(each, &options.builtin)));
        }
        algorithms.push(sides.linear_span(Direction::Forward, attempt));
        algorithms
            .extend((!left.is_tree()).then(|| sides.linear_span(Direction::Backward, attempt)));
        if let Some(answer) = question.race(algorithms, options, budget, attempts)? {
            return Ok(Some(answer));
        }
    }
    Ok(None)
}

/// Runs both inclusions side by side. A witness to either stops the other.
fn by_inclusions(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let is_deterministic = question.sides().iter().all(|side| side.is_deterministic());
    let mut options = options.clone();
    if question.terms.tolerance.is_none() && !is_deterministic {
        let Ok(sides) = Sides::trimmed(&question.left, &question.right, budget) else {
            return Ok(None);
        };
        if let Some(answer) = question.ask(sides.bisimulation(), budget, attempts)? {
            return Ok(Some(answer));
        }
        options.tries_bisimulation = false;
    }
    let over = Arc::new(AtomicBool::new(false));
    let (whole, budget) = (budget, budget.until(&over).holding(budget.memory() / 2));
    let half = |question: Question, label: &str| {
        let mut attempts = Vec::new();
        let answer = include(&question, &options, &budget, &mut attempts);
        over.fetch_or(
            matches!(answer, Ok(Some(Answer::Refuted(_) | Answer::Lead(_))) | Err(_)),
            Ordering::Relaxed,
        );
        attempts
            .iter_mut()
            .for_each(|attempt| attempt.method = format!("{label}, {}", attempt.method));
        (answer, attempts)
    };
    let direct = Question { statement: Statement::Included, ..question.clone() };
    let (there, back) = parallel::both(
        usize::MAX,
        || half(direct, "left in right"),
        || half(question.converse(), "right in left"),
    );
    let both_ways = |answer| match answer {
        Answer::Refuted(found) => {
            question.confirm(Finding::Witness(found.witness().sample().clone()), whole).ok()
        }
        other => Some(other),
    };
    let (answer, counted) = match (there.0?, back.0?) {
        (Some(found @ (Answer::Refuted(_) | Answer::Lead(_))), _) => {
            (both_ways(found), [true, false])
        }
        (_, Some(found @ (Answer::Refuted(_) | Answer::Lead(_)))) => {
            (both_ways(found), [false, true])
        }
        (Some(Answer::Proved(there)), Some(Answer::Proved(back))) => {
            (there.with_converse(*back).map(|both| Answer::Proved(both.into())), [true; 2])
        }
        _ => (None, [false; 2]),
    };
    for (own, counted) in [there.1, back.1].into_iter().zip(counted) {
        attempts.extend(
            own.into_iter()
                .map(|attempt| Attempt { decisive: attempt.decisive && counted, ..attempt }),
        );
    }
    Ok(answer)
}
