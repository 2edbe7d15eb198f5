//! Automata in JSON, one entry a line.

use std::io::{self, Write};

use super::quote;
use crate::automaton::{Automaton, Rule, State};

/// The names of the states, as JSON strings.
pub(in crate::files) fn quoted_states(automaton: &Automaton) -> Vec<String> {
    automaton.states().map(|state| quote(&automaton.name(state))).collect()
}

/// Writes `"key": [entries]`.
pub(in crate::files) fn list<W: Write, T>(
    out: &mut W,
    key: &str,
    items: impl Iterator<Item = T>,
    mut entry: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, "\"{key}\": [")?;
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
        entry(out, item)?;
    }
    out.write_all(b"]")
}

pub(in crate::files) fn write<W: Write>(
    automaton: &Automaton,
    with_semiring: bool,
    out: &mut W,
) -> io::Result<()> {
    let (states, alphabet) = (quoted_states(automaton), automaton.alphabet());
    let symbols: Vec<_> = alphabet.symbols().map(|symbol| quote(alphabet.name(symbol))).collect();
    let name = |state: &State| &states[state.index()][..];
    out.write_all(b"{")?;
    if with_semiring {
        write!(out, "\"semiring\": \"{}\",\n ", automaton.semiring())?;
        if automaton.has_letter_named_silence() {
            out.write_all(b"\"silent\": \"letter\",\n ")?;
        }
    }
    list(out, "initial", automaton.initial().iter(), |out, (state, weight)| {
        write!(out, "[{}, \"{weight}\"]", name(state))
    })?;
    out.write_all(b",\n ")?;
    let rules = automaton.rules().iter();
    if automaton.is_tree() {
        list(out, "rules", rules, |out, Rule { state, symbol, children, weight }| {
            let children = children.iter().map(name).collect::<Vec<_>>().join(", ");
            write!(
                out,
                "[{}, {}, [{children}], \"{weight}\"]",
                name(state),
                symbols[symbol.index()]
            )
        })?;
    } else {
        let ends = rules.clone().filter(|rule| rule.children.is_empty());
        list(out, "final", ends, |out, rule| {
            write!(out, "[{}, \"{}\"]", name(&rule.state), rule.weight)
        })?;
        out.write_all(b",\n ")?;
        list(
            out,
            "transitions",
            rules.filter(|rule| !rule.children.is_empty()),
            |out, Rule { state, symbol, children, weight }| {
                write!(
                    out,
                    "[{}, {}, {}, \"{weight}\"]",
                    name(state),
                    symbols[symbol.index()],
                    name(&children[0])
                )
            },
        )?;
    }
    out.write_all(b"}")
}
