//! `.wa` and `.wta`.

use std::io::{self, Write};

use super::{quote, token};
use crate::automaton::{Automaton, State};
use crate::files::read::native::{TREE_NAME, WORD_NAME, is_keyword};

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> io::Result<()> {
    let (stops, alphabet) =
        (if automaton.is_tree() { &TREE_NAME } else { &WORD_NAME }, automaton.alphabet());
    let spell =
        |name: &str| if is_keyword(name) { quote(name) } else { token(name, stops).into_owned() };
    let states: Vec<_> = automaton.states().map(|state| spell(&automaton.name(state))).collect();
    let symbols: Vec<_> =
        alphabet.symbols().map(|symbol| token(alphabet.name(symbol), stops)).collect();
    let name = |state: &State| &states[state.index()][..];

    writeln!(out, "semiring {}", automaton.semiring())?;
    for (state, weight) in automaton.initial() {
        writeln!(out, "initial {} {weight}", name(state))?;
    }
    for rule in automaton.rules() {
        let (state, symbol, weight) =
            (name(&rule.state), &symbols[rule.symbol.index()], &rule.weight);
        match (automaton.is_tree(), &rule.children[..]) {
            (false, []) => writeln!(out, "final {state} {weight}"),
            (false, [to, ..]) => writeln!(out, "{state} {symbol} {} {weight}", name(to)),
            (true, []) => writeln!(out, "{state} -> {symbol} {weight}"),
            (true, children) => writeln!(
                out,
                "{state} -> {symbol}({}) {weight}",
                children.iter().map(name).collect::<Vec<_>>().join(", ")
            ),
        }?;
    }
    Ok(())
}
