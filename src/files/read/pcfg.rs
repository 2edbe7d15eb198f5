//! NLTK's probabilistic grammars: `A -> B 'word' [0.4] | … [0.6]`. A rule is the symbol `A` over
//! its right side, so the automaton weighs parse trees.

use simatrix_formats::Rational;

use super::rtg::Parts;
use super::{Read, Source};
use crate::automaton::{Builder, Children, Shape, State};
use crate::files::cursor::{Cursor, Joined, Stops, joined_lines};
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;
use crate::semiring::Semiring;

const COMMENT: u8 = b'#';
const NAME: Stops = Stops::at(b"#|[]'\"");
/// The leaf below a rule whose right side is empty. Without it, that rule would be a terminal.
const EMPTY: &str = "<empty>";

enum Item<'a> {
    Nonterminal(&'a str),
    Terminal(&'a str),
}

struct Production<'a> {
    line: &'a Joined<'a>,
    head: &'a str,
    items: Vec<Item<'a>>,
    weight: Option<Rational>,
}

/// Whether NLTK can read this name. It prints grammars with others too, such as `PRP$`.
fn is_standard(name: &str) -> bool {
    let is_start = |c: char| c.is_alphanumeric() || c == '_' || c == '/';
    name.starts_with(is_start) && name.chars().all(|c| is_start(c) || "^<>-".contains(c))
}

/// The items of one alternative, and its probability, which may stand anywhere among them.
fn alternative<'a>(line: &mut Cursor<'a>) -> Parsed<(Vec<Item<'a>>, &'a str)> {
    let (mut items, mut weight) = (Vec::new(), None);
    let expected = "a symbol, or a probability such as [0.4]";
    while !line.is_done(COMMENT) && !line.rest().starts_with('|') {
        if line.eat("[") {
            let number = line.required(&NAME, "a probability")?;
            if weight.replace(number).is_some() {
                return Err(Fault::at(number, "expected one probability for each alternative"));
            } else if !line.eat("]") {
                return Err(line.expected("a closing bracket"));
            }
            continue;
        }
        let quoted = line.quoted(b'\'', false).transpose();
        items.push(match quoted.or_else(|| line.quoted(b'"', false).transpose()).transpose()? {
            Some(quoted) if &quoted[1..quoted.len() - 1] == EMPTY => {
                return Err(Fault::at(quoted, "this name is kept for an empty right side"));
            }
            Some(quoted) => Item::Terminal(&quoted[1..quoted.len() - 1]),
            None => Item::Nonterminal(line.required(&NAME, expected)?),
        });
    }
    Ok((items, weight.ok_or_else(|| line.expected(expected))?))
}

struct Grammar<'a> {
    builder: Builder,
    weights: Weights<'a>,
    start: Option<State>,
    productions: Vec<Production<'a>>,
}

impl<'a> Grammar<'a> {
    fn line(&mut self, joined: &'a Joined<'a>) -> Parsed<()> {
        let mut line = Cursor::new(&joined.text);
        if line.eat("%") {
            if !line.keyword("start", &NAME) {
                return Err(line.expected("the directive %start"));
            }
            self.start = Some(self.builder.state(line.required(&NAME, "the start symbol")?));
            return line.finish(COMMENT);
        }
        // A nonterminal may hold an arrow, so one that stands apart comes first.
        let first = line.clone().word(&Stops::SPACE).unwrap_or_default();
        let is_apart = line.rest()[first.len()..].trim_start().starts_with("->");
        let arrow = if is_apart { Some(first.len()) } else { line.rest().find("->") };
        let arrow = arrow.ok_or_else(|| line.expected("a rule such as \"A -> B 'word' [0.4]\""))?;
        let mut left = Cursor::new(line.take(arrow));
        let head = left.required(&NAME, "a nonterminal")?;
        if !left.rest().is_empty() {
            return Err(left.expected("an arrow"));
        }
        let state = self.builder.state(head);
        self.start.get_or_insert(state);
        let mut mark = "->";
        while line.eat(std::mem::replace(&mut mark, "|")) {
            let (items, weight) = alternative(&mut line)?;
            for item in &items {
                if let Item::Nonterminal(name) = item {
                    self.builder.state(name);
                }
            }
            let weight = self.weights.read(Some(weight))?;
            self.productions.push(Production { line: joined, head, items, weight });
        }
        line.finish(COMMENT)
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let lines = joined_lines(source.text(), b"'\"", false).collect::<Parsed<Vec<_>>>()?;
    let (builder, weights) = source.builder(Semiring::PlusTimes, Shape::Tree);
    let mut grammar = Grammar { builder, weights, start: None, productions: Vec::new() };
    lines.iter().try_for_each(|line| grammar.line(line).map_err(|fault| line.blame(fault)))?;
    let Grammar { mut builder, start, productions, .. } = grammar;
    let start = start.filter(|_| !productions.is_empty());
    builder.initial(start.ok_or_else(|| Fault::whole("expected a rule"))?, builder.one());

    let heads: rustc_hash::FxHashSet<_> = productions.iter().map(|rule| rule.head).collect();
    let mut parts = Parts::default();
    for Production { line, head, mut items, weight } in productions {
        items.extend(items.is_empty().then_some(Item::Terminal(EMPTY)));
        let child = |item| match item {
            Item::Nonterminal(name) if !is_standard(name) && !heads.contains(name) => {
                Err(line.blame(Fault::at(name, "expected a nonterminal, or a terminal in quotes")))
            }
            Item::Nonterminal(name) => Ok(builder.state(name)),
            Item::Terminal(word) => Ok(parts.state(&mut builder, word, Children::new())),
        };
        let children = items.into_iter().map(child).collect::<Parsed<Children>>()?;
        let state = builder.state(head);
        builder.rule(state, head, &children, weight);
    }
    let note = "a grammar is compared by its parse trees, not by its strings";
    builder.origin.notes.push(note.to_owned());
    Ok(builder.into())
}
