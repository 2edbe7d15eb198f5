//! Remarks that explain a surprising verdict.

use std::fmt;

use crate::automaton::{Automaton, Model, Pair, Smallest};
use crate::decide::{Attempt, Report, Verdict};
use crate::error::OtherReading;
use crate::evidence::{Input, Witness};
use crate::files::{Text, other_reading, recorded_reading};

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
    /// A solver gave up or broke down.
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
    /// The witness's weights are so close that rounding may be the cause.
    Rounding {
        /// How far they are apart: relative in plus-times, and absolute elsewhere.
        gap: f64,
        /// A tolerance worth trying.
        tolerance: f64,
    },
    /// A stored file is about automata that were read in another way.
    OtherReading(OtherReading),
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
            Self::EveryRate => out.write_str("the left accepts finitely many inputs, so every rate will do"),
            Self::LossPerStep { is_tree } => {
                write!(out, "the rate is the worst loss per {}", if *is_tree { "node" } else { "letter" })
            }
            Self::Rounding { gap, .. } => {
                write!(out, "the weights differ by only {gap:.1e}, which may be rounding in the files")
            }
            Self::OtherReading(reading) => reading.fmt(out),
        }
    }
}

/// A gap that is less than this for each symbol looks like rounding.
const ROUNDING: f64 = 1e-5;

fn share_no_symbol(left: &Automaton, right: &Automaton) -> bool {
    let (own, theirs) = (left.used_symbols(), right.used_symbols());
    own.contains(&true) && theirs.contains(&true) && !own.iter().zip(&theirs).any(|(a, b)| *a && *b)
}

/// The witness's gap, if it is tiny: relative in plus-times, and absolute elsewhere.
fn tiny_gap(witness: &Witness) -> Option<f64> {
    let (left, right) = (witness.left().value.as_ref()?, witness.right().value.as_ref()?);
    let gap =
        if witness.left().semiring.is_tropical() { left - right } else { &(left - right) / right };
    let symbols = match witness.input() {
        Input::Word(word) => word.len(),
        Input::Tree(nodes) => nodes.len(),
        Input::Pumped { .. } => return None,
    };
    Some(gap.abs().to_f64())
        .filter(|gap| *gap < ROUNDING * (symbols + 1) as f64 && *gap < 100.0 * ROUNDING)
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
        let is_transducer =
            [&self.left, &self.right].iter().any(|side| side.origin().model == Model::Transducer);
        if is_transducer && report.witness().is_some() && report.certificate().is_none() {
            notes.push(Note::Alignments);
        }
        if report.has_every_rate() {
            notes.push(Note::EveryRate);
        } else if report.verdict() == Verdict::Unbounded && report.gain().is_some() {
            notes.push(Note::LossPerStep { is_tree: self.left.is_tree() });
        }
        let refuted = matches!(report.verdict(), Verdict::NotIncluded | Verdict::NotEquivalent);
        if let Some(gap) = report.witness().filter(|_| refuted).and_then(tiny_gap) {
            let tolerance = 10_f64.powi(gap.max(1e-14).log10().ceil() as i32 + 2).min(ROUNDING);
            notes.push(Note::Rounding { gap, tolerance });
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
