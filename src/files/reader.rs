//! Opens automaton files: picks the format, and makes two files comparable.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::Comma;
use super::decode::{Bytes, FST, Text, is_stdin};
use super::fault::Fault;
use super::foreign;
use super::format::FileFormat;
use super::provenance::spell;
use super::read::{self, Readings, Settings, Source};
use crate::automaton::{Automaton, Origin, Pair};
use crate::error::{Error, Remedy, Result};
use crate::parallel;
use crate::semiring::Semiring;
use crate::views::{Tape, Views};

/// Roughly the bytes of a line, to judge whether a file is worth a thread.
const BYTES_A_RULE: u64 = 20;

fn normal(name: impl AsRef<str>) -> String {
    name.as_ref().nfc().collect()
}

/// Reads automata. The default recognises each format by extension or content.
///
/// ```
/// use simatrix::{FileFormat, Reader};
///
/// let reader = Reader::default().format(FileFormat::AttAcceptor);
/// let costs = reader.parse("costs.txt", b"0 1 7 3\n1\n")?;
/// assert_eq!(costs.weight(&["7"])?.to_string(), "3");
/// # Ok::<(), simatrix::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    formats: [Option<FileFormat>; 2],
    settings: Settings,
    views: Views,
}

impl Reader {
    /// Reads files in this format, except those whose extension and content agree on another.
    pub fn format(self, format: FileFormat) -> Self {
        self.formats(format, format)
    }

    /// One format for the left file of a pair, and one for the right.
    pub fn formats(self, left: FileFormat, right: FileFormat) -> Self {
        Self { formats: [Some(left), Some(right)], ..self }
    }

    /// The semiring of files that name none.
    pub fn semiring(mut self, semiring: Semiring) -> Self {
        (self.settings.semiring, self.settings.logarithmic) = (Some(semiring), false);
        self
    }

    /// Reads an OpenFst cost c as the plus-times weight e^−c, rounded to 17 digits.
    pub fn log_semiring(mut self) -> Self {
        (self.settings.semiring, self.settings.logarithmic) = (Some(Semiring::PlusTimes), true);
        self
    }

    /// Accepts negative plus-times weights, except in a Markov chain and on silent steps. See [`Automaton::is_signed`].
    pub fn signed(mut self) -> Self {
        self.settings.is_signed = true;
        self
    }

    /// Keeps only these labels of a Markov chain.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Takes a Markov chain's actions for its letters. An MDP is then read too, if each state's actions have different names.
    pub fn action_letters(mut self) -> Self {
        self.settings.reads_actions = true;
        self
    }

    /// Makes only the states of a Markov chain with this label final.
    pub fn final_label(mut self, label: impl Into<String>) -> Self {
        self.settings.final_label = Some(label.into());
        self
    }

    /// Names the numeric labels of OpenFst files by this table of `name id` lines.
    pub fn symbols(mut self, table: impl Into<PathBuf>) -> Self {
        self.settings.symbols = Some(table.into());
        self
    }

    /// The initial state of a file that marks none.
    pub fn initial(mut self, state: impl AsRef<str>) -> Self {
        self.settings.initial = Some(normal(state));
        self
    }

    /// Settles numbers such as `1,000`, or Graphviz labels such as `a,b`.
    pub fn comma(mut self, comma: Comma) -> Self {
        self.settings.comma = Some(comma);
        self
    }

    /// Keeps one side of each label of a transducer or a Mealy machine.
    pub fn project(mut self, tape: Tape) -> Self {
        self.views.tape = Some(tape);
        self
    }

    /// Then gives letters new names, all at once. Letters that meet add up.
    pub fn rename(
        mut self,
        names: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Self {
        self.views.renamed.extend(names.into_iter().map(|(old, new)| (normal(old), normal(new))));
        self.with_letters_in_views()
    }

    /// Then removes the transitions on these letters. Here and in the next two, `*` stands for any text, unless a letter is spelled so.
    pub fn block(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.blocked.extend(letters.into_iter().map(normal));
        self.with_letters_in_views()
    }

    /// Then makes all letters but these silent.
    pub fn show(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.shown.get_or_insert_default().extend(letters.into_iter().map(normal));
        self.with_letters_in_views()
    }

    /// Makes a Markov chain's steps between states with the same letter silent, as long as it can still come to another.
    pub fn stutter(mut self) -> Self {
        self.views.is_stuttering = true;
        self
    }

    /// Makes these letters silent. In a Markov chain, a word then weighs the probability that the
    /// visible trace starts with it.
    pub fn hide(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.hidden.extend(letters.into_iter().map(normal));
        self.with_letters_in_views()
    }

    fn with_letters_in_views(mut self) -> Self {
        let renamed = self.views.renamed.iter().map(|pair| &pair.0);
        let others = [&self.views.hidden, &self.views.blocked].into_iter().chain(&self.views.shown);
        self.settings.letters_in_views = renamed.chain(others.flatten()).cloned().collect();
        self
    }

    /// Shares the weight 1 among the initial states of a Markov chain.
    pub fn uniform_start(mut self) -> Self {
        self.views.starts_uniformly = true;
        self
    }

    /// Last, keeps only the words of at most so many letters, or the trees of at most that depth. A
    /// leaf has the depth 0.
    pub fn max_length(mut self, longest: u32) -> Self {
        self.views.longest = Some(longest);
        self
    }

    /// Keeps only the words of exactly so many letters. Of a Markov chain, that leaves a distribution.
    pub fn length(mut self, length: u32) -> Self {
        self.views.length = Some(length);
        self
    }

    /// Reads a file, or standard input for `-`. It may be compressed with gzip.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Automaton> {
        let path = path.as_ref();
        self.alone(self.draft(0, path, Bytes::open(path)?)?)
    }

