//! Automata and certificates as files.

mod certificate;
mod cursor;
mod decode;
mod fault;
mod foreign;
mod format;
mod number;
mod output;
mod read;
mod reader;
mod term;
mod write;

pub(crate) use certificate::read_proposal;
pub(crate) use decode::{Text, is_stdin};
pub use format::FileFormat;
pub use number::Comma;
pub(crate) use output::{finish_writing, write_file};
pub use reader::Reader;
pub(crate) use term::read_word;
pub(crate) use write::{Marks, escape, quote, write_pair, write_symbols};
