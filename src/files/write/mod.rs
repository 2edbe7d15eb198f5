//! Writers, one file a format. One that cannot hold the automaton says so before it writes a byte.

mod att;
mod aut;
mod dot;
mod fst;
pub(super) mod json;
mod native;
mod timbuk;

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use super::cursor::Stops;
use super::read::timbuk::as_words;
use super::{FileFormat, write_file};
use crate::automaton::{Automaton, SILENT};
use crate::error::{Error, Result};

pub(crate) use dot::{Marks, write_pair};

/// Whether a terminal or a viewer would act on the character, and not show it.
fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` with a JSON escape for each character that is not plain text.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return Cow::Borrowed(text);
    }
    let (mut escaped, mut after_escape) = (String::new(), false);
    for character in text.chars() {
        // A bare accent would merge with the last digit of an escape when the text is read.
        after_escape =
            is_active(character) || after_escape && matches!(character, '\u{300}'..='\u{36f}');
        if after_escape {
            let _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

/// `name` as a JSON string.
pub(crate) fn quote(name: &str) -> String {
    if name.contains(['"', '\\']) {
        return format!("\"{}\"", escape(&name.replace('\\', "\\\\").replace('"', "\\\"")));
    }
    ["\"", &escape(name), "\""].concat()
}

/// `name` as it is if it is one plain token, and quoted otherwise.
pub(super) fn token<'a>(name: &'a str, stops: &Stops) -> Cow<'a, str> {
    if stops.passes(name) && !name.contains(is_active) && name != "->" {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(quote(name))
    }
}

fn refuse(format: FileFormat, what: impl std::fmt::Display) -> Error {
    Error::Unwritable { format: format.to_string(), what: what.to_string() }
}

fn failed(error: io::Error) -> Error {
    Error::io("the output", error)
}

impl Automaton {
    /// `format`, or else that of the path's extension, or else the automaton's own.
    pub(crate) fn format_for(&self, format: Option<FileFormat>, path: Option<&Path>) -> FileFormat {
        let own = if self.is_tree() { FileFormat::Wta } else { FileFormat::Wa };
        format.or_else(|| FileFormat::of_extension(path?)).unwrap_or(own)
    }

    /// Writes a file, whole or not at all. Without a format, the extension decides, or else it is
    /// `wa` or `wta`. A name that ends in `.gz` is compressed.
    pub fn save(&self, path: impl AsRef<Path>, format: Option<FileFormat>) -> Result<()> {
        let path = path.as_ref();
        write_file(path, |out| self.write_as(self.format_for(format, Some(path)), out))
    }

    /// Writes the symbol table that `fstcompile` needs for the automaton in this OpenFst format.
    pub fn write_symbols(&self, format: FileFormat, mut out: impl Write) -> Result<()> {
        att::write_symbols(
            &self.without_silent_steps()?,
            format != FileFormat::AttAcceptor,
            &mut out,
        )
    }

    /// Writes the automaton. Its silent steps are removed, except in Aldebaran's format, and in a picture if they are many.
    ///
    /// # Errors
    ///
    /// If the format cannot hold it, in which case nothing is written, or if `out` fails.
    pub fn write_as(&self, format: FileFormat, out: impl Write) -> Result<()> {
        if self.keeps_silent_steps()
            && !format.is_like(FileFormat::Aut)
            && format != FileFormat::Dot
        {
            return self.without_silent_steps()?.write_as(format, out);
        }
        let out = &mut io::BufWriter::with_capacity(1 << 16, out);
        let words = || {
            let words = if self.is_tree() { as_words(self) } else { Some(self.clone()) };
            words.ok_or_else(|| refuse(format, "a tree automaton"))
        };
        match format {
            FileFormat::Wa | FileFormat::Wta if self.has_letter_named_silence() => {
                Err(refuse(format, format!("a letter that is named {SILENT} and is not silent")))
            }
            FileFormat::Wa => native::write(&words()?, out).map_err(failed),
            FileFormat::Wta if self.is_tree() => native::write(self, out).map_err(failed),
            FileFormat::Wta => Err(refuse(format, "a word automaton")),
            FileFormat::Json => {
                json::write(self, true, out).and_then(|()| writeln!(out)).map_err(failed)
            }
            FileFormat::Att | FileFormat::AttTransducer => att::write(&words()?, true, out),
            FileFormat::AttAcceptor => att::write(&words()?, false, out),
            FileFormat::Fst => fst::write(&words()?, out),
            FileFormat::Timbuk => timbuk::write(self, out),
            FileFormat::Aut | FileFormat::AutMcrl2 | FileFormat::AutCadp => {
                aut::write(self, format, out)
            }
            FileFormat::Dot => dot::write(self, out).map_err(failed),
            _ => Err(Error::argument(
                "format",
                format!(
                    "{format} is read, not written; expected wa, wta, json, att, fst, timbuk, aut or dot"
                ),
            )),
        }?;
        out.flush().map_err(failed)
    }
}
