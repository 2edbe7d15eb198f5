//! The writers, one file for each format. If a format cannot hold the automaton, its writer says so
//! before it writes a byte.

pub(super) mod att;
pub(super) mod aut;
pub(super) mod dot;
pub(super) mod fst;
pub(super) mod json;
mod names;
pub(super) mod native;
mod openfst;
pub(super) mod timbuk;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::FileFormat;
use super::read::timbuk::as_words;
use crate::automaton::{Automaton, AutomatonExt};
use crate::error::{Error, Result};

#[cfg(feature = "cli")]
pub(crate) use aut::{AutCaveat, aut_caveat};
pub(crate) use dot::{Marks, write_pair};
pub(super) use names::token;
pub(crate) use names::{escape, quote};

/// As many bytes as a pipe holds.
const BUFFER_SIZE: usize = 1 << 16;

pub(super) type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Writes an automaton. It is told the format, since one function may serve several dialects.
pub(super) type Writer = fn(&Automaton, FileFormat, &mut Output<'_>) -> Result<()>;

/// The error that this `format` cannot hold `what` the automaton has.
fn refuse(format: FileFormat, what: impl Display) -> Error {
    Error::Unwritable { format: format.to_string(), what: what.to_string() }
}

fn failed(error: io::Error) -> Error {
    Error::io("the output", error)
}

/// The `automaton` for a `format` that holds only words. Trees that do not branch count as words.
fn word_automaton(automaton: &Automaton, format: FileFormat) -> Result<Automaton> {
    if !automaton.is_tree() {
        return Ok(automaton.clone());
    }
    as_words(automaton).ok_or_else(|| refuse(format, "a tree automaton"))
}

/// `format`, or else that of the path's extension, or else the native one for the automaton's shape.
pub(crate) fn format_for(
    automaton: &Automaton,
    format: Option<FileFormat>,
    path: Option<&Path>,
) -> FileFormat {
    let native = if automaton.is_tree() { FileFormat::Wta } else { FileFormat::Wa };
    format.or_else(|| path.and_then(FileFormat::of_extension)).unwrap_or(native)
}

/// Writes the symbol table that `fstcompile` needs for the automaton in this OpenFst format.
pub(crate) fn write_symbols(
    automaton: &Automaton,
    format: FileFormat,
    mut out: impl Write,
) -> Result<()> {
    att::write_symbols(&automaton.without_silent_steps()?, format, &mut out)
}

/// Writes the automaton. Silent steps that it still has are removed, except in Aldebaran's format and
/// in a picture.
///
/// # Errors
///
/// If the format cannot hold it, in which case nothing is written, or if `out` fails.
pub(crate) fn write_as(automaton: &Automaton, format: FileFormat, out: impl Write) -> Result<()> {
    let shows_silent_steps = format.is_like(FileFormat::Aut) || format == FileFormat::Dot;
    if automaton.keeps_silent_steps() && !shows_silent_steps {
        return write_as(&automaton.without_silent_steps()?, format, out);
    }
    write_as_it_is(automaton, format, out)
}

/// Writes an `automaton` as `.wa` or `.wta`, and keeps its silent steps.
#[cfg(feature = "cli")]
pub(crate) fn write_with_silent_steps(automaton: &Automaton, out: impl Write) -> Result<()> {
    let format = if automaton.is_tree() { FileFormat::Wta } else { FileFormat::Wa };
    write_as_it_is(automaton, format, out)
}

fn write_as_it_is(automaton: &Automaton, format: FileFormat, mut out: impl Write) -> Result<()> {
    let Some(write) = format.writer() else {
        let cause = format!(
            "{format} is read, not written; expected wa, wta, json, att, fst, timbuk, aut or dot"
        );
        return Err(Error::argument("format", cause));
    };
    let mut output: Output<'_> = BufWriter::with_capacity(BUFFER_SIZE, &mut out);
    write(automaton, format, &mut output)?;
    output.flush().map_err(failed)
}
