//! Mata's `@NFA-explicit` and `@NFA-bits`. In the latter, the letters are formulas at first.

use std::collections::BTreeSet;

use super::formula::Formula;
use super::{Read, Source};
use crate::automaton::{Builder, Shape, State};
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

const COMMENT: u8 = b'#';
const TOKEN: Stops = Stops::at(b"#");
const STATE: Stops = Stops::at(b"#&|!()");

/// The union of the lines with one key.
#[derive(Default)]
struct StateSet {
    listed: BTreeSet<State>,
    /// If some line says "all but these": the states that all such lines leave out.
    all_but: Option<BTreeSet<State>>,
}

impl StateSet {
    fn exclude_only(&mut self, states: BTreeSet<State>) {
        self.all_but = Some(self.all_but.as_ref().map(|before| before & &states).unwrap_or(states));
    }

    /// Reads `q0 q1`, `q0 | q1`, `!q0 & !q1`, `\true` or `\false`.
    fn read(&mut self, mut line: Cursor<'_>, builder: &mut Builder) -> Parsed<()> {
        let (whole, mut listed, mut negated) = (line.rest(), BTreeSet::new(), BTreeSet::new());
        let (mut conjunction, mut disjunction) = (false, false);
        while !line.is_done(COMMENT) {
            if line.eat("&") {
                conjunction = true;
            } else if line.eat("|") {
                disjunction = true;
            } else if line.keyword("\\true", &STATE) {
                self.exclude_only(BTreeSet::new());
            } else if !(line.eat("(") || line.eat(")") || line.keyword("\\false", &STATE)) {
                let set = if line.eat("!") { &mut negated } else { &mut listed };
                set.insert(builder.state(&line.name(&STATE, "a state")?));
            }
        }
        if negated.is_empty() && !conjunction {
            self.listed.extend(listed);
        } else if listed.is_empty() && !disjunction && !negated.is_empty() {
            self.exclude_only(negated);
        } else {
            return Err(Fault::at(
                whole,
                "expected a list of states, or \"!q0 & !q1\" for all but some",
            ));
        }
        Ok(())
    }

    fn has(&self, state: State) -> bool {
        self.listed.contains(&state)
            || self.all_but.as_ref().is_some_and(|left_out| !left_out.contains(&state))
    }
}

/// Reads `from formula to`, whose formula may have spaces.
fn symbolic_transition(mut line: Cursor<'_>, builder: &mut Builder) -> Parsed<()> {
    let from = builder.source(&line.name(&STATE, "a state")?);
    let rest = line.rest();
    let rest = memchr::memchr(COMMENT, rest.as_bytes()).map_or(rest, |at| &rest[..at]).trim_end();
    let start = match rest.strip_suffix('"') {
        Some(open) => open.rfind('"'),
        None => rest
            .char_indices()
            .rfind(|(_, each)| each.is_whitespace() || *each == ')')
            .map(|(at, each)| at + each.len_utf8()),
    };
    let (label, target) =
        rest.split_at(start.ok_or_else(|| line.expected("a formula and a target state"))?);
    let to = builder.state(&Cursor::new(target).name(&STATE, "a target state")?);
    let (label, known) = (label.trim_end(), builder.alphabet.len());
    builder.rule(from, label, &[to], builder.one());
    if builder.alphabet.len() > known { Formula::parse(label).map(drop) } else { Ok(()) }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Word);
    let mut content =
        lines(source.text(), true).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT));
    let mut header =
        content.next().ok_or_else(|| Fault::whole("expected @NFA-explicit or @NFA-bits"))?;
    let symbolic = header.keyword("@NFA-bits", &TOKEN);
    if !symbolic && !header.keyword("@NFA-explicit", &TOKEN) {
        return Err(header.expected("@NFA-explicit or @NFA-bits"));
    }
    builder.literal = symbolic;
    let (mut initial, mut ends, mut silent, mut steps) =
        (StateSet::default(), StateSet::default(), BTreeSet::new(), Vec::new());
    for mut line in content {
        if line.rest().starts_with('@') {
            return Err(line.expected("one automaton in the file, not a second"));
        } else if line.eat("%") {
            match &line.required(&TOKEN, "a key")?.to_lowercase()[..] {
                "initial" => initial.read(line, &mut builder)?,
                "final" => ends.read(line, &mut builder)?,
                "states-enum" => StateSet::default().read(line, &mut builder)?,
                "epsilon" => {
                    while !line.is_done(COMMENT) {
                        silent.insert(line.name(&TOKEN, "a symbol")?);
                    }
                }
                _ => {}
            }
        } else if symbolic {
            symbolic_transition(line, &mut builder)?;
        } else {
            let from = builder.state(&line.name(&TOKEN, "a state")?);
            let letter = line.name(&TOKEN, "a symbol")?;
            steps.push((from, letter, builder.state(&line.name(&TOKEN, "a target state")?)));
            line.finish(COMMENT)?;
        }
    }
    for (from, letter, to) in steps {
        if silent.contains(&letter) {
            builder.silent(from, to, builder.one())
        } else {
            builder.rule(from, &letter, &[to], builder.one())
        }
    }
    for state in (0..builder.names.len()).map(State::at) {
        builder.initial(state, builder.one().filter(|_| initial.has(state)));
        builder.end(state, builder.one().filter(|_| ends.has(state)));
    }
    Ok(Read { symbolic, ..builder.into() })
}
