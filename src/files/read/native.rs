//! `.wa` and `.wta`: a semiring, initial weights, and one transition or rule a line.

use super::{Read, Source};
use crate::automaton::{Builder, Children, Shape};
use crate::error::Remedy;
use crate::files::FileFormat;
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;

pub(in crate::files) const WORD_NAME: Stops = Stops::at(b"#\"");
pub(in crate::files) const TREE_NAME: Stops = Stops::at(b"#\"(),");
const COMMENT: u8 = b'#';

#[derive(PartialEq, Eq)]
enum Keyword {
    Semiring,
    Initial,
    Final,
}

/// Takes the keyword that starts the line, if one does.
fn keyword(line: &mut Cursor<'_>) -> Option<Keyword> {
    match line.rest().as_bytes().first()?.to_ascii_lowercase() {
        b's' => line.keyword("semiring", &WORD_NAME).then_some(Keyword::Semiring),
        b'i' => line.keyword("initial", &WORD_NAME).then_some(Keyword::Initial),
        b'f' => line.keyword("final", &WORD_NAME).then_some(Keyword::Final),
        _ => None,
    }
}

/// Whether a state with this name must be quoted at the start of a line.
pub(in crate::files) fn is_keyword(name: &str) -> bool {
    keyword(&mut Cursor::new(name)).is_some()
}

/// Trees, if the extension says so, or if the first rule has an arrow and no state is `final`.
fn shape(source: &Source<'_>) -> Shape {
    let mut content =
        lines(source.text()).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT));
    let first_rule = content.clone().find(|line| keyword(&mut line.clone()).is_none());
    let arrow = first_rule.is_some_and(|mut line| {
        line.name(&WORD_NAME, "").is_ok() && line.keyword("->", &WORD_NAME)
    });
    let tree = source.format == FileFormat::Wta
        || arrow && !content.any(|mut line| keyword(&mut line) == Some(Keyword::Final));
    if tree { Shape::Tree } else { Shape::Word }
}

/// The `(a, b)` after a symbol, if there is one.
pub(in crate::files) fn arguments<'a>(
    line: &mut Cursor<'a>,
    mut argument: impl FnMut(&mut Cursor<'a>) -> Parsed<()>,
) -> Parsed<()> {
    if !line.eat("(") || line.eat(")") {
        return Ok(());
    }
    loop {
        argument(line)?;
        if line.eat(")") {
            return Ok(());
        } else if !line.eat(",") {
            return Err(line.expected("a comma or a closing bracket"));
        }
    }
}

struct Parser<'a> {
    builder: Builder,
    weights: Weights<'a>,
    is_tree: bool,
}

impl<'a> Parser<'a> {
    fn last_weight(&mut self, line: &mut Cursor<'a>) -> Parsed<Option<simatrix_formats::Rational>> {
        let weight = self.weights.read(line.word(&WORD_NAME))?;
        line.finish(COMMENT).map(|()| weight)
    }

    fn transition(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        let from = self.builder.source(&line.name(&WORD_NAME, "a state")?);
        let letter = line.name(&WORD_NAME, "a letter, as in \"from letter to weight\"")?;
        let to = self
            .builder
            .state(&line.name(&WORD_NAME, "a target state, as in \"from letter to weight\"")?);
        let weight = self.last_weight(line)?;
        self.builder.rule(from, &letter, &[to], weight);
        Ok(())
    }

    fn rule(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        let state = self.builder.source(&line.name(&TREE_NAME, "a state")?);
        if !line.eat("->") {
            return Err(line.expected("an arrow, as in \"state -> symbol(child, child) weight\""));
        }
        let (symbol, mut children) = (line.name(&TREE_NAME, "a symbol")?, Children::new());
        arguments(line, |line| {
            line.name(&TREE_NAME, "a state").map(|name| children.push(self.builder.state(&name)))
        })?;
        let weight = self.last_weight(line)?;
        self.builder.rule(state, &symbol, &children, weight);
        Ok(())
    }

    fn line(&mut self, mut line: Cursor<'a>) -> Parsed<()> {
        let start = line.rest();
        match keyword(&mut line) {
            None if line.is_done(COMMENT) => Ok(()),
            None if self.is_tree => self.rule(&mut line),
            None => self.transition(&mut line),
            Some(Keyword::Semiring)
                if line.keyword(&self.builder.semiring.to_string(), &WORD_NAME) =>
            {
                line.finish(COMMENT)
            }
            Some(Keyword::Semiring) => {
                Err(line.expected("the semiring that the file named before"))
            }
            Some(Keyword::Final) if self.is_tree => Err(Fault::at(
                start,
                "a tree automaton has no final weights; expected a rule such as \"state -> leaf\"",
            )),
            Some(keyword) => {
                let state = self.builder.state(
                    &line.name(if self.is_tree { &TREE_NAME } else { &WORD_NAME }, "a state")?,
                );
                let weight = self.last_weight(&mut line)?;
                if keyword == Keyword::Initial {
                    self.builder.initial(state, weight)
                } else {
                    self.builder.end(state, weight)
                }
                Ok(())
            }
        }
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let content = lines(source.text()).map(Cursor::new);
    let header = content
        .clone()
        .find_map(|mut line| (keyword(&mut line) == Some(Keyword::Semiring)).then_some(line));
    let semiring = match header {
        Some(mut line) => line
            .required(&WORD_NAME, "the name of a semiring")
            .and_then(|name| source.declared(name, name))?,
        None => source.settings.semiring.ok_or_else(|| {
            Cursor::new(source.text())
                .expected("a line such as \"semiring plus-times\" in the file")
                .mended_by(Remedy::Semiring)
        })?,
    };
    let shape = shape(source);
    let weights = Weights::new(semiring, source.settings.comma).signed(source.settings.is_signed);
    let mut builder = Builder::new(semiring, shape).expecting(source.text());
    builder.literal = false;
    let mut parser = Parser { builder, weights, is_tree: shape == Shape::Tree };
    { content }.try_for_each(|line| parser.line(line))?;
    Ok(parser.builder.into())
}
