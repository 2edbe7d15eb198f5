//! Splits lines into tokens without copying them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::fault::{Fault, Parsed};

/// The deepest nesting of brackets in any format.
pub(super) const MAX_DEPTH: usize = 500;

/// The bytes that end a token: ASCII space, some marks, and, to be looked at again, all that is
/// not ASCII.
pub(super) struct Stops([bool; 256]);

impl Stops {
    pub(super) const SPACE: Self = Self::at(b"");

    pub(super) const fn at(marks: &[u8]) -> Self {
        let (mut stops, mut index) = ([false; 256], 0);
        while index < 256 {
            stops[index] = index >= 0x80 || (index as u8 as char).is_whitespace();
            index += 1;
        }
        index = 0;
        while index < marks.len() {
            stops[marks[index] as usize] = true;
            index += 1;
        }
        Self(stops)
    }

    /// Whether `name` is one token, and needs no quotes.
    pub(super) fn passes(&self, name: &str) -> bool {
        !name.is_empty()
            && Cursor::new(name).word(self) == Some(name)
            && !name.contains(char::is_control)
    }
}

/// The lines of `text`.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let mut start = 0;
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// A line, with those that a backslash at its end joins to it.
pub(super) struct Joined<'a> {
    pub text: Cow<'a, str>,
    first: &'a str,
}

impl Joined<'_> {
    /// `fault`, at the first of the lines if they were copied to be joined.
    pub(super) fn blame(&self, fault: Fault) -> Fault {
        if matches!(self.text, Cow::Owned(_)) { fault.moved_to(self.first) } else { fault }
    }
}

/// The lines of `text` that are not blank, joined by a space where one ends in a backslash. A `#`
/// outside `quotes` starts a comment, and a line that is all comment is never continued.
pub(super) fn joined_lines<'a>(
    text: &'a str,
    quotes: &'a [u8],
    escapes: bool,
) -> impl Iterator<Item = Parsed<Joined<'a>>> {
    let mut content =
        lines(text).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    std::iter::from_fn(move || {
        let first = content.next()?;
        let (mut text, mut last) = (Cow::Borrowed(first), first);
        while let Some(start) = last.strip_suffix('\\') {
            let mark = &last[start.len()..];
            if outside_quotes(last, b"#", quotes, escapes).next().is_some() {
                let cause = "this backslash could belong to the comment or join two lines";
                return Some(Err(Fault::at(mark, cause)));
            }
            let Some(next) = content.next() else {
                return Some(Err(Fault::at(mark, "expected a line after this backslash")));
            };
            let whole = text.to_mut();
            whole.truncate(whole[..whole.len() - 1].trim_end().len());
            whole.extend([" ", next]);
            last = next;
        }
        Some(Ok(Joined { text, first }))
    })
}

/// The places in `line` of the `marks` that are not between `quotes`. With `escapes`, a backslash
/// between quotes takes the next character along.
pub(super) fn outside_quotes<'a>(
    line: &'a str,
    marks: &'a [u8],
    quotes: &'a [u8],
    escapes: bool,
) -> impl Iterator<Item = usize> + 'a {
    let (mut open, mut escaped) = (None, false);
    line.bytes().enumerate().filter_map(move |(at, byte)| {
        match open {
            _ if std::mem::take(&mut escaped) => {}
            Some(quote) if byte == quote => open = None,
            Some(_) => escaped = escapes && byte == b'\\',
            None if quotes.contains(&byte) => open = Some(byte),
            None => return marks.contains(&byte).then_some(at),
        }
        None
    })
}

/// The text of a JSON string, given with its quotes.
pub(super) fn unquote(literal: &str) -> Parsed<Cow<'_, str>> {
    match literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => Ok(Cow::Borrowed(plain)),
        _ => match serde_json::from_str::<String>(literal) {
            Ok(text) => Ok(Cow::Owned(text.nfc().collect())),
            Err(_) => Err(Fault::at(literal, "expected a JSON string")),
        },
    }
}

