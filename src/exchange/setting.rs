//! From a recipe to the two sides of its problem, and from a solution back to a report on the inputs.

use std::time::Instant;

use simatrix_backends::{Budget, SolverError, Stop};

use crate::attempt::Attempt;
use crate::automaton::{Automaton, Symbol};
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Finding, Statement};
use crate::files::problem_header;
use crate::knowledge::Question;
use crate::methods::SIMULATION;
use crate::questions::{Move, Options, Report};
use crate::recipe::Recipe;
use crate::sides::Sides;
use crate::simulation::{Absence, Constraints, Search, has_a_least_factor};
use crate::transform::{Bisimulation, Derived, Execution, Schedule};

/// The inclusion that a recipe is about.
pub(super) struct Setting {
    pub recipe: Recipe,
    question: Question,
}

impl Setting {
    pub(super) fn new((left, right): (&Automaton, &Automaton), recipe: Recipe) -> Result<Self> {
        let terms = Options::default().recipe(&recipe).terms((left, right))?;
        let (mut left, mut right) = if recipe.silent_letter {
            left.align_with_silent_steps(right)?
        } else {
            left.align(right)?
        };
        if recipe.converse {
            std::mem::swap(&mut left, &mut right);
        }
        if recipe.least_factor && recipe.factor.is_some() {
            return Err(Error::argument("factor", "the least factor is sought without a factor"));
        } else if recipe.least_factor && !has_a_least_factor(&left, recipe.direction) {
            let cause = "a least factor needs an LP or a game, which these trees do not give; try one factor at a time";
            return Err(Error::argument("least_factor", cause));
        }
        Ok(Self {
            recipe,
            question: Question { left, right, terms, statement: Statement::Included },
        })
    }

    /// The automata in the order in which they were read.
    pub(super) fn inputs(&self) -> [&Automaton; 2] {
        let mut sides = self.question.sides();
        sides.rotate_left(usize::from(self.recipe.converse));
        sides
    }

    /// The automata between which the matrix is sought.
    pub(super) fn sides(&self, budget: &Budget) -> std::result::Result<Sides, Stop> {
        let (Recipe { direction, quotient, unfold, by_distance, .. }, terms) =
            (self.recipe.clone(), &self.question.terms);
        let as_read = Sides::as_read(self.question.sides());
        let sides = match quotient {
            true => as_read
                .normalised(budget)?
                .on(terms, budget)?
                .quotients(Bisimulation::for_sides(direction), budget)?,
            false => as_read.trimmed(budget)?.on(terms, budget)?,
        };
        let executed = |start: &Derived, kind: Execution, rounds| {
            (1..=rounds).try_fold(start.clone(), |side, d| {
                budget.check()?;
                Ok(side.then(kind.apply(
                    side.automaton(),
                    Schedule::of_round(d, by_distance),
                    budget,
                )?))
            })
        };
        let ([left, right], kinds) = (sides.derived(), Execution::for_sides(direction));
        Ok(Sides::new([executed(left, kinds.0, unfold[0])?, executed(right, kinds.1, unfold[1])?]))
    }

    /// The problem between these `sides`, with the comments that its file starts with.
    pub(super) fn constraints(
        &self,
        sides: &Sides,
        budget: &Budget,
    ) -> std::result::Result<Constraints, Stop> {
        let mut constraints = Constraints::new(sides.automata(), &self.recipe, budget)?;
        constraints.problem.header =
            problem_header(&self.recipe, self.inputs(), &constraints.problem);
        Ok(constraints)
    }

    /// The report on a search, without its record. A matrix counts once the checker has passed it.
    pub(super) fn judge(
        &self,
        sides: &Sides,
        search: Search,
        budget: &Budget,
    ) -> std::result::Result<(Report, String), Stop> {
        let question = &self.question;
        let report = |conclusion| Report {
            is_converse: self.recipe.converse,
            ..Report::new(conclusion, Vec::new())
        };
        let absence = match search {
            Search::Absent(absence) => absence,
            Search::Found(further, link) => {
                let chain = sides.enclose(&further, vec![link]);
                let proof = question.certificate(&question.terms.with(further), chain, budget)?;
                return Ok((report(Conclusion::Found(proof.into())), "found a matrix".to_owned()));
            }
        };
        let ((left, right), mut strategy, mut refutation) = (sides.automata(), Vec::new(), None);
        if let Absence::Strategy { moves, play } = &absence {
            refutation = match play {
                Some(Finding::Input(word)) => question.refutation(word, budget).ok(),
                Some(Finding::Loop(lasso)) => question.overtaking(lasso, budget).ok(),
                Some(Finding::Proof(..) | Finding::Set(_)) | None => None,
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
        let report = Report { is_hearsay: !absence.is_proved(), strategy, ..report(absent) };
        Ok((report, absence.to_string()))
    }

    /// Prepares the sides, lets `search` look for a matrix between them, and reports.
    pub(super) fn report(
        &self,
        options: &Options,
        budget: &Budget,
        search: impl FnOnce(&Sides, &mut Effort) -> Result<Search>,
    ) -> Result<Report> {
        let (start, mut effort, recipe) = (Instant::now(), Effort::default(), &self.recipe);
        let names =
            (SIMULATION.name, SIMULATION.label(recipe.direction, self.question.left.is_tree()));
        options.announce(&names.1);
        if let most @ 1.. = recipe.unfold[0].max(recipe.unfold[1]) {
            effort.count("unfold", most);
        }
        effort.recipe = Some(recipe.clone().into());
        let end = self.sides(budget).map_err(stopped).and_then(|sides| {
            let found = search(&sides, &mut effort)?;
            self.judge(&sides, found, budget).map_err(stopped)
        });
        let attempts = |end| vec![Attempt::new(names, end, effort, start.elapsed())];
        match end {
            Ok((report, outcome)) => Ok(Report { attempts: attempts(Ok(&outcome)), ..report }),
            Err(Error::Solver(SolverError::Stopped(stop))) => Ok(Report::open(attempts(Err(stop)))),
            Err(error) => Err(error),
        }
    }
}

/// The error that [`Setting::report`] makes an unknown verdict of.
pub(super) fn stopped(stop: Stop) -> Error {
    Error::Solver(SolverError::Stopped(stop))
}
