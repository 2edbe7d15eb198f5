//! `lp_solve -S3`: the objective, a table of the columns and one of the rows, or else one sentence.
//! Warnings may come before either.

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::{Claim, Rational};

const OBJECTIVE: &str = "Value of objective function:";
const INFEASIBLE: &str = "This problem is infeasible";
/// The other ways in which it ends without a point.
const ENDINGS: [&str; 6] = [
    "This problem is unbounded",
    "The B&B routine failed",
    "Timeout",
    "User aborted",
    "Accuracy error",
    "lp_solve failed",
];
const WARNINGS: [&str; 4] =
    ["Suboptimal solution", "check_solution:", "Unacceptable accuracy", "set_XXXX"];

pub(super) fn starts(line: &str) -> bool {
    [OBJECTIVE, INFEASIBLE]
        .iter()
        .chain(&ENDINGS)
        .chain(&WARNINGS)
        .any(|start| line.starts_with(start))
}

fn table(lines: &mut Lines<'_>, prefix: char, count: usize) -> Result<Vec<Rational>, AnswerError> {
    let mut values = Values::new(count);
    for _ in 0..count {
        let line = lines.next("the last value")?;
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, value] => values.set(name, prefix, number(value)?)?,
            _ if line.starts_with("Actual values") => {
                return Err(AnswerError::OtherProblem(format!(
                    "it has fewer than {count} columns"
                )));
            }
            _ => return Err(malformed("a name and a value", line)),
        }
    }
    values.all(prefix)
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    loop {
        match lines.next(OBJECTIVE)? {
            INFEASIBLE => return Ok(Claim::Infeasible),
            line if ENDINGS.contains(&line) => return Ok(undecided(line)),
            line if line.starts_with(OBJECTIVE) => break,
            _ => {}
        }
    }
    lines.expect("Actual values of the variables:")?;
    let values = table(lines, 'x', columns)?;
    // Below -S3 the rows are left out, and above it more tables follow them.
    let mut next = lines.next_if_any("the rows")?;
    if next == Some("Actual values of the constraints:") {
        table(lines, 'r', rows)?;
        next = lines.next_if_any("the end of its last line")?;
    }
    match next.filter(|line| line.starts_with(['x', 'r'])) {
        Some(line) => Err(AnswerError::OtherProblem(format!("the problem has no {line:.40?}"))),
        None => Ok(Claim::Point(values, None)),
    }
}
