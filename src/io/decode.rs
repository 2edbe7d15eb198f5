//! Turns bytes, as people save them, into clean text. No reader has to know about encodings, byte
//! order marks, line endings or the several ways in which Unicode spells a letter.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::bytes::{Bytes, refuse, refuse_after};
use super::fault::Fault;
use super::foreign;
use crate::error::{Error, Result};

/// Ctrl-Z, with which DOS ends a file.
const END_OF_FILE: char = '\u{1a}';

/// A file's text, in Unicode's normal form C, with `\n` at the end of each line but perhaps the last.
pub(crate) struct Text {
    /// The name to blame in errors.
    pub name: String,
    pub text: String,
    /// What the user should know about how the file was decoded.
    pub notes: Vec<String>,
    /// A name that the file spells in two ways, which the normal form has made one.
    merged_name: Option<String>,
}

impl Text {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::of(Bytes::open(path)?)
    }

    /// Takes `bytes` for the content of the file called `name`.
    pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::of(Bytes::unpack(name, bytes)?)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(super) fn of(file: Bytes) -> Result<Self> {
        let Bytes { name, bytes } = file;
        if let Some(advice) = foreign::of_bytes(&name, &bytes) {
            return Err(refuse(&name, advice));
        }
        let mut notes = Vec::new();
        let text = to_unicode(&name, bytes, &mut notes)?;
        if let Some(position) = memchr::memchr(0, text.as_bytes()) {
            let cause = "a zero byte: expected text in UTF-8, UTF-16 or Windows-1252";
            return Err(refuse_after(&name, &text.as_bytes()[..position], cause));
        }

        let mut file = Self { name, text, notes, merged_name: None };
        file.normalise_line_endings();
        if !file.text.is_ascii() {
            file.remove_byte_order_marks();
            file.normalise_letters();
        }
        Ok(file)
    }

    fn normalise_line_endings(&mut self) {
        if memchr::memchr(b'\r', self.text.as_bytes()).is_some() {
            self.text = self.text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        self.text.truncate(self.text.trim_end_matches(END_OF_FILE).len());
    }

    /// Files that were joined have such a mark at the start of a later line too.
    fn remove_byte_order_marks(&mut self) {
        self.text = self.text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
    }

    fn normalise_letters(&mut self) {
        if is_nfc(&self.text) {
            return;
        }
        self.merged_name = first_name_with_two_spellings(&self.text);
        self.text = self.text.nfc().collect();
        let name = &self.name;
        let note =
            format!("{name} was put in Unicode's normal form C, in which names are compared");
        self.notes.push(note);
    }

    /// Refuses a file in which the normal form has made one name out of two.
    pub(super) fn refuse_merged_names(&self) -> Result<()> {
        match &self.merged_name {
            Some(name) => Err(refuse(&self.name, complaint_about_twins(name))),
            None => Ok(()),
        }
    }

    /// The error for a `fault` in this text.
    pub(super) fn blame(&self, fault: Fault) -> Error {
        fault.locate(&self.name, &self.text).into()
    }
}

/// Says that two different names both have the normal form `name`.
pub(super) fn complaint_about_twins(name: &str) -> String {
    format!(
        "two different names are both {name:.60?} in Unicode's normal form C, in which names are \
         compared; rename one"
    )
}

/// The normal form of the first word that `text` spells in two ways.
fn first_name_with_two_spellings(text: &str) -> Option<String> {
    let parts_words = |character: char| {
        character.is_ascii() && !character.is_ascii_alphanumeric() && character != '_'
    };
    let mut first_spellings = FxHashMap::<String, &str>::default();
    for word in text.split(parts_words).filter(|word| !word.is_ascii()) {
        let first_spelling = *first_spellings.entry(word.nfc().collect()).or_insert(word);
        if first_spelling != word {
            return Some(word.nfc().collect());
        }
    }
    None
}

/// The encoding of a text without a byte order mark. In UTF-16, every other byte of ASCII is zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Decodes UTF-8 or UTF-16, or else Windows-1252, which adds to the `notes`.
fn to_unicode(name: &str, mut bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String> {
    let (encoding, mark_length) = Encoding::for_bom(&bytes).unwrap_or((guess_encoding(&bytes), 0));
    bytes.drain(..mark_length);
    if encoding != UTF_8 {
        return match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(text) => Ok(text.into_owned()),
            None => Err(refuse(name, "the file is not valid UTF-16")),
        };
    }
    let invalid = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(invalid) => invalid,
    };

    let bytes = invalid.as_bytes();
    let is_partly_utf8 =
        mark_length > 0 || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    // A file with a zero byte is no text at all, and the caller says so.
    if is_partly_utf8 && !bytes.contains(&0) {
        let valid_start = &bytes[..invalid.utf8_error().valid_up_to()];
        let cause = "the file mixes UTF-8 with another encoding; save it as UTF-8";
        return Err(refuse_after(name, valid_start, cause));
    }
    notes.push(format!("{name} is not UTF-8, and was read as Windows-1252"));
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    Ok(text.into_owned())
}
