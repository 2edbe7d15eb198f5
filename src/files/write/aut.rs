//! Aldebaran's format, as mCRL2 or as CADP writes it. Silent steps stay.

use std::io::Write;

use super::{failed, refuse};
use crate::automaton::{Automaton, SILENT};
use crate::error::Result;
use crate::files::FileFormat;

pub(super) fn write(automaton: &Automaton, format: FileFormat, out: &mut impl Write) -> Result<()> {
    let (system, alphabet) =
        (automaton.as_it_was_written(), automaton.as_it_was_written().alphabet());

    let [(start, _)] = system.initial()[..] else {
        return Err(refuse(format, "an automaton without exactly one initial state"));
    };
    if !system.is_a_system() {
        return Err(refuse(format, "weights or trees"));
    } else if let Some(state) = automaton.states().find(|state| !automaton.is_final(*state)) {
        return Err(refuse(
            format,
            format!("the state {:?}, which is not final", system.name(state)),
        ));
    }
    let (silence, reserved) = match format {
        FileFormat::AutCadp => ("i", &["i"][..]),
        FileFormat::AutMcrl2 => ("\"tau\"", &["tau"][..]),
        _ => ("\"tau\"", &["tau", "i"][..]),
    };
    let is_unfit = |name: &&str| {
        name.is_empty()
            || reserved.contains(name)
            || name.eq_ignore_ascii_case(SILENT)
            || name.contains(|own: char| own == '"' || own.is_control())
    };
    if let Some(name) = system.symbols().map(|symbol| symbol.0).find(is_unfit) {
        return Err(refuse(format, format!("the letter {name:?}")));
    }
    let label = |symbol| match Some(symbol) == alphabet.silent() {
        true => silence.to_owned(),
        false => format!("\"{}\"", alphabet.name(symbol)),
    };
    let labels: Vec<_> = alphabet.symbols().map(label).collect();
    writeln!(out, "des ({},{},{})", start.0, system.stored_transitions(), system.state_count())
        .map_err(failed)?;
    let mut steps = system.rules().iter().filter_map(|rule| Some((rule, rule.children.first()?)));
    steps
        .try_for_each(|(rule, to)| {
            writeln!(out, "({},{},{})", rule.state.0, labels[rule.symbol.index()], to.0)
        })
        .map_err(failed)
}
