//! The least rate R with left(w) ≤ C ⊗ R^size(w) ⊗ right(w) for some C.
//!
//! The lower end is the best loop so far. An upper end is any factor for the right side with its
//! transitions multiplied by R. Where R is too low, saturation finds a loop that gains on it, so
//! asking at the lower end again and again ends at the best cycle mean of a deterministic right side.

use simatrix_backends::{Budget, Solver, Stop};
use simatrix_formats::Rational;

use super::algorithm::{Algorithm, Searched};
use super::bound::least_factor;
use super::ends::{Ends, Goal, Settled, admit_open_question, with_sink};
use super::probe::Aim;
use super::question::Question;
use super::sides::Sides;
use super::{Options, Report, silent};
use crate::evidence::Measure;

use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Direction, Enclosure, Estimate, Sink, Statement, Terms};

pub(crate) fn rate(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    let (budget, mut attempts) = (options.budget(), Vec::new());
    admit_open_question(Measure::Rate, options)?;
    let Some([left, right]) = silent::removed([left, right], &budget, &mut attempts) else {
        return Ok(Report::open(attempts));
    };
    let question = Question::new(&left, &right, Terms::default(), Statement::Included)?;
    let semiring = left.semiring();
    if !semiring.is_weighted() {
        return Err(Error::argument(
            "semiring",
            "Boolean automata have no weights, and so no rate; ask for their inclusion",
        ));
    }
    let Ok(sides) = Sides::trimmed(&question.left, &question.right, &budget) else {
        return Ok(Report::open(attempts));
    };
    if !sides.has_loops() {
        let report = least_factor(question, &sides, Goal::AnyUpperEnd, options, &budget)?;
        let ends = Enclosure::new(Measure::Rate, semiring, None, report.certificate().cloned());
        let conclusion = match report.conclusion {
            refuted @ Conclusion::Refuted(_) => refuted,
            _ => Conclusion::Enclosed(ends.into()),
        };
        return Ok(Report { conclusion, measure: Some(Measure::Rate), ..report });
    }
    let (ends, mut attempts) =
        (Ends::new(question, Measure::Rate, Goal::Precise, options), Vec::new());
    ends.narrow(&ends.rate_portfolio(&sides, options.installed_solver()?), &budget, &mut attempts)?;
    Ok(ends.report(attempts))
}

impl Ends<'_> {
    /// Takes an estimate about the right side at a `rate`.
    fn take_at(
        &self,
        rate: &Terms,
        estimate: Estimate,
        finder: &str,
        budget: &Budget,
    ) -> std::result::Result<(), Stop> {
        match estimate {
            Estimate::Upper(factor, chain) => {
                let terms =
                    Terms { factor: Some(self.semiring.weight(Some(factor))), ..rate.clone() };
                self.take_proof(terms, chain, finder, budget)?;
            }
            Estimate::Loop(lasso) => self.take_loop_for_a_rate(&lasso, finder, budget)?,
            Estimate::Lower(sample) => {
                let is_refused = self
                    .question
                    .right
                    .unweighted()
                    .weigh(&sample)
                    .is_ok_and(|weight| weight.is_none());
                if let Some(witness) = is_refused.then(|| self.weigh(sample, budget)).flatten() {
                    self.refute_by_acceptance(witness, finder, budget);
                }
            }
        }
        Ok(())
    }

    /// The algorithm that lets `search` look for any factor, at one rate after another.
    fn at_rates<'b>(
        &'b self,
        method: &str,
        aim: Aim,
        search: impl Fn((&Sides, &Rational), Sink<'_>, &Budget, &mut Effort) -> Searched<()> + Sync + 'b,
    ) -> Algorithm<'b, Settled> {
        self.probing(method, aim, move |rate, name, budget, effort| {
            let short = Terms::admit_size("rate", rate.clone()).map_err(Stop::GaveUp)?;
            let short = Some(short).filter(|rate| *rate != self.semiring.one());
            let terms = Terms {
                rate: short.map(|rate| self.semiring.weight(Some(rate))),
                ..Terms::default()
            };
            let sides =
                Sides::trimmed(&self.question.left, &terms.loosen(&self.question.right), budget)?;
            with_sink(
                |estimate| self.take_at(&terms, estimate, name, budget),
                |sink| search((&sides, rate), sink, budget, effort),
            )
        })
    }

    /// The algorithms for a rate, the likeliest first.
    fn rate_portfolio<'b>(
        &'b self,
        sides: &'b Sides,
        solver: &'b Solver,
    ) -> Vec<Algorithm<'b, Settled>> {
        let beam = |direction| {
            self.algorithm(sides.named("beam search", direction), move |name, budget, effort| {
                let (toll, terms) = (|| self.level().unwrap_or(0.0), Terms::default());
                let take = |estimate| self.take_at(&terms, estimate, name, budget);
                with_sink(take, |sink| {
                    Ok(sides.beam_search(direction, &toll, sink, budget, effort)?)
                })
            })
        };
        let exact = |direction, aim| {
            self.at_rates(
                &sides.named("saturation", direction),
                aim,
                move |(sides, _), sink, budget, effort| {
                    Ok(sides.saturated_factor(direction, sink, budget, effort)?)
                },
            )
        };
        let rounded = |direction, aim| {
            self.at_rates(
                &sides.named("rounded saturation", direction),
                aim,
                move |(sides, rate), sink, budget, effort| {
                    let best = self.lower(|lower| {
                        let lasso =
                            lower.end.growth().map(|growth| growth.proposal().lasso.clone());
                        (self.semiring.gap(lower.end.value(), rate).to_f64(), lasso)
                    });
                    Ok(sides.rounded_factor(
                        direction,
                        best.unwrap_or_default(),
                        sink,
                        budget,
                        effort,
                    )?)
                },
            )
        };
        let simulation = |direction: Direction, aim| {
            self.at_rates(
                &format!("{direction} simulation"),
                aim,
                move |(sides, _), sink, budget, effort| {
                    sides.simulated_factor((direction, solver), sink, budget, effort)
                },
            )
        };
        let (is_linear, directions) =
            (self.semiring.is_linear(), || sides.directions().iter().copied());
        let mut all = Vec::new();
        if is_linear {
            all.extend(directions().map(|direction| rounded(direction, Aim::Precision)));
        }
        all.push(beam(Direction::Forward));
        all.extend(directions().map(|direction| exact(direction, Aim::LowerEnd)));
        all.extend(directions().map(|direction| simulation(direction, Aim::LowerEnd)));
        all.push(self.acceptance(sides));
        all.extend(directions().skip(1).map(beam));
        all.extend(directions().map(|direction| match is_linear {
            true => rounded(direction, Aim::Narrowing),
            false => exact(direction, Aim::Narrowing),
        }));
        all.extend(directions().map(|direction| simulation(direction, Aim::Narrowing)));
        all
    }
}
