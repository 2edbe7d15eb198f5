//! Inputs and outputs of commands.

use std::io::{ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};

use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::files::{FileFormat, escape, is_stdin, write_file};

pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const OPEN: Style = AnsiColor::Yellow.on_default().bold();

/// A reader that has gone away is no error: it has all that it wanted.
fn unless_closed(result: Result<()>) -> Result<()> {
    match result {
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

pub(super) fn failed(error: std::io::Error) -> Error {
    Error::io("the output", error)
}

/// Prints a report. Colours are dropped unless standard output is a terminal that wants them.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    unless_closed(writeln!(out, "{}", text.trim_end()).and_then(|()| out.flush()).map_err(failed))
}

/// Prints a message on standard error, where nothing more can be done if that fails.
pub(super) fn remark(style: Style, kind: &str, message: &str) {
    let message: Vec<_> = message.lines().map(escape).collect();
    let _ = writeln!(anstream::stderr(), "{style}{kind}{style:#}: {}", message.join("\n"));
}

/// Writes the file at `path`, or standard output if there is none or it is `-`.
pub(super) fn write_to(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    unless_closed(match path.filter(|path| !is_stdin(path)) {
        Some(path) => write_file(path, fill),
        None => {
            let mut out = std::io::stdout().lock();
            fill(&mut out).and_then(|()| out.flush().map_err(failed))
        }
    })
}

/// Refuses, before any work, an output that would replace an input or has no folder to go to.
pub(super) fn guard(
    output: Option<&PathBuf>,
    symbols: Option<&PathBuf>,
    inputs: &[&Path],
) -> Result<()> {
    let Some(output) = output.filter(|path| !is_stdin(path)) else { return Ok(()) };
    if let Some(folder) = output.parent().filter(|folder| *folder != Path::new("")) {
        folder.metadata().map_err(|error| Error::io(output.display(), error))?;
    }
    let identity = |path: &Path| {
        let path = if is_stdin(path) { Path::new("/dev/stdin") } else { path };
        path.metadata().ok().filter(std::fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    let labels = inputs
        .iter()
        .filter(|path| FileFormat::of_extension(path) == Some(FileFormat::Tra))
        .map(|path| path.with_extension("lab"));
    let mut all = inputs.iter().map(PathBuf::from).chain(labels).chain(symbols.cloned());
    match identity(output).and_then(|own| all.find(|input| identity(input) == Some(own))) {
        Some(input) => Err(Error::Invalid(format!(
            "the output {} is the input {}; choose another name",
            output.display(),
            input.display()
        ))),
        None => Ok(()),
    }
}

pub(super) fn write_automaton(
    automaton: &Automaton,
    format: Option<FileFormat>,
    path: Option<&Path>,
) -> Result<()> {
    write_to(path, |out| automaton.write_as(automaton.format_for(format, path), out))
}
