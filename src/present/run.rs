//! A run that performs a witness, with its silent steps.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::table::{row, table};
use crate::automaton::{Automaton, AutomatonExt, RuleRef, Sample, State, Symbol};
use crate::evidence::Side;
use crate::questions::Report;

/// The search for a run gives up after so many positions.
const MAX_POSITIONS: usize = 10_000_000;
/// A report for people shows so many steps.
const MOST_SHOWN: usize = 40;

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

/// A state, and how many letters of the word have been read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    state: State,
    read: usize,
}

/// An accepting run of `word` with the fewest steps, found breadth first. The automaton must have a silent symbol.
pub(super) fn shortest_run<'a>(
    automaton: &'a Automaton,
    word: &[Symbol],
) -> Option<Vec<RuleRef<'a>>> {
    let silence = automaton.alphabet().silent()?;
    let letters_read_by = |step: RuleRef<'_>| usize::from(step.symbol != silence);
    let mut queue: VecDeque<Position> =
        automaton.initial().iter().map(|(state, _)| Position { state: *state, read: 0 }).collect();
    let mut reached_by: FxHashMap<Position, Option<RuleRef<'_>>> =
        queue.iter().map(|start| (*start, None)).collect();

    for _ in 0..MAX_POSITIONS {
        let mut position = queue.pop_front()?;
        if position.read == word.len() && automaton.is_final(position.state) {
            let mut run = Vec::new();
            while let Some(step) = reached_by[&position] {
                run.push(step);
                position =
                    Position { state: step.state, read: position.read - letters_read_by(step) };
            }
            run.reverse();
            return Some(run);
        }
        let symbols = word.get(position.read).copied().into_iter().chain([silence]);
        for step in symbols.flat_map(|symbol| automaton.rules_for(position.state, symbol)) {
            let next =
                Position { state: step.children[0], read: position.read + letters_read_by(step) };
            if let Entry::Vacant(slot) = reached_by.entry(next) {
                slot.insert(Some(step));
                queue.push_back(next);
            }
        }
    }
    None
}

impl Report {
    /// If the witness is a word, and the side that gives it too much weight has silent steps: a run
    /// of that side which performs it in the fewest steps. There is none for a model that is read by
    /// its rewards, where that run would seem to earn the witness's weight, and need not.
    pub fn run(&self) -> Option<Vec<Step>> {
        let refutation = self.any_refutation().filter(|found| found.set().is_none())?;
        let witness = refutation.witness().weighed();
        let Sample::Word(word) = witness.sample() else { return None };
        let heavier = refutation.excess().map_or(Side::Left, |excess| excess.heavier);
        let side = refutation.pair().side(heavier);
        let automaton = side.as_written();
        if !automaton.has_silent_steps() || side.origin().reward.is_some() {
            return None;
        }

        // The witness may have been weighed on reduced automata, which have an alphabet of their own.
        let alphabet = automaton.alphabet();
        let names = word.iter().map(|letter| witness.pair().left().alphabet().name(*letter));
        let word: Vec<Symbol> = names.map(|name| alphabet.find(name, 1)).collect::<Option<_>>()?;
        let step = |rule: RuleRef<'_>| Step {
            source: automaton.name(rule.state).into(),
            letter: (Some(rule.symbol) != alphabet.silent())
                .then(|| alphabet.name(rule.symbol).to_owned()),
            target: automaton.name(rule.children[0]).into(),
        };
        Some(shortest_run(automaton, &word)?.into_iter().map(step).collect())
    }
}

/// A table with a row for each step. It is empty if no step is silent, since the witness then says it all.
pub(super) fn as_table(run: &[Step]) -> String {
    if run.iter().all(|step| step.letter.is_some()) {
        return String::new();
    }
    let mut rows = vec![row(["a run from", "on", "to"])];
    for Step { source, letter, target } in run.iter().take(MOST_SHOWN) {
        rows.push(row([source, letter.as_deref().unwrap_or("(silent)"), target]));
    }
    if run.len() > MOST_SHOWN {
        rows.push(vec![format!("and {} more steps", run.len() - MOST_SHOWN)]);
    }
    table(&rows)
}
