//! Storm's DRN: `@` headers, then `state`, `action` and `TARGET : VALUE` lines.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_formats::Rational;

use super::chain::Chain;
use super::{Read, Source};
use crate::automaton::State;
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};

const FIELD: Stops = Stops::at(b":[");
const HEADERS: [&str; 8] = [
    "type",
    "value_type",
    "parameters",
    "placeholders",
    "reward_models",
    "nr_states",
    "nr_choices",
    "model",
];

struct Parser<'a> {
    chain: Chain<'a>,
    /// The values that `$0`, `$1`, … stand for.
    placeholders: FxHashMap<&'a str, &'a str>,
}

impl<'a> Parser<'a> {
    /// Reads up to `@model`. A header's value follows a colon, or is on the next lines.
    fn header(&mut self, content: &mut impl Iterator<Item = Cursor<'a>>) -> Parsed<()> {
        let (mut key, mut values, mut seen) = ("", 0, FxHashSet::default());
        for mut line in content {
            if line.eat("@") {
                let name = line.required(&FIELD, "the name of a header")?;
                let known = HEADERS.iter().find(|known| known.eq_ignore_ascii_case(name));
                let expected = || format!("expected one of the headers @{}", HEADERS.join(", @"));
                (key, values) = (known.ok_or_else(|| Fault::at(name, expected()))?, 0);
                if !seen.insert(key) {
                    return Err(Fault::at(name, "this header was given before"));
                }
                line.eat(":");
            }
            let value = line.rest().trim_end();
            match key {
                "model" if !seen.contains("type") => {
                    return Err(Fault::at(value, "expected \"@type: DTMC\" before the model"));
                }
                "model" => return line.finish(b'/'),
                _ if value.is_empty() => continue,
                _ if key.is_empty() || values > 0 && key != "placeholders" => {
                    return Err(line.expected("a header such as \"@type: DTMC\""));
                }
                _ => self.header_value(key, value)?,
            }
            values += 1;
        }
        Err(Fault::whole("expected a line \"@model\""))
    }

    fn header_value(&mut self, key: &str, value: &'a str) -> Parsed<()> {
        let is = |name: &str| value.eq_ignore_ascii_case(name);
        let count = || value.parse::<u64>().map_err(|_| Fault::at(value, "expected a count"));
        match key {
            "type" => self.chain.admit(value),
            "value_type" if !["double", "rational", "parametric"].into_iter().any(is) => {
                Err(Fault::at(value, "expected numbers, not intervals or values of another type"))
            }
            "parameters" => {
                Err(Fault::at(value, "this model has parameters; expected a DTMC with numbers"))
            }
            "nr_states" => count().map(|count| self.chain.bound = Some(count)),
            "nr_choices" => count().map(drop),
            "reward_models" => {
                self.chain.skipped.insert("rewards");
                Ok(())
            }
            "placeholders" => {
                let entry = value.split_once(':').filter(|_| value.starts_with('$'));
                let (name, number) =
                    entry.ok_or_else(|| Fault::at(value, "expected \"$name : value\""))?;
                match self.placeholders.insert(name.trim(), number.trim()) {
                    Some(_) => Err(Fault::at(name, "this placeholder was given before")),
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        }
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

    /// Reads the rest of a line `state ID [rewards] label "another label"`.
    fn labels(&mut self, state: State, mut line: Cursor<'a>) -> Parsed<()> {
        if line.eat("[") {
            self.chain.skipped.insert("rewards");
            let end = line.rest().find(']');
            let end = end.ok_or_else(|| line.expected("rewards and a closing bracket"))?;
            line.take(end + 1);
        }
        while !line.rest().is_empty() {
            let label = match line.quoted(b'"', false)? {
                Some(quoted) => &quoted[1..quoted.len() - 1],
                None if line.rest().starts_with("//") => {
                    return Err(line.expected(
                        "a comment on a line of its own: Storm would take these words for labels",
                    ));
                }
                None => line.required(&Stops::SPACE, "a label")?,
            };
            if label.is_empty() || label.contains('"') {
                return Err(Fault::at(
                    label,
                    "expected a label that is not empty, and has no quote",
                ));
            }
            self.chain.label(state, label);
        }
        Ok(())
    }

    fn model(&mut self, content: impl Iterator<Item = Cursor<'a>>) -> Parsed<()> {
        let (mut current, mut declared) = (None, FxHashSet::default());
        // The name of the latest action, and its line while it has no transition yet.
        let (mut action, mut open_action) = (None, None);
        for mut line in content {
            let start = line.rest();
            if line.keyword("state", &FIELD) {
                let state = self.chain.state(line.required(&FIELD, "the number of a state")?)?;
                if !declared.insert(state) {
                    return Err(Fault::at(start, "this state was listed before"));
                }
                (current, action, open_action) = (Some(state), None, None);
                self.labels(state, line)?;
                continue;
            }
            let from = current.ok_or_else(|| line.expected("a line \"state ID\""))?;
            if line.keyword("action", &FIELD) {
                // Storm numbers the actions of a model without names, and marks an unnamed one among others.
                let is_name = |name: &&str| {
                    *name != "__NOLABEL__" && !name.bytes().all(|byte| byte.is_ascii_digit())
                };
                action = line.word(&FIELD).filter(is_name);
                self.chain.choose(from, action, start)?;
                if line.rest().contains('[') {
                    self.chain.skipped.insert("rewards");
                }
                open_action = Some(start);
            } else {
                let to = line.required(&FIELD, "\"state\", \"action\" or \"TARGET : VALUE\"")?;
                let to = self.chain.state(to)?;
                if !line.eat(":") {
                    return Err(line.expected("a colon, as in \"TARGET : VALUE\""));
                }
                let value = line.rest().split("//").next().unwrap_or_default().trim_end();
                let weight = self.value(value)?;
                self.chain.step((from, to), action, weight, value)?;
                open_action = None;
            }
        }
        let (count, source) = match self.chain.bound {
            Some(count) => (count, "the header announces"),
            None => (self.chain.state_count() as u64, "the transitions name"),
        };
        if count != declared.len() as u64 {
            return Err(Fault::whole(format!(
                "{source} {count} states, but the file lists {}; is it truncated?",
                declared.len()
            )));
        }
        open_action.map_or(Ok(()), |action| {
            Err(Fault::at(action, "the last action has no transition; is the file truncated?"))
        })
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let content = lines(source.text())
        .map(str::trim_start)
        .filter(|line| !line.is_empty() && !line.starts_with("//"));
    let mut content = content.map(Cursor::new);
    let mut parser = Parser { chain: Chain::new(source)?, placeholders: FxHashMap::default() };
    parser.header(&mut content)?;
    parser.model(content)?;
    parser.chain.finish()
}
