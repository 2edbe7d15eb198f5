//! The [`Reader`], which holds the user's choices about files and takes a file through the steps that
//! make an automaton of it.

use std::path::{Path, PathBuf};

use simatrix_base::parallel;
use unicode_normalization::UnicodeNormalization;

use super::bytes::{Bytes, is_stdin};
use super::provenance::spell_flags;
use super::read::{self, Readings, Settings};
use super::{Comma, FileFormat, open};
use crate::automaton::{
    Automaton, AutomatonExt, EarlierReading, Origin, Pair, PendingLength, public,
};
use crate::error::{Error, Result};
use crate::io::model::{Model, Tape};
use crate::io::views::{GainingCycles, Views, of_length, require_a_markov_model};
use crate::semiring::Semiring;

/// Roughly the bytes of a line, to judge whether a file is worth a thread.
const BYTES_PER_RULE: u64 = 20;

/// A name from the user in Unicode's normal form C, as the names in files are.
fn normal_form(name: impl AsRef<str>) -> String {
    name.as_ref().nfc().collect()
}

fn estimated_rule_count(path: &Path) -> usize {
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    (size / BYTES_PER_RULE) as usize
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
    /// The format for the left file of a pair, and for a file that is read alone.
    left_format: Option<FileFormat>,
    right_format: Option<FileFormat>,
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
        Self { left_format: Some(left), right_format: Some(right), ..self }
    }

    /// The semiring of files that name none.
    pub fn semiring(mut self, semiring: Semiring) -> Self {
        self.settings.semiring = Some(semiring);
        self.settings.logarithmic = false;
        self
    }

    /// Reads an OpenFst cost c as the plus-times weight e^−c, rounded to 17 digits.
    pub fn log_semiring(mut self) -> Self {
        self.settings.semiring = Some(Semiring::PlusTimes);
        self.settings.logarithmic = true;
        self
    }

    /// Accepts negative plus-times weights, except in a Markov chain and on silent steps.
    /// See [`public::Automaton::is_signed`].
    pub fn signed(mut self) -> Self {
        self.settings.is_signed = true;
        self
    }

    /// Keeps only these labels of a Markov chain.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.views.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Takes a Markov chain's actions for its letters. An MDP is then read too, if each state's
    /// actions have different names.
    pub fn action_letters(mut self) -> Self {
        self.views.reads_actions = true;
        self
    }

    /// Makes only the states of a Markov chain with this label final.
    pub fn final_label(mut self, label: impl Into<String>) -> Self {
        self.views.final_label = Some(label.into());
        self
    }

    /// Stops each run of a Markov chain or an MDP at the first state with this label. Those states
    /// are final and have no steps, and no other state is final. It is an error if no state has it.
    pub fn until(mut self, label: impl AsRef<str>) -> Self {
        self.views.until = Some(normal_form(label));
        self
    }

    /// Weighs each step of a Markov chain or an MDP by what it earns in this reward structure. The
    /// semiring is max-plus, unless [`Self::semiring`] says min-plus. A structure without a name is
    /// called by its number, counted from 1.
    pub fn reward(mut self, name: impl AsRef<str>) -> Self {
        self.views.reward = Some(normal_form(name));
        self.settings.reads_rewards = true;
        self
    }

    /// Records the labels, actions and rewards of a Markov model in the origin of its automaton.
    #[cfg(feature = "cli")]
    pub(crate) fn taking_inventory(mut self) -> Self {
        self.views.takes_inventory = true;
        self
    }

    /// Names the numeric labels of OpenFst files by this table of `name id` lines.
    pub fn symbols(mut self, table: impl Into<PathBuf>) -> Self {
        self.settings.symbols = Some(table.into());
        self
    }

    /// The initial state of a file that marks none.
    pub fn initial(mut self, state: impl AsRef<str>) -> Self {
        self.settings.initial = Some(normal_form(state));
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
        for (old, new) in names {
            self.views.renamed.push((normal_form(old), normal_form(new)));
        }
        self.with_letters_in_views()
    }

    /// Then removes the transitions on these letters. Here and in the next two, `*` stands for any
    /// text, unless a letter is spelled so.
    pub fn block(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.blocked.extend(letters.into_iter().map(normal_form));
        self.with_letters_in_views()
    }

    /// Then makes all letters but these silent.
    pub fn show(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.shown.get_or_insert_default().extend(letters.into_iter().map(normal_form));
        self.with_letters_in_views()
    }

    /// Makes each repetition of a letter in the visible trace of a Markov chain silent, unless that
    /// letter is repeated for ever.
    pub fn stutter(mut self) -> Self {
        self.views.is_stuttering = true;
        self
    }

    /// Makes these letters silent. In a Markov chain, a word then weighs the probability that the
    /// visible trace starts with it.
    pub fn hide(mut self, letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.views.hidden.extend(letters.into_iter().map(normal_form));
        self.with_letters_in_views()
    }

    /// Tells the parsers which letters the views name, since that settles some doubts about a file.
    fn with_letters_in_views(mut self) -> Self {
        let views = &self.views;
        let renamed = views.renamed.iter().map(|(old, _)| old);
        let shown = views.shown.iter().flatten();
        let letters = renamed.chain(&views.hidden).chain(&views.blocked).chain(shown);
        self.settings.letters_in_views = letters.cloned().collect();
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
    pub fn read(&self, path: impl AsRef<Path>) -> Result<public::Automaton> {
        let readings = self.open(path.as_ref(), self.left_format)?;
        self.single_automaton(readings)
    }

    /// Reads `bytes` as if they were the file `name`.
    pub fn parse(&self, name: &str, bytes: &[u8]) -> Result<public::Automaton> {
        let file = Bytes::unpack(name, bytes.to_vec())?;
        let readings = open::readings(Path::new(name), file, self.left_format, &self.settings)?;
        self.single_automaton(readings)
    }

    /// Reads the two sides of a question. Mata's formulas become the letters that the two files
    /// tell apart, and beside a word automaton a Timbuk file is read as words if it can be.
    pub fn pair(&self, left: impl AsRef<Path>, right: impl AsRef<Path>) -> Result<Pair> {
        let left_path = left.as_ref();
        let right_path = right.as_ref();
        if is_stdin(left_path) && is_stdin(right_path) {
            let cause = "only one of the two files can be standard input";
            return Err(Error::argument("right", cause));
        }
        let (left, right) = parallel::both(
            estimated_rule_count(left_path).min(estimated_rule_count(right_path)),
            || self.open(left_path, self.left_format),
            || self.open(right_path, self.right_format),
        );
        let [mut left, right] = read::together(left?, right?, &self.settings)?;
        if let Some(state) = &self.settings.initial
            && !left.starts_only_in(state)
            && !right.starts_only_in(state)
        {
            let note = "--initial changed nothing, since both files mark their initial states";
            left.add_note(note.to_owned());
        }
        let [left, right] = self.views.apply_to_pair([left, right])?;
        let sides = [self.with_flags_recorded(left), self.with_flags_recorded(right)];
        let [left, right] = &sides;
        let Some(length) = self.views.length.filter(|_| self.views.leaves_length_pending) else {
            return Pair::of(left, right);
        };
        // Different first outputs become one more letter, which the length does not count.
        if left.origin().first != right.origin().first {
            return Pair::of(&of_length(left, length)?, &of_length(right, length)?);
        }
        Ok(Pair::of(left, right)?.with_pending_length(Some(PendingLength { length, sides })))
    }

    /// Makes [`Self::pair`] leave its length pending. No other way to read may be used then.
    #[cfg(feature = "cli")]
    pub(crate) fn leaving_length_pending(mut self) -> Self {
        self.views.leaves_length_pending = true;
        self
    }

    /// Reads one file for a question about it alone, and pairs it as [`Pair::alone`] does.
    ///
    /// ```
    /// use simatrix::{Options, Reader};
    ///
    /// let pair = Reader::default().until("lost").hide(["*"]).alone("examples/retry.drn")?;
    /// let probability = pair.bound(&Options::default())?;
    /// assert_eq!(probability.upper().map(ToString::to_string).as_deref(), Some("1/10"));
    /// # Ok::<(), simatrix::Error>(())
    /// ```
    ///
    /// In max-plus and min-plus, [`Self::read`] refuses a cycle of hidden or silent steps that gains
    /// weight. Here such a file is read with nothing hidden, so that a report can show the loop. That
    /// pair is only for [`Pair::check`], [`Pair::bound`] and [`Pair::verify`] without a rate or a
    /// tolerance, since hiding cannot change their answers.
    pub fn alone(&self, path: impl AsRef<Path>) -> Result<Pair> {
        let mut reader = self.clone();
        // The length of a word depends on what is hidden.
        if !self.views.limits_the_length() {
            reader.settings.gaining_cycles = GainingCycles::Shown;
        }
        let readings = reader.open(path.as_ref(), self.left_format)?;
        let model = read::alone(readings, &reader.settings)?;
        require_a_markov_model(&self.views, &model)?;
        Pair::alone(&reader.automaton_of(model)?)
    }

    /// Applies the views, from [`Self::project`] to [`Self::length`], to an automaton at hand.
    ///
    /// # Errors
    ///
    /// If a view is refused. [`Self::until`] and [`Self::reward`] always are, since they need the file.
    pub fn view(&self, automaton: &public::Automaton) -> Result<public::Automaton> {
        for (argument, value) in [("until", &self.views.until), ("reward", &self.views.reward)] {
            if value.is_some() {
                let cause = "an automaton no longer has the labels and rewards of its model; \
                             ask for them when the file is read";
                return Err(Error::argument(argument, cause));
            }
        }
        let automaton = automaton.inner();
        let untruncated =
            Origin { truncation: None, is_all_ones: false, ..automaton.origin().clone() };
        let model = Model::of_graph(automaton.clone().with_origin(untruncated));
        let views = self.views.without_choice_of_letters();
        let viewed = views.apply(model, GainingCycles::Refused)?;
        let same_views = views.clone();
        let viewed = EarlierReading::carry_over(automaton, viewed, move |old| {
            same_views.apply(Model::of_graph(old.clone()), GainingCycles::Refused).ok()
        });

        let new_flags = spell_flags(&[], &Settings::default(), &views);
        let all_flags = format!("{} {new_flags}", viewed.origin().reading);
        Ok(with_reading(viewed, all_flags.trim().to_owned()).into())
    }

    fn open(&self, path: &Path, format: Option<FileFormat>) -> Result<Readings> {
        open::readings_of_path(path, format, &self.settings)
    }

    fn single_automaton(&self, readings: Readings) -> Result<public::Automaton> {
        self.automaton_of(read::alone(readings, &self.settings)?)
    }

    fn automaton_of(&self, model: Model) -> Result<public::Automaton> {
        let automaton = self.views.apply(model, self.settings.gaining_cycles)?;
        Ok(self.with_flags_recorded(automaton).into())
    }

    fn with_flags_recorded(&self, automaton: Automaton) -> Automaton {
        let formats: Vec<_> = [self.left_format, self.right_format].into_iter().flatten().collect();
        with_reading(automaton, spell_flags(&formats, &self.settings, &self.views))
    }
}

fn with_reading(automaton: Automaton, reading: String) -> Automaton {
    let origin = Origin { reading, ..automaton.origin().clone() };
    automaton.with_origin(origin)
}
