//! Lines of a name and a value, with comments after `#`. Gurobi writes these, for every column.
//!
//! A script that wraps a solver may instead write the one line `infeasible`, or `undecided` and a reason.

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::{Claim, Rational};

pub(super) fn starts_as_gurobi(line: &str) -> bool {
    line.starts_with("# Solution for model") || line.starts_with("# Objective value")
}

pub(super) fn starts(line: &str) -> bool {
    let is_column =
        |name: &str| name.strip_prefix('x').is_some_and(|index| index.parse::<u64>().is_ok());
    line.starts_with('#') || line.split_whitespace().next().is_some_and(is_column)
}

/// The claim of a `text` that is only a status.
pub(super) fn status(text: &str) -> Option<Claim> {
    match text.trim() {
        "infeasible" => Some(Claim::Infeasible),
        line if line.contains('\n') => None,
        "undecided" => Some(undecided("undecided")),
        line => line.strip_prefix("undecided ").map(undecided),
    }
}

fn values(lines: &mut Lines<'_>, columns: usize) -> Result<Values<Rational>, AnswerError> {
    let mut values = Values::new(columns);
    while let Some(line) = lines.next_if_any("the end of its last line")? {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            _ if line.starts_with('#') => {}
            [name, value] => values.set(name, 'x', number(value)?)?,
            _ => return Err(malformed("a name and a value", line)),
        }
    }
    Ok(values)
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    _rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    match status(lines.rest) {
        Some(claim) => Ok(claim),
        None if lines.rest.trim().is_empty() => {
            Err(AnswerError::Truncated("its first line".to_owned()))
        }
        None => Ok(Claim::Point(values(lines, columns)?.or_zero(), None)),
    }
}

pub(super) fn read_gurobi(
    lines: &mut Lines<'_>,
    _rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    Ok(Claim::Point(values(lines, columns)?.all('x')?, None))
}
