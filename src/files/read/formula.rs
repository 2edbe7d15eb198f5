//! The Boolean formulas that label the transitions of Mata's `@NFA-bits`.

use crate::files::cursor::{Cursor, MAX_DEPTH, Stops};
use crate::files::fault::Parsed;

const VARIABLE: Stops = Stops::at(b"&|!()");

/// `\true` is the empty conjunction, and `\false` the empty disjunction.
pub(super) enum Formula<'a> {
    Variable(&'a str),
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
        } else if ["\\true", "true"].iter().any(|word| cursor.keyword(word, &VARIABLE)) {
            Ok(Self::All(Vec::new()))
        } else if ["\\false", "false"].iter().any(|word| cursor.keyword(word, &VARIABLE)) {
            Ok(Self::Any(Vec::new()))
        } else {
            cursor.required(&VARIABLE, "a variable").map(Self::Variable)
        }
    }

    pub(super) fn variables(&self, found: &mut Vec<&'a str>) {
        match self {
            Self::Variable(name) => found.push(name),
            Self::Not(inner) => inner.variables(found),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.variables(found))
            }
        }
    }

    /// The literals, if the formula is a conjunction of them.
    pub(super) fn literals(&self) -> Option<Vec<(&'a str, bool)>> {
        match self {
            Self::Variable(name) => Some(vec![(name, true)]),
            Self::Not(inner) => match **inner {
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
