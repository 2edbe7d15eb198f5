//! Automata, certificates and refutations as files.
//!
//! A file becomes an automaton in these steps, which [`Reader`] takes one after the other:
//!
//! 1. `bytes` loads and unpacks it, and `decode` makes clean text of it.
//! 2. `open` decides on its format, with the help of `recognise`, and the table in `format` gives
//!    the parser for that.
//! 3. That parser, in `read`, returns the `model` that the file describes.
//! 4. The `views` make an automaton of the model, as the user's flags ask.
//!
//! The same table leads to the functions in `write`. The parsers share `cursor` for tokens, `number`
//! for weights and `fault` for their complaints.

mod bytes;
mod cursor;
mod decimal;
mod decode;
mod evidence;
mod fault;
mod foreign;
mod format;
pub(crate) mod model;
mod number;
mod offered;
mod open;
mod output;
mod pieces;
mod problem;
mod provenance;
mod read;
mod reader;
mod recognise;
mod signature;
mod snapshot;
mod term;
pub(crate) mod views;
mod write;

pub(crate) use bytes::is_stdin;
pub(crate) use decimal::{DIGITS, Rounding, decimal, decimal_weight, is_short, short_weight};
pub(crate) use decode::Text;
pub(crate) use evidence::{Content, Part, parts, read_certificate, read_evidence};
pub use format::FileFormat;
pub use number::Comma;
pub(crate) use offered::read_loop;
pub(crate) use output::write_file;
pub use problem::{Difficulty, ProblemSize};
pub(crate) use problem::{ProblemHeader, problem_header};
pub(crate) use provenance::{may_be_of_an_earlier_construction, other_reading, recorded_reading};
pub use reader::Reader;
pub(crate) use snapshot::{restore, snapshot};
pub(crate) use term::read_word;
pub(crate) use write::{Marks, escape, format_for, quote, write_as, write_pair, write_symbols};

// Only the command needs these.
#[cfg(feature = "cli")]
pub(crate) use {
    evidence::{may_have_a_length, reduction_as_json},
    output::abandon_writing,
    provenance::is_about_equivalence,
    read::tra::{files_beside, is_explicit_model},
    write::{AutCaveat, aut_caveat, write_with_silent_steps},
};
