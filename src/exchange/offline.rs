//! Problems for solving elsewhere, and the answers that come back.

use std::io::Write;

use simatrix_formats::answer::{AnswerError, Dialect};
use simatrix_formats::write::{self, Precision};
use simatrix_formats::{Claim, Format, Problem};

use super::setting::{Setting, stopped};
use crate::automaton::Pair;
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::files::{ProblemHeader, ProblemSize, Text};
use crate::questions::{Options, Report};

/// What a stored answer claims, and whether its solver is exact.
pub(super) fn read_answer(
    answer: &Text,
    problem: &Problem,
) -> std::result::Result<(Claim, bool), AnswerError> {
    let dialect = Dialect::of(&answer.text)?;
    Ok((dialect.read(&answer.text, problem)?, dialect == Dialect::Smt))
}

impl Pair {
    /// Writes the problem that [`Self::simulate`] solves, for a solver elsewhere.
    pub fn export(
        &self,
        direction: Direction,
        format: Format,
        options: &Options,
        mut out: impl Write,
    ) -> Result<ProblemSize> {
        options.announce("export");
        let (setting, budget) =
            (Setting::new(self.sides(), options.recipe_for(direction))?, &options.budget());
        let sides = setting.sides(budget)?;
        let mut constraints = setting.constraints(&sides, budget)?;
        if constraints.problem.needs(format).is_none() {
            return Err(Error::Nonlinear { format });
        } else if options.legend {
            // Solvers limit the length of a line and the characters in it, also in a comment.
            let plain =
                |name: &str| format!("\"{}\"", name.escape_default().take(100).collect::<String>());
            let (left, right) = sides.automata();
            let entries = constraints.pairs.iter().map(|(p, q)| {
                let (row, of) = direction.rows_and_columns(left.name(*p), right.name(*q));
                format!("X[{}, {}]", plain(&row), plain(&of))
            });
            let columns =
                entries.chain(setting.recipe.least_factor.then(|| "the factor".to_owned()));
            constraints
                .problem
                .header
                .extend(columns.enumerate().map(|(at, what)| format!("x{at}: {what}")));
        }
        write::problem(&constraints.problem, format, Precision::Float, &mut out)
            .map_err(|error| Error::io("the output", error))?;
        Ok(ProblemSize::of(&constraints.problem))
    }

    /// Makes a solver's `answer` to an exported `problem` exact, and reports as [`Self::simulate`] does,
    /// on the terms that the problem records.
    ///
    /// # Errors
    ///
    /// If the problem is about other automata, or the answer cannot be read or is not to this problem.
    pub fn import(&self, problem: &[u8], answer: &[u8], options: &Options) -> Result<Report> {
        let problem = Text::decode("<problem>", problem.to_vec())?;
        self.import_text(&problem, &Text::decode("<answer>", answer.to_vec())?, options)
    }

    /// The setting of a stored problem, which must be about this pair.
    pub(super) fn stored_setting(
        &self,
        header: &ProblemHeader<'_>,
        options: &Options,
    ) -> Result<Setting> {
        if let Some(term) = options.set_terms().next() {
            return Err(Error::argument(
                term,
                format!("a stored problem has its own terms, and takes no {term}"),
            ));
        }
        let setting = Setting::new(self.sides(), header.recipe()?)?;
        header.expect_sides(setting.inputs()).map(|()| setting)
    }

    pub(crate) fn import_text(
        &self,
        problem: &Text,
        answer: &Text,
        options: &Options,
    ) -> Result<Report> {
        let header = ProblemHeader(problem);
        let setting = self.stored_setting(&header, options)?;
        let unreadable = |cause: AnswerError| Error::OtherProblem {
            file: answer.name.clone(),
            cause: cause.to_string(),
        };
        options.limiting(|budget| {
            setting.report(options, budget, |sides, effort| {
                let constraints = setting.constraints(sides, budget).map_err(stopped)?;
                header.expect_size(&constraints.problem)?;
                let (claim, is_exact) =
                    read_answer(answer, &constraints.problem).map_err(unreadable)?;
                if let Claim::Undecided(words) = &claim {
                    effort.trouble = Some(format!(
                        "the solver gave up, and left the problem undecided: {words}"
                    ));
                }
                effort.count("columns", constraints.pairs.len());
                Ok(constraints.settle((&claim, is_exact), budget, effort)?)
            })
        })
    }
}
