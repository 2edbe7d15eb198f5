//! Readers, one file a format.

pub(super) mod att;
mod aut;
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

use simatrix_backends::Budget;
use std::path::{Path, PathBuf};

use super::FileFormat;
use super::decode::{Bytes, Text, refuse};
use super::fault::{Fault, Parsed};
use super::number::{Comma, Weights, has_decimals};
use crate::automaton::{Automaton, Builder, Shape};
use crate::error::{Error, Remedy, Result};
use crate::semiring::Semiring;
use mata::Formulas;

/// What steers the readers.
#[derive(Debug, Clone, Default)]
pub(super) struct Settings {
    pub semiring: Option<Semiring>,
    pub logarithmic: bool,
    pub is_signed: bool,
    pub labels: Option<Vec<String>>,
    pub final_label: Option<String>,
    pub reads_actions: bool,
    pub symbols: Option<PathBuf>,
    pub comma: Option<Comma>,
    pub initial: Option<String>,
    /// The letters that are to be hidden or renamed.
    pub letters_in_views: Vec<String>,
}

impl Settings {
    fn settles_commas_in_numbers(&self) -> bool {
        matches!(self.comma, Some(Comma::Decimal | Comma::Thousands))
    }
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
            Weights::new(semiring, self.settings.comma).signed(self.settings.is_signed),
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
    /// Set if the reader has found which dialect of its format the file has.
    format: Option<FileFormat>,
}

impl From<Builder> for Read {
    fn from(builder: Builder) -> Self {
        Self { builder, formulas: None, format: None }
    }
}

/// An automaton that may still depend on the file that it is compared with.
#[derive(Clone)]
struct Draft {
    automaton: Automaton,
    format: FileFormat,
    formulas: Option<Formulas>,
}

/// The ways in which a file can be read. Only Graphviz files have several.
pub(super) struct Readings {
    name: String,
    drafts: Vec<Draft>,
}

impl Read {
    /// `text` is where a fault is looked for.
    fn draft(self, format: FileFormat, settings: &Settings, text: &str) -> Parsed<Draft> {
        let Self { mut builder, formulas, format: dialect } = self;
        let format = dialect.unwrap_or(format);
        builder.origin.format = format.to_string();
        let mut automaton = builder.finish().map_err(|error| Fault::silent(&error, text))?;
        if let Some(name) = settings.initial.as_ref().filter(|_| automaton.initial().is_empty()) {
            let state = automaton.states().find(|state| automaton.name(*state) == *name);
            let state = state.ok_or_else(|| Fault::no_initial_state(name))?;
            automaton = automaton.with_initial(vec![(state, automaton.semiring().one())]);
        }
        let settled = match formulas {
            Some(_) => automaton.without_silent_steps_until(Budget::unlimited()),
            None => automaton.settled(),
        };
        Ok(Draft {
            automaton: settled.map_err(|error| Fault::silent(&error, text))?,
            format,
            formulas,
        })
    }
}

fn parse(source: &Source<'_>) -> Result<Vec<Read>> {
    let blame = |fault| source.text.blame(fault);
    let read = match source.format {
        FileFormat::Wa | FileFormat::Wta => native::read(source),
        FileFormat::Json => json::read(source),
        FileFormat::Att | FileFormat::AttAcceptor | FileFormat::AttTransducer => {
            Ok(att::read(source)?)
        }
        FileFormat::Aut | FileFormat::AutMcrl2 | FileFormat::AutCadp => aut::read(source),
        FileFormat::Drn => drn::read(source),
        FileFormat::Tra => Ok(tra::read(source)?),
        FileFormat::Timbuk => timbuk::read(source),
        FileFormat::Mata => mata::read(source),
        FileFormat::Ba => ba::read(source),
        FileFormat::Rtg => rtg::read(source),
        FileFormat::Pcfg => pcfg::read(source),
        FileFormat::Dot
        | FileFormat::DotDfa
        | FileFormat::DotLts
        | FileFormat::DotMealy
        | FileFormat::DotMoore
        | FileFormat::DotMdp
        | FileFormat::DotSmm
        | FileFormat::DotChain => return dot::read(source).map_err(blame),
        FileFormat::Fst => Err(Fault::whole("expected a binary OpenFst file, not text")),
    };
    Ok(vec![read.map_err(blame)?])
}

