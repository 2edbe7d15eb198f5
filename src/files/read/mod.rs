//! Readers, one file a format.

pub(super) mod att;
mod ba;
mod chain;
pub(super) mod dot;
mod drn;
mod fst;
pub(super) mod json;
mod mata;
pub(super) mod native;
mod pcfg;
mod rtg;
pub(super) mod timbuk;
mod tra;

use std::path::{Path, PathBuf};

use super::FileFormat;
use super::decode::{Bytes, Text, refuse};
use super::fault::{Fault, Parsed};
use super::number::{Comma, Weights};
use crate::automaton::{Automaton, Builder, Shape};
use crate::error::{Error, Remedy, Result};
use crate::semiring::Semiring;
use mata::Formulas;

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
            Some(asked) if asked != semiring => {
                Err(Fault::at(token, format!("the file is {semiring}, but {asked} was asked for"))
                    .mended_by(Remedy::OwnSemiring))
            }
            _ => Ok(semiring),
        }
    }
}

/// What a reader made of a file.
struct Read {
    builder: Builder,
    /// Set if the letters are formulas over bits.
    formulas: Option<Formulas>,
}

impl From<Builder> for Read {
    fn from(builder: Builder) -> Self {
        Self { builder, formulas: None }
    }
}

/// An automaton that may still depend on the file that it is compared with.
pub(super) struct Draft {
    automaton: Automaton,
    format: FileFormat,
    formulas: Option<Formulas>,
}

pub(super) fn read(source: &Source<'_>) -> Result<Draft> {
    let blame = |fault| source.text.blame(fault);
    let Read { mut builder, formulas } = match source.format {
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
        FileFormat::Dot => dot::read(source).map_err(blame)?,
        FileFormat::Fst => {
            return Err(blame(Fault::whole("expected a binary OpenFst file, not text")));
        }
    };
    let own = builder.origin.notes.iter().map(|note| format!("{}: {note}", source.text.name));
    builder.origin.notes = source.text.notes.iter().cloned().chain(own).collect();
    let settle = |automaton: Automaton| match formulas {
        Some(_) => automaton.without_silent_steps_until(&|| false),
        None => automaton.settled(),
    };
    let automaton = builder
        .finish()
        .and_then(settle)
        .map_err(|error| blame(Fault::silent(&error, source.text())))?;
    Ok(Draft { automaton, format: source.format, formulas })
}

pub(super) fn binary(file: &Bytes, settings: &Settings) -> Result<Draft> {
    let table = settings.symbols.as_deref().map(Text::open).transpose()?;
    let table = table.as_ref().map(att::table_in).transpose()?;
    let blame = |cause: String| refuse(&file.name, None, cause);
    let mut builder = fst::read(&file.bytes, table.as_ref(), settings).map_err(blame)?;
    builder.origin.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", file.name));
    let automaton =
        builder.finish().and_then(Automaton::settled).map_err(|error| blame(error.to_string()))?;
    Ok(Draft { automaton, format: FileFormat::Fst, formulas: None })
}

fn spell_bits(drafts: &mut [Draft]) -> Result<()> {
    let mut symbolic: Vec<_> = drafts
        .iter_mut()
        .filter_map(|draft| Some((&mut draft.automaton, draft.formulas.as_ref()?)))
        .collect();
    if symbolic.is_empty() { Ok(()) } else { mata::spell(&mut symbolic).map_err(Error::Limit) }
}

pub(super) fn alone(draft: Draft) -> Result<Automaton> {
    let mut drafts = [draft];
    spell_bits(&mut drafts)?;
    let [Draft { automaton, .. }] = drafts;
    let mut origin = automaton.origin().clone();
    if origin.bits.as_ref().is_some_and(|bits| bits.classes_of.is_some()) {
        let note = "each letter stands for a class of assignments, and is spelled as the least; \
                    compare the .mata files themselves, not what they are converted to";
        origin.notes.push(note.to_owned());
    }
    Ok(automaton.with_origin(origin))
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
