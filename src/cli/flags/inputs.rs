//! The arguments that name the automata which a command reads.

use std::path::{Path, PathBuf};

use clap::Args;

use super::ReadingFlags;
use crate::automaton::Pair;
use crate::automaton::public::Automaton;
use crate::cli::console;
use crate::cli::output::ProtectedFiles;
use crate::error::Result;
use crate::io::Reader;

// The input of a command on one automaton.
#[derive(Args)]
pub(in crate::cli) struct AutomatonFile {
    /// The automaton, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: ReadingFlags,
}

impl AutomatonFile {
    pub(in crate::cli) fn protected_files(&self) -> ProtectedFiles<'_> {
        self.reading.protected_files(vec![&self.file])
    }

    /// Reads the automaton, which may have negative weights, and prints the notes on it.
    pub(in crate::cli) fn read(&self) -> Result<Automaton> {
        self.read_with(self.reading.reader()?)
    }

    /// Like [`Self::read`], with another reader than the flags describe.
    pub(in crate::cli) fn read_with(&self, reader: Reader) -> Result<Automaton> {
        let automaton = reader.signed().read(&self.file)?;
        for note in automaton.notes() {
            console::note(note);
        }
        Ok(automaton)
    }
}

// The input of a command that always takes two automata.
#[derive(Args)]
pub(in crate::cli) struct PairFiles {
    /// The left automaton, or - for standard input
    left: PathBuf,
    /// The right automaton
    right: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl PairFiles {
    pub(in crate::cli) fn inputs(&self) -> Inputs<'_> {
        Inputs::new(&self.reading, &self.left, Some(&self.right))
    }
}

// The input of a command that takes two automata, or one alone.
#[derive(Args)]
pub(in crate::cli) struct OneOrTwoFiles {
    /// The left automaton, or - for standard input
    left: PathBuf,
    /// The right automaton [default: the one that gives every input the semiring's one]
    right: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl OneOrTwoFiles {
    pub(in crate::cli) fn inputs(&self) -> Inputs<'_> {
        Inputs::new(&self.reading, &self.left, self.right.as_deref())
    }
}

/// The files that a command on a pair reads, whichever arguments named them.
pub(in crate::cli) struct Inputs<'a> {
    reading: &'a ReadingFlags,
    left: &'a Path,
    /// Without this file, the right automaton gives every word or tree the semiring's one.
    right: Option<&'a Path>,
    /// The files that are no automata, such as a solver's answer.
    other_files: Vec<&'a Path>,
    allows_negative_weights: bool,
    leaves_length_pending: bool,
}

impl<'a> Inputs<'a> {
    pub(in crate::cli) fn new(
        reading: &'a ReadingFlags,
        left: &'a Path,
        right: Option<&'a Path>,
    ) -> Self {
        Self {
            reading,
            left,
            right,
            other_files: Vec::new(),
            allows_negative_weights: false,
            leaves_length_pending: false,
        }
    }

    /// Adds files that the command reads by itself, so that no output replaces them.
    pub(in crate::cli) fn with_other_files(
        mut self,
        files: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Self {
        self.other_files.extend(files.into_iter().map(PathBuf::as_path));
        self
    }

    /// Accepts negative weights, which have a meaning for equivalence but not for inclusion.
    pub(in crate::cli) fn with_negative_weights(self) -> Self {
        Self { allows_negative_weights: true, ..self }
    }

    /// Leaves `--length` to the question if that `has_a_delta`, since it may then do without unrolling.
    pub(in crate::cli) fn with_length_pending_if(self, has_a_delta: bool) -> Self {
        Self { leaves_length_pending: has_a_delta, ..self }
    }

    /// The left file, and the right one if there is one.
    pub(in crate::cli) fn automata(&self) -> Vec<&'a Path> {
        [self.left].into_iter().chain(self.right).collect()
    }

    pub(in crate::cli) fn protected_files(&self) -> ProtectedFiles<'a> {
        let mut files = self.automata();
        files.extend(&self.other_files);
        self.reading.protected_files(files)
    }

    pub(in crate::cli) fn read(&self) -> Result<Pair> {
        let mut reader = self.reading.reader()?;
        if self.allows_negative_weights {
            reader = reader.signed();
        }
        match self.right {
            Some(right) if self.leaves_length_pending => {
                reader.leaving_length_pending().pair(self.left, right)
            }
            Some(right) => reader.pair(self.left, right),
            None => reader.alone(self.left),
        }
    }
}
