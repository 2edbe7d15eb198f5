//! Free MPS. It lists the matrix by columns, so the scaled rows are held once to turn them.

use std::io::{self, Write};

use super::dimensions;
use super::scaled::{self, Number, Precision, write_name};
use crate::LinearProgram;

fn write_entry(out: &mut impl Write, row: usize, value: &Number) -> io::Result<()> {
    write_name(out, " r", row)?;
    out.write_all(b" ")?;
    value.write(out)?;
    out.write_all(b"\n")
}

pub(super) fn write(
    program: &LinearProgram,
    precision: Precision,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut columns = vec![Vec::new(); dimensions(program).1];
    let mut bounds = Vec::new();
    // Without FREE, CBC fails on the BOUNDS section.
    out.write_all(b"NAME simulation FREE\nROWS\n N obj\n")?;
    for (row, (terms, bound)) in scaled::rows(program, precision).enumerate() {
        write_name(out, " L r", row)?;
        out.write_all(b"\n")?;
        for (column, value) in terms {
            columns[column.index()].push((row, value));
        }
        bounds.push(bound);
    }
    out.write_all(b"COLUMNS\n")?;
    for (column, entries) in columns.iter().enumerate() {
        write_name(out, " x", column)?;
        let is_objective = program.objective().is_some_and(|own| own.index() == column);
        out.write_all(if is_objective { b" obj 1\n" } else { b" obj 0\n" })?;
        for (row, value) in entries {
            write_name(out, " x", column)?;
            write_entry(out, *row, value)?;
        }
    }
    out.write_all(b"RHS\n")?;
    for (row, bound) in bounds.iter().enumerate() {
        out.write_all(b" rhs")?;
        write_entry(out, row, bound)?;
    }
    if !program.binary_columns().is_empty() {
        out.write_all(b"BOUNDS\n")?;
        program.binary_columns().try_for_each(|column| writeln!(out, " BV bnd x{column}"))?;
    }
    out.write_all(b"ENDATA\n")
}
