//! The parts of a line of an Aldebaran file.

use crate::io::cursor::{Cursor, state_number};
use crate::io::fault::{Fault, Parsed};

pub(super) fn expect(line: &mut Cursor<'_>, mark: &str) -> Parsed<()> {
    if line.eat(mark) { Ok(()) } else { Err(line.expected(&format!("{mark:?}"))) }
}

pub(super) fn expect_end(line: &mut Cursor<'_>) -> Parsed<()> {
    line.expect_end("the end of the line")
}

#[derive(Clone, Copy)]
pub(super) struct Number<'a> {
    pub value: u64,
    /// Its place in the file, without leading zeros.
    pub digits: &'a str,
}

pub(super) fn number<'a>(line: &mut Cursor<'a>) -> Parsed<Number<'a>> {
    let length = line.rest().bytes().take_while(u8::is_ascii_digit).count();
    let Ok(value) = line.rest()[..length].parse() else { return Err(line.expected("a number")) };
    Ok(Number { value, digits: state_number(line.take(length))? })
}

/// The parts of a transition that is written as tools do it, with no space but perhaps after a comma.
pub(super) struct PlainTransition<'a> {
    pub from: u32,
    pub label: &'a str,
    pub to: u32,
}

impl<'a> PlainTransition<'a> {
    /// A number with at most so many digits fits into 32 bits.
    const MOST_DIGITS: usize = 9;

    #[inline]
    pub(super) fn parse(line: &'a str) -> Option<Self> {
        let inside = line.strip_prefix('(')?.strip_suffix(')')?;
        let (from, rest) = Self::leading_number(inside)?;
        let (rest, to) = Self::trailing_number(rest.strip_prefix(',')?)?;
        let label = rest.trim_ascii().strip_suffix(',')?;
        Some(Self { from, label, to })
    }

    /// The number at the start of `text`, and what follows it.
    #[inline]
    fn leading_number(text: &str) -> Option<(u32, &str)> {
        let mut value = 0;
        let mut length = 0;
        for digit in text.bytes().take(Self::MOST_DIGITS).take_while(u8::is_ascii_digit) {
            value = 10 * value + u32::from(digit - b'0');
            length += 1;
        }
        (length > 0).then(|| (value, &text[length..]))
    }

    /// What comes before the number at the end of `text`, and that number.
    #[inline]
    fn trailing_number(text: &str) -> Option<(&str, u32)> {
        let mut value = 0;
        let mut place = 1;
        let mut start = text.len();
        for digit in text.bytes().rev().take(Self::MOST_DIGITS).take_while(u8::is_ascii_digit) {
            value += place * u32::from(digit - b'0');
            place *= 10;
            start -= 1;
        }
        (start < text.len()).then(|| (&text[..start], value))
    }
}

/// The number of a state, in a place where mCRL2 also allows a distribution such as `1 1/3 2`.
pub(super) fn single_state<'a>(line: &mut Cursor<'a>) -> Parsed<Number<'a>> {
    let state = number(line)?;
    if line.rest().starts_with(|next: char| next.is_ascii_digit()) {
        return Err(line.expected("one state; a probabilistic system is not read"));
    }
    Ok(state)
}

/// A label as it is written, with its quotes if it has any.
pub(super) fn label<'a>(line: &mut Cursor<'a>) -> Parsed<&'a str> {
    // A label may hold commas and quotes, so it ends at the last comma of its line.
    let Some(length) = line.rest().bytes().rposition(|byte| byte == b',') else {
        return Err(line.expected("a label, a comma and a state"));
    };
    let label = line.take(length).trim_end();
    if label.starts_with('"') && between_quotes(label).is_none() {
        return Err(Fault::at(label, "expected a closing quote"));
    }
    Ok(label)
}

pub(super) fn between_quotes(label: &str) -> Option<&str> {
    label.strip_prefix('"')?.strip_suffix('"')
}

/// The first line of a file.
pub(super) struct Header<'a> {
    pub initial: Number<'a>,
    pub transitions: u64,
    pub states: u64,
}

impl<'a> Header<'a> {
    pub(super) fn parse(mut line: Cursor<'a>) -> Parsed<Self> {
        expect(&mut line, "des")?;
        expect(&mut line, "(")?;
        let initial = single_state(&mut line)?;
        expect(&mut line, ",")?;
        let transitions = number(&mut line)?.value;
        expect(&mut line, ",")?;
        let states = number(&mut line)?.value;
        expect(&mut line, ")")?;
        expect_end(&mut line)?;
        Ok(Self { initial, transitions, states })
    }
}
