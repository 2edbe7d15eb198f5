//! Remarks that explain a surprising verdict.

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use simatrix_backends::Budget;

use super::rounding;

use crate::attempt::Attempt;
use crate::automaton::{Automaton, Model, Pair, Smallest, may_mean_silence};
use crate::error::OtherReading;
use crate::evidence::{Measure, Refutation, Verdict};
use crate::files::{Text, other_reading, recorded_reading};
use crate::questions::Report;
use crate::totals::has_a_finite_total;
use crate::views::nearest;

const LONGEST_NAME: usize = 100;
/// The time that a note may take to find out about.
const GLANCE: Duration = Duration::from_millis(300);

/// A sign that a verdict, though true, may not answer the question that was meant.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// How a file was understood.
    Reading(String),
    /// The left accepts nothing.
    EmptyLeft,
    /// Two chains have different numbers of initial states, of which each weighs 1.
    UnequalStarts {
        /// The number on the left.
        left: usize,
        /// The number on the right.
        right: usize,
    },
    /// No symbol is on both sides.
    NothingShared {
        /// Whether the sides read trees.
        is_tree: bool,
    },
    /// A solver gave up, broke down, or was never asked.
    Solver(String),
    /// The witness may only be another alignment of a pair that both transducers have.
    Alignments,
    /// The left accepts finitely many inputs, so every rate will do.
    EveryRate,
    /// No factor is enough, but a rate may be.
    LossPerStep {
        /// Whether the sides read trees.
        is_tree: bool,
    },
    /// No factor is enough, but the words that need a high one may weigh little.
    Delta,
    /// The witness's weights are so close that rounding may be the cause.
    Rounding {
        /// How far one is above what the other allows: relative in plus-times, and absolute elsewhere.
        gap: f64,
        /// A tolerance worth trying.
        tolerance: f64,
    },
    /// A stored file is about automata that were read in another way.
    OtherReading(OtherReading),
    /// The witness has a letter that one side never has.
    OneSidedLetter {
        /// The letter.
        letter: String,
        /// Whether it is the left that lacks it.
        is_missing_on_the_left: bool,
        /// A few letters of that side that are spelled much like it.
        nearest: Vec<String>,
    },
    /// One side has a letter that some tools, or the other side's file, use for a silent step.
    MaybeSilent {
        /// The letter.
        letter: String,
    },
    /// A machine has an output before its first step, and nothing is compared with it.
    FirstOutput {
        /// The output.
        output: String,
    },
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reading(text) | Self::Solver(text) => out.write_str(text),
            Self::EmptyLeft => out.write_str("the left accepts nothing, so it is included in anything"),
            Self::UnequalStarts { left, right } => {
                write!(out, "the left has {left} initial states and the right {right}, and in a chain each weighs 1")
            }
            Self::NothingShared { is_tree } => {
                write!(out, "the two sides share no {}", if *is_tree { "symbol" } else { "letter" })
            }
            Self::Alignments => out.write_str(
                "transducers are compared pair by pair of labels, so two alignments of one relation differ",
            ),
            Self::Delta => out.write_str("the words that are far likelier on the left may weigh little together"),
            Self::EveryRate => out.write_str("the left accepts finitely many inputs, so every rate will do"),
            Self::LossPerStep { is_tree } => {
                write!(out, "the rate is the worst loss per {}", if *is_tree { "node" } else { "letter" })
            }
            Self::Rounding { gap, .. } => {
                write!(out, "the witness is only {gap:.1e} over, which may be rounding in the files")
            }
            Self::OtherReading(reading) => reading.fmt(out),
Self::OneSidedLetter { letter, is_missing_on_the_left, nearest } => {
    let side = if *is_missing_on_the_left { "left" } else { "right" };
    let nearest: Vec<_> = nearest.iter().map(|other| brief(other)).collect();
    write!(out, "the {side} never has the witness's {}", brief(letter))?;
    if nearest.is_empty() { Ok(()) } else { write!(out, "; the nearest there: {}", nearest.join(", ")) }
}
Self::MaybeSilent { letter } => write!(out, "{} was read as a letter, and may mean a silent step", brief(letter)),
Self::FirstOutput { output } => write!(out, "the first output {} is no letter, and counts only against that of another machine", brief(output)),
        }
    }
}

