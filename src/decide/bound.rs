//! The least factor C with left ≤ C ⊗ right.
//!
//! Saturation and the simulations compute a factor. A beam search looks for inputs and loops that
//! need a high one. Behind these, `check` is asked at the lower end and above it, so that whatever
//! it can prove is an upper end too.

use simatrix_backends::{Budget, Solver, SolverError, Stop};
use simatrix_formats::Rational;

use super::algorithm::{Algorithm, Searched};
use super::check::include;
use super::ends::{Ends, Goal, Lower, Settled, admit_open_question, with_sink};
use super::probe::Aim;
use super::question::{Answer, Question};
use super::sides::Sides;
use super::{Options, Report, silent};
use crate::evidence::Measure;

use crate::automaton::{Automaton, Forest, Lasso, Sample, Smallest};
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{Direction, Estimate, Finding, LowerEnd, Sink, Statement, Terms, Witness};
use crate::refutation::fold;

pub(crate) fn bound(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    let (budget, mut attempts) = (options.budget(), Vec::new());
    let search = |question: Question| {
        let Ok(sides) = Sides::trimmed(&question.left, &question.right, &budget) else {
            return Ok(Report::open(Vec::new()));
        };
        let goal = if sides.has_loops() { Goal::Precise } else { Goal::Exact };
        least_factor(question, &sides, goal, options, &budget)
    };
    admit_open_question(Measure::Factor, options)?;
    if let Some([left, right]) = silent::removed([left, right], &budget, &mut attempts) {
        return search(Question::new(&left, &right, Terms::default(), Statement::Included)?);
    }
    let (left, right) = left.align_with_silent_steps(right)?;
    let question =
        Question { left, right, terms: Terms::default(), statement: Statement::Included };
    Ok(question.with_a_real_lower_end(search(question.clone())?, attempts))
}

pub(super) fn least_factor(
    question: Question,
    sides: &Sides,
    goal: Goal,
    options: &Options,
    budget: &Budget,
) -> Result<Report> {
    let (ends, solver) =
        (&Ends::new(question, Measure::Factor, goal, options), options.installed_solver()?);
    let (left, mut attempts) = (sides.left.automaton(), Vec::new());

    // Any input gives a first lower end. If there is none, the factor is the semiring's zero.
    let mut forest = Forest::default();
    let first = match left
        .initial()
        .first()
        .and_then(|(state, _)| Smallest::within(left, budget).ok()?.tree(*state, &mut forest))
    {
        Some(tree) => {
            let sample = forest.sample(tree, left.alphabet().shape());
            ends.computing("the smallest input", move |sink, _, _| {
                sink(Estimate::Lower(sample.clone()));
                Ok(())
            })
        }
        None => ends.algorithm("inclusion at zero", |name, budget, effort| {
            ends.ask(None, name, budget, effort)
        }),
    };
    attempts.push(first.run(budget).1);

    // A chosen solver gets half of the time to itself.
    if options.solver.is_some() {
        let simulations = DIRECTIONS.map(|direction| ends.simulation(sides, direction, solver));
        ends.narrow(&simulations, &budget.within(budget.remaining() / 2), &mut attempts)?;
    }
    ends.narrow(&ends.factor_portfolio(sides, solver), budget, &mut attempts)?;
    Ok(ends.report(attempts))
}

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

