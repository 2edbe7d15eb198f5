//! Aldebaran's transition systems: `des (initial, transitions, states)`, then `(from, label, to)` lines.

use rustc_hash::FxHashMap;

use super::{Read, Source};
use crate::automaton::{Builder, Names, SILENT, Shape, State, Symbol};
use crate::error::Remedy;
use crate::files::FileFormat;
use crate::files::cursor::{Cursor, lines, state_number};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

fn mark(line: &mut Cursor<'_>, mark: &str) -> Parsed<()> {
    if line.eat(mark) { Ok(()) } else { Err(line.expected(&format!("{mark:?}"))) }
}

/// A number, and its digits without leading zeros.
fn number<'a>(line: &mut Cursor<'a>) -> Parsed<(u64, &'a str)> {
    let length = line.rest().bytes().take_while(u8::is_ascii_digit).count();
    let place = line.clone();
    let digits = line.take(length);
    let number = digits.parse().map_err(|_| { place }.expected("a number"))?;
    Ok((number, state_number(digits)?))
}

/// A state, where mCRL2 allows a distribution too.
fn certain<'a>(line: &mut Cursor<'a>) -> Parsed<(u64, &'a str)> {
    let state = number(line)?;
    match line.rest().starts_with(|next: char| next.is_ascii_digit()) {
        true => Err(line.expected("one state; a probabilistic system is not read")),
        false => Ok(state),
    }
}

struct Parser<'a> {
    builder: Builder,
    dialect: FileFormat,
    states: u64,
    /// The symbol of each label, as it is written.
    symbols: FxHashMap<&'a str, Symbol>,
    /// The name of the silent step, once that has been met.
    silence: Option<&'a str>,
    /// The states that have been made final. That is done on the way, which keeps the rules in order.
    ended: usize,
}

impl<'a> Parser<'a> {
    fn state(&mut self, (number, digits): (u64, &str)) -> Parsed<State> {
        if number >= self.states {
            let cause = format!("expected a state below {}, as the first line says", self.states);
            return Err(Fault::at(digits, cause));
        }
        Ok(match self.builder.unnamed_states {
            Some(_) => State(number as u32),
            None => self.builder.numbered(digits),
        })
    }

    fn is_silent(&mut self, written: &'a str, name: &'a str) -> Parsed<bool> {
        let doubt = |cause| Err(Fault::at(written, cause).mended_by(Remedy::Dialect));
        match (self.dialect, name) {
            (FileFormat::AutMcrl2, _) => Ok(name == "tau"),
            (FileFormat::AutCadp, _) => Ok(name == "i"),
            (_, "i") if written != name => {
                doubt("this label is a letter to mCRL2, and silent to CADP")
            }
            (_, "i" | "tau") if *self.silence.get_or_insert(name) != name => {
                doubt("the file has both tau and i, and only one of them is silent")
            }
            _ => Ok(matches!(name, "i" | "tau")),
        }
    }

    fn symbol(&mut self, written: &'a str) -> Parsed<Symbol> {
        if let Some(known) = self.symbols.get(written) {
            return Ok(*known);
        }
        let name = if written.starts_with('"') { &written[1..written.len() - 1] } else { written };
        let symbol = if self.is_silent(written, name)? {
            self.builder.alphabet.add_silence()
        } else if name.is_empty() || name.eq_ignore_ascii_case(SILENT) {
            return Err(Fault::at(written, "expected the name of an action, tau or i"));
        } else if written == name && self.dialect == FileFormat::AutMcrl2 {
            self.builder.alphabet.intern(&String::from_iter(name.split_whitespace()), 1)
        } else {
            self.builder.alphabet.intern(name, 1)
        };
        self.symbols.insert(written, symbol);
        Ok(symbol)
    }

    fn end_below(&mut self, count: usize) {
        for state in self.ended..count {
            self.builder.end(State::at(state), self.builder.one());
        }
        self.ended = self.ended.max(count);
    }

    fn transition(&mut self, mut line: Cursor<'a>) -> Parsed<()> {
        mark(&mut line, "(")?;
        let from = self.state(number(&mut line)?)?;
        mark(&mut line, ",")?;
        // A label may hold commas and quotes, so it ends at the last comma.
        let end = line.rest().bytes().rposition(|own| own == b',');
        let end = end.ok_or_else(|| line.expected("a label, a comma and a state"))?;
        let label = line.take(end).trim_end();
        if label.starts_with('"') && (label.len() < 2 || !label.ends_with('"')) {
            return Err(Fault::at(label, "expected a closing quote"));
        }
        let symbol = self.symbol(label)?;
        mark(&mut line, ",")?;
        let to = self.state(certain(&mut line)?)?;
        mark(&mut line, ")")?;
        self.end_below(from.index() + 1);
        self.builder.unnamed_step(from, symbol, to, self.builder.one());
        if line.rest().is_empty() { Ok(()) } else { Err(line.expected("the end of the line")) }
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let mut content =
        lines(source.text()).map(Cursor::new).filter(|line| !line.clone().rest().is_empty());
    let mut header = content.next().ok_or_else(|| Fault::whole("expected a line \"des (…)\""))?;
    ["des", "("].into_iter().try_for_each(|own| mark(&mut header, own))?;
    let start = certain(&mut header)?;
    let mut count = |end| {
        mark(&mut header, ",").and_then(|()| {
            let count = number(&mut header)?.0;
            mark(&mut header, end).map(|()| count)
        })
    };
    let (announced, states) = (count("")?, count(")")?);
    if !header.rest().is_empty() {
        return Err(header.expected("the end of the line"));
    }
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Word);
    // The first line may announce far more states than the others name.
    let is_dense = states <= (source.text().len() as u64 / 4).min(u32::MAX.into());
    if is_dense {
        builder.unnamed_states = Some(Names::Counted(states as usize));
        builder.reserve(states as usize + (announced as usize).min(source.text().len() / 4));
    }
    let mut parser = Parser {
        builder,
        dialect: source.format,
        states,
        symbols: FxHashMap::default(),
        silence: None,
        ended: 0,
    };
    let start = parser.state(start)?;
    content.try_for_each(|line| parser.transition(line))?;
    parser.end_below(if is_dense { states as usize } else { parser.builder.names.len() });
    let Parser { mut builder, symbols, ended, .. } = parser;
    let count = builder.rules().len() - ended;
    if count as u64 != announced {
        let cause =
            format!("the first line announces {announced} transitions, but the file has {count}");
        return Err(Fault::whole(
            cause + if (count as u64) < announced { "; is it truncated?" } else { "" },
        ));
    }
    if symbols.keys().any(|label| label.contains('|')) {
        let note = "a label such as a|b was read as one letter, which is not the same as b|a";
        builder.origin.notes.push(note.to_owned());
    }
    builder.initial(start, builder.one());
    builder.sort_symbols();
    Ok(builder.into())
}