/// A name in quotes, cut if it is long.
fn brief(name: &str) -> String {
    let start: String = name.chars().take(LONGEST_NAME).collect();
    format!("{start:?}{}", if start.len() < name.len() { "…" } else { "" })
}

fn share_no_symbol(left: &Automaton, right: &Automaton) -> bool {
    let (own, theirs) = (left.used_symbols(), right.used_symbols());
    own.contains(&true) && theirs.contains(&true) && !own.iter().zip(&theirs).any(|(a, b)| *a && *b)
}

/// A letter of the witness that the side which does not accept it never has.
fn one_sided_letter(pair: &Pair, refutation: &Refutation) -> Option<Note> {
    let witness = refutation.witness();
    let is_missing_on_the_left = witness.left().is_zero();
    let lacking = if is_missing_on_the_left { &pair.left } else { &pair.right };
    let known: BTreeSet<_> = (is_missing_on_the_left || witness.right().is_zero())
        .then(|| lacking.symbols().collect())?;
    let alphabet = refutation.sides()[0].alphabet();
    let used = witness
        .sample()
        .symbols()
        .into_iter()
        .map(|symbol| (alphabet.name(symbol), alphabet.arity(symbol)));
    let (letter, _) = { used }.find(|symbol| !known.contains(symbol))?;
    let nearest = nearest(letter, known.iter().map(|symbol| symbol.0));
    Some(Note::OneSidedLetter { letter: letter.to_owned(), is_missing_on_the_left, nearest })
}

/// A letter of one side alone that looks like silence.
fn maybe_silent(own: &Automaton, other: &Automaton) -> Option<Note> {
    let (alphabet, theirs) = (own.alphabet(), other.origin().name_of_silence.as_deref());
    let is_suspect =
        |name: &str| may_mean_silence(name) || ["tau", "τ"].contains(&name) || theirs == Some(name);
    let suspects: Vec<_> =
        alphabet.symbols().filter(|symbol| is_suspect(alphabet.name(*symbol))).collect();
    let is_in = |side: &Automaton, symbol| side.rules().iter().any(|rule| rule.symbol == symbol);
    let is_letter =
        |symbol: &&_| alphabet.arity(**symbol) == 1 && Some(**symbol) != alphabet.silent();
    let letter = suspects
        .iter()
        .filter(is_letter)
        .find(|symbol| is_in(own, **symbol) && !is_in(other, **symbol))?;
    Some(Note::MaybeSilent { letter: alphabet.name(*letter).to_owned() })
}

/// Why the solver that was chosen has had no problem.
fn unasked(report: &Report) -> Option<Note> {
    let (attempts, (solver, is_left_in)) = (report.attempts(), report.chosen.as_ref()?);
    let has_rows = |own: &&Attempt| own.counts().iter().any(|count| count.0 == "rows");
    let cause =
        match (attempts.iter().find(has_rows), attempts.iter().find(|own| own.is_decisive())) {
            _ if attempts.iter().any(|own| own.effort.has_asked) => return None,
            _ if !is_left_in => {
                "the method that asks a solver, simulation, was left out".to_owned()
            }
            (Some(own), _) if own.solver().is_none() => {
                "the support step left nothing to solve".to_owned()
            }
            (_, Some(first)) => format!("{} settled the question first", first.method()),
            _ => "no problem was ready for it within the limits".to_owned(),
        };
    Some(Note::Solver(format!("solver {solver} was not asked: {cause}")))
}

impl Automaton {
    /// That it has a first output, which its letters do not show.
    pub(crate) fn note_on_first_output(&self) -> Option<Note> {
        let first = self.origin().first.as_deref().filter(|first| !first.is_empty())?;
        let output = self.origin().exchange(first).map_or(first, |exchange| exchange.1);
        Some(Note::FirstOutput { output: output.to_owned() })
    }
}

