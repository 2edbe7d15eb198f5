//! The forms in which a question is put to the search, the cheapest first.
//!
//! Removing silent steps can make an automaton quadratically larger, so that comes last.
//!
//! 1. Some questions need only a few passes over the automata as they are. Against a deterministic right side,
//!    max-plus and min-plus ones are longest paths. In plus-times, silent steps that have few ways out are summed
//!    in floats, and the question is asked about bounds on the result ([`rounded`]).
//! 2. The automata are replaced by their weak quotients ([`reduced`]). Often no silent step is left then, or they
//!    are cheap to remove, and between transition systems saturation can follow those that stay.
//! 3. Otherwise the question is asked with rounded weights, and with the silent steps as a letter. A proof for the
//!    second reading is a proof for the real weights, but a counterexample is only a candidate. If it fails on the
//!    real weights, the question is asked about the inputs over its letters alone.
//! 4. If the question is still open, all silent steps are removed exactly, as far as the limits allow.
//!
//! Large automata that were truncated to some length are first asked about whole ([`truncated`]).
//!
//! Whatever the form, the kernel carries its answer back, so a conclusion is about the automata of the question.

mod lift;
mod reduced;
mod rounded;
mod truncated;

use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Stop};
use simatrix_base::{Rational, parallel};

use super::{Log, Question, Settings, Solvers};
use crate::algorithms::effort::Effort;
use crate::algorithms::transform::Removal;
use crate::attempt::Attempt;
use crate::automaton::{AutomatonExt, Sample, SilentError};
use crate::error::Result;
use crate::evidence::{Claim, Conclusion, Refutation};
use crate::methods::{DETERMINISTIC, SATURATION};
use lift::{Simplified, weighed_exactly};
use reduced::Reduced;

pub(crate) use rounded::is_best_on_rounded_weights;

/// A try that another may follow takes one of so many parts of the time left.
const PARTS_FOR_A_TRY: u32 = 2;
/// The try with untruncated automata takes less, since their claim may be false where the truncated one holds.
const PARTS_FOR_ALL_LENGTHS: u32 = 4;
/// A search for bounds may use all its time, so on quotients it leaves one of so many parts for the way back.
const PARTS_FOR_LIFTING: u32 = 5;

/// Bounds that are precise enough already are made exact only if that takes no longer than this.
const TIME_FOR_AN_EXACT_VALUE: Duration = Duration::from_secs(2);

/// The name of the attempts that deal with silent steps.
const SILENT_STEPS: &str = "silent-steps";

/// Answers one form of a question, by one or more searches.
pub(crate) type Decide = fn(&Question, &Settings, &Budget, &mut Log) -> Result<Conclusion>;

/// How a question is answered.
#[derive(Clone, Copy)]
pub(crate) enum Procedure {
    /// It proves or refutes the claim.
    Verdict(Decide),
    /// It bounds the least value of a parameter.
    Bounds(Decide),
}

/// What the `procedure` makes of the `question`, in the first form that gives an answer.
pub(crate) fn conclude(
    question: &Question,
    procedure: Procedure,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> Result<Conclusion> {
    let mut route = Route { procedure, settings, log, has_seen_real_weights: false };
    if !question.left.keeps_silent_steps() {
        return route.ask_in_the_last_form(question, budget);
    }
    let first = route.ask_in_a_few_passes(question, budget)?;
    let conclusion = route.unless_settled(first, |route| {
        let second = route.ask_with_silent_steps(question, budget)?;
        let second = route.made_exact_if_quick(second, question, budget)?;
        route.unless_settled(second, |route| route.ask_without_silent_steps(question, budget))
    })?;
    Ok(match conclusion {
        Conclusion::Refuted(found) if settings.weighs_exactly && !found.witness().is_exact() => {
            log.supersede_attempts();
            Conclusion::Open
        }
        conclusion => conclusion,
    })
}

/// Which automata a form of a question is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Automata {
    /// The user's, so that a problem for a solver can be exported from the user's files.
    Original,
    /// Others, whose problems cannot be exported. No solver of the user's gets one.
    Derived,
}

