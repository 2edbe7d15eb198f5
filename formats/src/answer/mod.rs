//! Strict readers of solvers' answers, one file a dialect.

mod algebraic;
mod cbc;
mod cplex;
mod glpk;
mod gurobi_json;
mod highs;
mod lp_solve;
mod number;
mod plain;
mod qsopt;
mod scip;
mod smt;

use std::str::FromStr;

use crate::{Claim, Problem, write};
use number::number;

/// The way in which a solver writes its answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// The file of `glpsol -w`.
    Glpk,
    /// The file of `highs --solution_file`.
    Highs,
    /// The file of `cbc -solution`.
    Cbc,
    /// The file of `esolver -O`.
    Qsopt,
    /// The responses to `check-sat` and `get-value`.
    Smt,
    /// A `.sol` or a `.json` file of Gurobi.
    Gurobi,
    /// A `.sol` or an `.mst` file of CPLEX, in XML.
    Cplex,
    /// A solution file of SCIP.
    Scip,
    /// What `lp_solve -S3` prints.
    LpSolve,
    /// Lines of a name and a value. A column that is missing is 0.
    Plain,
}

/// Why an answer cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum AnswerError {
    /// It stops before its end.
    #[error("the answer is truncated: it ends before {0}")]
    Truncated(String),
    /// It does not fit the problem's rows and columns.
    #[error("the answer is for another problem: {0}")]
    OtherProblem(String),
    /// The solver was told to leave out all that is needed.
    #[error("the answer has no values: {0}")]
    Valueless(String),
    /// It is not in the dialect.
    #[error("expected {expected}, found {found:?}")]
    Malformed {
        /// What should have been there.
        expected: String,
        /// The start of what was there.
        found: String,
    },
}

fn malformed(expected: &str, found: &str) -> AnswerError {
    AnswerError::Malformed {
        expected: expected.to_owned(),
        found: found.chars().take(120).collect(),
    }
}

type Recogniser = fn(&str) -> bool;

const DIALECTS: [(Dialect, &str, Recogniser); 10] = [
    (Dialect::Glpk, "glpk", glpk::starts),
    (Dialect::Highs, "highs", highs::starts),
    (Dialect::Cbc, "cbc", cbc::starts),
    (Dialect::Qsopt, "qsopt", qsopt::starts),
    (Dialect::Smt, "smt", smt::starts),
    (Dialect::Gurobi, "gurobi", plain::starts_as_gurobi),
    (Dialect::Cplex, "cplex", cplex::starts),
    (Dialect::Scip, "scip", scip::starts),
    (Dialect::LpSolve, "lp_solve", lp_solve::starts),
    (Dialect::Plain, "plain", plain::starts),
];

fn names() -> String {
    DIALECTS.map(|entry| entry.1).join(", ")
}

/// What solvers print when they give up, whatever else they then write.
const SURRENDERS: [&str; 8] = [
    "Solve error",
    "Presolve error",
    "Postsolve error",
    "Memory limit reached",
    "Accuracy error",
    "Stopped on difficulties",
    "numerical instability",
    "basis matrix is singular",
];

/// The words with which a solver's `output` says that it has given up, if it does.
pub fn surrender(output: &str) -> Option<&'static str> {
    SURRENDERS.into_iter().find(|words| output.contains(words))
}

/// The claim of a solver that ended in these words.
fn undecided(words: &str) -> Claim {
    Claim::Undecided(words.chars().take(200).collect())
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = DIALECTS.iter().find(|(_, known, _)| known.eq_ignore_ascii_case(name));
        found
            .map(|entry| entry.0)
            .ok_or_else(|| format!("unknown answer dialect {name:?}: expected one of {}", names()))
    }
}

impl Dialect {
    /// Every dialect.
    pub fn all() -> impl Iterator<Item = Self> {
        DIALECTS.into_iter().map(|entry| entry.0)
    }

    /// Whether its solver writes no file unless it has a solution.
    pub fn is_silent_without_a_point(self) -> bool {
        matches!(self, Self::Gurobi | Self::Cplex)
    }

    /// The dialect that `text` is in, going by its first line.
    ///
    /// # Errors
    ///
    /// If it is in none.
    pub fn of(text: &str) -> Result<Self, AnswerError> {
        let first = match plain::status(text) {
            Some(_) => return Ok(Self::Plain),
            None if gurobi_json::starts(text) => return Ok(Self::Gurobi),
            None => Lines::new(text).next("its first line")?,
        };
        let found = DIALECTS.iter().find(|(.., starts)| starts(first));
        let unknown = || malformed(&format!("an answer in one of the dialects {}", names()), first);
        found.map(|entry| entry.0).ok_or_else(unknown)
    }

