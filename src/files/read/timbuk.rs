//! Timbuk tree automata, read from the leaves up: their final states are our initial ones.
//!
//! Real headers leave out symbols and misstate arities, so a rule is read by its form, as libvata
//! reads it. Timbuk itself goes by the header, and a rule on which the two differ is an error.

use rustc_hash::FxHashSet;

use super::{Read, Source};
use crate::automaton::{Alphabet, Automaton, Builder, Children, Rule, Shape, State, Symbol};
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

pub(in crate::files) const NAME: Stops = Stops::at(b"(),");
const COMMENT: u8 = b'#';
/// Parts of a specification for Timbuk or AutoQ that say more than an automaton does.
const UNREAD: [&str; 10] = [
    "Vars",
    "TRS",
    "Set",
    "Patterns",
    "Equations",
    "Prior",
    "Rules",
    "Constants",
    "Constraints",
    "Root",
];

/// The name and the rank in a declaration such as `q52:0`.
fn ranked(declared: &str) -> Option<(&str, i32)> {
    let (name, rank) = declared.rsplit_once(':').filter(|(name, _)| !name.is_empty())?;
    Some((name, rank.parse().ok()?))
}

/// The lines before `Transitions`. A list may go on over several of them.
#[derive(Default)]
struct Header<'a> {
    symbols: FxHashSet<&'a str>,
    leaves: FxHashSet<&'a str>,
    /// Each with its rank and without.
    states: FxHashSet<&'a str>,
    roots: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Ops,
    Automaton,
    States,
    Final,
}

impl<'a> Header<'a> {
    fn read(content: &mut impl Iterator<Item = &'a str>) -> Parsed<Self> {
        let (mut header, mut parts, mut unplaced) = (Self::default(), Vec::new(), None);
        let expected = "Ops, Automaton, States, Final States or Transitions";
        for mut line in content.map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT)) {
            let (start, mut keyword) = (line.rest(), |word| line.keyword(word, &Stops::SPACE));
            if keyword("Transitions") {
                line.finish(COMMENT)?;
                let unplaced = unplaced.filter(|_| !parts.contains(&Section::Final));
                return unplaced.map_or(Ok(header), Err);
            }
            let keywords = [
                ("Ops", Section::Ops),
                ("Automaton", Section::Automaton),
                ("States", Section::States),
                ("Final", Section::Final),
            ];
            match keywords.into_iter().find(|(word, _)| keyword(word)) {
                Some((_, part)) if parts.contains(&part) => {
                    return Err(Fault::at(start, "this part was given before"));
                }
                Some((_, part)) => {
                    parts.push(part);
                    if part == Section::Final {
                        keyword("States");
                    }
                }
                None if start.contains("->") => {
                    return Err(line.expected("a line \"Transitions\" before the rules"));
                }
                None => {
                    let first = line.clone().word(&Stops::SPACE).unwrap_or_default();
                    let goes_on = match parts.last() {
                        None | Some(Section::Automaton) => false,
                        Some(Section::Ops) => ranked(first).is_some(),
                        Some(Section::States | Section::Final) => !UNREAD.contains(&first),
                    };
                    if !goes_on {
                        return Err(line.expected(expected));
                    }
                    unplaced.get_or_insert_with(|| line.expected(expected));
                }
            }
            while let Some(word) = line.word(&Stops::SPACE).filter(|word| *word != "#") {
                let (name, rank) = ranked(word).unwrap_or((word, 0));
                match parts.last() {
                    Some(Section::Final) => header.roots.push(word),
                    Some(Section::Ops) => {
                        header.symbols.insert(name);
                        header.leaves.extend((rank == 0).then_some(name));
                    }
                    Some(Section::States) => header.states.extend([word, name]),
                    Some(Section::Automaton) | None => {}
                }
            }
        }
        Err(Fault::whole("expected a line \"Transitions\""))
    }
}

fn arrow_in(text: &str) -> Option<usize> {
    text.as_bytes().windows(2).position(|pair| pair == b"->")
}

/// [`str::split_once`] at an ASCII mark. Names are too short to repay a searcher's set-up.
fn split_at(text: &str, mark: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == mark)?;
    Some((&text[..at], &text[at + 1..]))
}

