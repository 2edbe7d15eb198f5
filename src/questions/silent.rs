//! Questions about automata that keep their silent steps.
//!
//! They are first asked about the weak quotients. Between transition systems that is all. Elsewhere
//! the steps that are left count as a letter, where a proof is a proof for the real weights. A
//! witness there is only a lead: the question is then asked about the inputs over its letters alone,
//! for which the steps are cheap to remove. Last, all steps are removed, if that can be done.

use std::time::Instant;

use simatrix_backends::{Budget, Stop};

use super::reduced::Reduced;
use super::truncated::{truncated, whole};
use super::{Options, Report};
use crate::attempt::Attempt;
use crate::automaton::{Automaton, Sample, SilentError};
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Conclusion, Statement, Terms};
use crate::knowledge::{Answer, Question};
use crate::methods::SATURATION;
use crate::parallel;

/// A try that another may follow takes one part in so many of the time left.
const SHARE: u32 = 2;

/// A search for two ends leaves one part in so many of its time for the check of its proofs.
const LIFTING: u32 = 5;

pub(super) type Ask = fn(&Question, &Options, &Budget, &mut Vec<Attempt>) -> Result<Option<Answer>>;

/// Both sides without silent steps; or nothing, with the reason among the `attempts`.
fn removed(
    sides: [&Automaton; 2],
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Option<[Automaton; 2]> {
    let start = Instant::now();
    let side = |side: usize| sides[side].without_silent_steps_until(budget);
    let size = if sides[1].keeps_silent_steps() { sides[1].rules().len() } else { 0 };
    let (left, right) = parallel::both(size, || side(0), || side(1));
    let both = left.and_then(|left| Ok([left, right?]));
    let record = |error: SilentError| {
        let stop = budget.peek().err().unwrap_or(Stop::Limit(error.to_string()));
        let names = ("silent-steps", "removal of the silent steps".to_owned());
        attempts.push(Attempt::new(names, Err(stop), Effort::default(), start.elapsed()));
    };
    both.map_err(record).ok()
}

/// Runs `ask`, and adds `label` to the names of its attempts.
fn labelled(
    (question, label): (&Question, &str),
    (ask, options): (Ask, &Options),
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
    let mut own = Vec::new();
    let answer = ask(question, options, budget, &mut own);
    let label =
        |attempt: Attempt| Attempt { method: format!("{} {label}", attempt.method), ..attempt };
    attempts.extend(own.into_iter().map(label));
    answer
}

/// The same question without silent steps, about the inputs over the symbols of `lead`.
fn around(question: &Question, lead: &Sample, budget: &Budget) -> Option<Question> {
    let sides = question.left.pair_for_inputs_over(&question.right, &lead.symbols(), budget);
    sides.ok().map(|[left, right]| Question { left, right, ..question.clone() })
}

/// The same `options` for other automata. A problem about those could not be exported, so no solver of the user's gets one.
fn aside(options: &Options) -> Options {
    Options { solver: None, builtin: Default::default(), ..options.clone() }
}

/// What `ask` makes of a `question` whose silent steps stay where they are.
fn as_they_are(
    question: &Question,
    (ask, options): (Ask, &Options),
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Conclusion>> {
    let reduced = options
        .solver
        .is_none()
        .then(|| Reduced::of(question, &budget.share(SHARE), attempts))
        .flatten();
    let (small, aside) = (reduced.as_ref().map_or(question, |own| &own.question), &aside(options));
    let is_direct =
        !small.left.keeps_silent_steps() || small.left.is_a_system() && options.allows(&SATURATION);
    let (label, share) = match (is_direct, &reduced) {
        (false, _) => ("with silence as a letter", SHARE),
        (true, Some(_)) => ("on the weak quotients", 1),
        (true, None) => ("with silent steps", 1),
    };
    let own = if reduced.is_some() { aside } else { options };
    let mut answer = labelled((small, label), (ask, own), &budget.share(share), attempts)?;
    if reduced.is_some() {
        attempts.iter_mut().for_each(|own| own.effort.recipe = None);
    }
    let mut narrow = None;
    if let Some(Answer::Lead(lead)) = &answer
        && let Ok(found) = small.refutation(lead, &budget.share(SHARE))
    {
        answer = Some(Answer::Refuted(found.into()));
    } else if let Some(Answer::Lead(lead)) = &answer {
        narrow = around(small, lead, budget);
        let again = |narrow| {
            labelled((narrow, "on some letters"), (ask, aside), &budget.share(SHARE), attempts)
        };
        answer = narrow
            .as_ref()
            .map(again)
            .transpose()?
            .flatten()
            .filter(|own| matches!(own, Answer::Refuted(_)));
    }
    let conclusion = narrow.as_ref().unwrap_or(small).conclude(answer, budget);
    let conclusion = match &reduced {
        Some(reduced) => reduced.lift(conclusion, budget),
        None => conclusion,
    };
    Ok(Some(conclusion).filter(|own| !matches!(own, Conclusion::Open)))
}

/// The report of `seek` on a factor or a rate: for the weak quotients if no silent step is left there, and else for the sides without them.
/// If those are too large, the sides come with their silent steps.
pub(super) fn measure(
    [left, right]: [&Automaton; 2],
    options: &Options,
    budget: &Budget,
    seek: impl Fn(Question, &Options, &Budget, Vec<Attempt>) -> Result<Report>,
) -> Result<Report> {
    let (mut attempts, whole) = (Vec::new(), Question::plain(left.align_lazily(right)?.into()));
    if !whole.left.keeps_silent_steps() {
        return seek(whole, options, budget, attempts);
    }
    let reduced = options
        .solver
        .is_none()
        .then(|| Reduced::of(&whole, &budget.share(SHARE), &mut attempts))
        .flatten();
    let is_direct =
        |own: &Reduced<'_>| !own.question.left.keeps_silent_steps() || whole.left.is_a_system();
    if let Some(reduced) = reduced.filter(is_direct) {
        // The check on the inputs comes after the search, which may well take all that it gets.
        let search = budget.within(budget.remaining().saturating_sub(budget.remaining() / LIFTING));
        let mut report = seek(reduced.question.clone(), &aside(options), &search, attempts)?;
        report.attempts.iter_mut().for_each(|own| own.effort.recipe = None);
        return Ok(Report { conclusion: reduced.lift(report.conclusion, budget), ..report });
    }
    let removed = (!whole.left.is_a_system())
        .then(|| removed(whole.sides(), budget, &mut attempts))
        .flatten();
    let question = match removed {
        Some([left, right]) => Question::new(&left, &right, Terms::default(), Statement::Included)?,
        None => whole,
    };
    seek(question, options, budget, attempts)
}

/// The report of `ask` on the claim.
pub(super) fn decide(
    [left, right]: [&Automaton; 2],
    (statement, terms): (Statement, Terms),
    (ask, options): (Ask, &Options),
    budget: &Budget,
) -> Result<Report> {
    let (mut attempts, (left, right)) = (Vec::new(), left.align_lazily(right)?);
    let mut question = Question { left, right, terms, statement };
    if question.left.keeps_silent_steps() {
        if let Some(conclusion) = as_they_are(&question, (ask, options), budget, &mut attempts)? {
            return Ok(Report::new(conclusion, attempts));
        }
        attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        let Some([left, right]) = removed(question.sides(), budget, &mut attempts) else {
            return Ok(Report::open(attempts));
        };
        question = Question::new(&left, &right, question.terms, statement)?;
    }
    let mut answer = None;
    if let Some(whole) = whole(&question)? {
        let found = labelled(
            (&whole, "on all lengths"),
            (ask, &aside(options)),
            &budget.share(SHARE * SHARE),
            &mut attempts,
        )?;
        attempts.iter_mut().for_each(|own| own.effort.recipe = None);
        answer = found.and_then(|found| truncated(&question, found, budget));
    }
    if answer.is_none() {
        attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        answer = ask(&question, options, budget, &mut attempts)?;
    }
    Ok(Report::new(question.conclude(answer, budget), attempts))
}