    /// Reads an answer to `problem`.
    ///
    /// # Errors
    ///
    /// If the answer is malformed, truncated, or has other columns than the problem.
    pub fn read(self, text: &str, problem: &Problem) -> Result<Claim, AnswerError> {
        let read = match self {
            Self::Smt => return smt::read(text, problem.system()),
            _ if plain::status(text).is_some() => plain::read,
            Self::Glpk => glpk::read,
            Self::Highs => highs::read,
            Self::Cbc => cbc::read,
            Self::Qsopt => qsopt::read,
            Self::Gurobi if gurobi_json::starts(text) => gurobi_json::read,
            Self::Gurobi => plain::read_gurobi,
            Self::Cplex => cplex::read,
            Self::Scip => scip::read,
            Self::LpSolve => lp_solve::read,
            Self::Plain => plain::read,
        };
        let not_linear = || AnswerError::OtherProblem("the problem is not linear".to_owned());
        let program = problem.program().ok_or_else(not_linear)?;
        let (rows, columns) = write::dimensions(program);
        let mut claim = read(&mut Lines::new(text), rows, columns)?;
        if let Claim::Point(values, basis) = &mut claim {
            values.truncate(program.columns());
            if let Some(basis) = basis {
                basis.columns.truncate(program.columns());
                basis.rows.truncate(program.rows().len());
            }
        }
        Ok(claim)
    }
}

/// The lines that are not blank. One without its newline may have been cut, so it does not count.
struct Lines<'a> {
    rest: &'a str,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    fn next_if_any(&mut self, wanted: &str) -> Result<Option<&'a str>, AnswerError> {
        match self.rest.trim_start().split_once('\n') {
            Some((line, rest)) => {
                self.rest = rest;
                Ok(Some(line.trim_end()))
            }
            None if self.rest.trim_start().is_empty() => Ok(None),
            None => Err(AnswerError::Truncated(wanted.to_owned())),
        }
    }

    fn next(&mut self, wanted: &str) -> Result<&'a str, AnswerError> {
        self.next_if_any(wanted)?.ok_or_else(|| AnswerError::Truncated(wanted.to_owned()))
    }

    fn expect(&mut self, wanted: &str) -> Result<(), AnswerError> {
        let line = self.next(wanted)?;
        if line == wanted { Ok(()) } else { Err(malformed(wanted, line)) }
    }
}

/// The index in a generated name such as `x7`.
fn index_of(name: &str, prefix: char, count: usize) -> Result<usize, AnswerError> {
    let digits =
        name.strip_prefix(prefix).filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
    let index = digits.and_then(|digits| digits.parse().ok()).filter(|index| *index < count);
    index.ok_or_else(|| AnswerError::OtherProblem(format!("the problem has no {name:.40?}")))
}

fn expect_count(what: &str, found: &str, wanted: usize) -> Result<(), AnswerError> {
    if found.parse() == Ok(wanted) {
        return Ok(());
    }
    Err(AnswerError::OtherProblem(format!(
        "it has {found:.40} {what}, and the problem has {wanted}"
    )))
}

/// Values by index, each given at most once.
struct Values<T>(Vec<Option<T>>);

impl<T> Values<T> {
    fn new(count: usize) -> Self {
        Self((0..count).map(|_| None).collect())
    }

    fn set(&mut self, name: &str, prefix: char, value: T) -> Result<(), AnswerError> {
        let index = index_of(name, prefix, self.0.len())?;
        match self.0[index].replace(value) {
            Some(_) => Err(malformed("one value for each name", name)),
            None => Ok(()),
        }
    }

    fn all(self, prefix: char) -> Result<Vec<T>, AnswerError> {
        let missing = |index| AnswerError::Truncated(format!("the value of {prefix}{index}"));
        self.0
            .into_iter()
            .enumerate()
            .map(|(index, value)| value.ok_or_else(|| missing(index)))
            .collect()
    }

    /// For a dialect that leaves zeros out.
    fn or_zero(self) -> Vec<T>
    where
        T: Default,
    {
        self.0.into_iter().map(Option::unwrap_or_default).collect()
    }
}
