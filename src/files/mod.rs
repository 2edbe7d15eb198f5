//! Automata, certificates and refutations as files.

mod certificate;
mod cursor;
mod decimal;
mod decode;
mod fault;
mod foreign;
mod format;
mod links;
mod number;
mod offered;
mod output;
mod problem;
mod provenance;
mod read;
mod reader;
mod recognise;
mod refutation;
mod snapshot;
mod term;
mod totals;
mod write;

pub(crate) use certificate::read_proposal;
pub(crate) use decimal::{DIGITS, Rounding, decimal, decimal_weight, is_short, short_weight};
pub(crate) use decode::{Text, is_stdin};
pub use format::FileFormat;
pub use number::Comma;
pub(crate) use output::{abandon_writing, write_file};
pub use problem::ProblemSize;
pub(crate) use problem::{ProblemHeader, problem_header};
pub(crate) use provenance::{is_about_equivalence, other_reading, recorded_reading};
pub use reader::Reader;
pub(crate) use refutation::{is_refutation, read_refutation};
pub(crate) use term::read_word;
pub(crate) use write::{Marks, escape, quote, write_pair};
