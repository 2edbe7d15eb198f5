//! The least δ for one factor, by the search of all methods.
//!
//! An upper bound is an inclusion in the right plus a residual automaton, with a bound on what all words weigh in
//! that. A plain inclusion gives the δ 0. Any set of words gives a lower bound.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::sets::{self, stop_for_flaw};
use crate::algorithms::totals::has_a_finite_total;
use crate::automaton::{Automaton, Lasso, Names, Pair, Rule, Sample, State, Symbol};
use crate::engine::{
    Closeness, Goal, Intake, Log, Objective, Occasion, Probing, Question, Request, Settings,
    search, stop_for,
};
use crate::error::{self, Error};
use crate::evidence::{Conclusion, Direction, Link, LowerBound, Parameter, Slack};
use crate::methods::{Aim, MethodInfo, Sought};
use crate::questions::ask::Asked;
use crate::questions::{Options, Report};

/// Finding out whether the left has a finite total gets one of so many parts of the time.
const PARTS_FOR_THE_TOTAL: u32 = 2;

/// Bounds on the least δ `beside` a factor, for a `pair` that has no length left to apply.
pub(super) fn least_delta(pair: &Pair, beside: Slack, options: &Options) -> error::Result<Report> {
    Asked::least(pair, Parameter::Delta, beside).report(options, decide)
}

fn decide(
    question: &Question,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> error::Result<Conclusion> {
    if has_a_finite_total(&question.left, &budget.share(PARTS_FOR_THE_TOTAL)) == Some(false) {
        return Err(Error::InfiniteTotal);
    }
    search(question, &LeastDelta, settings, budget, log)
}

struct LeastDelta;

impl Objective for LeastDelta {
    fn goal(&self) -> Goal {
        Goal::Least(Parameter::Delta, Closeness::Precise)
    }

    /// The total weight of the left is always enough.
    fn can_be_refuted(&self) -> bool {
        false
    }

    fn aims(&self, method: &MethodInfo, _: &Automaton, _: Direction) -> &'static [Aim] {
        method.aims.delta
    }

    fn is_about_growth(&self, _: &Slack) -> bool {
        false
    }

    /// At any other value, a proof needs a residual automaton, which a probe does not have.
    fn probing(&self) -> Probing {
        Probing::OnlyAtZero
    }

    fn request(&self, occasion: Occasion<'_>) -> Result<Request, Stop> {
        Ok(Request { slack: occasion.question.slack.clone(), sought: Sought::Inclusion })
    }

    fn take_proof(&self, intake: &Intake<'_>, slack: &Slack, chain: Vec<Link>) -> Result<(), Stop> {
        intake.tighten_upper_bound(Parameter::Delta, slack, chain)
    }

    fn take_input(&self, intake: &Intake<'_>, sample: Sample) -> Result<(), Stop> {
        let Sample::Word(word) = sample else { return Ok(()) };
        self.take_set(intake, &set_of_one_word(&word, &intake.question.left))
    }

    /// The total is finite, so the inputs with many rounds of a loop weigh next to nothing.
    fn take_loop(&self, _: &Intake<'_>, _: &Lasso) -> Result<(), Stop> {
        Ok(())
    }

    fn take_set(&self, intake: &Intake<'_>, set: &Automaton) -> Result<(), Stop> {
        let Intake { question, budget, .. } = intake;
        let pair = question.pair().map_err(|flaw| stop_for_flaw(flaw, budget))?;
        let Some(evidence) = sets::weigh(set, &pair, budget)? else { return Ok(()) };
        let needed = LowerBound::of_set(&evidence, Parameter::Delta, &question.slack);
        if let Some(bound) = needed.map_err(|rejection| stop_for(&rejection, budget))? {
            intake.raise_rounded_lower_bound(bound);
        }
        Ok(())
    }
}

/// The automaton that accepts just `word`, over the alphabet of `model`.
fn set_of_one_word(word: &[Symbol], model: &Automaton) -> Automaton {
    let step = |(position, letter): (usize, &Symbol)| {
        Rule::new(State::at(position), *letter, &[State::at(position + 1)], Rational::ONE)
    };
    let mut rules: Vec<Rule> = word.iter().enumerate().map(step).collect();
    rules.push(Rule::new(State::at(word.len()), Symbol::END, &[], Rational::ONE));
    let initial = vec![(State::at(0), Rational::ONE)];
    model.with_states(Names::Numbered(word.len() + 1), initial, rules).unweighted()
}
