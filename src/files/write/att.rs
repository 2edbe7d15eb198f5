//! OpenFst text. States are numbered from 1; state 0 is the start, with a silent arc to each
//! initial state, unless there is just one and it costs nothing.

use std::io::Write;

use simatrix_formats::Rational;

use super::{failed, refuse};
use crate::automaton::{Automaton, Rule, State};
use crate::error::Result;
use crate::files::FileFormat;
use crate::files::cursor::Stops;
use crate::files::read::att::is_silent;
use crate::semiring::Semiring;

fn letters(automaton: &Automaton) -> impl Iterator<Item = &str> + Clone {
    let (alphabet, used) = (automaton.alphabet(), automaton.used_symbols());
    alphabet
        .symbols()
        .filter(move |symbol| used[symbol.index()])
        .map(|symbol| alphabet.name(symbol))
}

fn is_numeric(automaton: &Automaton) -> bool {
    letters(automaton).all(|letter| letter.parse::<i32>().is_ok_and(|number| number > 0))
}

/// The table that `fstcompile --isymbols` needs for labels that are not numbers.
pub(crate) fn write_symbols(automaton: &Automaton, out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, "{}\t0", if is_numeric(automaton) { "0" } else { "<eps>" })?;
    letters(automaton).zip(1..).try_for_each(|(letter, number)| writeln!(out, "{letter}\t{number}"))
}

/// With `twice`, each label is written as input and as output, which `fstcompile` expects by default.
pub(super) fn write(automaton: &Automaton, twice: bool, out: &mut impl Write) -> Result<()> {
    let semiring = automaton.semiring();
    if !matches!(semiring, Semiring::MinPlus | Semiring::Boolean) {
        return Err(refuse(
            FileFormat::Att,
            format!("{semiring} weights, since its weights are costs"),
        ));
    }
    if let Some(letter) =
        letters(automaton).find(|letter| !Stops::SPACE.passes(letter) || is_silent(letter))
    {
        return Err(refuse(FileFormat::Att, format!("the letter {letter:?}")));
    }
    let cost = |weight: &Rational| {
        let decimal =
            if semiring == Semiring::Boolean { Some("0".to_owned()) } else { weight.to_decimal() };
        decimal.ok_or_else(|| {
            refuse(FileFormat::Att, format!("the weight {weight}, which is no finite decimal"))
        })
    };
    let arc = |from: usize, to: State, label: &str, cost: String| {
        let output = if twice { format!("{label}\t") } else { String::new() };
        format!("{from}\t{}\t{label}\t{output}{cost}\n", to.index() + 1)
    };
    let line = |rule: &Rule| -> Result<String> {
        let (from, cost) = (rule.state.index() + 1, cost(&rule.weight)?);
        Ok(match rule.children.first() {
            Some(to) => arc(from, *to, automaton.alphabet().name(rule.symbol), cost),
            None => format!("{from}\t{cost}\n"),
        })
    };

    let (mut text, mut start) = (String::new(), None);
    match &automaton.initial()[..] {
        [] => text += "0\tInfinity\n",
        [(state, weight)]
            if *weight == semiring.one() && !automaton.rules_of(*state).is_empty() =>
        {
            start = Some(*state)
        }
        several => {
            let silent = if is_numeric(automaton) { "0" } else { "<eps>" };
            for (state, weight) in several {
                text += &arc(0, *state, silent, cost(weight)?);
            }
        }
    }
    let others = automaton.rules().iter().filter(|rule| Some(rule.state) != start);
    for rule in start.iter().flat_map(|start| automaton.rules_of(*start)).chain(others) {
        text += &line(rule)?;
    }
    out.write_all(text.as_bytes()).map_err(failed)
}
