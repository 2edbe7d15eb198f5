//! Problems for solving elsewhere, and the answers that come back.
//!
//! An exported file starts with comments of the form `key: value`. They hold all that is needed to
//! build the same problem again, which is how an answer's columns get their meaning.

use std::io::Write;

use sha2::{Digest, Sha256};
use simatrix_backends::SolverError;
use simatrix_formats::answer::Dialect;
use simatrix_formats::write::{self, Precision, comment_mark};
use simatrix_formats::{Claim, Format, Problem};

use super::question::Question;
use super::simulate::{Setting, plain_question, run_search};
use super::{Options, Report};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::files::{Text, other_reading, quote};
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

fn size(problem: &Problem) -> String {
    format!("{} entries, {} conditions", problem.system().columns(), problem.system().rows().len())
}

/// Writes the problem of one matrix. With `legend`, comments say which entry each column is.
/// Returns its size, in words.
pub(crate) fn export(
    (left, right): (&Automaton, &Automaton),
    direction: Direction,
    (format, legend): (Format, bool),
    options: &Options,
    out: &mut dyn Write,
) -> Result<String> {
    let question = plain_question(left, right, options)?;
    let Setting { sides, constraints } =
        Setting::new(&question, direction, options, &options.budget())?;
    if constraints.problem.needs(format).is_none() {
        let reason = "a symbol has two or more children, so it is not linear";
        return Err(Error::Invalid(format!(
            "{format} cannot hold this problem: {reason}; use --format smt2"
        )));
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
    let plain = |name: &str| format!("\"{}\"", name.escape_default().take(100).collect::<String>());
    let (left, right) = sides.automata();
    header.extend(constraints.pairs.iter().enumerate().filter(|_| legend).map(
        |(column, (p, q))| {
            let (row, of) = direction.rows_and_columns(left.name(*p), right.name(*q));
            format!("x{column}: X[{}, {}]", plain(&row), plain(&of))
        },
    ));
    write::problem(&constraints.problem, format, Precision::Float, &header, out)
        .map_err(|error| Error::io("the output", error))?;
    Ok(size(&constraints.problem))
}

/// The comments that an exported problem starts with.
struct Header<'a>(&'a Text);

impl Header<'_> {
    fn refuse(&self, cause: &str) -> Error {
        Error::Invalid(format!("{}: {cause}", self.0.name))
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

/// Makes a solver's `answer` to an exported `problem` exact.
pub(crate) fn import(
    left: &Automaton,
    right: &Automaton,
    problem: &Text,
    answer: &Text,
    options: &Options,
) -> Result<Report> {
    let (question, header) = (plain_question(left, right, options)?, Header(problem));
    if !header.get("simatrix-problem", |version| Some(version == VERSION))? {
        return Err(header
            .refuse(&format!("unknown problem version; this release reads version {VERSION}")));
    } else if !header.get("automata", |hash| Some(hash == fingerprint(&question)))? {
        let then = header.get("reading", |flags| Some(flags.to_owned())).unwrap_or_default();
        let otherwise =
            "this problem was exported for other automata, or with other flags for reading them";
        return Err(
            header.refuse(other_reading(&then, &reading(left)).as_deref().unwrap_or(otherwise))
        );
    }
    let direction = header.get("direction", |name| {
        [Direction::Forward, Direction::Backward].into_iter().find(|each| each.to_string() == name)
    })?;
    let options = options.clone().unfold(header.get("unfold", |rounds| rounds.parse().ok())?);
    let options = options.presolve(header.get("presolve", |flag| flag.parse().ok())?);
    let unreadable = |cause| Error::Invalid(format!("{}: {cause}", answer.name));
    let dialect = Dialect::of(&answer.text).map_err(unreadable)?;
    run_search(&question, direction, &options, |(left, right), budget, effort| {
        let constraints = Constraints::new(left, right, direction, options.presolve, budget)
            .map_err(SolverError::from)?;
        if !header.get("size", |stated| Some(stated == size(&constraints.problem)))? {
            return Err(
                header.refuse("its header does not describe the problem that these automata give")
            );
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
