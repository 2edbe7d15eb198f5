//! `esolver -O`: a status, then under `VARS:` the columns that are not 0, as exact fractions.

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::Claim;

pub(super) fn starts(line: &str) -> bool {
    line.starts_with("status = ")
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    _rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let first = lines.next("the status line")?;
    match first.strip_prefix("status = ").ok_or_else(|| malformed("\"status = …\"", first))? {
        "OPTIMAL" => {}
        "INFEASIBLE" => return Ok(Claim::Infeasible),
        other => return Ok(undecided(other)),
    }
    while lines.next("VARS:")? != "VARS:" {}
    let mut values = Values::new(columns);
    loop {
        let line = lines.next("the end of VARS")?;
        if line == "REDUCED COST:" {
            return Ok(Claim::Point(values.or_zero(), None));
        }
        let (name, value) =
            line.split_once(" = ").ok_or_else(|| malformed("\"name = value\"", line))?;
        values.set(name, 'x', number(value)?)?;
    }
}
