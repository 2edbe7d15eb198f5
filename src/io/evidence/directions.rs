//! Which directions of a question a file is about.
//!
//! Most files are about the left against the right. A refutation may say that it is `swapped`. A
//! certificate for both directions holds two whole certificates, of which the second is swapped.

use std::io::{self, Write};
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::certificate::{self, FORMAT, require_latest_version};
use super::header::{one_of, write_reading};
use super::{VERSION_WITH_GRIDS, grid_certificate, write_buffered};
use crate::error::Result;
use crate::evidence::{Certificate, Theorem};
use crate::io::decode::Text;
use crate::io::fault::{Fault, Parsed};
use crate::io::read::json::{Scalar, parse};
use crate::io::write_file;

/// The evidence for one direction, as a piece of its file.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(super) text: &'a str,
    pub(super) has_a_grid: bool,
    /// Whether it is about the right against the left.
    pub is_swapped: bool,
    /// Whether it is about one length of automata that are not unrolled.
    pub has_a_length: bool,
}

#[cfg(feature = "cli")]
impl<'a> Part<'a> {
    pub(crate) fn as_str(self) -> &'a str {
        self.text
    }
}

/// The keys that say how the rest of a file is to be read.
#[derive(Default, Deserialize)]
struct Outline<'a> {
    #[serde(borrow)]
    claim: Option<Scalar<'a>>,
    directions: Option<[Scalar<'a>; 2]>,
    #[serde(default)]
    swapped: bool,
    grid: Option<IgnoredAny>,
    length: Option<IgnoredAny>,
}

impl<'a> Outline<'a> {
    fn of(text: &'a str) -> Parsed<Self> {
        // Searching is much faster than parsing a large certificate one more time.
        let may_matter =
            ["\"grid\"", "\"directions\"", "\"swapped\""].iter().any(|key| mentions(text, key));
        if may_matter { parse(text) } else { Ok(Self::default()) }
    }

    fn part(&self, text: &'a str, is_swapped: bool) -> Part<'a> {
        let has_a_grid = self.grid.is_some();
        Part { text, has_a_grid, is_swapped, has_a_length: has_a_grid && self.length.is_some() }
    }
}

fn mentions(text: &str, key: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), key.as_bytes()).is_some()
}

/// Whether some part of a `file` may be about automata that are not unrolled.
#[cfg(feature = "cli")]
pub(crate) fn may_have_a_length(file: &Text) -> bool {
    mentions(&file.text, "\"length\"")
}

/// The first part of a `file`, and the second if it is a certificate for both directions.
pub(crate) fn parts(file: &Text) -> Result<(Part<'_>, Option<Part<'_>>)> {
    read_parts(&file.text).map_err(|fault| file.blame(fault))
}

fn read_parts(text: &str) -> Parsed<(Part<'_>, Option<Part<'_>>)> {
    let outline = Outline::of(text)?;
    let Some([direct, converse]) = outline.directions.map(|both| both.map(Scalar::token)) else {
        return Ok((outline.part(text, outline.swapped), None));
    };
    require_latest_version(text, "both directions")?;
    one_of(
        outline.claim.ok_or_else(|| Fault::whole("expected the key \"claim\""))?,
        &[("included", ())],
    )?;
    Ok((
        Outline::of(direct)?.part(direct, false),
        Some(Outline::of(converse)?.part(converse, true)),
    ))
}

impl Certificate {
    /// Writes the certificate to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), |out| self.write(out))
    }

    /// Writes the certificate as JSON, for [`crate::verify`].
    pub fn write(&self, out: impl Write) -> Result<()> {
        write_buffered(out, |buffer| match self.other_direction() {
            Some(other) => write_both(buffer, self.theorem(), other.theorem()),
            None => write_one(buffer, self.theorem()),
        })
    }
}

fn write_one(out: &mut impl Write, theorem: &Theorem) -> io::Result<()> {
    match theorem.curve() {
        Some(curve) => grid_certificate::write(out, theorem, curve),
        None => certificate::write(out, theorem),
    }
}

fn write_both(out: &mut impl Write, direct: &Theorem, converse: &Theorem) -> io::Result<()> {
    write!(
        out,
        "{{\"format\": \"{FORMAT}\", \"version\": {VERSION_WITH_GRIDS}, \"claim\": \"included\",\n "
    )?;
    write_reading(out, direct)?;
    out.write_all(b"\"directions\": [\n")?;
    write_one(out, direct)?;
    out.write_all(b",\n")?;
    write_one(out, converse)?;
    out.write_all(b"]}\n")
}
