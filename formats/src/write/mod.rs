//! Writers of problem files. They stream, and use only the generated names `x0`, `r0`, ….

mod lp;
mod mps;
mod scaled;
mod smt;

use std::io::{self, Write};

use crate::{Format, LinearProgram, Problem};

pub use scaled::Precision;

/// The characters that start a comment line in `format`.
pub fn comment_mark(format: Format) -> &'static str {
    match format {
        Format::Lp => "\\",
        Format::Mps => "*",
        Format::Smt2 => ";",
    }
}

/// The rows and the columns in a program's file. Solvers refuse a file with none of either, so a
/// spare one stands in.
pub fn dimensions(program: &LinearProgram) -> (usize, usize) {
    (program.rows().len().max(1), program.columns().max(1))
}

/// Writes `problem`, after its header as comments.
///
/// # Errors
///
/// If writing fails, or if `format` cannot hold the problem (see [`Problem::needs`]).
pub fn problem(
    problem: &Problem,
    format: Format,
    precision: Precision,

    out: &mut dyn Write,
) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    for line in &problem.header {
        writeln!(out, "{} {line}", comment_mark(format))?;
    }
    let program = || {
        problem.program().ok_or_else(|| io::Error::other("LP and MPS hold only linear problems"))
    };
    match format {
        Format::Lp => lp::write(program()?, precision, &mut out)?,
        Format::Mps => mps::write(program()?, precision, &mut out)?,
        Format::Smt2 => smt::write(problem, &mut out)?,
    }
    out.flush()
}