/// The unread part of a line.
#[derive(Clone)]
pub(super) struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self(line)
    }

    /// What is left, from the next token on.
    #[inline]
    pub(super) fn rest(&mut self) -> &'a str {
        loop {
            match self.0.as_bytes() {
                [b' ' | b'\t', ..] => self.0 = &self.0[1..],
                [] | [b'!'..=b'~', ..] => return self.0,
                _ if self.0.starts_with(char::is_whitespace) => self.0 = self.0.trim_start(),
                _ => return self.0,
            }
        }
    }

    #[inline]
    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.0.split_at(length);
        self.0 = rest;
        token
    }

    /// Whether nothing is left but space, or a comment that starts with `comment`.
    #[inline]
    pub(super) fn is_done(&mut self, comment: u8) -> bool {
        self.rest().as_bytes().first().is_none_or(|next| *next == comment)
    }

    /// Takes `mark` if it is next.
    #[inline]
    pub(super) fn eat(&mut self, mark: &str) -> bool {
        self.rest().strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    /// Takes the next token if it is `keyword`, in any case.
    pub(super) fn keyword(&mut self, keyword: &str, stops: &Stops) -> bool {
        let mut ahead = self.clone();
        let found = ahead.word(stops).is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if found {
            *self = ahead;
        }
        found
    }

    /// The next token, unless it is empty.
    #[inline]
    pub(super) fn word(&mut self, stops: &Stops) -> Option<&'a str> {
        let (rest, mut length) = (self.rest(), 0);
        loop {
            let bytes = &rest.as_bytes()[length..];
            length +=
                bytes.iter().position(|byte| stops.0[usize::from(*byte)]).unwrap_or(bytes.len());
            if rest.as_bytes().get(length).is_none_or(u8::is_ascii) {
                break;
            }
            match rest[length..].chars().next().filter(|next| !next.is_whitespace()) {
                Some(next) => length += next.len_utf8(),
                None => break,
            }
        }
        (length > 0).then(|| self.take(length))
    }

    /// The next token with its quotes, if it starts with `quote`. With `escapes`, a backslash
    /// takes the next character along.
    pub(super) fn quoted(&mut self, quote: u8, escapes: bool) -> Parsed<Option<&'a str>> {
        let rest = self.rest();
        if rest.as_bytes().first() != Some(&quote) {
            return Ok(None);
        }
        let mut bytes = rest.bytes().enumerate().skip(1);
        while let Some((at, byte)) = bytes.next() {
            if byte == quote {
                return Ok(Some(self.take(at + 1)));
            } else if escapes && byte == b'\\' {
                bytes.next();
            }
        }
        Err(Fault::at(rest, "expected a closing quote"))
    }

    /// A token, or a JSON string.
    #[inline]
    pub(super) fn name(&mut self, stops: &Stops, what: &str) -> Parsed<Cow<'a, str>> {
        if !self.rest().starts_with('"') {
            return self.required(stops, what).map(Cow::Borrowed);
        }
        unquote(self.quoted(b'"', true)?.unwrap_or_default())
    }

    #[inline]
    pub(super) fn required(&mut self, stops: &Stops, what: &str) -> Parsed<&'a str> {
        self.word(stops).ok_or_else(|| self.expected(what))
    }

    /// A complaint about the next token.
    pub(super) fn expected(&mut self, what: &str) -> Fault {
        let token = self.clone().word(&Stops::SPACE).unwrap_or(self.rest());
        Fault::at(token, format!("expected {what}"))
    }

    #[inline]
    pub(super) fn finish(&mut self, comment: u8) -> Parsed<()> {
        if self.is_done(comment) { Ok(()) } else { Err(self.expected("the end of the line")) }
    }
}

/// A state's number, spelled without leading zeros.
pub(super) fn state_number(token: &str) -> Parsed<&str> {
    if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Fault::at(token, "expected the number of a state"));
    }
    Ok(&token[token.bytes().take(token.len() - 1).take_while(|digit| *digit == b'0').count()..])
}
