//! Problems for solving elsewhere, and the answers that come back.
//!
//! An exported file starts with comments of the form `key: value`. They hold all that is needed to
//! build the same problem again, which is how an answer's columns get their meaning.

use std::io::Write;

use sha2::{Digest, Sha256};
use simatrix_backends::SolverError;
use simatrix_formats::answer::{AnswerError, Dialect};
use simatrix_formats::write::{self, Precision, comment_mark};
use simatrix_formats::{Claim, Format, Problem};

use super::simulate::{Setting, plain_question, run_search};
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::files::{Text, other_reading, quote};
use crate::knowledge::Question;
use crate::questions::{Options, Report};
use crate::simulation::{Constraints, Trust};

const VERSION: &str = "1";

/// A hash of both automata, in the order in which they were read.
fn fingerprint(question: &Question) -> String {
    let mut hash = Sha256::new();
    for side in [&question.left, &question.right] {
        hash.update(format!(
            "{} {}\n",
            side.semiring(),
            if side.is_tree() { "tree" } else { "word" }
        ));
        side.states().for_each(|state| hash.update(quote(&side.name(state))));
        side.initial()
            .iter()
            .for_each(|(state, weight)| hash.update(format!("\n{} {weight}", state.0)));
        for rule in side.rules() {
            hash.update(format!(
                "\n{} {} {}",
                rule.state.0,
                quote(side.alphabet().name(rule.symbol)),
                rule.weight
            ));
            rule.children.iter().for_each(|child| hash.update(format!(" {}", child.0)));
        }
    }
    hash.finalize().iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

/// The flags that `side` was read with, as a comment can hold them.
fn reading(side: &Automaton) -> String {
    String::from_iter(side.origin().reading.escape_default().take(200)).trim().to_owned()
}

/// The size of an exported problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProblemSize {
    /// The entries of the matrix that are unknown.
    pub entries: usize,
    /// The inequalities between them.
    pub conditions: usize,
}

impl std::fmt::Display for ProblemSize {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} entries, {} conditions", self.entries, self.conditions)
    }
}

fn size(problem: &Problem) -> ProblemSize {
    ProblemSize { entries: problem.system().columns(), conditions: problem.system().rows().len() }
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
        let (left, right) = self.sides();
        options.announce("export");
        let question = plain_question(left, right, options)?;
        let Setting { sides, constraints } =
            Setting::new(&question, direction, options, &options.budget())?;
        if constraints.problem.needs(format).is_none() {
            return Err(Error::Nonlinear { format });
        }
        let mut header = vec![
            format!("simatrix-problem: {VERSION}"),
            format!("direction: {direction}"),
            format!("unfold: {}", options.unfold),
            format!("presolve: {}", options.presolve),
            format!("automata: {}", fingerprint(&question)),
            format!("size: {}", size(&constraints.problem)),
        ];
        header.extend(
            Some(reading(left))
                .filter(|flags| !flags.is_empty())
                .map(|flags| format!("reading: {flags}")),
        );
        // Solvers limit the length of a line and the characters in it, also in a comment.
        let plain =
            |name: &str| format!("\"{}\"", name.escape_default().take(100).collect::<String>());
        let (left, right) = sides.automata();
        header.extend(constraints.pairs.iter().enumerate().filter(|_| options.legend).map(
            |(column, (p, q))| {
                let (row, of) = direction.rows_and_columns(left.name(*p), right.name(*q));
                format!("x{column}: X[{}, {}]", plain(&row), plain(&of))
            },
        ));
        write::problem(&constraints.problem, format, Precision::Float, &header, &mut out)
            .map_err(|error| Error::io("the output", error))?;
        Ok(size(&constraints.problem))
    }

    /// Makes a solver's `answer` to an exported `problem` exact, and reports as [`Self::simulate`] does.
    ///
    /// # Errors
    ///
    /// If the problem is about other automata, or the answer cannot be read or is not to this problem.
    pub fn import(&self, problem: &[u8], answer: &[u8], options: &Options) -> Result<Report> {
        let problem = Text::decode("<problem>", problem.to_vec())?;
        self.import_text(&problem, &Text::decode("<answer>", answer.to_vec())?, options)
    }
}

/// The comments that an exported problem starts with.
struct Header<'a>(&'a Text);

impl Header<'_> {
    fn refuse(&self, cause: &str) -> Error {
        Error::OtherProblem { file: self.0.name.clone(), cause: cause.to_owned() }
    }

    fn get<T>(&self, key: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let marks = [Format::Lp, Format::Mps, Format::Smt2].map(comment_mark);
        let comments = self
            .0
            .text
            .lines()
            .map_while(|line| marks.iter().find_map(|mark| line.strip_prefix(mark)));
        let value = comments
            .filter_map(|comment| comment.split_once(':'))
            .find(|(name, _)| name.trim() == key);
        value.and_then(|(_, value)| read(value.trim())).ok_or_else(|| {
            self.refuse(&format!("expected a problem that simatrix exported, with a comment \"{key}: …\" at its start"))
        })
    }
}

impl Pair {
    pub(crate) fn import_text(
        &self,
        problem: &Text,
        answer: &Text,
        options: &Options,
    ) -> Result<Report> {
        let (left, right) = self.sides();
        let (question, header) = (plain_question(left, right, options)?, Header(problem));
        if !header.get("simatrix-problem", |version| Some(version == VERSION))? {
            return Err(header.refuse(&format!(
                "unknown problem version; this release reads version {VERSION}"
            )));
        } else if !header.get("automata", |hash| Some(hash == fingerprint(&question)))? {
            let then = header.get("reading", |flags| Some(flags.to_owned())).unwrap_or_default();
            return Err(match other_reading(&then, &reading(left)) {
            Some(reading) => Error::OtherReading { file: problem.name.clone(), reading },
            None => header.refuse("this problem was exported for other automata, or with other settings for reading them"),
        });
        }
        let direction = header.get("direction", |name| {
            [Direction::Forward, Direction::Backward]
                .into_iter()
                .find(|each| each.to_string() == name)
        })?;
        let options = options.clone().unfold(header.get("unfold", |rounds| rounds.parse().ok())?);
        let options = options.presolve(header.get("presolve", |flag| flag.parse().ok())?);
        let unreadable = |cause: AnswerError| Error::OtherProblem {
            file: answer.name.clone(),
            cause: cause.to_string(),
        };
        let dialect = Dialect::of(&answer.text).map_err(unreadable)?;
        run_search(&question, direction, &options, |(left, right), budget, effort| {
            let constraints = Constraints::new(left, right, direction, options.presolve, budget)
                .map_err(SolverError::from)?;
            if !header
                .get("size", |stated| Some(stated == size(&constraints.problem).to_string()))?
            {
                return Err(header
                    .refuse("its header does not describe the problem that these automata give"));
            }
            let claim = dialect.read(&answer.text, &constraints.problem).map_err(unreadable)?;
            if let Claim::Undecided(words) = &claim {
                effort.trouble =
                    Some(format!("the solver gave up, and left the problem undecided: {words}"));
            }
            let trust = if dialect == Dialect::Smt { Trust::Exact } else { Trust::Float };
            effort.count("columns", constraints.pairs.len());
            Ok(constraints.settle(&claim, trust, budget, effort).map_err(SolverError::from)?)
        })
    }
}
