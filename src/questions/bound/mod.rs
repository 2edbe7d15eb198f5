//! The least factor C with left ≤ C ⊗ right.
//!
//! A proof with any factor is an upper bound. The quotient of the two weights of any input is a lower bound,
//! and so is the limit of that quotient along a loop. There is no such factor if only the left accepts some
//! input, or if the quotient grows without bound along a loop.

mod boolean;
mod loops;

use simatrix_backends::{Budget, Stop, Urgency};
use simatrix_kernel::accepts_infinitely_many;

use super::ask::Asked;
use super::privacy::in_each_direction;
use super::{Options, Report, delta};
use crate::automaton::{Automaton, AutomatonExt, Lasso, Pair, Sample};
use crate::engine::{
    Closeness, Goal, Intake, Log, Objective, Occasion, Question, Request, Settings, search,
};
use crate::error::{self, Error};
use crate::evidence::{Conclusion, Direction, Link, LowerBound, Parameter, Slack, Witness};
use crate::methods::{Aim, MethodInfo, Sought};

impl Pair {
    /// Finds the least factor C with `left ≤ C ⊗ right`, or as narrow a range for it as time allows.
    ///
    /// The verdict is [`Bounded`](crate::Verdict::Bounded), with [`Report::lower`] and
    /// [`Report::upper`]; [`Unbounded`](crate::Verdict::Unbounded), with a [`Report::refutation`]; or
    /// [`Unknown`](crate::Verdict::Unknown), with only a lower bound.
    ///
    /// With [`Options::delta`], it finds the least C with `left(S) ≤ C·right(S) + δ` for every set S of words. Its
    /// logarithm is the ε of (ε, δ)-differential privacy, and the precision is 10⁻³ unless it is set.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. A factor or a tolerance does not fit this question. A rate and a ratio are applied first.
    pub fn bound(&self, options: &Options) -> error::Result<Report> {
        if options.parameters.epsilon.is_some() {
            return Err(Error::argument("epsilon", "the least factor is sought without an ε"));
        }
        in_each_direction(self, options, |pair, options| {
            match options.parameters.positive_delta(pair)? {
                Some(_) => delta::least_factor(pair, options),
                None => pair.unrolled(options)?.bound_each_input(&options.for_each_input()),
            }
        })
    }

    fn bound_each_input(&self, options: &Options) -> error::Result<Report> {
        let beside = options.parameters.beside(Parameter::Factor, &["rate", "ratio"], self)?;
        let asked = Asked::least(self, Parameter::Factor, beside);
        if !self.left.semiring().is_weighted() {
            return asked.report_unprepared(options, boolean::least_factor);
        }
        let is_about_privacy = self.left.semiring().is_linear() && !self.right.origin().is_all_ones;
        Ok(Report { is_about_privacy, ..asked.report(options, least_factor)? })
    }
}

pub(super) fn least_factor(
    question: &Question,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> error::Result<Conclusion> {
    // Among finitely many inputs, one needs the least factor exactly. Rounded weights do not show that value.
    let can_be_exact = !question.is_rounded && !accepts_infinitely_many(&question.left);
    let closeness = if can_be_exact { Closeness::Exact } else { Closeness::Precise };
    search(question, &LeastFactor { closeness }, settings, budget, log)
}

pub(super) struct LeastFactor {
    pub closeness: Closeness,
}

impl Objective for LeastFactor {
    fn goal(&self) -> Goal {
        Goal::Least(Parameter::Factor, self.closeness)
    }

    fn aims(&self, method: &MethodInfo, left: &Automaton, direction: Direction) -> &'static [Aim] {
        (method.aims.factor)(left, direction)
    }

    /// A factor can most often be computed, so all probes come last.
    fn is_last_resort(&self, aim: Aim) -> bool {
        aim != Aim::Once
    }

    fn is_about_growth(&self, slack: &Slack) -> bool {
        slack.rate.is_some()
    }

    fn request(&self, occasion: Occasion<'_>) -> Result<Request, Stop> {
        let mut slack = occasion.question.slack.clone();
        let Some(factor) = occasion.probed else {
            return Ok(Request { slack, sought: Sought::LeastFactor });
        };
        slack.factor = Some(occasion.question.semiring().weight(Some(factor)));
        Ok(Request { slack, sought: Sought::Inclusion })
    }

    fn take_proof(&self, intake: &Intake<'_>, slack: &Slack, chain: Vec<Link>) -> Result<(), Stop> {
        intake.tighten_upper_bound(Parameter::Factor, slack, chain)
    }

    fn take_input(&self, intake: &Intake<'_>, sample: Sample) -> Result<(), Stop> {
        let Some(witness) = intake.weigh(&sample) else { return Ok(()) };
        if witness.weighed().is_only_on_the_left() {
            intake.refute_by_acceptance(Parameter::Factor, witness);
        } else {
            raise_by_input(intake, &witness);
        }
        Ok(())
    }

    fn take_loop(&self, intake: &Intake<'_>, lasso: &Lasso) -> Result<(), Stop> {
        // One loop may settle the question.
        intake.budget.urging(Urgency::Soon, || loops::take_loop(intake, lasso))
    }
}

/// Raises the lower bound to the factor that `witness` needs, if both automata accept that.
fn raise_by_input(intake: &Intake<'_>, witness: &Witness) {
    let beside = &intake.question.slack;
    let needed = witness.weighed().factor_needed(beside);
    if !needed.is_some_and(|factor| intake.bounds().is_above_lower(&factor)) {
        return;
    }
    let checked = LowerBound::of_input(witness, beside);
    if let Some(bound) = intake.accepted("the factor that an input needs", checked) {
        intake.raise_lower_bound(bound);
    }
}
