//! A witness between machines that answer, as the inputs to give them and what each side says.

use std::collections::BTreeSet;

use super::table::table;
use crate::automaton::{Automaton, Model, Rule, State};
use crate::evidence::Input;
use crate::questions::Report;

/// One input of a witness, with the answers of both sides.
///
/// A side that can answer as the witness does has that answer alone. Otherwise it has all that it
/// can give, and none if it does not take the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exchange {
    /// The input, or `None` for the output that a machine gives before any.
    pub input: Option<String>,
    /// The answers of the left.
    pub left: Vec<String>,
    /// The answers of the right.
    pub right: Vec<String>,
}

/// Gives `input` to a machine that is in one of the `states`, and moves them on.
fn answer(
    side: &Automaton,
    states: &mut BTreeSet<State>,
    (input, wanted): (&str, &str),
) -> Vec<String> {
    let reply = |rule: &'_ Rule| {
        let (own, output) = side.origin().exchange(side.alphabet().name(rule.symbol))?;
        (own == input).then(|| (output, rule.children[0]))
    };
    let mut steps: Vec<_> =
        states.iter().flat_map(|state| side.rules_of(*state)).filter_map(reply).collect();
    if steps.iter().any(|step| step.0 == wanted) {
        steps.retain(|step| step.0 == wanted);
    }
    *states = steps.iter().map(|step| step.1).collect();
    BTreeSet::from_iter(steps.iter().map(|step| step.0)).into_iter().map(str::to_owned).collect()
}

impl Report {
    /// Where one of two Mealy or Moore machines or MDPs cannot do the witness: its inputs, each with
    /// the answers of both.
    pub fn replay(&self) -> Option<Vec<Exchange>> {
        let refutation = self.any_refutation()?;
        let (sides, witness) = (refutation.sides(), refutation.witness());
        let Input::Word(word) = witness.input() else { return None };
        let answers = |side: &&Automaton| side.origin().model == Model::Reactive;
        (sides.iter().all(answers) && (witness.left().is_zero() || witness.right().is_zero()))
            .then_some(())?;
        let mut states = sides.map(|side| side.initial().iter().map(|entry| entry.0).collect());
        let exchange = |letter: &String| {
            let said = sides.iter().find_map(|side| side.origin().exchange(letter))?;
            let [left, right] = [0, 1].map(|side| answer(sides[side], &mut states[side], said));
            Some(Exchange {
                input: Some(said.0.to_owned()).filter(|input| !input.is_empty()),
                left,
                right,
            })
        };
        word.iter().map(exchange).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
    }
}

/// A table with a row for each input. Equal rows that follow each other are counted.
pub(super) fn text(exchanges: &[Exchange]) -> String {
    let cell = |answers: &[String]| {
        if answers.is_empty() { "(no answer)".to_owned() } else { answers.join(" or ") }
    };
    let row = |run: &[Exchange]| {
        let Exchange { input, left, right } = &run[0];
        let count = (run.len() > 1).then(|| format!("({} times)", run.len()));
        [input.clone().unwrap_or("(at the start)".to_owned()), cell(left), cell(right)]
            .into_iter()
            .chain(count)
            .collect()
    };
    let heading = ["input", "left answers", "right answers"].map(str::to_owned).to_vec();
    table(
        &[heading]
            .into_iter()
            .chain(exchanges.chunk_by(|a, b| a == b).map(row))
            .collect::<Vec<_>>(),
    )
}
