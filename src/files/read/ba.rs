//! RABIT's `.ba`: the initial state, `label,from->to` lines, then the accepting states.

use std::collections::BTreeSet;

use super::{Read, Source};
use crate::automaton::{Shape, State};
use crate::files::cursor::lines;
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

fn transition(line: &str) -> Option<[&str; 3]> {
    let (label, rest) = line.split_once(',')?;
    let (from, to) = rest.split_once("->")?;
    Some([label, from, to].map(str::trim)).filter(|parts| !parts.contains(&""))
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Word);
    let mut accepting = BTreeSet::new();
    for (index, line) in
        lines(source.text(), false).map(str::trim).filter(|line| !line.is_empty()).enumerate()
    {
        let state = if line.contains("->") {
            let [label, from, to] =
                transition(line).ok_or_else(|| Fault::at(line, "expected \"label,from->to\""))?;
            if !accepting.is_empty() {
                return Err(Fault::at(
                    line,
                    "expected one initial state, then the transitions, then the accepting states",
                ));
            }
            let (from, to) = (builder.source(from), builder.state(to));
            builder.rule(from, label, &[to], builder.one());
            from
        } else {
            let state = builder.state(line);
            accepting.extend((index > 0).then_some(state));
            state
        };
        builder.initial(state, builder.one().filter(|_| index == 0));
    }
    for state in (0..builder.names.len()).map(State::at) {
        builder.end(
            state,
            builder.one().filter(|_| accepting.is_empty() || accepting.contains(&state)),
        );
    }
    let note =
        "read as an automaton on finite words; Büchi acceptance is not what is checked".to_owned();
    Ok(Read { notes: vec![note], ..builder.into() })
}
