//! Notes on the answer to a question.

use std::collections::BTreeSet;
use std::time::Duration;

use simatrix_backends::Budget;

use super::{Note, rounding};
use crate::algorithms::totals::{estimate_total, estimate_total_of_length, has_a_finite_total};
use crate::attempt::Attempt;
use crate::automaton::{AutomatonExt, Pair};
use crate::evidence::{Certificate, Evidence, Parameter, Refutation, Side, Theorem, Verdict};
use crate::io::views::nearest;
use crate::questions::Report;

/// The time that a note may take to find out about one side.
const TIME_FOR_A_NOTE: Duration = Duration::from_millis(300);
/// A total weight that is this close to 1 is that of a distribution, up to rounding in its file.
const ROUNDING: f64 = 1e-3;

fn budget_for_a_note() -> Budget {
    Budget::unlimited().within(TIME_FOR_A_NOTE)
}

fn has_silence_as_a_letter(report: &Report) -> bool {
    let mut recipes = report.attempts().iter().filter_map(|attempt| attempt.effort.recipe.as_ref());
    recipes.any(|recipe| recipe.silent_letter)
}

impl Pair {
    /// [`Self::notes`], and those on a `report` about this pair.
    pub fn notes_on(&self, report: &Report) -> Vec<Note> {
        let mut notes = self.notes();
        let troubles = report.attempts().iter().filter_map(Attempt::trouble);
        notes.extend(troubles.map(|trouble| Note::Solver(trouble.to_owned())));
        notes.extend(why_the_solver_was_not_asked(report));
        if report.verdict() == Verdict::None && has_silence_as_a_letter(report) {
            let as_a_letter =
                "silent steps counted as a letter, and there may be a matrix without them";
            notes.push(Note::Reading(as_a_letter.to_owned()));
        }
        if report.is_converse() && report.covers_both_directions() {
            // The report itself says that its sides are swapped, and only this note is about neither.
            notes.extend(report.certificate().and_then(|proof| total_weights(proof.theorem())));
        } else if report.is_converse() {
            notes.push(swapped_sides());
        } else {
            notes.extend(self.notes_on_verdict(report));
        }
        super::without_repeats(notes)
    }

    /// [`Self::notes`], and those on `evidence` that [`Self::verify`] has accepted for this pair.
    pub fn notes_on_evidence(&self, evidence: &Evidence) -> Vec<Note> {
        let mut notes = self.notes();
        if matches!(evidence, Evidence::Refutation(found) if found.is_converse()) {
            notes.push(swapped_sides());
        }
        notes.extend(total_weights(evidence.theorem()));
        notes
    }

    fn notes_on_verdict(&self, report: &Report) -> Vec<Note> {
        let mut notes = Vec::new();
        let has_a_transducer =
            self.left.origin().has_label_pairs() || self.right.origin().has_label_pairs();
        if has_a_transducer && report.witness().is_some() && report.certificate().is_none() {
            notes.push(Note::Alignments);
        }
        if report.has_every_rate() {
            notes.push(Note::EveryRate);
        }
        let is_unbounded =
            report.sought == Some(Parameter::Factor) && report.verdict() == Verdict::Unbounded;
        if is_unbounded && report.set().is_none() {
            notes.extend(self.questions_beyond_a_factor(report));
        }
        let theorem = report
            .negative_evidence()
            .map(Refutation::theorem)
            .or(report.certificate().map(Certificate::theorem));
        match theorem {
            Some(theorem) if report.sought == Some(Parameter::Delta) => {
                notes.extend(unless_distributions(theorem))
            }
            Some(theorem) => notes.extend(total_weights(theorem)),
            None => {}
        }
        if let Some(refutation) = report.any_refutation() {
            notes.extend(self.one_sided_letter(refutation));
            notes.extend(rounding::suspected(refutation));
        }
        notes
    }

    /// What else can be asked, now that no factor is enough.
    fn questions_beyond_a_factor(&self, report: &Report) -> Vec<Note> {
        let left = &self.left;
        let mut notes = Vec::new();
        if report.gain().is_some() {
            notes.push(Note::LossPerStep { is_tree: left.is_tree() });
        }
        if left.semiring().is_linear()
            && !left.is_tree()
            && has_a_finite_total(left, &budget_for_a_note()) == Some(true)
        {
            notes.push(Note::Delta);
        }
        notes
    }

    /// A letter of the witness that the side which does not accept it never has.
    fn one_sided_letter(&self, refutation: &Refutation) -> Option<Note> {
        let witness = refutation.witness();
        let is_missing_on_the_left = witness.left().is_zero();
        if !is_missing_on_the_left && !witness.right().is_zero() {
            return None;
        }
        let lacking = if is_missing_on_the_left { &self.left } else { &self.right };
        let known: BTreeSet<(&str, usize)> = lacking.symbols().collect();
        let alphabet = witness.weighed().pair().left().alphabet();
        let (letter, _) = witness
            .sample()
            .symbols()
            .into_iter()
            .map(|symbol| (alphabet.name(symbol), alphabet.arity(symbol)))
            .find(|symbol| !known.contains(symbol))?;
        let nearest = nearest(letter, known.iter().map(|(name, _)| *name));
        Some(Note::OneSidedLetter { letter: letter.to_owned(), is_missing_on_the_left, nearest })
    }
}

fn swapped_sides() -> Note {
    let swapped =
        "this is the converse, so its left is the second automaton and its right the first";
    Note::Reading(swapped.to_owned())
}

/// [`unless_distributions`], if the `theorem` has a δ.
fn total_weights(theorem: &Theorem) -> Option<Note> {
    theorem.slack().delta.as_ref().and_then(|_| unless_distributions(theorem))
}

/// The total weights of the words that a `theorem` is about, unless they are 1 on both sides.
fn unless_distributions(theorem: &Theorem) -> Option<Note> {
    let [left, right] = [Side::Left, Side::Right].map(|side| {
        let automaton = theorem.pair().side(side);
        match theorem.slack().length {
            Some(length) => estimate_total_of_length(automaton, length, &budget_for_a_note()),
            None => estimate_total(automaton, &budget_for_a_note()),
        }
    });
    let is_far_from_one =
        |total: Option<f64>| total.is_some_and(|total| (total - 1.0).abs() > ROUNDING);
    (is_far_from_one(left) || is_far_from_one(right)).then_some(Note::TotalWeights { left, right })
}

/// Why the solver that the user chose has been given no problem.
fn why_the_solver_was_not_asked(report: &Report) -> Option<Note> {
    let solver = report.chosen_solver.as_ref()?;
    let attempts = report.attempts();
    if attempts.iter().any(|attempt| attempt.effort.has_asked) {
        return None;
    }
    let has_rows = |attempt: &&Attempt| attempt.counts().iter().any(|(name, _)| *name == "rows");
    let cause = if !solver.is_simulation_allowed {
        "the method that asks a solver, simulation, was left out".to_owned()
    } else if attempts.iter().find(has_rows).is_some_and(|attempt| attempt.solver().is_none()) {
        "the support step left nothing to solve".to_owned()
    } else if let Some(winner) = attempts.iter().find(|attempt| attempt.is_decisive()) {
        format!("{} settled the question first", winner.method())
    } else {
        "no problem was ready for it within the limits".to_owned()
    };
    Some(Note::Solver(format!("solver {} was not asked: {cause}", solver.name)))
}
