//! A witness between machines that answer, as the inputs to give them and what each side says.

use std::collections::BTreeSet;

use super::table::{row, table};
use crate::automaton::{Automaton, AutomatonExt, State};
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

/// A machine in the middle of a replay.
struct Player<'a> {
    machine: &'a Automaton,
    /// The states that it can be in.
    states: BTreeSet<State>,
}

impl<'a> Player<'a> {
    /// The `machine` at its start, unless it is no machine that answers, or some of its exchanges are hidden.
    fn start(machine: &'a Automaton) -> Option<Self> {
        let origin = machine.origin();
        let states = machine.initial().iter().map(|(state, _)| *state).collect();
        (origin.has_exchanges() && origin.hidden.is_empty()).then_some(Self { machine, states })
    }

    /// Gives it an `input`, and returns its answers. If it can give the `wanted` one, it gives only that.
    fn answer(&mut self, input: &str, wanted: &str) -> Vec<String> {
        let machine = self.machine;
        let mut replies = Vec::new();
        for rule in self.states.iter().flat_map(|state| machine.rules_of(*state)) {
            if let Some((taken, output)) =
                machine.origin().exchange(machine.alphabet().name(rule.symbol))
                && taken == input
            {
                replies.push((output, rule.children[0]));
            }
        }
        if replies.iter().any(|(output, _)| *output == wanted) {
            replies.retain(|(output, _)| *output == wanted);
        }
        self.states = replies.iter().map(|(_, target)| *target).collect();
        let outputs: BTreeSet<&str> = replies.iter().map(|(output, _)| *output).collect();
        outputs.into_iter().map(str::to_owned).collect()
    }
}

impl Report {
    /// Where one of two Mealy or Moore machines or MDPs cannot do the witness: its inputs, each with
    /// the answers of both. There is no replay once exchanges are hidden, since their inputs are needed too.
    pub fn replay(&self) -> Option<Vec<Exchange>> {
        let witness = self.any_refutation().filter(|found| found.set().is_none())?.witness();
        let Input::Word(word) = witness.input() else { return None };
        if word.is_empty() || !(witness.left().is_zero() || witness.right().is_zero()) {
            return None;
        }
        let pair = witness.weighed().pair();
        let mut left = Player::start(pair.left())?;
        let mut right = Player::start(pair.right())?;

        let mut exchanges = Vec::new();
        for letter in word {
            let in_the_left = pair.left().origin().exchange(letter);
            let (input, output) = in_the_left.or_else(|| pair.right().origin().exchange(letter))?;
            exchanges.push(Exchange {
                input: (!input.is_empty()).then(|| input.to_owned()),
                left: left.answer(input, output),
                right: right.answer(input, output),
            });
        }
        Some(exchanges)
    }
}

/// A table with a row for each input. Equal rows that follow each other are counted.
pub(super) fn as_table(exchanges: &[Exchange]) -> String {
    let cell = |answers: &[String]| {
        if answers.is_empty() { "(no answer)".to_owned() } else { answers.join(" or ") }
    };
    let mut rows = vec![row(["input", "left answers", "right answers"])];
    for repeated in exchanges.chunk_by(|first, second| first == second) {
        let Exchange { input, left, right } = &repeated[0];
        let mut cells =
            row([input.as_deref().unwrap_or("(at the start)"), &cell(left), &cell(right)]);
        if repeated.len() > 1 {
            cells.push(format!("({} times)", repeated.len()));
        }
        rows.push(cells);
    }
    table(&rows)
}
