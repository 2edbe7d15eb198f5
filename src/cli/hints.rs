//! Remarks that explain a surprising verdict, and name the remedy.

use crate::automaton::{Automaton, Model, Smallest};
use crate::decide::{Report, Verdict};
use crate::evidence::{Input, Witness};
use crate::semiring::Semiring;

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

/// What was noticed in reading the two sides, and what would make any answer about them empty.
pub(super) fn on_sides(left: &Automaton, right: &Automaton) -> Vec<String> {
    let mut notes = [left.notes(), right.notes()].concat();
    notes.dedup();
    if accepts_nothing(left) {
        let ends = if left.is_tree() {
            "the rules of its initial states"
        } else {
            "its initial and final states"
        };
        notes.push(format!(
            "the left accepts nothing, so it is included in anything; look at {ends} with `simatrix info`"
        ));
    }
    let is_unshared = |side: &Automaton| {
        side.origin().model == Model::Chain
            && side.semiring() == Semiring::PlusTimes
            && side.initial().len() > 1
            && side.initial()[0].1.is_one()
    };
    let [own, theirs] = [left, right].map(|side| side.initial().len());
    if own != theirs && (is_unshared(left) || is_unshared(right)) {
        notes.push(format!("the left has {own} initial states and the right {theirs}, and in a chain each weighs 1; --start uniform shares the weight 1 among them"));
    }
    if share_no_symbol(left, right) {
        let kind = if left.is_tree() { "symbol" } else { "letter" };
        notes.push(format!("the two sides share no {kind}; look at both with `simatrix convert`, and match their names with --symbols, --labels or --rename"));
    }
    notes
}

pub(super) fn notes(left: &Automaton, right: &Automaton, report: &Report) -> Vec<String> {
    let mut notes = on_sides(left, right);
    for trouble in report.attempts().iter().filter_map(|attempt| attempt.effort.trouble.as_ref()) {
        if !notes.contains(trouble) {
            notes.push(trouble.clone());
        }
    }
    let is_transducer = [left, right].iter().any(|side| side.origin().model == Model::Transducer);
    if is_transducer && report.witness().is_some() && report.certificate().is_none() {
        notes.push("transducers are compared pair by pair of labels, so two alignments of one relation differ; --project input or --project output compares one side alone".to_owned());
    }
    if report.has_every_rate() {
        notes.push("the left accepts finitely many inputs, so every rate will do; `simatrix bound` finds the least factor".to_owned());
    } else if report.verdict() == Verdict::Unbounded && report.gain().is_some() {
        let unit = if left.is_tree() { "node" } else { "letter" };
        notes.push(format!("`simatrix rate` finds the worst loss per {unit}"));
    }
    let refuted = matches!(report.verdict(), Verdict::NotIncluded | Verdict::NotEquivalent);
    if let Some(gap) = report.witness().filter(|_| refuted).and_then(tiny_gap) {
        let tolerance = 10_f64.powi(gap.max(1e-14).log10().ceil() as i32 + 2).min(ROUNDING);
        notes.push(format!("the weights differ by only {gap:.1e}, which may be rounding in the files; to allow for it, try --tolerance {tolerance:.0e} or more"));
    }
    notes
}
