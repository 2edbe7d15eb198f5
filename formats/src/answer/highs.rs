//! `highs --solution_file`: the model's status, named values, and the basis if there is one.
//! Up to version 1.11 the basis is `HiGHS v1`: a line of numbers for each list, with no names.
//! The sparse style, 4, has a negative count of columns, those that are not 0, and nothing after them.

use super::{AnswerError, Lines, Values, expect_count, malformed, number, undecided};
use crate::{Basis, Claim};

pub(super) fn starts(line: &str) -> bool {
    line == "Model status"
}

/// A list's title, the prefix of its names, and its length.
type Kind<'a> = (&'a str, char, usize);

fn heading(lines: &mut Lines<'_>, (title, _, count): Kind<'_>) -> Result<(), AnswerError> {
    let heading = format!("# {title} ");
    let line = lines.next(heading.trim())?;
    let found = line.strip_prefix(&heading).ok_or_else(|| malformed(&heading, line))?;
    expect_count(&title.to_lowercase(), found, count)
}

fn is_basic(state: &str) -> Result<bool, AnswerError> {
    match state {
        "0" | "1" | "2" | "3" | "4" => Ok(state == "1"),
        _ => Err(malformed("a status from 0 to 4", state)),
    }
}

fn unnamed_states(lines: &mut Lines<'_>, kind: Kind<'_>) -> Result<Vec<bool>, AnswerError> {
    heading(lines, kind)?;
    let states: Vec<_> =
        lines.next("the basis")?.split_whitespace().map(is_basic).collect::<Result<_, _>>()?;
    expect_count("entries in a list of its basis", &states.len().to_string(), kind.2)
        .map(|()| states)
}

/// The next `# Columns N` or `# Rows N` list.
fn list<T>(
    lines: &mut Lines<'_>,
    kind @ (_, prefix, count): Kind<'_>,
    read: impl Fn(&str) -> Result<T, AnswerError>,
) -> Result<Vec<T>, AnswerError> {
    heading(lines, kind)?;
    let mut values = Values::new(count);
    for _ in 0..count {
        let line = lines.next("the last value")?;
        let (name, value) =
            line.split_once(' ').ok_or_else(|| malformed("a name and a value", line))?;
        values.set(name, prefix, read(value.trim())?)?;
    }
    values.all(prefix)
}

/// The columns that are not 0, each with its name, its value and its index.
fn sparse(lines: &mut Lines<'_>, count: &str, columns: usize) -> Result<Claim, AnswerError> {
    let mut values = Values::new(columns);
    for _ in 0..count.parse::<usize>().map_err(|_| malformed("a number of columns", count))? {
        let line = lines.next("the last value")?;
        let [name, value, _] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(malformed("a name, a value and an index", line));
        };
        values.set(name, 'x', number(value)?)?;
    }
    Ok(Claim::Point(values.or_zero(), None))
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    lines.expect("Model status")?;
    let status = lines.next("the status")?;
    if status.ends_with("error") {
        return Ok(undecided(status));
    }
    lines.expect("# Primal solution values")?;
    let has_point = lines.next("the primal status")? != "None";
    let (columns, rows) = (("Columns", 'x', columns), ("Rows", 'r', rows));
    let mut values = None;
    if has_point {
        lines.next("the objective")?;
        let heading = Lines::new(lines.rest).next("the columns")?;
        if let Some(count) =
            heading.strip_prefix("# Columns -").or((heading == "# Columns 0").then_some("0"))
        {
            let point = lines.expect(heading).and_then(|()| sparse(lines, count, columns.2))?;
            return Ok(if status == "Optimal" { point } else { undecided(status) });
        }
        values = Some(list(lines, columns, number)?);
    }
    // No objective falls for ever, so nothing is unbounded.
    let without_a_point = match status {
        "Infeasible" | "Primal infeasible or unbounded" => Claim::Infeasible,
        _ => undecided(status),
    };
    let Some(values) = values.filter(|_| status == "Optimal") else { return Ok(without_a_point) };
    while lines.next("the basis")? != "# Basis" {}
    let has_names = lines.next("the basis")? != "HiGHS v1";
    let mut basis = None;
    if lines.next("the basis")? == "Valid" {
        let mut states = |kind| {
            if has_names { list(lines, kind, is_basic) } else { unnamed_states(lines, kind) }
        };
        basis = Some(Basis { columns: states(columns)?, rows: states(rows)? });
    }
    Ok(Claim::Point(values, basis))
}
