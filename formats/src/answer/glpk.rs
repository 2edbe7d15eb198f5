//! `glpsol -w`: comments, an `s` line, an `i` line a row, a `j` line a column, and `e o f`.
//! Values are written even when there is no solution, so the status decides.

use super::{AnswerError, Lines, expect_count, malformed, number};
use crate::{Basis, Claim};

pub(super) fn starts(line: &str) -> bool {
    ["c Problem:", "s bas ", "s mip ", "s ipt "].iter().any(|start| line.starts_with(start))
}

pub(super) fn read(
    lines: &mut Lines<'_>,
    rows: usize,
    columns: usize,
) -> Result<Claim, AnswerError> {
    let mut line = "c";
    while line == "c" || line.starts_with("c ") {
        line = lines.next("the status line")?;
    }
    let fields: Vec<_> = line.split_whitespace().collect();
    let ["s", kind @ ("bas" | "mip" | "ipt"), found_rows, found_columns, status, _, ..] =
        fields[..]
    else {
        return Err(malformed("a status line such as \"s bas 3 3 f f 0\"", line));
    };
    expect_count("rows", found_rows, rows)?;
    expect_count("columns", found_columns, columns)?;
    let (mut basis, mut values) = (Basis::default(), Vec::new());
    for (mark, count) in [("i", rows), ("j", columns)] {
        for position in 1..=count {
            let line = lines.next("the last column")?;
            let fields: Vec<_> = line.split_whitespace().collect();
            let (basic, value) = match (kind, &fields[..]) {
                (_, [first, second, ..]) if *first != mark || second.parse() != Ok(position) => {
                    (false, None)
                }
                ("bas", [_, _, state, value, _]) => (*state == "b", Some(value)),
                ("mip", [_, _, value]) | ("ipt", [_, _, value, _]) => (false, Some(value)),
                _ => (false, None),
            };
            let value = value
                .ok_or_else(|| malformed(&format!("the line \"{mark} {position} …\""), line))?;
            if mark == "i" {
                basis.rows.push(basic);
            } else {
                basis.columns.push(basic);
                values.push(number(value)?);
            }
        }
    }
    lines.expect("e o f")?;
    match status {
        "f" | "o" => Ok(Claim::Point(values, (kind == "bas").then_some(basis))),
        "n" => Ok(Claim::Infeasible),
        // With presolve on, "no solution" and "out of time" are both written as undefined.
        "u" => Ok(Claim::Undecided("undefined".to_owned())),
        "i" => Ok(Claim::Undecided("stopped at an infeasible point".to_owned())),
        _ => Err(malformed("the status f, o, n, i or u", status)),
    }
}