fn accepts_nothing(side: &Automaton) -> bool {
    if side.is_tree() {
        let smallest = Smallest::of(side);
        return !side.initial().iter().any(|(state, _)| smallest.is_productive(*state));
    }
    // The first final state ends the search, which is soon on all but the automata in question.
    let mut seen = vec![false; side.state_count()];
    let mut open: Vec<_> = side.initial().iter().map(|entry| entry.0).collect();
    while let Some(state) = open.pop() {
        if !std::mem::replace(&mut seen[state.index()], true) {
            for rule in side.rules_of(state) {
                let Some(next) = rule.children.first() else { return false };
                open.push(*next);
            }
        }
    }
    true
}

impl Pair {
    /// What was noticed in reading the two sides, and what would make any answer about them empty.
    pub fn notes(&self) -> Vec<Note> {
        let (left, right) = self.sides();
        let mut notes: Vec<_> =
            left.notes().iter().chain(right.notes()).cloned().map(Note::Reading).collect();
        notes.dedup();
        notes.extend(maybe_silent(left, right).or_else(|| maybe_silent(right, left)));
        if left.origin().first != right.origin().first {
            notes.extend(left.note_on_first_output().or_else(|| right.note_on_first_output()));
        }
        notes.extend(accepts_nothing(left).then_some(Note::EmptyLeft));
        let is_unshared = |side: &Automaton| {
            side.origin().model == Model::Chain
                && side.semiring().is_linear()
                && side.initial().len() > 1
                && side.initial()[0].1.is_one()
        };
        let [own, theirs] = [left, right].map(|side| side.initial().len());
        if own != theirs && (is_unshared(left) || is_unshared(right)) {
            notes.push(Note::UnequalStarts { left: own, right: theirs });
        }
        notes.extend(
            share_no_symbol(left, right).then(|| Note::NothingShared { is_tree: left.is_tree() }),
        );
        notes
    }

    /// [`Self::notes`], and those on a `report` about this pair.
    pub fn notes_on(&self, report: &Report) -> Vec<Note> {
        let mut notes = self.notes();
        for trouble in report.attempts().iter().filter_map(Attempt::trouble) {
            let note = Note::Solver(trouble.to_owned());
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes.extend(unasked(report));
        if report.is_converse() {
            notes.push(Note::Reading(
                "this is the converse, so its left is the second automaton and its right the first"
                    .to_owned(),
            ));
            return notes;
        }
        let is_transducer =
            [&self.left, &self.right].iter().any(|side| side.origin().model == Model::Transducer);
        if is_transducer && report.witness().is_some() && report.certificate().is_none() {
            notes.push(Note::Alignments);
        }
        if report.has_every_rate() {
            notes.push(Note::EveryRate);
        } else if report.measure == Some(Measure::Factor)
            && report.verdict() == Verdict::Unbounded
            && report.gain().is_some()
        {
            notes.push(Note::LossPerStep { is_tree: self.left.is_tree() });
        }
        let is_unbounded =
            report.measure == Some(Measure::Factor) && report.verdict() == Verdict::Unbounded;
        if is_unbounded && self.left.semiring().is_linear() && !self.left.is_tree() {
            let is_finite = has_a_finite_total(&self.left, &Budget::unlimited().within(GLANCE));
            notes.extend((is_finite == Some(true)).then_some(Note::Delta));
        }
        if let Some(refutation) = report.any_refutation() {
            notes.extend(one_sided_letter(self, refutation));
            notes.extend(
                rounding::suspected(refutation)
                    .map(|(gap, tolerance)| Note::Rounding { gap, tolerance }),
            );
        }
        notes
    }

    /// What may explain why a certificate or a refutation has failed [`Self::verify`].
    pub fn note_on_file(&self, file: &[u8]) -> Option<Note> {
        self.note_on_text(&Text::decode("<evidence>", file.to_vec()).ok()?)
    }

    pub(crate) fn note_on_text(&self, file: &Text) -> Option<Note> {
        other_reading(&recorded_reading(file)?, &self.left.origin().reading).map(Note::OtherReading)
    }
}
