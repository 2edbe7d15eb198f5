//! The marks that tools put into labels. Each may also be a part of a name, so which of them count is
//! for the kind of machine to say.

use std::borrow::Cow;

use simatrix_formats::Rational;

use super::tokens::Id;
use crate::files::fault::{Fault, Parsed};

const BREAKS: [&str; 3] = ["<br />", "<br/>", "<BR/>"];
const ENTITIES: [(&str, &str); 4] =
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
/// What AutomataLib puts between an input and an output, or a state and its output.
pub(super) const SPACED: &str = " / ";

/// What Graphviz shows for a label. A break in HTML shows as a spaced stroke.
#[derive(Clone)]
pub(super) struct Label<'a> {
    pub text: Cow<'a, str>,
    /// Where the stroke of a break is.
    pub break_at: Option<usize>,
    pub token: &'a str,
}

impl<'a> Label<'a> {
    pub(super) fn of(id: &Id<'a>) -> Parsed<Self> {
        if !id.is_html() {
            return Ok(Self { text: id.text.clone(), break_at: None, token: id.token });
        }
        let plain = |html: &str| {
            if html.contains('<') {
                let cause = "expected plain text, with at most one break, in an HTML label";
                return Err(Fault::at(id.token, cause));
            }
            let decode = |text: String, (entity, plain): &(&str, &str)| text.replace(entity, plain);
            Ok(ENTITIES.iter().fold(html.to_owned(), decode))
        };
        let (text, break_at) = match BREAKS.iter().find_map(|mark| id.text.split_once(mark)) {
            Some((above, below)) => {
                let above = plain(above)?;
                (format!("{above}{SPACED}{}", plain(below)?), Some(above.len() + 1))
            }
            None => (plain(&id.text)?, None),
        };
        Ok(Self { text: text.into(), break_at, token: id.token })
    }
}

/// How the labels of a file part an input from an output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stroke {
    /// `in/out`, as AALpy writes.
    Tight,
    /// `in / out`, as LearnLib writes.
    Spaced,
}

impl Stroke {
    /// The strokes in `text`, each with its style unless it has a space on one side only.
    fn all_in(text: &str) -> impl Iterator<Item = (usize, Option<Self>)> + Clone {
        text.match_indices('/').map(|(at, _)| {
            let style = match (text[..at].ends_with(' '), text[at + 1..].starts_with(' ')) {
                (true, true) => Some(Self::Spaced),
                (false, false) => Some(Self::Tight),
                _ => None,
            };
            (at, style)
        })
    }

    /// The style of the first stroke that has one.
    pub(super) fn first_in(text: &str) -> Option<Self> {
        Self::all_in(text).find_map(|stroke| stroke.1)
    }

    /// Whether `text` has a stroke with a space on one side only.
    pub(super) fn is_lopsided_in(text: &str) -> bool {
        Self::all_in(text).any(|stroke| stroke.1.is_none())
    }

    /// A file is spaced if every label has such a stroke, and some label has no tight one before it.
    pub(super) fn of_all<'a>(mut texts: impl Iterator<Item = &'a str> + Clone) -> Self {
        let leads = texts.clone().any(|text| Self::first_in(text) == Some(Self::Spaced));
        if leads && texts.all(|text| text.contains(SPACED)) { Self::Spaced } else { Self::Tight }
    }

    /// Where `text` is parted: at the first stroke of this style, or else of the other, or of none.
    pub(super) fn place_in(self, text: &str) -> Option<usize> {
        let rank = |(_, style): &(usize, Option<Self>)| (*style != Some(self), style.is_none());
        Self::all_in(text).min_by_key(rank).map(|stroke| stroke.0)
    }
}

/// A number, unless it is spelled as no tool spells a probability.
pub(super) fn number(text: &str) -> Option<Rational> {
    text.trim().parse().ok().filter(|number: &Rational| !number.is_negative())
}

/// The items of `text` between the commas and line breaks that are outside brackets.
pub(super) fn items(text: &str) -> Vec<&str> {
    let (mut depth, mut start, mut items) = (0_usize, 0, Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        let width = match (byte, text.as_bytes().get(at + 1)) {
            (b'(' | b'[' | b'{', _) => {
                depth += 1;
                continue;
            }
            (b')' | b']' | b'}', _) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            (b',' | b'\n', _) if depth == 0 => 1,
            (b'\\', Some(b'n' | b'l' | b'r')) if depth == 0 => 2,
            _ => continue,
        };
        items.push(text[start..at].trim());
        start = at + width;
    }
    items.push(text[start..].trim());
    items.retain(|item| !item.is_empty());
    if items.len() > 1 { items } else { vec![text] }
}

/// Whether AALpy writes this for a step of a pushdown machine.
pub(super) fn moves_a_stack(text: &str) -> bool {
    let is_operation = |rest: &str| {
        rest.starts_with("push(")
            || rest.starts_with("pop(")
            || rest.starts_with("('") && rest.contains("', ")
    };
    text.split_once(SPACED).is_some_and(|(_, rest)| is_operation(rest))
}
