//! Tiburon's regular tree grammars: the start state, then `state -> tree # weight @ id`.
//! Quotes are part of a name.

use rustc_hash::FxHashMap;

use super::{Read, Source};
use crate::automaton::{Builder, Children, Shape, State};
use crate::files::cursor::{Cursor, MAX_DEPTH, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

const COMMENT: u8 = b'%';
const NAME: Stops = Stops::at(b"()\"");
/// The symbol that is a quote.
const QUOTE: &str = "\"\"\"";
/// The empty string, in a grammar of strings.
const EMPTY_STRING: &str = "*e*";

/// The states that stand for the nested parts of right sides. Equal parts share one.
#[derive(Default)]
pub(super) struct Parts<'a>(FxHashMap<(&'a str, Children), State>);

impl<'a> Parts<'a> {
    /// The grammar's own states must all have been named before, so that these get other names.
    pub(super) fn state(
        &mut self,
        builder: &mut Builder,
        symbol: &'a str,
        children: Children,
    ) -> State {
        *self.0.entry((symbol, children)).or_insert_with_key(|(_, children)| {
            let state = State(builder.names.fresh(&format!("~{symbol}")));
            builder.rule(state, symbol, children, builder.one());
            state
        })
    }
}

fn name<'a>(line: &mut Cursor<'a>, what: &str) -> Parsed<&'a str> {
    if line.rest().starts_with(QUOTE) {
        return Ok(line.take(QUOTE.len()));
    }
    line.quoted(b'"', false)?.map_or_else(|| line.required(&NAME, what), Ok)
}

/// The places of the `marks` in `line` that are not inside a quoted name.
fn unquoted<'a>(line: &'a str, marks: &'a [char]) -> impl Iterator<Item = usize> + 'a {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let at = from + line.get(from..)?.find(|c| c == '"' || marks.contains(&c))?;
            let rest = &line[at..];
            if !rest.starts_with('"') {
                from = at + 1;
                return Some(at);
            }
            from =
                at + if rest.starts_with(QUOTE) { QUOTE.len() } else { 2 + rest[1..].find('"')? };
        }
    })
}

/// Splits a right side into its tree, its weight and whether it has a tie. As in Tiburon, `#` and `@`
/// mark these only where one word follows to the end of the line, and are symbols elsewhere.
fn without_tail(side: &str) -> Parsed<(&str, Option<&str>, bool)> {
    let is_word = |text: &str| !text.is_empty() && !text.contains(char::is_whitespace);
    for at in unquoted(side, &['#', '@']).filter(|at| !side[..*at].trim_end().is_empty()) {
        let (tree, after) = (&side[..at], side[at + 1..].trim());
        let (weight, tie) = match after.split_once('@') {
            _ if side[at..].starts_with('@') => (None, Some(after)),
            Some((weight, tie)) => (Some(weight.trim_end()), Some(tie.trim_start())),
            None => (Some(after), None),
        };
        if weight.into_iter().chain(tie).all(is_word) {
            return match tie.filter(|tie| tie.parse::<i32>().is_err()) {
                Some(tie) => Err(Fault::at(tie, "expected a tie number after @")),
                None => Ok((tree, weight, tie.is_some())),
            };
        }
    }
    Ok((side, None, false))
}

/// Reads `state ->`. The space before the arrow may be missing.
fn head<'a>(line: &mut Cursor<'a>) -> Parsed<&'a str> {
    let mut ahead = line.clone();
    let mut state = name(&mut ahead, "a state")?;
    if !ahead.rest().starts_with("->") && !state.starts_with('"') {
        state = state.split_once("->").map_or(state, |(state, _)| state);
    }
    line.rest();
    line.take(state.len());
    if line.eat("->") && !state.is_empty() {
        Ok(state)
    } else {
        Err(line.expected("an arrow, as in \"state -> tree # weight\""))
    }
}

struct Parser<'a> {
    builder: Builder,
    parts: Parts<'a>,
    /// The grammar's own states are those below this.
    own: usize,
}

enum Tree<'a> {
    State(State),
    Symbol(&'a str, Children),
}

impl<'a> Parser<'a> {
    fn tree(&mut self, line: &mut Cursor<'a>, depth: usize) -> Parsed<Tree<'a>> {
        if depth > MAX_DEPTH {
            return Err(
                line.expected(&format!("nesting at most {MAX_DEPTH} deep, which is the limit"))
            );
        }
        let symbol = name(line, if depth == 0 { "a tree" } else { "a tree or a closing bracket" })?;
        let mut children = Children::new();
        if depth == 0 && symbol == EMPTY_STRING {
            return Err(Fault::at(symbol, "this is a grammar of strings; expected one of trees"));
        }
        if !line.eat("(") || line.eat(")") {
            let state =
                self.builder.names.find(symbol).map(State).filter(|state| state.index() < self.own);
            return Ok(state.map_or(Tree::Symbol(symbol, children), Tree::State));
        }
        while !line.eat(")") {
            children.push(match self.tree(line, depth + 1)? {
                Tree::State(state) => state,
                Tree::Symbol(symbol, below) => self.parts.state(&mut self.builder, symbol, below),
            });
        }
        Ok(Tree::Symbol(symbol, children))
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, mut weights) = source.builder(Semiring::PlusTimes, Shape::Tree);
    let mut title = Cursor::new(source.text());
    if title.eat("%") && title.keyword("TYPE", &NAME) && !title.keyword("RTG", &NAME) {
        return Err(title.expected("the type RTG"));
    }
    let mut content = lines(source.text())
        .map(|line| unquoted(line, &['%']).next().map_or(line, |comment| &line[..comment]))
        .filter(|line| !line.trim().is_empty())
        .map(Cursor::new);
    let mut first = content.next().ok_or_else(|| Fault::whole("expected the start state"))?;
    let start = builder.state(name(&mut first, "the start state")?);
    first.finish(COMMENT).map_err(|_| first.expected("the start state alone on the first line"))?;
    builder.initial(start, builder.one());
    let heads = content
        .map(|mut line| Ok((builder.state(head(&mut line)?), line)))
        .collect::<Parsed<Vec<_>>>()?;

    let mut parser = Parser { own: builder.names.len(), builder, parts: Parts::default() };
    let mut has_ties = false;
    for (state, mut line) in heads {
        let (tree, weight, is_tied) = without_tail(line.rest())?;
        has_ties |= is_tied;
        let mut line = Cursor::new(tree);
        let (tree, weight) = (parser.tree(&mut line, 0)?, weights.read(weight)?);
        if !line.rest().is_empty() {
            return Err(line.expected("one tree; grammars of strings and transducers are not read"));
        }
        match tree {
            Tree::State(to) => parser.builder.silent(state, to, weight),
            Tree::Symbol(symbol, children) => parser.builder.rule(state, symbol, &children, weight),
        }
    }
    parser
        .builder
        .origin
        .notes
        .extend(has_ties.then(|| "its ties, which only training uses, were skipped".to_owned()));
    Ok(parser.builder.into())
}
