//! Readers, one file a format.

pub(super) mod att;
mod ba;
mod bits;
mod chain;
mod drn;
mod formula;
pub(super) mod json;
mod mata;
pub(super) mod native;
mod pcfg;
mod rtg;
pub(super) mod timbuk;
mod tra;

use std::path::{Path, PathBuf};

use super::FileFormat;
use super::decode::Text;
use super::fault::{Fault, Parsed};
use super::number::{Comma, Weights};
use crate::automaton::{Automaton, Builder, Shape};
use crate::error::{Error, Result};
use crate::semiring::Semiring;

/// What steers the readers.
#[derive(Debug, Clone, Default)]
pub(super) struct Settings {
    pub semiring: Option<Semiring>,
    pub logarithmic: bool,
    pub labels: Option<Vec<String>>,
    pub final_label: Option<String>,
    pub symbols: Option<PathBuf>,
    pub comma: Option<Comma>,
}

/// One file to be read.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub format: FileFormat,
    pub text: &'a Text,
    pub settings: &'a Settings,
}

impl<'a> Source<'a> {
    fn text(&self) -> &'a str {
        &self.text.text
    }

    /// A builder for a format that names no semiring, and whose usual one is `usual`.
    fn builder(&self, usual: Semiring, shape: Shape) -> (Builder, Weights<'a>) {
        let semiring = self.settings.semiring.unwrap_or(usual);
        (
            Builder::new(semiring, shape).expecting(self.text()),
            Weights::new(semiring, self.settings.comma),
        )
    }

    /// The semiring that the file names in `token`, which the settings must not contradict.
    fn declared(&self, token: &str, name: &str) -> Parsed<Semiring> {
        let semiring = name.parse().map_err(|cause: String| Fault::at(token, cause))?;
        match self.settings.semiring {
            Some(asked) if asked != semiring => Err(Fault::at(
                token,
                format!("the file is {semiring}, but --semiring asks for {asked}"),
            )),
            _ => Ok(semiring),
        }
    }
}

/// What a reader made of a file.
struct Read {
    builder: Builder,
    notes: Vec<String>,
    /// Whether the letters are formulas over bits.
    symbolic: bool,
}

impl From<Builder> for Read {
    fn from(builder: Builder) -> Self {
        Self { builder, notes: Vec::new(), symbolic: false }
    }
}

/// An automaton that may still depend on the file that it is compared with.
pub(super) struct Draft {
    automaton: Automaton,
    format: FileFormat,
    symbolic: bool,
}

pub(super) fn read(source: &Source<'_>) -> Result<Draft> {
    let blame = |fault| source.text.blame(fault);
    let Read { builder, notes, symbolic } = match source.format {
        FileFormat::Wa | FileFormat::Wta => native::read(source).map_err(blame)?,
        FileFormat::Json => json::read(source).map_err(blame)?,
        FileFormat::Att | FileFormat::AttAcceptor | FileFormat::AttTransducer => att::read(source)?,
        FileFormat::Drn => drn::read(source).map_err(blame)?,
        FileFormat::Tra => tra::read(source)?,
        FileFormat::Timbuk => timbuk::read(source).map_err(blame)?,
        FileFormat::Mata => mata::read(source).map_err(blame)?,
        FileFormat::Ba => ba::read(source).map_err(blame)?,
        FileFormat::Rtg => rtg::read(source).map_err(blame)?,
        FileFormat::Pcfg => pcfg::read(source).map_err(blame)?,
        FileFormat::Dot => return Err(blame(Fault::whole("Graphviz files are written, not read"))),
    };
    let automaton =
        builder.finish().map_err(|error| blame(Fault::silent(&error, source.text())))?;
    let notes = notes.into_iter().map(|note| format!("{}: {note}", source.text.name));
    let automaton = automaton.with_notes(source.text.notes.iter().cloned().chain(notes).collect());
    Ok(Draft { automaton, format: source.format, symbolic })
}

fn spell_bits(drafts: &mut [Draft]) -> Result<()> {
    let mut symbolic: Vec<_> = drafts
        .iter_mut()
        .filter(|draft| draft.symbolic)
        .map(|draft| &mut draft.automaton)
        .collect();
    if symbolic.is_empty() { Ok(()) } else { bits::spell(&mut symbolic).map_err(Error::Limit) }
}

pub(super) fn alone(draft: Draft) -> Result<Automaton> {
    let mut drafts = [draft];
    spell_bits(&mut drafts)?;
    let [draft] = drafts;
    Ok(draft.automaton)
}

pub(super) fn together(left: Draft, right: Draft) -> Result<(Automaton, Automaton)> {
    let mut drafts = [left, right];
    spell_bits(&mut drafts)?;
    let some_word = drafts.iter().any(|draft| !draft.automaton.is_tree());
    let [left, right] = drafts.map(|draft| {
        let words = (some_word && draft.format == FileFormat::Timbuk)
            .then(|| timbuk::as_words(&draft.automaton));
        words.flatten().unwrap_or(draft.automaton)
    });
    Ok((left, right))
}
