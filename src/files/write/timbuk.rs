//! Timbuk. A word automaton is written as libvata reads one: a leaf marks the initial states, and
//! the word goes from there up to the root.

use std::io::{self, Write};

use super::{failed, refuse};
use crate::automaton::{Automaton, State, Symbol};
use crate::error::Result;
use crate::files::FileFormat;
use crate::files::read::timbuk::NAME;
use crate::semiring::Semiring;

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> Result<()> {
    if automaton.semiring() != Semiring::Boolean {
        return Err(refuse(FileFormat::Timbuk, format!("{} weights", automaton.semiring())));
    }
    let (alphabet, used) = (automaton.alphabet(), automaton.used_symbols());
    let symbols = alphabet.symbols().filter(|symbol| used[symbol.index()]);
    let mut names = symbols
        .clone()
        .map(|symbol| alphabet.name(symbol).into())
        .chain(automaton.states().map(|state| automaton.name(state)));
    if let Some(name) =
        names.find(|name| !NAME.passes(name) || name.contains("->") || name.starts_with('#'))
    {
        return Err(refuse(FileFormat::Timbuk, format!("the name {name:?}")));
    }
    let operators = symbols
        .map(|symbol| format!(" {}:{}", alphabet.name(symbol), alphabet.arity(symbol)))
        .collect();
    write_checked(automaton, operators, out).map_err(failed)
}

fn write_checked(
    automaton: &Automaton,
    mut operators: String,
    out: &mut impl Write,
) -> io::Result<()> {
    let alphabet = automaton.alphabet();
    let mut leaf = "start".to_owned();
    while alphabet.find(&leaf, 1).is_some() {
        leaf.push('_');
    }
    let mut roots = &automaton.initial()[..];
    if !automaton.is_tree() {
        operators += &format!(" {leaf}:0");
        roots = automaton.leaf(Symbol::END);
    }
    let states: String =
        automaton.states().map(|state| format!(" {}:0", automaton.name(state))).collect();
    // A rank is added only where the name itself ends like one.
    let root = |state: State| match automaton.name(state) {
        name if name.contains(':') => format!(" {name}:0"),
        name => format!(" {name}"),
    };
    let roots: String = roots.iter().map(|entry| root(entry.0)).collect();
    writeln!(out, "Ops{operators}\nAutomaton A\nStates{states}\nFinal States{roots}\nTransitions")?;
    for (state, _) in automaton.initial().iter().filter(|_| !automaton.is_tree()) {
        writeln!(out, "{leaf} -> {}", automaton.name(*state))?;
    }
    for rule in automaton.rules() {
        let (symbol, state) = (alphabet.name(rule.symbol), automaton.name(rule.state));
        let children =
            rule.children.iter().map(|child| automaton.name(*child)).collect::<Vec<_>>().join(",");
        match (automaton.is_tree(), rule.children.is_empty()) {
            (true, true) => writeln!(out, "{symbol} -> {state}")?,
            (true, false) => writeln!(out, "{symbol}({children}) -> {state}")?,
            (false, true) => {}
            (false, false) => writeln!(out, "{symbol}({state}) -> {children}")?,
        }
    }
    Ok(())
}