struct Route<'a> {
    procedure: Procedure,
    settings: &'a Settings,
    log: &'a mut Log,
    /// Whether all methods have had the real weights. No later form could then give better bounds.
    has_seen_real_weights: bool,
}

impl Route<'_> {
    fn seeks_bounds(&self) -> bool {
        matches!(self.procedure, Procedure::Bounds(_))
    }

    /// Asks one form of the question, and adds `label` to the names of its attempts.
    fn ask(
        &mut self,
        question: &Question,
        automata: Automata,
        label: &str,
        budget: &Budget,
    ) -> Result<Conclusion> {
        let (Procedure::Verdict(decide) | Procedure::Bounds(decide)) = self.procedure;
        let settings = match automata {
            Automata::Original => self.settings,
            Automata::Derived => &Settings { solvers: Solvers::default(), ..self.settings.clone() },
        };
        self.log.supersede_attempts();
        let earlier_attempts = self.log.attempts.len();
        let conclusion = decide(question, settings, budget, self.log)?;
        for attempt in &mut self.log.attempts[earlier_attempts..] {
            attempt.method += label;
            if automata == Automata::Derived {
                attempt.effort.recipe = None;
            }
        }
        Ok(conclusion)
    }

    /// The `conclusion` if it is an answer, and otherwise the best of it and of what the `next` form gives.
    fn unless_settled(
        &mut self,
        conclusion: Conclusion,
        next: impl FnOnce(&mut Self) -> Result<Conclusion>,
    ) -> Result<Conclusion> {
        let bounds = match conclusion {
            Conclusion::Open => return next(self),
            Conclusion::Bounded(bounds) => bounds,
            answer => return Ok(answer),
        };
        let Settings { precision, threshold, .. } = self.settings;
        let are_precise =
            bounds.has_every_rate() || bounds.interval().is_enough(precision, threshold.as_ref());
        if are_precise || self.has_seen_real_weights {
            return Ok(Conclusion::Bounded(bounds));
        }
        Ok(match next(self)? {
            Conclusion::Open => Conclusion::Bounded(bounds),
            Conclusion::Bounded(later) => Conclusion::Bounded(bounds.combined(*later).into()),
            answer => answer,
        })
    }

    /// Replaces precise bounds from rounded weights by the exact value, if that seems simple and is found soon.
    fn made_exact_if_quick(
        &mut self,
        conclusion: Conclusion,
        question: &Question,
        budget: &Budget,
    ) -> Result<Conclusion> {
        let is_precise = matches!(&conclusion, Conclusion::Bounded(bounds) if bounds.interval().is_within(&self.settings.precision));
        if self.has_seen_real_weights
            || !is_precise
            || !rounded::hints_at_a_simple_value(question, &conclusion)
        {
            return Ok(conclusion);
        }
        let mut log = Log::default();
        let part = budget.share(PARTS_FOR_A_TRY).within(TIME_FOR_AN_EXACT_VALUE);
        match (Route { log: &mut log, ..*self }).ask_without_silent_steps(question, &part)? {
            Conclusion::Bounded(exact) if exact.interval().is_within(&Rational::ZERO) => {
                self.log.supersede_attempts();
                self.log.attempts.extend(log.attempts);
                Ok(Conclusion::Bounded(exact))
            }
            _ => Ok(conclusion),
        }
    }

    /// Asks a question that a few passes over its automata can answer, silent steps and all.
    fn ask_in_a_few_passes(&mut self, question: &Question, budget: &Budget) -> Result<Conclusion> {
        // A solver that the user has chosen is to get the problems of the user's automata.
        if self.settings.solvers.chosen.is_some() {
            return Ok(Conclusion::Open);
        }
        if rounded::is_best_on_rounded_weights(question) {
            return self.ask_rounded(question, budget);
        }
        let Question { left, right, claim, .. } = question;
        let is_about_longest_paths = left.semiring().is_tropical()
            && !left.is_tree()
            && *claim == Claim::Included
            && right.is_deterministic()
            && !right.has_silent_steps();
        if !is_about_longest_paths || !self.settings.selection.allows(&DETERMINISTIC) {
            return Ok(Conclusion::Open);
        }
        let mut settings = self.settings.clone();
        settings.selection.only = Some(vec![DETERMINISTIC.name.to_owned()]);
        let mut by_longest_paths = Route { settings: &settings, log: self.log, ..*self };
        let conclusion = by_longest_paths.ask(
            question,
            Automata::Original,
            " with silent steps",
            &budget.share(1),
        )?;
        self.completed(conclusion, question, budget)
    }

    /// Follows up a candidate counterexample, and makes a real one short and exact as far as that is quick.
    fn completed(
        &mut self,
        conclusion: Conclusion,
        question: &Question,
        budget: &Budget,
    ) -> Result<Conclusion> {
        match conclusion {
            Conclusion::RefutedWithSilenceAsLetter(candidate) => {
                self.follow_candidate(question, &candidate, budget)
            }
            Conclusion::Refuted(found) if !found.witness().is_exact() => {
                let exact = weighed_exactly(&found, question, self.settings, budget);
                Ok(question
                    .with_short_witness(Conclusion::Refuted(exact.map_or(found, Box::new)), budget))
            }
            conclusion => Ok(question.with_short_witness(conclusion, budget)),
        }
    }

    /// Asks about the weak quotients, or about the automata themselves if those are no smaller.
    fn ask_with_silent_steps(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Conclusion> {
        // Neither weak links nor silence as a letter are sound with negative weights.
        if question.is_signed() {
            return Ok(Conclusion::Open);
        }
        // A solver that the user has chosen is to get the problems of the user's automata.
        if self.settings.solvers.chosen.is_none()
            && let Some(reduced) =
                Reduced::of(question, Removal::IfCheap, &budget.share(PARTS_FOR_A_TRY), self.log)
        {
            let conclusion = self.ask_as_it_is(&reduced.question, Automata::Derived, budget)?;
            return Ok(reduced.lift(conclusion, self.settings, budget, self.log));
        }
        self.ask_as_it_is(question, Automata::Original, budget)
    }

    /// Asks a `question` without removing the silent steps that it may have.
    fn ask_as_it_is(
        &mut self,
        question: &Question,
        automata: Automata,
        budget: &Budget,
    ) -> Result<Conclusion> {
        let sees_real_weights = !question.left.keeps_silent_steps()
            || question.left.is_boolean_over_words() && self.settings.selection.allows(&SATURATION);
        if sees_real_weights {
            let conclusion = self.ask_for_real_weights(question, automata, budget)?;
            return self.completed(conclusion, question, budget);
        }
        if !rounded::applies_to(question) || self.settings.solvers.chosen.is_some() {
            return self.ask_with_silence_as_a_letter(question, automata, budget);
        }
        let rounded = self.ask_rounded(question, budget)?;
        if self.seeks_bounds() {
            return Ok(rounded);
        }
        self.unless_settled(rounded, |route| {
            let with_a_letter = route.ask_with_silence_as_a_letter(question, automata, budget)?;
            route.unless_settled(with_a_letter, |route| {
                route.refute_on_rounded_weights(question, budget)
            })
        })
    }

    fn ask_with_silence_as_a_letter(
        &mut self,
        question: &Question,
        automata: Automata,
        budget: &Budget,
    ) -> Result<Conclusion> {
        // Bounds with silence as a letter may stay apart, so removing the silent steps is tried first.
        if self.seeks_bounds() {
            return Ok(Conclusion::Open);
        }
        let part = budget.share(PARTS_FOR_A_TRY);
        let conclusion = self.ask(question, automata, " with silence as a letter", &part)?;
        self.completed(conclusion, question, budget)
    }

    /// No later form would be easier than this one, so it gets all the time.
    fn ask_for_real_weights(
        &mut self,
        question: &Question,
        automata: Automata,
        budget: &Budget,
    ) -> Result<Conclusion> {
        let label = match automata {
            Automata::Original => " with silent steps",
            Automata::Derived => " on the weak quotients",
        };
        let budget = if automata == Automata::Derived && self.seeks_bounds() {
            budget.sparing(PARTS_FOR_LIFTING)
        } else {
            // This is all the time, but in a part of the budget, which can end without ending the whole.
            budget.share(1)
        };
        self.has_seen_real_weights = true;
        self.ask(question, automata, label, &budget)
    }

    /// The refutation that a `candidate` gives for the real weights, or that another input over its symbols does.
    fn follow_candidate(
        &mut self,
        question: &Question,
        candidate: &Sample,
        budget: &Budget,
    ) -> Result<Conclusion> {
        if let Ok(found) = question.refutation(candidate, &budget.share(PARTS_FOR_A_TRY)) {
            return Ok(question.with_short_witness(Conclusion::Refuted(found.into()), budget));
        }
        let restriction =
            question.pair().and_then(|pair| pair.restricted_to(&candidate.symbols(), budget));
        // If a limit is met even for these few letters, the removal of all silent steps will report it.
        let Ok(restriction) = restriction else { return Ok(Conclusion::Open) };
        let narrow =
            Question::new(restriction.narrow().clone(), question.claim, question.slack.clone());
        let part = budget.share(PARTS_FOR_A_TRY);
        let conclusion = self.ask(&narrow, Automata::Derived, " on some letters", &part)?;

        // A proof for some of the letters says nothing about the others.
        let Conclusion::Refuted(found) = narrow.with_short_witness(conclusion, budget) else {
            return Ok(Conclusion::Open);
        };
        let lifted = found.theorem().clone().on_all_symbols(&restriction).and_then(Refutation::of);
        let lifted = self.log.accepted("the witness on all letters", lifted, budget);
        Ok(lifted.map_or(Conclusion::Open, |found| Conclusion::Refuted(found.into())))
    }

    /// Asks with the exact weights, however long their numbers are.
    fn ask_without_silent_steps(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Conclusion> {
        if rounded::applies_to(question)
            && self.settings.solvers.chosen.is_none()
            && !self.has_seen_real_weights
            && let Some(reduced) = Reduced::of(question, Removal::IfPossible, budget, self.log)
            && !reduced.question.left.keeps_silent_steps()
        {
            let conclusion = self.ask_as_it_is(&reduced.question, Automata::Derived, budget)?;
            return Ok(reduced.lift(conclusion, self.settings, budget, self.log));
        }
        match self.remove_silent_steps(question, budget)? {
            Some(plain) => self.ask_in_the_last_form(&plain, budget),
            // An upper bound with silence as a letter is an upper bound, and lower bounds get the real weights.
            None if self.seeks_bounds() => self.ask_in_the_last_form(question, budget),
            None => Ok(Conclusion::Open),
        }
    }

    /// The question without silent steps; or nothing, with the reason among the attempts.
    fn remove_silent_steps(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Question>> {
        let start = Instant::now();
        let removed = parallel::both(
            question.right.rules().len(),
            || question.left.remove_silent_steps(budget),
            || question.right.remove_silent_steps(budget),
        );
        let error = match removed {
            (Ok(left), Ok(right)) => return question.about(&left, &right).map(Some),
            (Err(error), _) | (_, Err(error)) => error,
        };
        let stop = match error {
            SilentError::Memory(stop) => stop,
            _ => budget.peek().err().unwrap_or_else(|| Stop::Limit(error.to_string())),
        };
        let step = "removal of the silent steps".to_owned();
        let attempt =
            Attempt::new(SILENT_STEPS, step, Err(stop), Effort::default(), start.elapsed());
        self.log.supersede_attempts();
        self.log.attempts.push(attempt);
        Ok(None)
    }

    fn ask_in_the_last_form(&mut self, question: &Question, budget: &Budget) -> Result<Conclusion> {
        let conclusion = match self.ask_about_all_lengths(question, budget)? {
            Some(conclusion) => conclusion,
            None => self.ask(question, Automata::Original, "", budget)?,
        };
        self.completed(conclusion, question, budget)
    }

    /// The answer that the automata before their truncation give, if there are such and it carries over.
    fn ask_about_all_lengths(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Conclusion>> {
        let Some(whole) = truncated::about_all_lengths(question)? else { return Ok(None) };
        // The least value for all lengths is not the least for some.
        if self.seeks_bounds() {
            return Ok(None);
        }
        let part = budget.share(PARTS_FOR_ALL_LENGTHS);
        let conclusion = self.ask(&whole, Automata::Derived, " on all lengths", &part)?;
        Ok(truncated::carry_over(conclusion, question, budget, self.log))
    }
}
