//! The paper's search for one matrix.

use std::time::Instant;

use simatrix_backends::{Budget, SolverError, Stop};

use crate::attempt::Attempt;
use crate::automaton::{Automaton, Pair, Symbol};
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Direction, Finding, Statement, Terms};
use crate::knowledge::Question;
use crate::methods::SIMULATION;
use crate::questions::{Move, Options, Report};
use crate::sides::Sides;
use crate::simulation::{Absence, Constraints, Engine, Search};
use crate::transform::{Derived, Execution, Schedule};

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
fn executed(
    question: &Question,
    direction: Direction,
    options: &Options,
    budget: &Budget,
) -> std::result::Result<Sides, Stop> {
    let sides = Sides::as_read(question.sides()).trimmed(budget)?;
    let executed = |start: &Derived, kind: Execution| {
        (0..options.unfold).try_fold(start.clone(), |side, _| {
            budget.check()?;
            Ok(side.then(kind.apply(side.automaton(), Schedule::All, budget)?))
        })
    };
    let ([left, right], kinds) = (sides.derived(), Execution::for_sides(direction));
    Ok(Sides::new([executed(left, kinds.0)?, executed(right, kinds.1)?]))
}

impl Setting {
    pub(super) fn new(
        question: &Question,
        direction: Direction,
        options: &Options,
        budget: &Budget,
    ) -> std::result::Result<Self, Stop> {
        let sides = executed(question, direction, options, budget)?;
        let (left, right) = sides.automata();
        Ok(Self {
            constraints: Constraints::new(left, right, direction, options.presolve, budget)?,
            sides,
        })
    }
}

/// The report on a search, without its record. A matrix counts once the checker has passed it.
pub(super) fn judge(
    sides: &Sides,
    question: &Question,
    search: Search,
    budget: &Budget,
) -> std::result::Result<(Report, String), Stop> {
    let absence = match search {
        Search::Absent(absence) => absence,
        Search::Found(link) => {
            let chain = sides.enclose(&Terms::default(), vec![link]);
            let found =
                Conclusion::Found(question.certificate(&question.terms, chain, budget)?.into());
            return Ok((Report::new(found, Vec::new()), "found a matrix".to_owned()));
        }
    };
    let ((left, right), mut strategy, mut refutation) = (sides.automata(), Vec::new(), None);
    if let Absence::Strategy { moves, play } = &absence {
        refutation = match play {
            Some(Finding::Input(word)) => question.refutation(word, budget).ok(),
            Some(Finding::Loop(lasso)) => question.overtaking(lasso, budget).ok(),
            Some(Finding::Proof(..)) | None => None,
        };
        let letter = |symbol: Symbol| {
            (left.is_tree() || symbol != Symbol::END)
                .then(|| left.alphabet().name(symbol).to_owned())
        };
        strategy.extend(moves.iter().map(|(p, q, symbol)| Move {
            left: left.name(*p).into(),
            right: right.name(*q).into(),
            symbol: letter(*symbol),
        }));
    }
    let absent =
        Conclusion::Absent(refutation.map(|found| question.shortened(found, budget).into()));
    let report =
        Report { is_hearsay: !absence.is_proved(), strategy, ..Report::new(absent, Vec::new()) };
    Ok((report, absence.to_string()))
}

/// Prepares the sides, lets `search` look for a matrix between them, and reports.
pub(super) fn run_search(
    question: &Question,
    direction: Direction,
    options: &Options,
    search: impl FnOnce((&Automaton, &Automaton), &Budget, &mut Effort) -> Result<Search>,
) -> Result<Report> {
    let (start, mut effort) = (Instant::now(), Effort::default());
    let names = (SIMULATION.name, SIMULATION.label(direction, question.left.is_tree()));
    options.announce(&names.1);
    if options.unfold > 0 {
        effort.count("unfold", options.unfold);
    }
    let stopped = |stop| Error::Solver(SolverError::Stopped(stop));
    let end = options.limiting(|budget| {
        let sides = executed(question, direction, options, budget).map_err(stopped)?;
        let found = search(sides.automata(), budget, &mut effort)?;
        judge(&sides, question, found, budget).map_err(stopped)
    });
    let attempts = |end| vec![Attempt::new(names, end, effort, start.elapsed())];
    match end {
        Ok((report, outcome)) => Ok(Report { attempts: attempts(Ok(&outcome)), ..report }),
        Err(Error::Solver(SolverError::Stopped(stop))) => Ok(Report::open(attempts(Err(stop)))),
        Err(error) => Err(error),
    }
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
    if !options.search(|_| Ok(options.is_named(&SIMULATION)))? {
        return Ok(Report::open(Vec::new()));
    }
    run_search(&question, direction, options, |(left, right), budget, effort| {
        if options.presolve {
            return Ok(engine.between((left, right), direction, budget, effort)?);
        }
        let whole = Constraints::new(left, right, direction, false, budget);
        Ok(engine.solve(&whole.map_err(SolverError::from)?, budget, effort)?)
    })
}

impl Pair {
    /// Looks for one simulation matrix between the trimmed automata.
    ///
    /// The verdict is [`crate::Verdict::Found`], [`crate::Verdict::None`] or [`crate::Verdict::Unknown`].
    ///
    /// # Errors
    ///
    /// As for [`Self::check`], and if the chosen solver cannot take this kind of problem.
    pub fn simulate(&self, direction: Direction, options: &Options) -> Result<Report> {
        simulate(&self.left, &self.right, direction, options)
    }
}
