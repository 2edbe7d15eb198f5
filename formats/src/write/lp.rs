//! CPLEX LP, in the dialect that GLPK, HiGHS, CBC and QSopt_ex read alike.

use std::io::{self, Write};

use super::scaled::{self, Precision, write_name};
use crate::LinearProgram;

/// QSopt_ex fails on very long lines.
const TERMS_A_LINE: usize = 8;
/// A number of more bits gets a line to itself.
const LONG: usize = 512;

fn wrap(out: &mut impl Write, position: usize) -> io::Result<()> {
    if position > 0 && position.is_multiple_of(TERMS_A_LINE) {
        out.write_all(b"\n")
    } else {
        Ok(())
    }
}

pub(super) fn write(
    program: &LinearProgram,
    precision: Precision,
    out: &mut impl Write,
) -> io::Result<()> {
    // Solvers number columns by first appearance, so the objective lists them all.
    out.write_all(b"Minimize\n obj: 0 x0")?;
    for column in 1..program.columns() {
        wrap(out, column)?;
        let is_objective = program.objective().is_some_and(|own| own.index() == column);
        write_name(out, if is_objective { " + 1 x" } else { " + 0 x" }, column)?;
    }
    out.write_all(b"\nSubject To\n")?;
    for (index, (terms, bound)) in scaled::rows(program, precision).enumerate() {
        write_name(out, " r", index)?;
        out.write_all(if terms.is_empty() { b": 0 x0" } else { b":" })?;
        for (position, (column, value)) in terms.iter().enumerate() {
            if value.bits() > LONG {
                out.write_all(b"\n")?;
            } else {
                wrap(out, position)?;
            }
            out.write_all(if value.is_negative() { b" - " } else { b" + " })?;
            value.write_size(out)?;
            write_name(out, " x", column.index())?;
        }
        out.write_all(if bound.bits() > LONG { b"\n <= " } else { b" <= " })?;
        bound.write(out)?;
        out.write_all(b"\n")?;
    }
    if !program.binary_columns().is_empty() {
        out.write_all(b"Bounds\n")?;
        program.binary_columns().try_for_each(|column| writeln!(out, " 0 <= x{column} <= 1"))?;
        out.write_all(b"Integer\n")?;
        program.binary_columns().try_for_each(|column| writeln!(out, " x{column}"))?;
    }
    out.write_all(b"End\n")
}
