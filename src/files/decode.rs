//! From bytes as people save them to clean text: the one place that knows encodings and archives.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::fault::Fault;
use super::foreign;
use crate::error::{Error, InputError, Result};

/// The most bytes in a line.
const MAX_LINE: usize = 64 << 20;
/// A gzip file may grow to this many times its size, plus [`FREE_GROWTH`].
const MAX_GROWTH: usize = 200;
const FREE_GROWTH: usize = 16 << 20;
/// Indices have 32 bits, and an entry takes more than a byte.
const MAX_FILE: usize = 4 << 30;
const CHUNK: u64 = 1 << 20;
const GZIP: &[u8] = &[0x1f, 0x8b];
/// The first bytes of a binary OpenFst file.
pub(super) const FST: &[u8] = b"\xd6\xfd\xb2\x7e";
/// The number that a symbol table in it starts with.
pub(super) const FST_TABLE: i32 = 2_125_658_996;
/// A tar archive has this mark at this place.
const TAR: (&[u8], usize) = (b"ustar", 257);

/// A file's text: in NFC, with `\n` at the end of each line but perhaps the last.
pub(crate) struct Text {
    /// The name to blame in errors.
    pub name: String,
    pub text: String,
    pub notes: Vec<String>,
    /// A name that the file spells in two ways, which NFC has made one.
    twins: Option<String>,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn refuse(name: &str, line: Option<usize>, cause: String) -> Error {
    InputError { file: name.to_owned(), line, cause, remedy: None, excerpt: None }.into()
}

fn line_after(bytes: &[u8]) -> Option<usize> {
    Some(1 + memchr::memchr_iter(b'\n', bytes).count())
}

/// Reads to the end, and stops as soon as a limit is passed.
fn drain(
    name: &str,
    mut source: impl Read,
    expected: usize,
    (limit, what): (usize, &str),
) -> Result<Vec<u8>> {
    let (mut bytes, mut line_start) = (Vec::with_capacity(expected.min(limit) + 1), 0);
    loop {
        let before = bytes.len();
        if source
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::io(name, error))?
            == 0
        {
            return Ok(bytes);
        }
        line_start =
            memchr::memrchr2(b'\n', b'\r', &bytes[before..]).map_or(line_start, |at| before + at);
        if bytes.len() - line_start > MAX_LINE && !bytes.starts_with(FST) {
            let cause =
                format!("the line is longer than {} MB, which is the limit", MAX_LINE >> 20);
            return Err(refuse(name, line_after(&bytes), cause));
        }
        if bytes.len() > limit {
            return Err(refuse(name, None, format!("{what}, which is the limit")));
        }
    }
}

/// The one file in a tar archive, which is how Storm compresses a model.
fn untar(name: &str, archive: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error| refuse(name, None, format!("the tar archive is damaged: {error}"));
    let mut files = Vec::new();
    for entry in tar::Archive::new(archive).entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        if entry.path().is_ok_and(|path| path.ends_with("index.json")) {
            return Err(refuse(name, None, foreign::UMB.to_owned()));
        } else if entry.header().entry_type().is_file() {
            let rest = archive.get(entry.raw_file_position() as usize..);
            files.push(rest.and_then(|rest| rest.get(..entry.size() as usize)));
        }
    }
    let cause = match files[..] {
        [Some(file)] => return Ok(file.to_vec()),
        [None] => "the tar archive is truncated".to_owned(),
        _ => format!("expected one file in this tar archive, not {}; unpack it", files.len()),
    };
    Err(refuse(name, None, cause))
}

