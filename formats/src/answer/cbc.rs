//! `cbc -solution`: a status line, then `index name value dual` lines.
//!
//! With `-printingOptions all` the rows come first and nothing is left out. Without it, there are
//! no rows and a column that is missing is 0. The file has no end mark.

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::Claim;

const AFTER_STATUS: &str = " - objective value";

pub(super) fn starts(line: &str) -> bool {
    line.contains(AFTER_STATUS)
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let first = lines.next("the status line")?;
    let (status, _) =
        first.split_once(AFTER_STATUS).ok_or_else(|| malformed("a status line", first))?;
    let (mut listed_rows, mut values, mut lists_all) =
        (Values::new(rows), Values::new(columns), false);
    while let Some(line) = lines.next_if_any("the end of its last line")? {
        // A violated line is marked with stars.
        let fields: Vec<_> = line.trim_start_matches('*').split_whitespace().collect();
        match fields[..] {
            [_, name, _, _] if name.starts_with('r') => {
                lists_all = true;
                listed_rows.set(name, 'r', ())?;
            }
            [_, name, value, _] => values.set(name, 'x', number(value)?)?,
            _ => return Err(malformed("an index, a name and two numbers", line)),
        }
    }
    let values = if lists_all { values.all('x')? } else { values.or_zero() };
    Ok(match status {
        "Optimal" => Claim::Point(values, None),
        "Infeasible" | "Integer infeasible" => Claim::Infeasible,
        _ => undecided(status),
    })
}
