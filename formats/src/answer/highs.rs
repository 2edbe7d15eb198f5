//! `highs --solution_file`: the model's status, named values, and the basis if there is one.

use super::{AnswerError, Lines, Values, expect_count, malformed, number};
use crate::{Basis, Claim};

pub(super) fn starts(line: &str) -> bool {
    line == "Model status"
}

/// The next `# Columns N` or `# Rows N` list.
fn list<T>(
    lines: &mut Lines<'_>,
    (title, prefix, count): (&str, char, usize),
    read: impl Fn(&str) -> Result<T, AnswerError>,
) -> Result<Vec<T>, AnswerError> {
    let heading = format!("# {title} ");
    let line = lines.next(heading.trim())?;
    let found = line.strip_prefix(&heading).ok_or_else(|| malformed(&heading, line))?;
    expect_count(&title.to_lowercase(), found, count)?;
    let mut values = Values::new(count);
    for _ in 0..count {
        let line = lines.next("the last value")?;
        let (name, value) =
            line.split_once(' ').ok_or_else(|| malformed("a name and a value", line))?;
        values.set(name, prefix, read(value.trim())?)?;
    }
    values.all(prefix)
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    lines.expect("Model status")?;
    let status = lines.next("the status")?;
    lines.expect("# Primal solution values")?;
    let has_point = lines.next("the primal status")? != "None";
    let (columns, rows) = (("Columns", 'x', columns), ("Rows", 'r', rows));
    let mut values = None;
    if has_point {
        lines.next("the objective")?;
        values = Some(list(lines, columns, number)?);
    }
    while lines.next("the basis")? != "# Basis" {}
    lines.next("the basis")?;
    let mut basis = None;
    if lines.next("the basis")? == "Valid" {
        let basic = |state: &str| Ok(state == "1");
        basis =
            Some(Basis { columns: list(lines, columns, basic)?, rows: list(lines, rows, basic)? });
    }
    Ok(match (status, values) {
        ("Optimal", Some(values)) => Claim::Point(values, basis),
        // With no objective, nothing is unbounded.
        ("Infeasible" | "Primal infeasible or unbounded", _) => Claim::Infeasible,
        _ => Claim::Undecided(status.chars().take(80).collect()),
    })
}