pub(super) fn read(source: &Source<'_>) -> Result<Readings> {
    let text = source.text;
    // People mix spellings in a file that they type. To another tool, each is a name of its own.
    if !matches!(source.format, FileFormat::Wa | FileFormat::Wta | FileFormat::Json) {
        text.refuse_twins()?;
    }
    let draft = |mut read: Read| {
        let origin = &mut read.builder.origin;
        let own = origin.notes.iter().map(|note| format!("{}: {note}", text.name));
        origin.notes = text.notes.iter().cloned().chain(own).collect();
        origin.is_in_fractions = !source.settings.logarithmic && !has_decimals(source.text());
        read.draft(source.format, source.settings, source.text()).map_err(|fault| text.blame(fault))
    };
    let drafts = parse(source)?.into_iter().map(draft).collect::<Result<_>>()?;
    Ok(Readings { name: text.name.clone(), drafts })
}

pub(super) fn binary(file: &Bytes, settings: &Settings) -> Result<Readings> {
    let table = settings.symbols.as_deref().map(Text::open).transpose()?;
    let table = table.as_ref().map(att::table_in).transpose()?;
    let blame = |cause: String| refuse(&file.name, None, cause);
    let mut builder = fst::read(&file.bytes, table.as_ref(), settings).map_err(blame)?;
    builder.origin.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", file.name));
    let draft = Read::from(builder).draft(FileFormat::Fst, settings, "");
    let draft = draft.map_err(|fault| fault.locate(&file.name, ""))?;
    Ok(Readings { name: file.name.clone(), drafts: vec![draft] })
}

impl Readings {
    /// The one reading that is left beside those of the `other` file.
    fn meant(&self, other: &[Draft], settings: &Settings) -> Result<Draft> {
        let blame = |fault: Fault| Error::from(fault.locate(&self.name, ""));
        let mut draft =
            self.drafts[dot::doubts::meant(&self.drafts, other).map_err(blame)?].clone();
        if draft.format.is_a_kind_of_dot()
            && !matches!(settings.comma, Some(Comma::List | Comma::Letter))
        {
            let others = other.iter().map(|other| &other.automaton);
            if let Some(note) = dot::doubts::commas(&draft.automaton, others).map_err(blame)? {
                draft.automaton = draft.automaton.with_note(format!("{}: {note}", self.name));
            }
        }
        Ok(draft)
    }
}

fn spell_bits(drafts: &mut [Draft]) -> Result<()> {
    let mut symbolic: Vec<_> = drafts
        .iter_mut()
        .filter_map(|draft| Some((&mut draft.automaton, draft.formulas.as_ref()?)))
        .collect();
    if symbolic.is_empty() { Ok(()) } else { mata::spell(&mut symbolic).map_err(Error::Limit) }
}

pub(super) fn alone(file: &Readings, settings: &Settings) -> Result<Automaton> {
    let mut drafts = [file.meant(&[], settings)?];
    spell_bits(&mut drafts)?;
    let [Draft { automaton, .. }] = drafts;
    if automaton.origin().bits.as_ref().is_none_or(|bits| bits.classes_of.is_none()) {
        return Ok(automaton);
    }
    let note = "each letter stands for a class of assignments, and is spelled as the least; \
                compare the .mata files themselves, not what they are converted to";
    Ok(automaton.with_note(note.to_owned()))
}

pub(super) fn together(
    [left, right]: &[Readings; 2],
    settings: &Settings,
) -> Result<(Automaton, Automaton)> {
    let mut drafts = [left.meant(&right.drafts, settings)?, right.meant(&left.drafts, settings)?];
    spell_bits(&mut drafts)?;
    let some_word = drafts.iter().any(|draft| !draft.automaton.is_tree());
    let [left, right] = drafts.map(|draft| {
        let words = (some_word && draft.format == FileFormat::Timbuk)
            .then(|| timbuk::as_words(&draft.automaton));
        words.flatten().unwrap_or(draft.automaton)
    });
    Ok((left, right))
}
