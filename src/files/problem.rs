//! The comments that an exported problem starts with, each of the form `key: value`.
//!
//! They hold all that is needed to build the same problem again, which is how an answer's columns get
//! their meaning. A long value goes on under the same key, since solvers limit the length of a line.

use sha2::{Digest, Sha256};
use simatrix_formats::write::comment_mark;
use simatrix_formats::{Format, Problem};

use super::{Text, other_reading, quote};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::recipe::Recipe;

const VERSION: &str = "simatrix-problem";
const DIGITS_A_LINE: usize = 64;

/// The size of an exported problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProblemSize {
    /// The entries of the matrix that are unknown.
    pub entries: usize,
    /// The inequalities between them.
    pub conditions: usize,
}

impl ProblemSize {
    pub(crate) fn of(problem: &Problem) -> Self {
        let system = problem.unscaled();
        Self { entries: system.columns(), conditions: system.rows().len() }
    }
}

impl std::fmt::Display for ProblemSize {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} entries, {} conditions", self.entries, self.conditions)
    }
}

/// A hash of both automata, in the order in which they were read.
fn fingerprint(sides: [&Automaton; 2]) -> String {
    let mut hash = Sha256::new();
    for side in sides {
        let shape = if side.is_tree() { "tree" } else { "word" };
        hash.update(format!("{} {shape}\n", side.semiring()));
        side.states().for_each(|state| hash.update(quote(&side.name(state))));
        side.initial()
            .iter()
            .for_each(|(state, weight)| hash.update(format!("\n{} {weight}", state.0)));
        for rule in side.rules() {
            let symbol = quote(side.alphabet().name(rule.symbol));
            hash.update(format!("\n{} {symbol} {}", rule.state.0, rule.weight));
            rule.children.iter().for_each(|child| hash.update(format!(" {}", child.0)));
        }
    }
    hash.finalize().iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

/// The flags that `side` was read with, as a comment can hold them.
fn reading(side: &Automaton) -> String {
    String::from_iter(side.origin().reading.escape_default().take(200)).trim().to_owned()
}

/// The comments for the `problem` that `recipe` makes of these `sides`. Version 1 has no terms, no
/// switches, and as many rounds on both sides.
pub(crate) fn problem_header(
    recipe: &Recipe,
    sides: [&Automaton; 2],
    problem: &Problem,
) -> Vec<String> {
    let mut later: Vec<_> = recipe.switches().map(|name| format!("{name}: true")).collect();
    for (name, value) in recipe.terms() {
        let digits = Vec::from_iter(value.to_string().chars());
        later.extend(
            digits.chunks(DIGITS_A_LINE).map(|part| format!("{name}: {}", String::from_iter(part))),
        );
    }
    let is_plain = later.is_empty() && recipe.unfold[0] == recipe.unfold[1];
    let first = [
        format!("{VERSION}: {}", if is_plain { 1 } else { 2 }),
        format!("direction: {}", recipe.direction),
        format!("unfold: {}", recipe.spelled_rounds()),
        format!("presolve: {}", recipe.presolve),
        format!("automata: {}", fingerprint(sides)),
        format!("size: {}", ProblemSize::of(problem)),
    ];
    let flags = Some(reading(sides[0])).filter(|flags| !flags.is_empty());
    first.into_iter().chain(later).chain(flags.map(|flags| format!("reading: {flags}"))).collect()
}

/// The comments of a stored problem.
pub(crate) struct ProblemHeader<'a>(pub &'a Text);

impl ProblemHeader<'_> {
    fn refuse(&self, cause: &str) -> Error {
        Error::OtherProblem { file: self.0.name.clone(), cause: cause.to_owned() }
    }

    fn value(&self, key: &str) -> Option<String> {
        let marks = [Format::Lp, Format::Mps, Format::Smt2].map(comment_mark);
        let lines = self.0.text.lines();
        let comments =
            lines.map_while(|line| marks.iter().find_map(|mark| line.strip_prefix(mark)));
        let own = comments
            .filter_map(|comment| comment.split_once(':'))
            .filter(|own| own.0.trim() == key);
        own.map(|own| own.1.trim().to_owned()).reduce(|first, second| first + &second)
    }

    fn get<T>(&self, key: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.value(key).and_then(|value| read(&value)).ok_or_else(|| {
            self.refuse(&format!("expected a problem that simatrix exported, with a comment \"{key}: …\" at its start"))
        })
    }

    fn optional<T: std::str::FromStr>(&self, key: &str) -> Result<Option<T>> {
        self.value(key).map(|_| self.get(key, |value| value.parse().ok())).transpose()
    }

    pub(crate) fn recipe(&self) -> Result<Recipe> {
        if !self.get(VERSION, |version| Some(["1", "2"].contains(&version)))? {
            return Err(self.refuse("unknown problem version; this release reads versions 1 and 2"));
        }
        let (switch, directions) = (
            |key| self.optional(key).map(Option::unwrap_or_default),
            [Direction::Forward, Direction::Backward],
        );
        Ok(Recipe {
            direction: self.get("direction", |name| {
                directions.into_iter().find(|own| own.to_string() == name)
            })?,
            factor: self.optional("factor")?,
            rate: self.optional("rate")?,
            ratio: self.optional("ratio")?,
            tolerance: self.optional("tolerance")?,
            least_factor: switch("least-factor")?,
            quotient: switch("quotient")?,
            unfold: self.get("unfold", |rounds| Recipe::rounds(rounds).ok())?,
            by_distance: switch("by-distance")?,
            presolve: self.get("presolve", |flag| flag.parse().ok())?,
            converse: switch("converse")?,
            silent_letter: switch("silent-letter")?,
        })
    }

    /// An error, unless it was written for these `sides`.
    pub(crate) fn expect_sides(&self, sides: [&Automaton; 2]) -> Result<()> {
        if self.get("automata", |hash| Some(hash == fingerprint(sides)))? {
            return Ok(());
        }
        Err(match other_reading(&self.value("reading").unwrap_or_default(), &reading(sides[0])) {
            Some(reading) => Error::OtherReading { file: self.0.name.clone(), reading },
            None => self.refuse("this problem was exported for other automata, or with other settings for reading them"),
        })
    }

    /// An error, unless it has the size of `problem`.
    pub(crate) fn expect_size(&self, problem: &Problem) -> Result<()> {
        match self.get("size", |stated| Some(stated == ProblemSize::of(problem).to_string()))? {
            true => Ok(()),
            false => {
                Err(self
                    .refuse("its header does not describe the problem that these automata give"))
            }
        }
    }
}