/// UTF-16 without a mark has a zero in every other byte of its ASCII.
fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn to_string(name: &str, mut bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String> {
    let (encoding, mark) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (guess_utf16(&bytes).unwrap_or(UTF_8), 0));
    bytes.drain(..mark);
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return text
            .map(Into::into)
            .ok_or_else(|| refuse(name, None, "the file is not valid UTF-16".to_owned()));
    }
    String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
        if !bytes.contains(&0)
            && (mark > 0 || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()))
        {
            let cause = "the file mixes UTF-8 with another encoding; save it as UTF-8".to_owned();
            return Err(refuse(
                name,
                line_after(&bytes[..error.utf8_error().valid_up_to()]),
                cause,
            ));
        }
        notes.push(format!("{name} is not UTF-8, and was read as Windows-1252"));
        Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
    })
}

/// That two different names both became `name`.
pub(super) fn twins(name: &str) -> String {
    format!(
        "two different names are both {name:.60?} in Unicode's normal form C, in which names are compared; rename one"
    )
}

fn first_twins(text: &str) -> Option<String> {
    let mut spellings = FxHashMap::default();
    let words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_');
    let mut changed = words.filter(|word| !word.is_ascii());
    let twin = changed
        .find(|word| *spellings.entry(String::from_iter(word.nfc())).or_insert(*word) != *word);
    twin.map(|word| word.nfc().collect())
}

/// A file's bytes, out of any archive.
pub(super) struct Bytes {
    /// The name to blame in errors.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Bytes {
    /// Reads a file, or standard input for `-`.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let limit = (MAX_FILE, "the file is larger than 4 GB");
        if is_stdin(path) {
            let name = "<standard input>";
            return Self::unpack(name, drain(name, std::io::stdin().lock(), 0, limit)?);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::io(&name, error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len() as usize);
        Self::unpack(&name, drain(&name, file, size, limit)?)
    }

    pub(super) fn unpack(name: &str, mut bytes: Vec<u8>) -> Result<Self> {
        if bytes.starts_with(GZIP) {
            let limit =
                bytes.len().saturating_mul(MAX_GROWTH).saturating_add(FREE_GROWTH).min(MAX_FILE);
            let what = format!("the gzip file grows to more than {MAX_GROWTH} times its size");
            bytes = drain(name, flate2::read::MultiGzDecoder::new(&bytes[..]), 0, (limit, &what))?;
        }
        if bytes.get(TAR.1..).is_some_and(|rest| rest.starts_with(TAR.0))
            && bytes[..TAR.1].contains(&0)
        {
            bytes = untar(name, &bytes)?;
        }
        Ok(Self { name: name.to_owned(), bytes })
    }
}

impl Text {
    /// Reads a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::of(Bytes::open(path)?)
    }

    pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::of(Bytes::unpack(name, bytes)?)
    }

    pub(super) fn of(Bytes { name, bytes }: Bytes) -> Result<Self> {
        let name = &name[..];
        if let Some(advice) = foreign::of_bytes(name, &bytes) {
            return Err(refuse(name, None, advice.to_owned()));
        }
        let mut notes = Vec::new();
        let mut text = to_string(name, bytes, &mut notes)?;
        if let Some(at) = memchr::memchr(0, text.as_bytes()) {
            let cause = "a zero byte: expected text in UTF-8, UTF-16 or Windows-1252".to_owned();
            return Err(refuse(name, line_after(&text.as_bytes()[..at]), cause));
        }
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS ends a file with Ctrl-Z, and files that were joined have a mark in the middle.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        let mut twins = None;
        if !text.is_ascii() {
            text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
            if !is_nfc(&text) {
                twins = first_twins(&text);
                text = text.nfc().collect();
                notes.push(format!(
                    "{name} was put in Unicode's normal form C, in which names are compared"
                ));
            }
        }
        Ok(Self { name: name.to_owned(), text, notes, twins })
    }

    pub(super) fn refuse_twins(&self) -> Result<()> {
        self.twins.as_ref().map_or(Ok(()), |name| Err(refuse(&self.name, None, twins(name))))
    }

    pub(super) fn blame(&self, fault: Fault) -> Error {
        fault.locate(&self.name, &self.text).into()
    }
}
