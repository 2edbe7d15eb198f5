//! Mata's names, and its Boolean formulas over bits or states.

use std::borrow::Cow;

use crate::files::cursor::{Cursor, MAX_DEPTH, Stops};
use crate::files::fault::{Fault, Parsed};

pub(super) const TOKEN: Stops = Stops::at(b"&|!()\"");

/// A token, or a text in quotes, in which only `\"` is an escape.
pub(super) fn name<'a>(line: &mut Cursor<'a>, what: &str) -> Parsed<Cow<'a, str>> {
    if let Some(quoted) = line.quoted(b'"', true)? {
        let text = &quoted[1..quoted.len() - 1];
        return Ok(if text.contains('"') {
            text.replace("\\\"", "\"").into()
        } else {
            text.into()
        });
    }
    let token = line.required(&TOKEN, what)?;
    if token.contains(['@', '%']) || token.starts_with('\\') {
        return Err(Fault::at(token, format!("expected {what}; such a name needs quotes")));
    }
    Ok(token.into())
}

/// Whether the formula has a `|` outside its brackets.
pub(super) fn is_disjunction(text: &str) -> bool {
    let mut depth = 0;
    text.bytes().any(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        byte == b'|' && depth == 0
    })
}

/// `\true` is the empty conjunction, and `\false` the empty disjunction.
pub(super) enum Formula<'a> {
    Variable(Cow<'a, str>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<'a> Formula<'a> {
    pub(super) fn parse(text: &'a str) -> Parsed<Self> {
        let mut cursor = Cursor::new(text);
        let formula = Self::disjunction(&mut cursor, 0)?;
        if cursor.rest().is_empty() {
            Ok(formula)
        } else {
            Err(cursor.expected("& or | in the formula"))
        }
    }

    /// Formulas with only spaces between them.
    pub(super) fn parse_list(text: &'a str) -> Parsed<Vec<Self>> {
        let (mut cursor, mut list) = (Cursor::new(text), Vec::new());
        while !cursor.rest().is_empty() {
            list.push(Self::disjunction(&mut cursor, 0)?);
        }
        Ok(list)
    }

    fn joined(
        cursor: &mut Cursor<'a>,
        mark: &str,
        join: fn(Vec<Self>) -> Self,
        part: impl Fn(&mut Cursor<'a>) -> Parsed<Self>,
    ) -> Parsed<Self> {
        let mut parts = vec![part(cursor)?];
        while cursor.eat(mark) {
            parts.push(part(cursor)?);
        }
        Ok(if parts.len() == 1 { parts.swap_remove(0) } else { join(parts) })
    }

    fn disjunction(cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Self> {
        Self::joined(cursor, "|", Self::Any, |cursor| {
            Self::joined(cursor, "&", Self::All, |cursor| Self::atom(cursor, depth))
        })
    }

    fn atom(cursor: &mut Cursor<'a>, depth: usize) -> Parsed<Self> {
        if depth > MAX_DEPTH {
            Err(cursor.expected(&format!("nesting at most {MAX_DEPTH} deep, which is the limit")))
        } else if cursor.eat("!") {
            Ok(Self::Not(Box::new(Self::atom(cursor, depth + 1)?)))
        } else if cursor.eat("(") {
            let inner = Self::disjunction(cursor, depth + 1)?;
            if cursor.eat(")") { Ok(inner) } else { Err(cursor.expected("a closing bracket")) }
        } else if ["\\true", "true"].iter().any(|word| cursor.keyword(word, &TOKEN)) {
            Ok(Self::All(Vec::new()))
        } else if ["\\false", "false"].iter().any(|word| cursor.keyword(word, &TOKEN)) {
            Ok(Self::Any(Vec::new()))
        } else {
            name(cursor, "a variable").map(Self::Variable)
        }
    }

    pub(super) fn variables(&self, found: &mut Vec<Cow<'a, str>>) {
        match self {
            Self::Variable(name) => found.push(name.clone()),
            Self::Not(inner) => inner.variables(found),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.variables(found))
            }
        }
    }

    /// The literals, if the formula is a conjunction of them.
    pub(super) fn literals(&self) -> Option<Vec<(&str, bool)>> {
        match self {
            Self::Variable(name) => Some(vec![(name, true)]),
            Self::Not(inner) => match &**inner {
                Self::Variable(name) => Some(vec![(name, false)]),
                _ => None,
            },
            Self::All(parts) => {
                Some(parts.iter().map(Self::literals).collect::<Option<Vec<_>>>()?.concat())
            }
            Self::Any(_) => None,
        }
    }
}
