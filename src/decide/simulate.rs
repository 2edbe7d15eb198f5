//! The paper's search for one matrix.

use std::time::Instant;

use simatrix_backends::{Budget, SolverError, Stop};

use super::portfolio::witness_of;
use super::question::{Answer, Question};
use super::sides::Sides;
use super::{Attempt, Move, Options, Report};
use crate::automaton::{Automaton, Symbol};
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::Verdict;
use crate::evidence::{Conclusion, Direction, Statement, Terms};
use crate::simulation::{Absence, Constraints, Engine, Search, unfold};

/// The problem of one matrix, and the way back from a solution to the inputs.
pub(super) struct Setting {
    pub sides: Sides,
    pub constraints: Constraints,
}

pub(super) fn plain_question(
    left: &Automaton,
    right: &Automaton,
    options: &Options,
) -> Result<Question> {
    if let Some(term) = options.first_term() {
        let cause = "the search for one matrix takes no factor, no tolerance and no rate";
        return Err(Error::argument(term, cause));
    }
    Question::new(left, right, Terms::default(), Statement::Included)
}

/// The trimmed sides, after the rounds of partial execution that the options ask for.
fn unfolded(
    question: &Question,
    direction: Direction,
    options: &Options,
    budget: &Budget,
) -> std::result::Result<Sides, Stop> {
    let sides = Sides::trimmed(&question.left, &question.right, budget)?;
    let (left, right) = unfold(&sides.left, &sides.right, direction, options.unfold, budget)?;
    Ok(Sides::new(left, right))
}

impl Setting {
    pub(super) fn new(
        question: &Question,
        direction: Direction,
        options: &Options,
        budget: &Budget,
    ) -> std::result::Result<Self, Stop> {
        let sides = unfolded(question, direction, options, budget)?;
        let (left, right) = sides.automata();
        Ok(Self {
            constraints: Constraints::new(left, right, direction, options.presolve, budget)?,
            sides,
        })
    }
}

impl Sides {
    /// The report on a search, without its record. A matrix counts once the checker has passed it.
    pub(super) fn judge(
        &self,
        question: &Question,
        search: Search,
        budget: &Budget,
    ) -> std::result::Result<(Report, String), Stop> {
        let absence = match search {
            Search::Absent(absence) => absence,
            Search::Found(link) => {
                let conclusion = match question.confirm(self.proof(vec![link]), budget)? {
                    Answer::Proved(proof) => Conclusion::Found(proof),
                    Answer::Refuted(_) | Answer::Lead(_) => Conclusion::Open,
                };
                return Ok((Report::new(conclusion, Vec::new()), "found a matrix".to_owned()));
            }
        };
        let (left, right) = self.automata();
        let refutation = witness_of(&absence, left, right, budget)
            .and_then(|word| question.refutation(&word, budget).ok());
        let conclusion =
            Conclusion::Absent(refutation.map(|found| question.shortened(found, budget).into()));
        let mut report =
            Report { is_hearsay: !absence.is_proved(), ..Report::new(conclusion, Vec::new()) };
        if let Absence::Strategy { moves, .. } = &absence {
            let letter = |symbol: Symbol| {
                (left.is_tree() || symbol != Symbol::END)
                    .then(|| left.alphabet().name(symbol).to_owned())
            };
            report.strategy = moves
                .iter()
                .map(|(p, q, symbol)| Move {
                    left: left.name(*p).into(),
                    right: right.name(*q).into(),
                    symbol: letter(*symbol),
                })
                .collect();
        }
        Ok((report, absence.to_string()))
    }
}

/// Prepares the sides, lets `search` look for a matrix between them, and reports.
pub(super) fn run_search(
    question: &Question,
    direction: Direction,
    options: &Options,
    search: impl FnOnce((&Automaton, &Automaton), &Budget, &mut Effort) -> Result<Search>,
) -> Result<Report> {
    let (start, budget, mut effort) = (Instant::now(), options.budget(), Effort::default());
    let method = format!("{direction} simulation");
    options.announce(&method);
    if options.unfold > 0 {
        effort.count("unfold", options.unfold);
    }
    let stopped = |stop| Error::Solver(SolverError::Stopped(stop));
    let end = unfolded(question, direction, options, &budget).map_err(stopped).and_then(|sides| {
        let found = search(sides.automata(), &budget, &mut effort)?;
        sides.judge(question, found, &budget).map_err(stopped)
    });
    let mut limit = None;
    let (report, outcome) = match end {
        Err(Error::Solver(SolverError::Stopped(stop))) => {
            limit = super::Limit::of(&stop);

            (Report::open(Vec::new()), stop.to_string())
        }
        end => end?,
    };
    let attempt = Attempt {
        method,
        outcome,
        limit,
        effort,
        time: start.elapsed(),
        decisive: report.verdict() != Verdict::Unknown,
    };
    Ok(Report { attempts: vec![attempt], ..report })
}

pub(crate) fn simulate(
    left: &Automaton,
    right: &Automaton,
    direction: Direction,
    options: &Options,
) -> Result<Report> {
    let engine = Engine {
        prove_absence: true,
        falls_back: true,
        needs_the_solver: true,
        ..Engine::of(options.installed_solver()?)
    };
    let question = plain_question(left, right, options)?;
    run_search(&question, direction, options, |(left, right), budget, effort| {
        if options.presolve {
            return Ok(engine.between((left, right), direction, budget, effort)?);
        }
        let whole = Constraints::new(left, right, direction, false, budget);
        Ok(engine.solve(&whole.map_err(SolverError::from)?, budget, effort)?)
    })
}
