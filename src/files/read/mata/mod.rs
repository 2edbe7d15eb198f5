//! Mata's `@NFA-explicit` and `@NFA-bits`. In the latter, the letters are formulas at first.

mod bits;
mod formula;
mod states;

use rustc_hash::FxHashSet;

use super::{Read, Source};
use crate::automaton::{Builder, Interner, Shape, State, Symbol};
use crate::files::cursor::{Cursor, Joined, joined_lines, outside_quotes};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;
pub(super) use bits::{Formulas, spell};
use formula::{Formula, TOKEN, name};
use states::StateSet;

const HEADERS: &str = "@NFA-explicit or @NFA-bits";
/// Keys that say how Mata tells names apart. Here a name's place in its line does.
const NAMING: [&str; 11] = [
    "Name",
    "Alphabet",
    "Alphabet-auto",
    "Alphabet-enum",
    "Alphabet-marked",
    "Alphabet-chars",
    "Alphabet-utf",
    "Alphabet-utf-8",
    "States-auto",
    "States-marked",
    "Nodes-marked",
];

struct Parser {
    builder: Builder,
    is_symbolic: bool,
    /// Whether letters are numbers, so that `01` is `1`.
    is_numeric: bool,
    /// The letters or formulas. A transition's mark is one more than its label's number here.
    labels: Interner,
    initial: StateSet,
    ends: StateSet,
    /// The silent letters, or formulas.
    silent: Vec<String>,
}

impl Parser {
    fn key(&mut self, mut line: Cursor<'_>) -> Parsed<()> {
        let key = line.required(&TOKEN, "a key")?;
        let is = |name: &str| key.eq_ignore_ascii_case(name);
        if is("Initial") {
            self.initial.read(line.rest(), &mut self.builder)
        } else if is("Final") {
            self.ends.read(line.rest(), &mut self.builder)
        } else if is("States-enum") || is("States") {
            StateSet::default().read(line.rest(), &mut self.builder)
        } else if is("Epsilon") && self.is_symbolic {
            self.silent.push(line.rest().to_owned());
            Formula::parse(line.rest()).map(drop)
        } else if is("Epsilon") {
            while !line.rest().is_empty() {
                self.silent.push(name(&mut line, "a symbol")?.into_owned());
                line.eat("|");
            }
            Ok(())
        } else if is("Alphabet-numbers") {
            self.is_numeric = true;
            Ok(())
        } else if NAMING.into_iter().any(is) {
            Ok(())
        } else {
            Err(Fault::at(key, "expected the key Initial, Final, Epsilon, Alphabet or States"))
        }
    }

    /// Reads `from symbol to`. The target may be joined to the symbol by `&`.
    fn explicit_step(&mut self, mut line: Cursor<'_>) -> Parsed<()> {
        let from = self.builder.source(&name(&mut line, "a state")?);
        let label = self.labels.intern(&name(&mut line, "a symbol")?);
        line.eat("&");
        let to = self.builder.state(&name(&mut line, "a target state")?);
        self.builder.unnamed_step(from, Symbol(label + 1), to, self.builder.one());
        if line.rest().is_empty() { Ok(()) } else { Err(line.expected("the end of the line")) }
    }

    /// Reads `from formula to`, whose formula may have spaces.
    fn symbolic_step(&mut self, mut line: Cursor<'_>) -> Parsed<()> {
        let from = self.builder.source(&name(&mut line, "a state")?);
        let rest = line.rest().trim_end();
        let start = rest.find('"').or_else(|| {
            let last = rest.char_indices().rfind(|(_, c)| c.is_whitespace() || ")&".contains(*c));
            last.map(|(at, c)| at + c.len_utf8())
        });
        let start = start.ok_or_else(|| line.expected("a formula and a target state"))?;
        let (label, mut target) = (rest[..start].trim_end(), Cursor::new(&rest[start..]));
        let to = self.builder.state(&name(&mut target, "a target state")?);
        if !target.rest().is_empty() {
            return Err(target.expected("one target state"));
        }
        let joined = label.strip_suffix('&').map(str::trim_end);
        if let Some(label) = joined
            && formula::is_disjunction(label)
        {
            return Err(Fault::at(label, "& binds the target to the last part; expected brackets"));
        }
        let (label, known) = (joined.unwrap_or(label), self.labels.len());
        let number = self.labels.intern(label);
        self.builder.unnamed_step(from, Symbol(number + 1), to, self.builder.one());
        if number as usize == known { Formula::parse(label).map(drop) } else { Ok(()) }
    }

