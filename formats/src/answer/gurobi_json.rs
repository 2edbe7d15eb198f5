//! Gurobi's solution in JSON: a status, and the variables that are not 0. With `JSONSolDetail` it has
//! them all, and the basis. Up to version 9 each number is a string.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{AnswerError, Lines, Values, malformed, number, undecided};
use crate::{Basis, Claim};

const OPTIMAL: &str = "2";
/// Infeasible, and "infeasible or unbounded".
const INFEASIBLE: [&str; 2] = ["3", "4"];
const BASIC: &str = "0";

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Solution<'a> {
    #[serde(borrow)]
    solution_info: Info<'a>,
    vars: Option<Vec<Entry<'a>>>,
    #[serde(default)]
    constrs: Vec<Entry<'a>>,
}

#[derive(Deserialize)]
struct Info<'a> {
    #[serde(borrow, rename = "Status")]
    status: &'a RawValue,
}

#[derive(Deserialize)]
struct Entry<'a> {
    #[serde(rename = "VarName", alias = "ConstrName")]
    name: String,
    #[serde(borrow, rename = "X", alias = "Slack")]
    value: &'a RawValue,
    #[serde(rename = "VBasis", alias = "CBasis")]
    basis: Option<&'a RawValue>,
}

fn bare(value: &RawValue) -> &str {
    value.get().trim_matches('"')
}

pub(super) fn starts(text: &str) -> bool {
    text.trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with("\"SolutionInfo\""))
}

/// Which of `count` entries are basic, if all say.
fn basic(
    entries: &[Entry<'_>],
    prefix: char,
    count: usize,
) -> Result<Option<Vec<bool>>, AnswerError> {
    let mut flags = Values::new(count);
    for entry in entries {
        flags.set(&entry.name, prefix, entry.basis.map(|status| bare(status) == BASIC))?;
    }
    Ok(flags.or_zero().into_iter().collect())
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let Solution { solution_info, vars, constrs } =
        serde_json::from_str(lines.rest).map_err(|error| match error.is_eof() {
            true => AnswerError::Truncated("its last brace".to_owned()),
            false => malformed("a solution of Gurobi with named variables", &error.to_string()),
        })?;
    let vars = match (bare(solution_info.status), vars) {
        (status, _) if INFEASIBLE.contains(&status) => return Ok(Claim::Infeasible),
        (_, Some(vars)) => vars,
        (OPTIMAL, None) => Vec::new(),
        (status, None) => return Ok(undecided(&format!("status {status}"))),
    };
    let mut values = Values::new(columns);
    vars.iter().try_for_each(|own| values.set(&own.name, 'x', number(bare(own.value))?))?;
    let basis = basic(&vars, 'x', columns)?.zip(basic(&constrs, 'r', rows)?);
    Ok(Claim::Point(values.or_zero(), basis.map(|(columns, rows)| Basis { columns, rows })))
}
