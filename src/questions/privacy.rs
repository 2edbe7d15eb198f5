//! What `check`, `bound` and `delta` do with an ε and with both directions. Each turns a question into
//! one or two that have neither.

use std::time::Instant;

use super::{Options, Report};
use crate::automaton::{AutomatonExt, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Bounds, Conclusion, Parameter, Statement};
use crate::semiring::Semiring;

/// A question in one direction, and without an ε.
type Ask = fn(&Pair, &Options) -> Result<Report>;

/// The answer to a question in the directions that the `options` ask for.
pub(super) fn in_each_direction(pair: &Pair, options: &Options, ask: Ask) -> Result<Report> {
    if !options.parameters.is_both_ways {
        return with_epsilon(pair, options, ask);
    }
    let converse_pair = pair.swapped()?;
    let mut options = options.clone();
    options.parameters.is_both_ways = false;

    let start = Instant::now();
    let direct = with_epsilon(pair, &options.clone().with_share_of_time(0.5), ask)?;
    if direct.refutation().is_some() {
        return Ok(Report { covers_both_directions: true, ..direct });
    }
    let converse = with_epsilon(&converse_pair, &options.with_time_left_since(start), ask)?;
    Ok(worse_of(direct, converse))
}

/// One report on both directions, given that the `direct` one is not refuted.
fn worse_of(mut direct: Report, mut converse: Report) -> Report {
    for attempt in &mut converse.attempts {
        attempt.method += " for the converse";
    }
    let directly = std::mem::replace(&mut direct.conclusion, Conclusion::Open);
    let conversely = std::mem::replace(&mut converse.conclusion, Conclusion::Open);
    let (conclusion, is_converse) = match (directly, conversely) {
        (_, Conclusion::Refuted(found)) => {
            direct.supersede_attempts();
            (Conclusion::Refuted(found.of_the_converse().into()), true)
        }
        (Conclusion::Proved(there), Conclusion::Proved(back)) => {
            (Conclusion::Proved(there.with_other_direction(*back).into()), false)
        }
        (Conclusion::Bounded(there), Conclusion::Bounded(back)) => {
            let (bounds, is_converse) = Bounds::for_both_directions(*there, *back);
            (Conclusion::Bounded(bounds.into()), is_converse)
        }
        _ => (Conclusion::Open, false),
    };
    Report {
        covers_both_directions: true,
        is_converse,
        ..converse.after(direct).concluding(conclusion)
    }
}

/// The answer to a question whose factor may be e^ε. Its proofs have a factor just below that, and its
/// refutations one just above.
fn with_epsilon(pair: &Pair, options: &Options, ask: Ask) -> Result<Report> {
    let Some(exponential) = options.parameters.exponential(pair)? else {
        return ask(pair, options);
    };
    let with_factor = |factor| {
        let mut options = options.clone().factor(factor);
        options.parameters.epsilon = None;
        options
    };
    let above = Some(Semiring::PlusTimes.weight(Some(exponential.above.clone())));

    let start = Instant::now();
    let mut report = ask(pair, &with_factor(exponential.below))?;
    report.is_about_privacy = true;
    let conclusion = match &report.conclusion {
        Conclusion::Bounded(bounds) => {
            Conclusion::Bounded(bounds.with_lower_bound_for(above).into())
        }
        Conclusion::Refuted(found) => {
            let slack = found.slack().setting(Parameter::Factor, above);
            match found.restated(Statement { claim: found.theorem().claim(), slack }) {
                Ok(found) => Conclusion::Refuted(found.into()),
                // Its evidence lies between the two factors, but other evidence may pass both.
                Err(_) => {
                    report.supersede_attempts();
                    let options = with_factor(exponential.above).with_time_left_since(start);
                    report = ask(pair, &options)?.after(report);
                    report
                        .refutation()
                        .map_or(Conclusion::Open, |found| Conclusion::Refuted(found.clone().into()))
                }
            }
        }
        _ => return Ok(report),
    };
    Ok(report.concluding(conclusion))
}

impl Pair {
    /// The pair for the other direction of a question.
    pub(crate) fn swapped(&self) -> Result<Self> {
        if self.right.origin().is_all_ones {
            return Err(Error::argument(
                "both",
                "a question about one automaton has only one direction",
            ));
        }
        let pending_length = self.pending_length.clone().map(|mut pending| {
            pending.sides.reverse();
            pending
        });
        Ok(Self::of(&self.right, &self.left)?.with_pending_length(pending_length))
    }
}
