//! Storm's DRN: `@` headers, then `state`, `action` and `TARGET : VALUE` lines.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_formats::Rational;

use super::chain::{Chain, refuse_kind};
use super::{Read, Source};
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};

const FIELD: Stops = Stops::at(b":[");

struct Parser<'a> {
    chain: Chain<'a>,
    /// The values that `$0`, `$1`, … stand for.
    placeholders: FxHashMap<&'a str, &'a str>,
}

impl<'a> Parser<'a> {
    /// Reads up to `@model`. A header's value follows a colon, or is on the next lines.
    fn header(&mut self, content: &mut impl Iterator<Item = Cursor<'a>>) -> Parsed<()> {
        let mut key = String::new();
        for mut line in content {
            if line.eat("@") {
                key = line.required(&FIELD, "the name of a header")?.to_lowercase();
                line.eat(":");
            }
            match (&key[..], line.rest().trim_end()) {
                ("model", _) => return Ok(()),
                ("", _) => return Err(line.expected("a header such as \"@type: DTMC\"")),
                (_, "") => {}
                ("type", kind) if !kind.eq_ignore_ascii_case("dtmc") => {
                    return Err(refuse_kind(kind));
                }
                ("value_type", kind) if kind.to_lowercase().contains("interval") => {
                    return Err(Fault::at(kind, "expected numbers, not intervals"));
                }
                ("parameters", names) => {
                    return Err(Fault::at(
                        names,
                        "this model has parameters; expected a DTMC with numbers",
                    ));
                }
                ("nr_states", count) => {
                    self.chain.announced =
                        Some(count.parse().map_err(|_| line.expected("the number of states"))?)
                }
                ("placeholders", entry) => {
                    let (name, value) =
                        entry.split_once(':').ok_or_else(|| line.expected("\"$name : value\""))?;
                    self.placeholders.insert(name.trim(), value.trim());
                }
                _ => {}
            }
        }
        Err(Fault::whole("expected a line \"@model\""))
    }

    /// A number, a placeholder, or `(a)/(b)` as parametric models write it.
    fn value(&mut self, token: &'a str) -> Parsed<Option<Rational>> {
        let token = self.placeholders.get(token).copied().unwrap_or(token);
        let bare = |part: &'a str| part.trim_matches(['(', ')', ' ']);
        match token.split_once('/').filter(|_| token.contains('(')) {
            None => self.chain.weight(bare(token)),
            Some((top, bottom)) => {
                let divisor = self
                    .chain
                    .weight(bare(bottom))?
                    .ok_or_else(|| Fault::at(bottom, "the denominator is zero"))?;
                Ok(self.chain.weight(bare(top))?.map(|top| &top / &divisor))
            }
        }
    }

    fn model(&mut self, content: impl Iterator<Item = Cursor<'a>>) -> Parsed<()> {
        let (mut current, mut actions, mut declared) = (None, 0, FxHashSet::default());
        for mut line in content {
            let start = line.rest();
            if line.keyword("state", &FIELD) {
                let state = self.chain.state(line.required(&FIELD, "the number of a state")?)?;
                if !declared.insert(state) {
                    return Err(Fault::at(start, "this state was listed before"));
                }
                (current, actions) = (Some(state), 0);
                if line.eat("[") {
                    let end = line
                        .rest()
                        .find(']')
                        .ok_or_else(|| line.expected("rewards and a closing bracket"))?;
                    line.take(end + 1);
                }
                while !line.rest().is_empty() && !line.eat("//") {
                    self.chain.label(state, line.name(&Stops::SPACE, "a label")?);
                }
            } else if line.keyword("action", &FIELD) {
                actions += 1;
                if actions > 1 {
                    return Err(Fault::at(
                        start,
                        "a second action makes this model an MDP; expected a DTMC",
                    ));
                }
            } else {
                let from = current.ok_or_else(|| line.expected("a line \"state ID\""))?;
                let to = self
                    .chain
                    .state(line.required(&FIELD, "\"state\", \"action\" or \"TARGET : VALUE\"")?)?;
                if !line.eat(":") {
                    return Err(line.expected("a colon, as in \"TARGET : VALUE\""));
                }
                let weight =
                    self.value(line.rest().split("//").next().unwrap_or_default().trim_end())?;
                self.chain.step(from, to, weight);
            }
        }
        match self.chain.announced {
            Some(count) if count != declared.len() as u64 => Err(Fault::whole(format!(
                "the header announces {count} states, but the file lists {}; is it truncated?",
                declared.len()
            ))),
            _ => Ok(()),
        }
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let content = lines(source.text(), false)
        .map(str::trim_start)
        .filter(|line| !line.is_empty() && !line.starts_with("//"));
    let mut content = content.map(Cursor::new);
    let mut parser = Parser { chain: Chain::new(source)?, placeholders: FxHashMap::default() };
    parser.header(&mut content)?;
    parser.model(content)?;
    parser.chain.finish()
}
