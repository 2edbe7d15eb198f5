//! Automata in JSON. Values are kept as raw slices of the text, so that numbers stay exact and a
//! complaint can point at them.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;
use simatrix_formats::Rational;

use super::{Read, Source};
use crate::automaton::{Builder, Children, Shape};
use crate::error::Remedy;
use crate::files::cursor::{lines, unquote};
use crate::files::fault::{Fault, Parsed};
use crate::files::number::{Comma, plain};
use crate::semiring::Semiring;

/// A string, or a number that stands for its own spelling.
#[derive(Clone, Copy, Deserialize)]
pub(in crate::files) struct Scalar<'a>(#[serde(borrow)] &'a RawValue);

impl<'a> Scalar<'a> {
    pub(in crate::files) fn token(self) -> &'a str {
        self.0.get()
    }

    pub(in crate::files) fn text(self) -> Parsed<Cow<'a, str>> {
        let token = self.token();
        if token.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
            Ok(token.into())
        } else {
            unquote(token)
        }
    }

    pub(in crate::files) fn weight(
        self,
        semiring: Semiring,
        style: Style,
    ) -> Parsed<Option<Rational>> {
        let text = self.text()?;
        semiring
            .read(&plain(text.trim(), style.comma)?, style.signed)
            .map_err(|cause| Fault::at(self.token(), cause))
    }
}

/// How weights may be written.
#[derive(Clone, Copy)]
pub(in crate::files) struct Style {
    pub signed: bool,
    pub comma: Option<Comma>,
}

type TreeRule<'a> = (Scalar<'a>, Scalar<'a>, Vec<Scalar<'a>>, Scalar<'a>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::files) struct Body<'a> {
    #[serde(borrow)]
    pub semiring: Option<Scalar<'a>>,
    /// `"letter"` if `<eps>` is a letter like any other.
    silent: Option<Scalar<'a>>,
    initial: Vec<[Scalar<'a>; 2]>,
    #[serde(rename = "final")]
    ends: Option<Vec<[Scalar<'a>; 2]>>,
    transitions: Option<Vec<[Scalar<'a>; 4]>>,
    rules: Option<Vec<TreeRule<'a>>>,
}

impl Body<'_> {
    /// The shape that its keys show, if they show one.
    pub(in crate::files) fn shape(&self) -> Parsed<Option<Shape>> {
        match (self.rules.is_some(), self.ends.is_some() || self.transitions.is_some()) {
            (true, true) => Err(Fault::whole(
                "expected either \"rules\", or \"final\" and \"transitions\", not both",
            )),
            (tree, word) => {
                Ok((tree || word).then_some(if tree { Shape::Tree } else { Shape::Word }))
            }
        }
    }

    pub(in crate::files) fn build(&self, builder: &mut Builder, style: Style) -> Parsed<()> {
        let semiring = builder.semiring;
        for [state, weight] in &self.initial {
            let state = builder.state(&state.text()?);
            builder.initial(state, weight.weight(semiring, style)?);
        }
        for [state, weight] in self.ends.iter().flatten() {
            let state = builder.state(&state.text()?);
            builder.end(state, weight.weight(semiring, style)?);
        }
        let transitions = self
            .transitions
            .iter()
            .flatten()
            .map(|[from, letter, to, weight]| (from, letter, std::slice::from_ref(to), weight));
        let rules = self
            .rules
            .iter()
            .flatten()
            .map(|(state, symbol, children, weight)| (state, symbol, &children[..], weight));
        for (state, symbol, children, weight) in transitions.chain(rules) {
            let state = builder.source(&state.text()?);
            let children = children
                .iter()
                .map(|child| Ok(builder.state(&child.text()?)))
                .collect::<Parsed<Children>>()?;
            builder.rule(state, &symbol.text()?, &children, weight.weight(semiring, style)?);
        }
        Ok(())
    }
}

pub(in crate::files) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Parsed<T> {
    serde_json::from_str(text).map_err(|error| {
        let line = lines(text).nth(error.line().saturating_sub(1)).unwrap_or(text);
        let place =
            (0..error.column().max(1)).rev().find_map(|column| line.get(column..)).unwrap_or(line);
        let message = error.to_string();
        let cause: String = message
            .rsplit_once(" at line ")
            .map_or(&message[..], |parts| parts.0)
            .chars()
            .take(200)
            .collect();
        Fault::at(
            &place[..0],
            if error.is_eof() { format!("the JSON is truncated: {cause}") } else { cause },
        )
    })
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let body: Body<'_> = parse(source.text())?;
    let semiring = match body.semiring {
        Some(name) => source.declared(name.token(), &name.text()?)?,
        None => source.settings.semiring.ok_or_else(|| {
            Fault::whole("expected the key \"semiring\"").mended_by(Remedy::Semiring)
        })?,
    };
    let mut builder = Builder::new(semiring, body.shape()?.unwrap_or(Shape::Word));
    builder.literal = match body.silent {
        Some(value) if value.text()? != "letter" => {
            return Err(Fault::at(value.token(), "expected \"letter\""));
        }
        given => given.is_some(),
    };
    body.build(
        &mut builder,
        Style { signed: source.settings.is_signed, comma: source.settings.comma },
    )?;
    Ok(builder.into())
}
