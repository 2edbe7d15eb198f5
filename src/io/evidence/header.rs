//! The keys that every certificate and refutation starts with.

use std::io::{self, Write};

use serde::Deserialize;

use crate::automaton::AutomatonExt;
use crate::evidence::{SlackExt, Theorem};
use crate::io::fault::{Fault, Parsed};
use crate::io::provenance::CONSTRUCTION;
use crate::io::quote;
use crate::io::read::json::{Scalar, parse};

/// The format and its version. They are read first, since another version may have other keys.
#[derive(Deserialize)]
pub(super) struct Header<'a> {
    #[serde(borrow)]
    pub format: Scalar<'a>,
    version: Scalar<'a>,
}

impl<'a> Header<'a> {
    pub(super) fn of(text: &'a str) -> Parsed<Self> {
        parse(text)
    }

    /// The version, if it is at most the `latest` of this `kind` of file.
    pub(super) fn version(&self, kind: &str, latest: u32) -> Parsed<u32> {
        match self.version.token().parse() {
            Ok(version) if (1..=latest).contains(&version) => Ok(version),
            _ => Err(Fault::at(
                self.version.token(),
                format!("unknown {kind} version; this release reads up to version {latest}"),
            )),
        }
    }
}

/// The one of the `choices` that `value` names.
pub(super) fn one_of<T: Copy>(value: Scalar<'_>, choices: &[(&str, T)]) -> Parsed<T> {
    let text = value.text()?;
    if let Some((_, choice)) = choices.iter().find(|(name, _)| *name == text) {
        return Ok(*choice);
    }
    let mut names: Vec<String> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
    let last = names.pop().unwrap_or_default();
    let expected = if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) };
    Err(Fault::at(value.token(), format!("expected {expected}")))
}

/// Opens the object for a `theorem`, and writes the keys up to the evidence.
pub(super) fn write_start(
    out: &mut impl Write,
    format: &str,
    version: u32,
    claim: &str,
    theorem: &Theorem,
) -> io::Result<()> {
    write!(out, "{{\"format\": \"{format}\", \"version\": {version}, \"claim\": \"{claim}\",\n ")?;
    write_reading(out, theorem)?;
    let sides = [theorem.pair().left(), theorem.pair().right()];
    if sides.iter().any(|side| side.origin().earlier_reading.is_some()) {
        write!(out, "\"construction\": {CONSTRUCTION},\n ")?;
    }
    for (key, value) in theorem.slack().spelled() {
        write!(out, "\"{key}\": \"{value}\",\n ")?;
    }
    if let Some(length) = theorem.slack().length {
        write!(out, "\"length\": {length},\n ")?;
    }
    Ok(())
}

/// Writes the flags with which the automata of a `theorem` were read, if there were any.
pub(super) fn write_reading(out: &mut impl Write, theorem: &Theorem) -> io::Result<()> {
    let reading = &theorem.pair().left().origin().reading;
    if !reading.is_empty() {
        write!(out, "\"reading\": {},\n ", quote(reading))?;
    }
    Ok(())
}