    /// Reads `bytes` as if they were the file `name`.
    pub fn parse(&self, name: &str, bytes: &[u8]) -> Result<Automaton> {
        self.alone(self.draft(0, Path::new(name), Bytes::unpack(name, bytes.to_vec())?)?)
    }

    /// Reads the two sides of a question. Mata's formulas become the letters that the two files
    /// tell apart, and beside a word automaton a Timbuk file is read as words if it can be.
    pub fn pair(&self, left: impl AsRef<Path>, right: impl AsRef<Path>) -> Result<Pair> {
        let paths = [left.as_ref(), right.as_ref()];
        if paths.iter().all(|path| is_stdin(path)) {
            return Err(Error::argument(
                "right",
                "only one of the two files can be standard input",
            ));
        }
        let size = paths
            .iter()
            .map(|path| path.metadata().map_or(0, |file| file.len() / BYTES_A_RULE))
            .min();
        let side = |side: usize| self.draft(side, paths[side], Bytes::open(paths[side])?);
        let (left, right) = parallel::both(size.unwrap_or(0) as usize, || side(0), || side(1));
        let (left, right) = read::together(&[left?, right?], &self.settings)?;
        let (sides, unknown) = self.views.apply(vec![left, right])?;
        match unknown.into_iter().next() {
            Some(error) => Err(error),
            None => Pair::new(&self.marked(&sides[0], &[]), &self.marked(&sides[1], &[])),
        }
    }

    /// Applies the views, from [`Self::project`] to [`Self::length`], to an automaton at hand.
    pub fn view(&self, automaton: &Automaton) -> Result<Automaton> {
        let whole = Origin { truncation: None, ..automaton.origin().clone() };
        let (seen, unknown) = self.views.apply(vec![automaton.clone().with_origin(whole)])?;
        let mut origin = seen[0].origin().clone();
        origin.notes.extend(unknown.iter().map(Error::to_string));
        origin.reading =
            format!("{} {}", origin.reading, spell([None; 2], &Settings::default(), &self.views))
                .trim()
                .to_owned();
        Ok(seen[0].clone().with_origin(origin))
    }

    /// One automaton may well lack a letter that the views name, so that is only a note.
    fn alone(&self, file: Readings) -> Result<Automaton> {
        let (seen, unknown) = self.views.apply(vec![read::alone(&file, &self.settings)?])?;
        Ok(self.marked(&seen[0], &unknown))
    }

    fn marked(&self, automaton: &Automaton, remarks: &[Error]) -> Automaton {
        let mut origin = Origin {
            reading: spell(self.formats, &self.settings, &self.views),
            ..automaton.origin().clone()
        };
        origin.notes.extend(remarks.iter().map(Error::to_string));
        automaton.clone().with_origin(origin)
    }

    fn draft(&self, side: usize, path: &Path, file: Bytes) -> Result<Readings> {
        let is_asked_for_binary = self.formats[side] == Some(FileFormat::Fst);
        let own = FileFormat::of_extension(path);
        let is_cut = own == Some(FileFormat::Fst) && FST.starts_with(&file.bytes);
        if file.bytes.starts_with(FST)
            || is_cut
            || is_asked_for_binary && own.is_none_or(|own| own == FileFormat::Fst)
        {
            return read::binary(&file, &self.settings);
        }
        // Text in a file that is named as a binary one is known by its content.
        let (text, own) = (Text::of(file)?, own.filter(|own| *own != FileFormat::Fst));
        let asked = self.formats[side].filter(|_| !is_asked_for_binary);
        if text.text.trim_start().is_empty()
            && !asked.or(own).is_some_and(|f| f.is_like(FileFormat::Att))
        {
            return Err(text.blame(Fault::whole("the file is empty; expected an automaton")));
        }
        let by_content = || FileFormat::of_content(&text.text);
        let format = match (asked, own) {
            (Some(asked), Some(own))
                if !asked.is_like(own) && by_content().is_some_and(|seen| seen.is_like(own)) =>
            {
                Some(own)
            }
            (asked, own) => asked.or(own).or_else(by_content),
        };
        let unknown =
            || text.blame(Fault::whole("the format is not recognised").mended_by(Remedy::Format));
        let read =
            |format| read::read(&Source { path, format, text: &text, settings: &self.settings });
        format.ok_or_else(unknown).and_then(read).map_err(|error| {
            foreign::of_text(path, &text.text)
                .map_or(error, |advice| text.blame(Fault::whole(advice)))
        })
    }
}

impl std::str::FromStr for Automaton {
    type Err = Error;

    /// Reads text in any format that its content gives away.
    fn from_str(text: &str) -> Result<Self> {
        Reader::default().parse("<text>", text.as_bytes())
    }
}
