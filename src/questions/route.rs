//! The forms in which a question is put to the search, the cheapest first.
//!
//! Automata that keep their silent steps are first replaced by their weak quotients. Between transition
//! systems that is all. Elsewhere the steps that are left count as a letter, where a proof is a proof for
//! the real weights. A witness there is only a lead: the question is then asked about the inputs over its
//! letters alone, for which the steps are cheap to remove. Last, all steps are removed, if that can be done.
//!
//! Automata that were truncated are first asked about whole.

use std::time::Instant;

use simatrix_backends::{Budget, Stop};

use super::reduced::Reduced;
use super::truncated::{truncated, whole};
use super::{Options, Report};
use crate::attempt::Attempt;
use crate::automaton::{Pair, Sample};
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Conclusion, Measure, Statement, Terms};
use crate::knowledge::Question;
use crate::methods::{SATURATION, admit_loop};
use crate::parallel;

/// A try that another may follow takes one part in so many of the time left.
const SHARE: u32 = 2;
/// A search for two ends leaves one part in so many of its time for the check on the inputs.
const LIFTING: u32 = 5;

pub(super) type Ask = fn(&Question, &Options, &Budget, &mut Vec<Attempt>) -> Result<Conclusion>;

struct Route<'a> {
    ask: Ask,
    options: &'a Options,
    /// Whether two ends are sought, and not a verdict.
    has_ends: bool,
    attempts: Vec<Attempt>,
}

impl Route<'_> {
    /// Asks one form of the question, and adds `label` to the names of its attempts. If it `is_derived` from
    /// the inputs, its problems could not be exported, so no solver of the user's gets one.
    fn ask(
        &mut self,
        question: &Question,
        label: &str,
        is_derived: bool,
        budget: &Budget,
    ) -> Result<Conclusion> {
        let aside = Options { solver: None, builtin: Default::default(), ..self.options.clone() };
        let (options, first) =
            (if is_derived { &aside } else { self.options }, self.attempts.len());
        self.attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        let conclusion = (self.ask)(question, options, budget, &mut self.attempts);
        for attempt in &mut self.attempts[first..] {
            attempt.method += label;
            attempt.effort.recipe.take_if(|_| is_derived);
        }
        conclusion
    }

    /// The question without silent steps; or nothing, with the reason among the attempts.
    fn without_silent_steps(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Question>> {
        let (start, sides) = (Instant::now(), question.sides());
        let side = |side: usize| sides[side].without_silent_steps_until(budget);
        let error = match parallel::both(sides[1].rules().len(), || side(0), || side(1)) {
            (Ok(left), Ok(right)) => return question.about(&left, &right).map(Some),
            (Err(error), _) | (_, Err(error)) => error,
        };
        let stop = budget.peek().err().unwrap_or(Stop::Limit(error.to_string()));
        let names = ("silent-steps", "removal of the silent steps".to_owned());
        self.attempts.iter_mut().for_each(|earlier| earlier.decisive = false);
        self.attempts.push(Attempt::new(names, Err(stop), Effort::default(), start.elapsed()));
        Ok(None)
    }

    /// The refutation that `lead` gives for the real weights, or another input over its symbols does.
    fn follow(
        &mut self,
        question: &Question,
        lead: &Sample,
        budget: &Budget,
    ) -> Result<Conclusion> {
        if let Ok(found) = question.refutation(lead, &budget.share(SHARE)) {
            return Ok(question.shortened_in(Conclusion::Refuted(found.into()), budget));
        }
        let sides = question.left.pair_for_inputs_over(&question.right, &lead.symbols(), budget);
        let Ok([left, right]) = sides else { return Ok(Conclusion::Open) };
        let narrow = Question { left, right, ..question.clone() };
        Ok(match self.ask(&narrow, " on some letters", true, &budget.share(SHARE))? {
            refuted @ Conclusion::Refuted(_) => narrow.shortened_in(refuted, budget),
            _ => Conclusion::Open,
        })
    }

    fn with_silent_steps(&mut self, question: &Question, budget: &Budget) -> Result<Conclusion> {
        if question.is_signed() {
            return Ok(Conclusion::Open);
        }
        let reduce = || Reduced::of(question, &budget.share(SHARE), &mut self.attempts);
        let reduced = self.options.solver.is_none().then(reduce).flatten();
        let small = reduced.as_ref().map_or(question, |own| &own.question);
        let is_direct = !small.left.keeps_silent_steps()
            || small.left.is_a_system() && self.options.allows(&SATURATION);
        let (label, part) = match (is_direct, &reduced) {
            (false, _) if self.has_ends => return Ok(Conclusion::Open),
            (false, _) => (" with silence as a letter", budget.share(SHARE)),
            (true, Some(_)) if self.has_ends => (" on the weak quotients", budget.sparing(LIFTING)),
            (true, Some(_)) => (" on the weak quotients", budget.share(1)),
            (true, None) => (" with silent steps", budget.share(1)),
        };
        let conclusion = match self.ask(small, label, reduced.is_some(), &part)? {
            Conclusion::Lead(lead) => self.follow(small, &lead, budget)?,
            other => small.shortened_in(other, budget),
        };
        Ok(match &reduced {
            Some(reduced) => reduced.lift(conclusion, budget),
            None => conclusion,
        })
    }

    fn conclude(&mut self, mut question: Question, budget: &Budget) -> Result<Conclusion> {
        if question.left.keeps_silent_steps() {
            match self.with_silent_steps(&question, budget)? {
                Conclusion::Open => {}
                conclusion => return Ok(conclusion),
            }
            match self.without_silent_steps(&question, budget)? {
                Some(plain) => question = plain,
                // An upper end with silence as a letter is one.
                None if self.has_ends => {}
                None => return Ok(Conclusion::Open),
            }
        }
        let mut found = None;
        if let Some(whole) = whole(&question)?.filter(|_| !self.has_ends) {
            let own = self.ask(&whole, " on all lengths", true, &budget.share(SHARE * SHARE))?;
            found = truncated(&question, own, budget);
        }
        let conclusion = found.map_or_else(|| self.ask(&question, "", false, budget), Ok)?;
        Ok(question.shortened_in(conclusion, budget))
    }
}

/// The report of `ask` on a claim, or on the least value of a `measure` for which that holds.
pub(super) fn report(
    Pair { left, right }: &Pair,
    (statement, terms): (Statement, Terms),
    (ask, measure): (Ask, Option<Measure>),
    options: &Options,
) -> Result<Report> {
    options.announce("preparation");
    options.search(|budget| {
        let mut route = Route { ask, options, has_ends: measure.is_some(), attempts: Vec::new() };
        let (left, right) = left.align_lazily(right)?;
        options.loops.iter().try_for_each(|offered| admit_loop(&left, offered, budget))?;
        let report = Report::new(
            route.conclude(Question { left, right, terms, statement }, budget)?,
            route.attempts,
        );
        let is_precise = report.ends().is_some_and(|ends| ends.are_within(&options.closeness()));
        Ok(Report { measure, is_precise, ..report })
    })
}
