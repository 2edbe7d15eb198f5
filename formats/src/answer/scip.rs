//! SCIP: `objective value:`, then `name value (obj:0)` for each column that is not 0. Its shell puts
//! a `solution status:` first. The file has no end mark.

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::Claim;

const STATUS: &str = "solution status:";
const OBJECTIVE: &str = "objective value:";
const NO_POINT: &str = "no solution available";

pub(super) fn starts(line: &str) -> bool {
    [STATUS, OBJECTIVE, NO_POINT].iter().any(|start| line.starts_with(start))
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    _rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let mut line = lines.next(OBJECTIVE)?;
    let status = line.strip_prefix(STATUS).map(str::trim);
    if status.is_some() {
        line = lines.next(OBJECTIVE)?;
    }
    match (line, status) {
        // No objective falls for ever, so nothing is unbounded.
        (NO_POINT, Some("infeasible" | "infeasible or unbounded")) => return Ok(Claim::Infeasible),
        (NO_POINT, _) => return Ok(undecided(status.unwrap_or(NO_POINT))),
        _ if !line.starts_with(OBJECTIVE) => return Err(malformed(OBJECTIVE, line)),
        _ => {}
    }
    let mut values = Values::new(columns);
    while let Some(line) = lines.next_if_any("the end of its last line")? {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, value, cost] if cost.starts_with("(obj:") => {
                values.set(name, 'x', number(value)?)?
            }
            _ => return Err(malformed("a name, a value and \"(obj:0)\"", line)),
        }
    }
    Ok(Claim::Point(values.or_zero(), None))
}