impl Ends<'_> {
    fn take_witness(&self, witness: Witness, finder: &str, budget: &Budget) {
        if let Some(end) = LowerEnd::of_input(witness.clone()) {
            self.raise(Lower { end, is_exact: true }, finder);
        } else if witness.is_only_on_the_left() {
            self.refute_by_acceptance(witness, finder, budget);
        }
    }

    fn take_estimate(
        &self,
        estimate: Estimate,
        finder: &str,
        budget: &Budget,
    ) -> std::result::Result<(), Stop> {
        match estimate {
            Estimate::Upper(factor, chain) => {
                self.take_proof(self.at_factor(Some(factor)), chain, finder, budget)?
            }
            Estimate::Loop(lasso) => self.take_loop_for_a_factor(&lasso, finder, budget)?,
            Estimate::Lower(sample) => {
                let witness = self.weigh(sample, budget);
                witness.into_iter().for_each(|witness| self.take_witness(witness, finder, budget));
            }
        }
        Ok(())
    }

    fn at_factor(&self, factor: Option<Rational>) -> Terms {
        Terms { factor: Some(self.semiring.weight(factor)), ..Terms::default() }
    }

    /// Asks `check` about one factor.
    fn ask(
        &self,
        factor: Option<Rational>,
        finder: &str,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<()> {
        let (options, mut attempts) =
            (Options { progress: None, ..self.options.clone() }, Vec::new());
        let answer =
            include(&self.question.on(self.at_factor(factor)), &options, budget, &mut attempts);
        let trouble = attempts.iter().find_map(|attempt| attempt.effort.trouble.clone());
        if let Some(attempt) = attempts.into_iter().find(|attempt| attempt.decisive) {
            *effort = attempt.effort;
            effort.remark = Some(attempt.method);
        }
        effort.trouble = trouble;
        match answer {
            Ok(Some(Answer::Proved(certificate))) => self.take_certificate(*certificate, finder),
            Ok(Some(Answer::Lead(sample))) => {
                self.take_estimate(Estimate::Lower(sample), finder, budget)?
            }
            Ok(Some(Answer::Refuted(found))) => {
                let witness = found.witness().clone();
                let pumped = match witness.sample() {
                    Sample::Word(word) => fold(word),
                    Sample::Pumped(pumped) => Some(pumped.clone()),
                    Sample::Tree(_) => None,
                };
                if let Some(pumped) = pumped.filter(|_| !witness.is_only_on_the_left()) {
                    self.take_loop_for_a_factor(&Lasso::of_word(&pumped), finder, budget)?;
                }
                self.take_witness(witness, finder, budget);
            }
            Ok(None) => budget.check()?,
            Err(Error::Solver(fault)) => return Err(fault),
            Err(error) => return Err(SolverError::Stopped(Stop::GaveUp(error.to_string()))),
        }
        Ok(())
    }

    /// The algorithm whose estimates move the ends.
    fn computing<'b>(
        &'b self,
        name: impl Into<String>,
        search: impl Fn(Sink<'_>, &Budget, &mut Effort) -> Searched<()> + Sync + 'b,
    ) -> Algorithm<'b, Settled> {
        self.algorithm(name, move |name, budget, effort| {
            with_sink(
                |estimate| self.take_estimate(estimate, name, budget),
                |sink| search(sink, budget, effort),
            )
        })
    }

    fn simulation<'b>(
        &'b self,
        sides: &'b Sides,
        direction: Direction,
        solver: &'b Solver,
    ) -> Algorithm<'b, Settled> {
        self.computing(format!("{direction} simulation"), move |sink, budget, effort| {
            sides.simulated_factor((direction, solver), sink, budget, effort)
        })
    }

    pub(super) fn acceptance<'b>(&'b self, sides: &'b Sides) -> Algorithm<'b, Settled> {
        self.computing("acceptance alone", |sink, budget, effort| {
            if let Finding::Witness(sample) = sides.only_on_the_left(budget, effort)? {
                sink(Estimate::Lower(sample));
            }
            Ok(())
        })
    }

    /// The algorithms for a factor, the likeliest first.
    fn factor_portfolio<'b>(
        &'b self,
        sides: &'b Sides,
        solver: &'b Solver,
    ) -> Vec<Algorithm<'b, Settled>> {
        let asking = |aim| {
            self.probing("inclusion", aim, |factor, name, budget, effort| {
                self.ask(Some(factor.clone()), name, budget, effort)
            })
        };
        if !self.semiring.is_weighted() {
            return vec![asking(Aim::LowerEnd)];
        }
        let saturations = sides.directions().iter().map(|&direction| {
            self.computing(sides.named("saturation", direction), move |sink, budget, effort| {
                Ok(sides.saturated_factor(direction, sink, budget, effort)?)
            })
        });
        let beams = sides.directions().iter().map(|&direction| {
            self.computing(sides.named("beam search", direction), move |sink, budget, effort| {
                Ok(sides.beam_search(direction, &|| 0.0, sink, budget, effort)?)
            })
        });
        let simulations = DIRECTIONS.into_iter().filter(|_| self.options.solver.is_none());
        let unfoldings = DIRECTIONS.map(|direction| {
            self.computing(
                format!("{direction} simulation after unfolding"),
                move |sink, budget, effort| {
                    sides.unfolded_factor((direction, solver), sink, budget, effort)
                },
            )
        });
        let (mut saturations, mut beams) = (saturations, beams);
        let mut all = Vec::from_iter(saturations.next());
        all.extend(beams.next());
        all.extend(simulations.map(|direction| self.simulation(sides, direction, solver)));
        all.extend(saturations);
        all.extend([asking(Aim::LowerEnd), self.acceptance(sides)]);
        all.extend(beams);
        all.push(asking(Aim::Precision));
        all.extend(unfoldings);
        all.push(asking(Aim::Narrowing));
        all
    }
}
