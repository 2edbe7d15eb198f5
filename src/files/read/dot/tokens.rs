//! The tokens of the DOT language.

use std::borrow::Cow;

use crate::files::fault::{Fault, Parsed};

const MARKS: [&str; 11] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":", "+"];

/// An identifier, a number, or a string in quotes or angle brackets.
#[derive(Clone)]
pub(super) struct Id<'a> {
    pub text: Cow<'a, str>,
    /// As it is written.
    pub token: &'a str,
}

impl Id<'_> {
    pub(super) fn is_html(&self) -> bool {
        self.token.starts_with('<')
    }
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
}

fn is_in_a_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

/// The length of the string that `text` starts with, with both its delimiters.
fn delimited(text: &str) -> Option<usize> {
    let (is_html, mut depth, mut is_escaped) = (text.starts_with('<'), 1, false);
    let last = text.bytes().skip(1).position(|byte| {
        depth += match byte {
            b'<' if is_html => 1,
            b'>' if is_html => -1,
            b'"' if !is_html && !is_escaped => -1,
            _ => 0,
        };
        is_escaped = byte == b'\\' && !is_escaped;
        depth == 0
    });
    Some(last? + 2)
}

/// What Graphviz shows for the inside of a quoted string.
fn unescaped(inside: &str) -> Cow<'_, str> {
    if !inside.contains('\\') {
        return inside.into();
    }
    let parts = inside.split("\\\\").map(|part| part.replace("\\\"", "\"").replace("\\\n", ""));
    parts.collect::<Vec<_>>().join("\\").into()
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The rest of the text, from the next token on.
    pub(super) fn rest(&mut self) -> &'a str {
        loop {
            self.rest = self.rest.trim_start_matches([' ', '\t', '\n']);
            let end = match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.rest[2..].find("*/").map(|at| at + 4),
                [b'/', b'/', ..] | [b'#', ..] => self.rest.find('\n').or(Some(self.rest.len())),
                _ => None,
            };
            let Some(end) = end else { return self.rest };
            self.rest = &self.rest[end..];
        }
    }

    pub(super) fn expected(&mut self, what: &str) -> Fault {
        let rest = self.rest();
        let ending = if rest.is_empty() { ", but the file ends" } else { "" };
        Fault::at(
            &rest[..rest.chars().next().map_or(0, char::len_utf8)],
            format!("expected {what}{ending}"),
        )
    }

    /// Takes the next token if it is this mark, or this keyword in any case.
    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let Some((start, rest)) = self.rest().split_at_checked(wanted.len()) else { return false };
        let is_whole = MARKS.contains(&wanted) || !rest.starts_with(is_in_a_word);
        let is_it = is_whole && start.eq_ignore_ascii_case(wanted);
        self.rest = if is_it { rest } else { self.rest };
        is_it
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn single(&mut self) -> Parsed<Id<'a>> {
        let rest = self.rest();
        let until = |from: usize, goes_on: fn(char) -> bool| {
            rest[from..].find(|c| !goes_on(c)).map_or(rest.len(), |at| from + at)
        };
        let length = match rest.as_bytes() {
            [b'"' | b'<', ..] => {
                delimited(rest).ok_or_else(|| Fault::at(&rest[..1], "this string has no end"))?
            }
            [b'-', b'0'..=b'9' | b'.', ..] | [b'0'..=b'9' | b'.', ..] => {
                until(1, |c| c.is_ascii_digit() || c == '.')
            }
            _ => until(0, is_in_a_word),
        };
        let token;
        (token, self.rest) = rest.split_at(length);
        let text = match token.as_bytes() {
            [] => return Err(self.expected("a name or a value")),
            [b'"', ..] => unescaped(&token[1..length - 1]),
            [b'<', ..] => token[1..length - 1].into(),
            _ if self.rest.starts_with(is_in_a_word) => {
                return Err(Fault::at(
                    token,
                    "Graphviz would part this number from what follows it; put both in quotes",
                ));
            }
            _ => token.into(),
        };
        Ok(Id { text, token })
    }

    pub(super) fn id(&mut self) -> Parsed<Id<'a>> {
        let mut id = self.single()?;
        while id.token.starts_with('"') && self.eat("+") {
            id.text += self.single()?.text;
        }
        Ok(id)
    }
}
