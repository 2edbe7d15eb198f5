//! NLTK's probabilistic grammars: `A -> B 'word' [0.4] | … [0.6]`. A rule is the symbol `A` over
//! its right side, so the automaton weighs parse trees.

use super::rtg::Parts;
use super::{Read, Source};
use crate::automaton::{Children, Shape};
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

const COMMENT: u8 = b'#';
const NAME: Stops = Stops::at(b"#|[]'\"");

enum Item<'a> {
    Nonterminal(&'a str),
    Terminal(&'a str),
}

/// The items of one alternative, and its probability.
fn alternative<'a>(line: &mut Cursor<'a>) -> Parsed<(Vec<Item<'a>>, &'a str)> {
    let mut items = Vec::new();
    while !line.eat("[") {
        let quoted = match line.quoted(b'\'', false)? {
            None => line.quoted(b'"', false)?,
            found => found,
        };
        items.push(match quoted {
            Some(quoted) => Item::Terminal(&quoted[1..quoted.len() - 1]),
            None => {
                Item::Nonterminal(line.required(&NAME, "a symbol, or a probability such as [0.4]")?)
            }
        });
    }
    let weight = line.required(&NAME, "a probability")?;
    if line.eat("]") { Ok((items, weight)) } else { Err(line.expected("a closing bracket")) }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, mut weights) = source.builder(Semiring::PlusTimes, Shape::Tree);
    let (mut start, mut rules) = (None, Vec::new());
    for mut line in
        lines(source.text(), true).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT))
    {
        if line.eat("%") && line.keyword("start", &NAME) {
            start = Some(builder.state(line.required(&NAME, "the start symbol")?));
        } else {
            let arrow = line
                .rest()
                .find("->")
                .ok_or_else(|| line.expected("a rule such as \"A -> B 'word' [0.4]\""))?;
            let mut head = Cursor::new(line.take(arrow));
            let symbol = head.required(&NAME, "a nonterminal")?;
            head.finish(COMMENT)?;
            let state = builder.state(symbol);
            start.get_or_insert(state);
            while line.eat("->") || line.eat("|") {
                let (items, weight) = alternative(&mut line)?;
                for item in &items {
                    if let Item::Nonterminal(name) = item {
                        builder.state(name);
                    }
                }
                rules.push((state, symbol, items, weights.read(Some(weight))?));
            }
        }
        line.finish(COMMENT)?;
    }
    builder.initial(start.ok_or_else(|| Fault::whole("expected a rule"))?, builder.one());
    let mut parts = Parts::default();
    for (state, symbol, items, weight) in rules {
        let child = |item| match item {
            Item::Nonterminal(name) => builder.state(name),
            Item::Terminal(word) => parts.state(&mut builder, word, Children::new()),
        };
        let children: Children = items.into_iter().map(child).collect();
        builder.rule(state, symbol, &children, weight);
    }
    let note = "a grammar is compared by its parse trees, not by its strings".to_owned();
    Ok(Read { notes: vec![note], ..builder.into() })
}