/// A rule: its symbol, what is between its brackets, and its state.
struct Line<'a>(&'a str, &'a str, &'a str);

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Parsed<Option<Self>> {
        let Some(arrow) = arrow_in(line) else {
            let blank = Cursor::new(line).finish(COMMENT).map(|()| None);
            return blank
                .map_err(|_| Fault::at(line, "expected a rule such as \"f(q1, q2) -> q\""));
        };
        let (left, mut right) = (line[..arrow].trim(), Cursor::new(&line[arrow + 2..]));
        let state = right.required(&NAME, "a state")?;
        right.finish(COMMENT)?;
        let (symbol, children) = match split_at(left, b'(') {
            None => (left, ""),
            Some((symbol, rest)) => match rest.strip_suffix(')') {
                Some(children) => (symbol.trim_end(), children.trim()),
                None => return Err(Fault::at(rest, "expected a closing bracket, and an arrow")),
            },
        };
        if symbol.is_empty() || symbol.contains(|c: char| c == ')' || c.is_whitespace()) {
            Err(Fault::at(symbol, "expected one symbol"))
        } else if arrow_in(state).is_some() {
            Err(Fault::at(state, "expected one arrow"))
        } else {
            Ok(Some(Self(symbol, children, state)))
        }
    }

    fn children(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut rest = Some(self.1).filter(|inside| !inside.is_empty());
        std::iter::from_fn(move || {
            let last = rest.take()?;
            let Some((child, others)) = split_at(last, b',') else { return Some(last.trim()) };
            rest = Some(others);
            Some(child.trim())
        })
    }
}

/// The state that a rule calls `name`.
fn state(builder: &mut Builder, header: &Header<'_>, name: &str) -> Parsed<State> {
    let known = builder.names.len();
    let state = builder.state(name);
    if state.index() < known {
        Ok(state)
    } else if !NAME.passes(name) || name.starts_with('[') && !name.contains(']') {
        Err(Fault::at(name, "expected a state, whose name has no space, comma or round bracket"))
    } else if header.leaves.contains(name) && !header.states.contains(name) {
        Err(Fault::at(name, "this is declared as a symbol; expected a state"))
    } else {
        Ok(state)
    }
}

/// The final states by name. A rank after one is no part of it, unless the rules write it too.
fn roots<'a>(header: &Header<'a>, rules: impl Iterator<Item = &'a str>) -> Parsed<Vec<&'a str>> {
    let mut used = FxHashSet::default();
    if header.roots.iter().any(|root| ranked(root).is_some() || root.starts_with('#')) {
        for line in rules.filter_map(|line| Line::of(line).ok().flatten()) {
            used.extend(line.children().chain([line.2]));
        }
    }
    let root = |word: &&'a str| match ranked(word).map(|(name, _)| name) {
        _ if !NAME.passes(word) => Err(Fault::at(word, "expected states with spaces between them")),
        Some(name) if used.contains(word) && used.contains(name) => {
            Err(Fault::at(word, format!("this could be the state {word} or the state {name}")))
        }
        Some(name) if !used.contains(word) => Ok(name),
        _ => Ok(*word),
    };
    let listed = header.roots.iter();
    match listed.clone().find(|word| word.starts_with('#') && !used.contains(*word)) {
        Some(word) => Err(Fault::at(word, "expected a state, or a space after a comment's #")),
        None => listed.map(root).collect(),
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Tree);
    let mut content = lines(source.text());
    let header = Header::read(&mut content)?;
    for name in roots(&header, content.clone())? {
        // A state that is listed twice is final once.
        if builder.names.find(name).is_none() {
            let state = builder.state(name);
            builder.initial(state, builder.one());
        }
    }
    for line in content {
        let Some(rule) = Line::of(line)? else { continue };
        let Line(symbol, inside, target) = rule;
        if inside.is_empty() && header.states.contains(symbol) && !header.symbols.contains(symbol) {
            return Err(Fault::at(
                symbol,
                "this is declared as a state, so to Timbuk the rule is silent, and to libvata it \
                 is a leaf; declare the symbol in Ops, or remove the silent rule",
            ));
        }
        let children = rule.children().map(|name| state(&mut builder, &header, name));
        let children = children.collect::<Parsed<Children>>()?;
        let target = state(&mut builder, &header, target)?;
        builder.rule(target, symbol, &children, builder.one());
    }
    Ok(builder.into())
}

/// The word automaton that a Timbuk file stands for, if its symbols have one child, but for one
/// leaf. That leaf marks the initial states, and a word is read from it upwards.
pub(in crate::files) fn as_words(trees: &Automaton) -> Option<Automaton> {
    let (ranked, mut letters) = (trees.alphabet(), Alphabet::new(Shape::Word));
    let mut others = ranked.symbols().filter(|symbol| ranked.arity(*symbol) != 1);
    let start = others.next();
    if others.next().is_some() || start.is_some_and(|leaf| ranked.arity(leaf) > 0) {
        return None;
    }
    let ends = trees
        .initial()
        .iter()
        .map(|(state, weight)| Rule::new(*state, Symbol::END, &[], weight.clone()));
    let steps = trees.rules().iter().filter(|rule| !rule.children.is_empty()).map(|rule| {
        Rule::new(
            rule.children[0],
            letters.intern(ranked.name(rule.symbol), 1),
            &[rule.state],
            rule.weight.clone(),
        )
    });
    let (rules, initial) =
        (ends.chain(steps).collect(), start.map_or(Vec::new(), |leaf| trees.leaf(leaf).to_vec()));
    Some(
        Automaton::new(trees.semiring(), letters.into(), trees.names().clone(), initial, rules)
            .with_origin_of(trees),
    )
}