    fn line(&mut self, text: &str) -> Parsed<()> {
        let mut line = Cursor::new(text);
        if text.starts_with('@') {
            Err(line.expected("one automaton in the file, not a second"))
        } else if line.eat("%") {
            self.key(line)
        } else if self.is_symbolic {
            self.symbolic_step(line)
        } else {
            self.explicit_step(line)
        }
    }

    /// Refuses formulas that hold states, as those of alternating automata do.
    fn check_variables(&self) -> Parsed<()> {
        let mut variables = Vec::new();
        for label in 0..self.labels.len() {
            Formula::parse(self.labels.get(label))?.variables(&mut variables);
        }
        match variables.iter().find(|name| self.builder.names.find(name).is_some()) {
            Some(name) => Err(Fault::whole(format!(
                "{name} is both a state and a variable of a formula; expected an NFA"
            ))),
            None => Ok(()),
        }
    }

    fn finish(mut self) -> Parsed<Read> {
        if self.is_symbolic {
            self.check_variables()?;
        }
        let spelled = |label: &str| match label.parse::<u64>() {
            Ok(number) if self.is_numeric && !self.is_symbolic => number.to_string(),
            _ => label.to_owned(),
        };
        let letters: Vec<_> =
            (0..self.labels.len()).map(|at| spelled(self.labels.get(at))).collect();
        let silent: FxHashSet<_> = self.silent.iter().map(|label| spelled(label)).collect();
        self.builder.name_steps(|mark| {
            let letter = &letters[mark.index() - 1];
            (self.is_symbolic || !silent.contains(letter)).then_some(letter.as_str())
        });
        let mut builder = self.builder;
        if self.initial.is_complement() {
            let note =
                "%Initial was read as a formula; Mata's library takes each name in it as initial";
            builder.origin.notes.push(note.to_owned());
        }
        for state in (0..builder.names.len()).map(State::at) {
            builder.initial(state, builder.one().filter(|_| self.initial.has(state)));
            builder.end(state, builder.one().filter(|_| self.ends.has(state)));
        }
        let formulas = self.is_symbolic.then_some(Formulas { silent: self.silent });
        Ok(Read { formulas, ..builder.into() })
    }
}

fn without_comment<'a>(line: &'a Joined<'_>) -> &'a str {
    let has_mark = memchr::memchr(b'#', line.text.as_bytes()).is_some();
    let comment = has_mark.then(|| outside_quotes(&line.text, b"#", b"\"", true).next()).flatten();
    &line.text[..comment.unwrap_or(line.text.len())]
}

/// Whether the header announces formulas.
fn header(text: &str) -> Parsed<bool> {
    let is = |name: &str| text.trim_end().eq_ignore_ascii_case(name);
    if is("@NFA-bits") || is("@NFA-explicit") || is("@NFA") {
        Ok(is("@NFA-bits"))
    } else {
        Err(Cursor::new(text).expected(HEADERS))
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let mut content = joined_lines(source.text(), b"\"", true);
    let first = content.next().ok_or_else(|| Fault::whole(format!("expected {HEADERS}")))??;
    let mut parser = Parser {
        builder: source.builder(Semiring::Boolean, Shape::Word).0,
        is_symbolic: header(without_comment(&first)).map_err(|fault| first.blame(fault))?,
        is_numeric: false,
        labels: Interner::default(),
        initial: StateSet::default(),
        ends: StateSet::default(),
        silent: Vec::new(),
    };
    for line in content {
        let line = line?;
        parser.line(without_comment(&line)).map_err(|fault| line.blame(fault))?;
    }
    parser.finish()
}
