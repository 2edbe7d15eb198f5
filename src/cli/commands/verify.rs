//! The command `verify`: checks a stored certificate or refutation against the automata.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::automaton::Pair;
use crate::cli::console;
use crate::cli::exit::Exit;
use crate::cli::flags::{
    BothFlag, DeltaFlag, EpsilonFlag, Inputs, JsonFlag, ReadingFlags, SlackFlags,
};
use crate::cli::report::{Checked, hints, json, words};
use crate::cli::search::unknown_report;
use crate::cli::session::Session;
use crate::error::Result;
use crate::evidence::Verdict;
use crate::io::{Text, is_about_equivalence, may_have_a_length};
use crate::questions::Options;

#[derive(Clone, Copy, ValueEnum)]
enum ClaimFlag {
    Included,
    Equivalent,
    NotIncluded,
    NotEquivalent,
    Unbounded,
    NotCompetitive,
}

impl From<ClaimFlag> for Verdict {
    fn from(flag: ClaimFlag) -> Self {
        match flag {
            ClaimFlag::Included => Self::Included,
            ClaimFlag::Equivalent => Self::Equivalent,
            ClaimFlag::NotIncluded => Self::NotIncluded,
            ClaimFlag::NotEquivalent => Self::NotEquivalent,
            ClaimFlag::Unbounded => Self::Unbounded,
            ClaimFlag::NotCompetitive => Self::NotCompetitive,
        }
    }
}

// The input of a command on stored evidence.
#[derive(Args)]
pub(super) struct EvidenceFiles {
    /// The left automaton, or - for standard input
    left: PathBuf,
    /// The right automaton, which is left out after a question about one file
    right: PathBuf,
    /// The certificate or the refutation
    certificate: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl EvidenceFiles {
    /// The evidence is always the last file, so it is the second if there are only two.
    fn evidence_file(&self) -> &PathBuf {
        self.certificate.as_ref().unwrap_or(&self.right)
    }

    pub(super) fn left_file(&self) -> &Path {
        &self.left
    }

    pub(super) fn right_file(&self) -> Option<&Path> {
        self.certificate.is_some().then_some(&self.right)
    }

    pub(super) fn inputs(&self) -> Inputs<'_> {
        Inputs::new(&self.reading, &self.left, self.right_file())
            .with_other_files([self.evidence_file()])
    }

    /// The automata, in the form that the evidence needs, and the evidence.
    pub(super) fn read(&self) -> Result<(Pair, Text)> {
        let file = Text::open(self.evidence_file())?;
        let mut inputs = self.inputs().with_length_pending_if(may_have_a_length(&file));
        if is_about_equivalence(&file) {
            inputs = inputs.with_negative_weights();
        }
        Ok((inputs.read()?, file))
    }
}

#[derive(Args)]
pub(in crate::cli) struct Verify {
    #[command(flatten)]
    files: EvidenceFiles,
    /// The verdict that the file must prove [default with a factor or other slack: included]
    #[arg(long, value_enum, value_name = "VERDICT")]
    claim: Option<ClaimFlag>,
    #[command(flatten)]
    slack: SlackFlags,
    #[command(flatten)]
    epsilon: EpsilonFlag,
    #[command(flatten)]
    delta: DeltaFlag,
    #[command(flatten)]
    both: BothFlag,
    #[command(flatten)]
    format: JsonFlag,
}

/// A file of evidence, and what the checker made of it.
struct Examination {
    pair: Pair,
    file: Text,
    /// This is an error if the file is malformed, or if no file could make the claim.
    result: Result<Checked>,
}

impl Verify {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        let Examination { pair, file, result } =
            session.decide(unknown_report(self.format.json), || self.examine())?;
        let checked = match result {
            Ok(checked) => checked,
            Err(error) => {
                if let Some(note) = note_on_other_reading(&pair, &file) {
                    console::note(&note);
                }
                return Err(error);
            }
        };
        let notes = notes(&pair, &file, &checked);
        if self.format.json {
            console::print_json(&json::verification(&pair, &checked, &notes))?;
        } else {
            console::print(&words::verification(&pair, &checked, &notes))?;
        }
        Ok(if checked.is_ok() { Exit::Yes } else { Exit::No })
    }

    fn examine(&self) -> Result<Examination> {
        let (pair, file) = self.files.read()?;
        let result = pair.verify_text(&file, self.claim.map(Verdict::from), &self.options());
        Ok(Examination { pair, file, result })
    }

    fn options(&self) -> Options {
        // The check needs no deadline of its own. If it takes too long, the watchdog ends the
        // process with the verdict unknown.
        let mut options = self.slack.apply(Options::default().timeout(Duration::MAX));
        options = self.epsilon.apply(options);
        options = self.delta.apply(options);
        self.both.apply(options)
    }
}

fn notes(pair: &Pair, file: &Text, checked: &Checked) -> Vec<String> {
    if let Ok(evidence) = checked {
        return pair.notes_on_evidence(evidence).iter().map(hints::note).collect();
    }
    let mut notes: Vec<String> = pair.notes().iter().map(hints::note).collect();
    notes.extend(note_on_other_reading(pair, file));
    notes
}

/// Sound evidence fails if the automata are read with other flags than when it was made.
fn note_on_other_reading(pair: &Pair, file: &Text) -> Option<String> {
    pair.note_on_text(file).as_ref().map(hints::note)
}
