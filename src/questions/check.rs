//! Inclusion: a proof with the slack that was asked for, or an input that this slack does not cover.

use std::time::Instant;

use simatrix_backends::{Budget, Stop, Urgency};

use super::ask::Asked;
use super::privacy::in_each_direction;
use super::{Options, Report, delta};
use crate::automaton::{Automaton, AutomatonExt, Lasso, Pair, Sample};
use crate::engine::{
    Goal, Intake, Log, LoopStudy, Objective, Occasion, Question, Request, Settings, search,
    stop_for,
};
use crate::error;
use crate::evidence::{Claim, Conclusion, Direction, Growth, Link, Relation, Slack};
use crate::methods::{Aim, Equality, MethodInfo, Sought};

impl Pair {
    /// Decides whether the left gives every word or tree at most the weight that the right gives it.
    ///
    /// The verdict is [`Included`](crate::Verdict::Included),
    /// [`NotIncluded`](crate::Verdict::NotIncluded) or [`Unknown`](crate::Verdict::Unknown).
    ///
    /// With [`Options::delta`], it decides whether `left(S) ≤ C·right(S) + δ` for every set S of words. The
    /// evidence against that is a [`Report::set`].
    ///
    /// # Errors
    ///
    /// If the options do not fit the automata, or if a chosen solver
    /// is missing or fails.
    pub fn check(&self, options: &Options) -> error::Result<Report> {
        in_each_direction(self, options, |pair, options| {
            match options.parameters.positive_delta(pair)? {
                Some(delta) => delta::verdict(pair, delta, options),
                None => pair.unrolled(options)?.check_each_input(&options.for_each_input()),
            }
        })
    }

    fn check_each_input(&self, options: &Options) -> error::Result<Report> {
        let slack = options.parameters.for_inclusion(&self.left, &self.right)?;
        let start = Instant::now();
        let mut report = Asked::verdict(self, Claim::Included, slack).report(options, include)?;
        if self.left.origin().gaining_cycle.is_some() && report.refutation().is_some() {
            report.hidden_loop =
                self.loop_beyond_every_factor(options.clone().with_time_left_since(start))?;
        }
        Ok(report)
    }

    /// A loop that outgrows every factor, if one is found. A short witness need not go round it.
    fn loop_beyond_every_factor(&self, mut options: Options) -> error::Result<Option<Growth>> {
        options.parameters.factor = None;
        let report = self.bound(&options)?;
        Ok(report.refutation().and_then(|unbounded| unbounded.growth()).cloned())
    }
}

pub(super) fn include(
    question: &Question,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> error::Result<Conclusion> {
    search(question, &ProveOrRefute, settings, budget, log)
}

/// The objective of a verdict, on an inclusion or on an equivalence that is to be proved by equalities.
pub(super) struct ProveOrRefute;

impl Objective for ProveOrRefute {
    fn goal(&self) -> Goal {
        Goal::Verdict
    }

    fn aims(&self, method: &MethodInfo, _: &Automaton, _: Direction) -> &'static [Aim] {
        method.aims.verdict
    }

    fn is_about_growth(&self, slack: &Slack) -> bool {
        slack.rate.is_some()
    }

    fn request(&self, occasion: Occasion<'_>) -> Result<Request, Stop> {
        let mut slack = occasion.question.slack.clone();
        if occasion.method.scope.equality == Equality::Only {
            slack.tolerance = None;
        }
        let is_equivalence = occasion.question.claim == Claim::Equivalent;
        let sought = if is_equivalence { Sought::Equality } else { Sought::Inclusion };
        Ok(Request { slack, sought })
    }

    fn take_proof(
        &self,
        intake: &Intake<'_>,
        slack: &Slack,
        mut chain: Vec<Link>,
    ) -> Result<(), Stop> {
        let question = intake.question;
        if question.claim == Claim::Equivalent {
            // Between equivalent trimmed automata, a simulation meets every constraint with equality.
            for link in &mut chain {
                link.relation = Relation::Equal;
            }
        } else if *slack != question.slack {
            // The method has done without the tolerance, so one more link leads on to the relaxed right.
            chain.push(Link::identity(Relation::AtMost, intake.relaxed_right()));
        }
        intake.prove(question.certificate(&question.slack, chain, intake.budget)?);
        Ok(())
    }

    fn take_input(&self, intake: &Intake<'_>, sample: Sample) -> Result<(), Stop> {
        let question = intake.question;
        // Between transition systems, saturation has followed the silent steps. Elsewhere they were letters.
        if question.left.keeps_silent_steps() && !question.left.is_boolean_over_words() {
            if refutes_with_silence_as_a_letter(intake, &sample) {
                intake.suspect(sample);
            }
            return Ok(());
        }
        match question.refutation(&sample, intake.budget) {
            Ok(refutation) => intake.refute(refutation),
            Err(rejection) if rejection.is_at_a_limit() => {
                return Err(stop_for(&rejection, intake.budget));
            }
            // Methods offer inputs on a suspicion, so it is no fault if one refutes nothing.
            Err(_) => {}
        }
        Ok(())
    }

    fn take_loop(&self, intake: &Intake<'_>, lasso: &Lasso) -> Result<(), Stop> {
        // One loop may settle the question.
        intake.budget.urging(Urgency::Soon, || self.pump(intake, lasso))
    }
}

impl ProveOrRefute {
    /// Looks for a counterexample among the inputs of a loop.
    fn pump(&self, intake: &Intake<'_>, lasso: &Lasso) -> Result<(), Stop> {
        let Some(study) = LoopStudy::of(intake, lasso)? else { return Ok(()) };
        let estimate = &study.estimate;
        if estimate.loses() {
            return Ok(());
        }
        if estimate.gains() || estimate.gains_polynomially() {
            intake.refute(intake.question.overtaking(&estimate.lasso, intake.budget)?);
            return Ok(());
        }
        // Both sides grow alike. In plus-times their quotient may still tend to more than 1.
        if intake.question.semiring().is_linear()
            && let Some((logarithm, rounds)) = estimate.limit(intake.budget)?
            && logarithm > 0.0
            && let Some(example) = study.example(rounds)
        {
            return self.take_input(intake, example.sample().clone());
        }
        Ok(())
    }
}

/// Whether `sample` would refute the claim if its silent steps were letters.
fn refutes_with_silence_as_a_letter(intake: &Intake<'_>, sample: &Sample) -> bool {
    let question = intake.question;
    let weight = |automaton: &Automaton| automaton.weigh(sample, intake.budget).ok().flatten();
    let left = weight(&question.left);
    let right = weight(intake.relaxed_right());
    if question.claim == Claim::Equivalent {
        left != right
    } else {
        !question.semiring().weight_at_most(left.as_ref(), right.as_ref())
    }
}
