//! CPLEX's solution in XML: a `header` with the status, then a `constraint` for each row and a
//! `variable` for each column. In a basic solution each has a `status`. Of several, the first counts.
//!
//! A `writeLevel` of 2 leaves out the continuous columns, 3 those that are 0, and 4 both. A MIP start
//! has no status.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::{Basis, Claim, Rational};

const ROOT: &str = "CPLEXSolution";
/// The statuses of an LP and of a MILP that has no solution, or is "infeasible or unbounded".
const INFEASIBLE: [&str; 4] = ["3", "4", "103", "119"];
/// Optimal, optimal but for the scaling, and optimal in integers, exactly or within the gap.
const OPTIMAL: [&str; 4] = ["1", "5", "101", "102"];

pub(super) fn starts(line: &str) -> bool {
    line.starts_with("<?xml") || line.starts_with("<CPLEXSolution")
}

fn optional(element: &BytesStart<'_>, key: &str) -> Result<Option<String>, AnswerError> {
    let found =
        element.try_get_attribute(key).map_err(|error| malformed("XML", &error.to_string()))?;
    Ok(found.map(|attribute| attribute.value.into_owned()))
}

fn required(element: &BytesStart<'_>, key: &str) -> Result<String, AnswerError> {
    optional(element, key)?
        .ok_or_else(|| malformed(&format!("the attribute {key}"), element.name().0))
}

fn is_basic(element: &BytesStart<'_>) -> Result<Option<bool>, AnswerError> {
    Ok(optional(element, "status")?.map(|status| status == "BS"))
}

/// What the header says, if not that there is a point.
fn verdict(header: &BytesStart<'_>) -> Result<Option<Claim>, AnswerError> {
    if optional(header, "MIPStartEffortLevel")?.is_some() {
        return Ok(None);
    }
    let status = required(header, "solutionStatusValue")?;
    let is_feasible = optional(header, "primalFeasible")?.is_some_and(|flag| flag == "1");
    Ok(if INFEASIBLE.contains(&&*status) {
        Some(Claim::Infeasible)
    } else if OPTIMAL.contains(&&*status) || is_feasible {
        None
    } else {
        Some(undecided(&optional(header, "solutionStatusString")?.unwrap_or(status)))
    })
}

fn point(
    rows: Values<Option<bool>>,
    columns: Values<(Rational, Option<bool>)>,
) -> Result<Claim, AnswerError> {
    let smaller = |error| match error {
        AnswerError::Truncated(missing) => AnswerError::OtherProblem(format!("it lacks {missing}")),
        error => error,
    };
    let (values, basic): (Vec<_>, Vec<_>) = columns.all('x').map_err(smaller)?.into_iter().unzip();
    // CPLEX can be told to leave the rows out.
    let rows = if rows.0.iter().all(Option::is_none) {
        vec![None]
    } else {
        rows.all('r').map_err(smaller)?
    };
    let basis =
        basic.into_iter().collect::<Option<_>>().zip(rows.into_iter().collect::<Option<_>>());
    Ok(Claim::Point(values, basis.map(|(columns, rows)| Basis { columns, rows })))
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let (mut reader, mut header) = (Reader::from_str(lines.rest), None);
    let (mut rows, mut columns) = (Values::new(rows), Values::new(columns));
    let (mut level, mut has_variables) = (None, false);
    loop {
        match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) => match element.name().0 {
                "header" => {
                    (header, level) = (Some(verdict(&element)?), optional(&element, "writeLevel")?)
                }
                "variables" => has_variables = true,
                "constraint" => rows.set(&required(&element, "name")?, 'r', is_basic(&element)?)?,
                "variable" => {
                    let value = (number(&required(&element, "value")?)?, is_basic(&element)?);
                    columns.set(&required(&element, "name")?, 'x', value)?;
                }
                _ => {}
            },
            Ok(Event::End(element)) if element.name().0 == ROOT => break,
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) => {
                return Err(AnswerError::Truncated(format!("</{ROOT}>")));
            }
            Ok(_) => {}
            Err(error) => return Err(malformed("XML", &error.to_string())),
        }
    }
    match (header.ok_or_else(|| malformed("a header", ROOT))?, level.as_deref()) {
        (Some(verdict), _) => Ok(verdict),
        (None, Some(level @ ("2" | "4"))) if !has_variables => {
            Err(AnswerError::Valueless(format!(
                "at WriteLevel {level} CPLEX writes only integer columns, and there are none; set it to 1 or 3"
            )))
        }
        (None, Some("2" | "3" | "4")) => {
            Ok(Claim::Point(columns.or_zero().into_iter().map(|column| column.0).collect(), None))
        }
        (None, _) => point(rows, columns),
    }
}
