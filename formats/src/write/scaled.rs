//! Rows in numbers that solvers read alike.
//!
//! No fraction is written: some solvers read `1/3` as 1. A row is scaled to integers. HiGHS refuses
//! those from 10^15 up, so such a row is rounded instead, and a float solver sees a nearby problem.

use std::io::{self, Write};

use crate::{Column, LinearProgram, Rational};

const LARGEST_INTEGER: i64 = 999_999_999_999_999;
/// Beside a coefficient of 1, no float solver notices anything smaller.
const NEGLIGIBLE: f64 = 1e-30;

/// QSopt_ex reads lines of up to 2^17 characters. This many bits make about 120,000 digits.
const LONGEST_NUMBER: usize = 400_000;

/// What to do with a row whose integers have more than 15 digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Round it to floats.
    Float,
    /// Write the integers in full.
    Exact,
}

#[derive(Clone)]
pub(super) enum Number {
    Integer(Rational),
    Rounded(f64),
}

impl Number {
    pub(super) const ZERO: Self = Self::Integer(Rational::ZERO);

    pub(super) fn is_negative(&self) -> bool {
        match self {
            Self::Integer(integer) => integer.is_negative(),
            Self::Rounded(float) => *float < 0.0,
        }
    }

    pub(super) fn bits(&self) -> usize {
        match self {
            Self::Integer(integer) => integer.bits(),
            Self::Rounded(_) => 0,
        }
    }

    /// Writes the absolute value.
    pub(super) fn write_size(&self, out: &mut impl Write) -> io::Result<()> {
        if self.bits() > LONGEST_NUMBER {
            let cause = "a row, scaled to integers, has a number that is too long for a line";
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        match self {
            Self::Integer(integer) => match integer.to_i64() {
                Some(small) => {
                    out.write_all(itoa::Buffer::new().format(small.unsigned_abs()).as_bytes())
                }
                None => write!(out, "{}", integer.abs()),
            },
            Self::Rounded(float) => write!(out, "{:e}", float.abs()),
        }
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        if self.is_negative() {
            out.write_all(b"-")?;
        }
        self.write_size(out)
    }
}

/// Writes a generated name such as ` x7`, with `prefix` before the index.
pub(super) fn write_name(out: &mut impl Write, prefix: &str, index: usize) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    out.write_all(itoa::Buffer::new().format(index).as_bytes())
}

type ScaledRow = (Vec<(Column, Number)>, Number);

fn scale(terms: &[(Column, Rational)], bound: &Rational, precision: Precision) -> ScaledRow {
    let values = || terms.iter().map(|(_, value)| value).chain([bound]);
    let multiple = values()
        .fold(Rational::ONE, |multiple, value| &multiple * &(value * &multiple).denominator());
    let largest = values().map(Rational::abs).max().unwrap_or_default();
    let exact =
        precision == Precision::Exact || &largest * &multiple <= Rational::from(LARGEST_INTEGER);
    let number = |value: &Rational| {
        if exact {
            return Number::Integer(value * &multiple);
        }
        let float = (value / &largest).to_f64();
        if float.abs() < NEGLIGIBLE { Number::ZERO } else { Number::Rounded(float) }
    };
    (terms.iter().map(|(column, value)| (*column, number(value))).collect(), number(bound))
}

/// The rows of the file: those of the program, or the spare row 0 ≤ 0.
pub(super) fn rows(
    program: &LinearProgram,
    precision: Precision,
) -> impl Iterator<Item = ScaledRow> {
    let spare = (program.rows().len() == 0).then_some((Vec::new(), Number::ZERO));
    program.rows().map(move |(terms, bound)| scale(terms, bound, precision)).chain(spare)
}
