//! Timbuk. A word automaton is written as libvata reads one: a leaf marks the initial states, and
//! the word goes from there up to the root.

use std::io::{self, Write};

use super::{failed, refuse};
use crate::automaton::{Automaton, State, Symbol};
use crate::error::Result;
use crate::files::FileFormat;
use crate::files::read::timbuk::NAME;

/// The leaf of a word. It is the same in every file, so that two of them can be compared; a letter
/// of that name has another arity.
const START: &str = "start";

fn is_plain(name: &str) -> bool {
    NAME.passes(name)
        && !name.contains([':', '\u{feff}'])
        && !name.contains("->")
        && !name.starts_with('#')
}

/// The names of the states. One that the format cannot hold gets a new one, which changes no weight.
fn state_names(automaton: &Automaton) -> Vec<String> {
    let mut taken = automaton.names().interned().into_owned();
    let name = |state: State| match automaton.name(state) {
        name if is_plain(&name) && (!name.starts_with('[') || name.contains(']')) => {
            name.into_owned()
        }
        _ => {
            let fresh = taken.fresh(&format!("q{}", state.0));
            taken.get(fresh as usize).to_owned()
        }
    };
    automaton.states().map(name).collect()
}

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> Result<()> {
    if automaton.semiring().is_weighted() {
        return Err(refuse(FileFormat::Timbuk, format!("{} weights", automaton.semiring())));
    }
    let (alphabet, used) = (automaton.alphabet(), automaton.used_symbols());
    let mut operators = String::new();
    for symbol in alphabet.symbols().filter(|symbol| used[symbol.index()]) {
        let name = alphabet.name(symbol);
        // AutoQ's symbols hold commas.
        if !is_plain(&name.replace(',', "_")) {
            return Err(refuse(FileFormat::Timbuk, format!("the name {name:?}")));
        }
        operators += &format!(" {name}:{}", alphabet.arity(symbol));
    }
    write_checked(automaton, operators, out).map_err(failed)
}

fn write_checked(
    automaton: &Automaton,
    mut operators: String,
    out: &mut impl Write,
) -> io::Result<()> {
    let (alphabet, names) = (automaton.alphabet(), state_names(automaton));
    let name = |state: &State| &names[state.index()][..];
    let mut roots = &automaton.initial()[..];
    if !automaton.is_tree() {
        operators += &format!(" {START}:0");
        roots = automaton.leaf(Symbol::END);
    }
    let states: String = names.iter().map(|name| format!(" {name}:0")).collect();
    let roots: String = roots.iter().map(|entry| format!(" {}", name(&entry.0))).collect();
    writeln!(out, "Ops{operators}\nAutomaton A\nStates{states}\nFinal States{roots}\nTransitions")?;
    for (state, _) in automaton.initial().iter().filter(|_| !automaton.is_tree()) {
        writeln!(out, "{START} -> {}", name(state))?;
    }
    for rule in automaton.rules() {
        let (symbol, state) = (alphabet.name(rule.symbol), name(&rule.state));
        let children = rule.children.iter().map(name).collect::<Vec<_>>().join(",");
        match (automaton.is_tree(), rule.children.is_empty()) {
            (true, true) => writeln!(out, "{symbol} -> {state}")?,
            (true, false) => writeln!(out, "{symbol}({children}) -> {state}")?,
            (false, true) => {}
            (false, false) => writeln!(out, "{symbol}({state}) -> {children}")?,
        }
    }
    Ok(())
}
