//! RABIT's `.ba`: the initial state, `label,from->to` lines, then the accepting states.
//!
//! RABIT cuts a line at each `,`, `-` and `>`, trims nothing, and drops without a word all that
//! follows a line which does not come apart rightly. Here such a line is read, with a note, if it
//! can be cut in only one way, and is an error otherwise.

use std::collections::BTreeSet;

use super::{Read, Source};
use crate::automaton::{Shape, State};
use crate::files::cursor::lines;
use crate::files::fault::{Fault, Parsed};
use crate::files::foreign::{QUAK, is_quak_transition};
use crate::semiring::Semiring;

/// Whether a name has a comma, and no brackets around it.
fn has_loose_comma(name: &str) -> bool {
    name.contains(',')
        && !(name.starts_with(['[', '(', '{', '<']) && name.ends_with([']', ')', '}', '>']))
}

fn transition(line: &str) -> Parsed<[&str; 3]> {
    if is_quak_transition(line) {
        return Err(Fault::at(line, QUAK));
    }
    let parts = line.split_once(',').and_then(|(label, rest)| {
        let (from, to) = rest.split_once("->")?;
        Some([label, from, to]).filter(|parts| parts.iter().all(|part| !part.trim().is_empty()))
    });
    let parts = parts.ok_or_else(|| Fault::at(line, "expected \"label,from->to\""))?;
    match parts.iter().find(|part| part.contains("->") || has_loose_comma(part)) {
        Some(name) => {
            Err(Fault::at(name, "expected one comma and one arrow, as in \"label,from->to\""))
        }
        None => Ok(parts),
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Word);
    let (mut accepting, mut odd) = (BTreeSet::new(), None);
    let content = lines(source.text()).map(str::trim);
    for (index, line) in
        content.filter(|line| !line.is_empty() && !line.starts_with('%')).enumerate()
    {
        let state = if has_loose_comma(line) || line.contains("->") {
            let [label, from, to] = transition(line)?;
            if let Some(name) = [label, from, to].into_iter().find(|name| name.trim() != *name) {
                return Err(Fault::at(
                    name,
                    "to RABIT these spaces are part of the name; expected \"label,from->to\"",
                ));
            } else if !accepting.is_empty() {
                return Err(Fault::at(
                    line,
                    "expected one initial state, then the transitions, then the accepting states",
                ));
            }
            odd = odd.or([label, from, to].into_iter().find(|name| name.contains([',', '-', '>'])));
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
    if builder.names.len() == 0 {
        return Err(Fault::whole("expected an initial state"));
    }
    for state in (0..builder.names.len()).map(State::at) {
        builder.end(
            state,
            builder.one().filter(|_| accepting.is_empty() || accepting.contains(&state)),
        );
    }
    let note = "read as an automaton on finite words; Büchi acceptance is not what is checked";
    builder.origin.notes.push(note.to_owned());
    builder.origin.notes.extend(odd.map(|name| {
        format!("{name:?} was read as one name; RABIT itself cuts it, and drops the transitions from there on")
    }));
    Ok(builder.into())
}
