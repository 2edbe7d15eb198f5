//! A reader's complaint about a piece of its text.
//!
//! Tokens are slices of the text, so a token's address gives its line and column. Readers carry no
//! line numbers, and the cost of finding one is paid only on an error.

use crate::automaton::SilentError;
use crate::error::{InputError, Remedy};

/// Characters shown on each side of the place, in a long line.
const CONTEXT: usize = 60;

pub(super) type Parsed<T> = Result<T, Fault>;

#[derive(Debug)]
pub(super) struct Fault {
    /// The address and the length of the token, unless the whole file is at fault.
    place: Option<(usize, usize)>,
    cause: String,
    remedy: Option<Remedy>,
}

impl Fault {
    pub(super) fn at(token: &str, cause: impl Into<String>) -> Self {
        Self {
            place: Some((token.as_ptr().addr(), token.len())),
            cause: cause.into(),
            remedy: None,
        }
    }

    pub(super) fn whole(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into(), remedy: None }
    }

    /// That the state which was named as the initial one is not there.
    pub(super) fn no_initial_state(name: &str) -> Self {
        Self::whole(format!("the file marks no initial state, and has no state {name:?}"))
    }

    pub(super) fn mended_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// The same complaint, about `token`.
    pub(super) fn moved_to(self, token: &str) -> Self {
        Self { remedy: self.remedy, ..Self::at(token, self.cause) }
    }

    /// Blames a line that starts with the state, if the removal of silent steps names one.
    pub(super) fn silent(error: &SilentError, text: &str) -> Self {
        let SilentError::Diverges(state) = error else { return Self::whole(error.to_string()) };
        let starting = |mark: &str| {
            let mut marked = text.lines().filter(|line| line.contains(mark));
            marked.find_map(|line| line.split_whitespace().next().filter(|first| first == state))
        };
        let token = starting("<eps").or_else(|| starting("->"));
        token.map_or_else(
            || Self::whole(error.to_string()),
            |token| Self::at(token, error.to_string()),
        )
    }

    /// The complaint with its line and an excerpt, if its token lies in `text`.
    pub(super) fn locate(self, file: &str, text: &str) -> InputError {
        let split = self.place.and_then(|(address, length)| {
            let (before, after) =
                text.split_at_checked(address.checked_sub(text.as_ptr().addr())?)?;
            Some((before, after, length))
        });
        let cause = self.cause.chars().map(printable).collect();
        let line =
            split.map(|(before, ..)| 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count());
        InputError {
            file: file.to_owned(),
            line,
            cause,
            remedy: self.remedy,
            excerpt: split.map(|(before, after, length)| excerpt(before, after, length)),
        }
    }
}

fn printable(character: char) -> char {
    if character.is_control() { ' ' } else { character }
}

fn excerpt(before: &str, after: &str, length: usize) -> String {
    let mut head: Vec<_> =
        before.chars().rev().take_while(|character| *character != '\n').take(CONTEXT).collect();
    head.reverse();
    let tail = after.char_indices().take_while(|(_, character)| *character != '\n').take(CONTEXT);
    let marked = tail.clone().filter(|(at, _)| *at < length).count().max(1);
    let line: String =
        head.iter().copied().chain(tail.map(|(_, character)| character)).map(printable).collect();
    format!("  {}\n  {}{}", line.trim_end(), " ".repeat(head.len()), "^".repeat(marked))
}
