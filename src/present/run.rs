//! A run that performs a witness, with its silent steps.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::table::table;
use crate::automaton::{Automaton, Rule, Sample, Symbol};
use crate::questions::Report;

/// The most pairs of a state and a place in the word that the search for a run may meet.
const MAX_PAIRS: usize = 10_000_000;
/// A report for people shows so many steps.
const SHOWN: usize = 40;

/// One transition of a run.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The state that it leaves.
    pub source: String,
    /// What it reads, or `None` if it is silent.
    pub letter: Option<String>,
    /// The state that it leads to.
    pub target: String,
}

/// An accepting run of `word` with the fewest steps.
pub(super) fn shortest_run<'a>(side: &'a Automaton, word: &[Symbol]) -> Option<Vec<&'a Rule>> {
    let silent = side.alphabet().silent()?;
    let mut pairs = Vec::from_iter(side.initial().iter().map(|start| (start.0, 0)));
    let mut last_steps: FxHashMap<_, Option<&Rule>> =
        pairs.iter().map(|pair| (*pair, None)).collect();
    for next in 0..MAX_PAIRS {
        let (state, place) = *pairs.get(next)?;
        if place == word.len() && side.is_final(state) {
            let (mut run, mut at) = (Vec::new(), (state, place));
            while let Some(step) = last_steps[&at] {
                run.push(step);
                at = (step.state, at.1 - usize::from(step.symbol != silent));
            }
            run.reverse();
            return Some(run);
        }
        for step in
            word.get(place).into_iter().chain([&silent]).flat_map(|own| side.rules_for(state, *own))
        {
            let pair = (step.children[0], place + usize::from(step.symbol != silent));
            if let Entry::Vacant(slot) = last_steps.entry(pair) {
                slot.insert(Some(step));
                pairs.push(pair);
            }
        }
    }
    None
}

impl Report {
    /// If the witness is a word, and the side that gives it too much weight has silent steps: a run
    /// of that side which performs it in the fewest steps.
    pub fn run(&self) -> Option<Vec<Step>> {
        let refutation = self.any_refutation()?;
        let Sample::Word(word) = refutation.witness().sample() else { return None };
        let is_right = refutation.excess().is_some_and(|excess| !excess.is_on_the_left);
        let side = refutation.inputs()[usize::from(is_right)].as_it_was_written();
        side.has_silent_steps().then_some(())?;
        let (own, theirs) = (side.alphabet(), refutation.sides()[0].alphabet());
        let word = word
            .iter()
            .map(|letter| own.find(theirs.name(*letter), 1))
            .collect::<Option<Vec<_>>>()?;
        let step = |rule: &Rule| Step {
            source: side.name(rule.state).into(),
            letter: (Some(rule.symbol) != own.silent()).then(|| own.name(rule.symbol).to_owned()),
            target: side.name(rule.children[0]).into(),
        };
        Some(shortest_run(side, &word)?.into_iter().map(step).collect())
    }
}

/// A table with a row for each step, if some are silent.
pub(super) fn text(run: &[Step]) -> String {
    if run.iter().all(|step| step.letter.is_some()) {
        return String::new();
    }
    let row = |step: &Step| {
        vec![
            step.source.clone(),
            step.letter.clone().unwrap_or("(silent)".to_owned()),
            step.target.clone(),
        ]
    };
    let heading = ["a run from", "on", "to"].map(str::to_owned).to_vec();
    let rest = (run.len() > SHOWN).then(|| vec![format!("and {} more steps", run.len() - SHOWN)]);
    table(&Vec::from_iter([heading].into_iter().chain(run.iter().take(SHOWN).map(row)).chain(rest)))
}
