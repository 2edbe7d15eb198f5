//! Words and trees as text, such as `a b` and `pair(leaf, leaf)`.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::cursor::{Cursor, MAX_DEPTH, Stops};
use super::decode::Text;
use super::fault::Parsed;
use super::read::native::{TREE_NAME, WORD_NAME, arguments};
use super::write::token;
use crate::automaton::{Automaton, Node, Pumped, Sample};
use crate::error::{Error, Result};
use crate::evidence::Input;

/// A tree whose term would be longer than this is shown with names for its shared nodes.
const LONGEST_TERM: usize = 2_000;

type Nodes = Vec<(String, Vec<usize>)>;

fn node(cursor: &mut Cursor<'_>, nodes: &mut Nodes, depth: usize) -> Parsed<usize> {
    if depth > MAX_DEPTH {
        return Err(
            cursor.expected(&format!("nesting at most {MAX_DEPTH} deep, which is the limit"))
        );
    }
    let (symbol, mut children) = (cursor.name(&TREE_NAME, "a symbol")?.into_owned(), Vec::new());
    arguments(cursor, |cursor| node(cursor, nodes, depth + 1).map(|child| children.push(child)))?;
    nodes.push((symbol, children));
    Ok(nodes.len() - 1)
}

/// Reads a term.
fn read_term(term: &str) -> Result<Nodes> {
    let text = Text::decode("<term>", term.into())?;
    let (mut cursor, mut nodes) = (Cursor::new(&text.text), Vec::new());
    node(&mut cursor, &mut nodes, 0)
        .and_then(|_| cursor.finish(b'#'))
        .map_err(|fault| text.blame(fault))?;
    Ok(nodes)
}

/// The letters of a word as reports spell it: with spaces between them, and odd ones in quotes.
pub(crate) fn read_word(text: &str) -> Vec<String> {
    let (mut cursor, mut letters) = (Cursor::new(text), Vec::new());
    while !cursor.rest().is_empty() {
        match cursor.name(&Stops::SPACE, "a letter") {
            Ok(letter) => letters.push(letter.into_owned()),
            Err(_) => return text.split_whitespace().map(str::to_owned).collect(),
        }
    }
    letters
}

impl Input {
    /// The word of these letters.
    pub fn word(letters: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::Word(letters.into_iter().map(|letter| letter.as_ref().to_owned()).collect())
    }

    /// The tree of a term such as `pair(leaf, leaf)`.
    pub fn term(term: &str) -> Result<Self> {
        read_term(term).map(Self::Tree)
    }

    pub(crate) fn admit(&self, automaton: &Automaton) -> Result<()> {
        let is_tree = automaton.is_tree();
        let wrong_shape = |cause| Err(Error::WrongShape { is_tree, cause });
        let is_ordered =
            |(at, node): (usize, &(_, Vec<usize>))| node.1.iter().all(|child| *child < at);
        match self {
            Self::Tree(_) if !is_tree => wrong_shape("a word automaton weighs words, not trees"),
            Self::Word(_) | Self::Pumped { .. } if is_tree => {
                wrong_shape("a tree automaton weighs terms, not words")
            }
            Self::Tree(nodes) if nodes.is_empty() || !nodes.iter().enumerate().all(is_ordered) => {
                Err(Error::argument(
                    "input",
                    "a tree needs a root, and each node after its children",
                ))
            }
            Self::Pumped { times, .. } if times.is_negative() || *times != times.floor() => {
                Err(Error::argument("input", format!("a loop cannot be repeated {times} times")))
            }
            Self::Word(_) | Self::Tree(_) | Self::Pumped { .. } => Ok(()),
        }
    }

    /// The input over the automaton's symbols, unless it has others.
    pub(crate) fn sample(&self, automaton: &Automaton) -> Option<Sample> {
        let alphabet = automaton.alphabet();
        let symbol = |name: &str, arity| {
            let found = alphabet.find(&name.nfc().collect::<String>(), arity);
            found.filter(|symbol| Some(*symbol) != alphabet.silent())
        };
        let word = |word: &[String]| {
            word.iter().map(|letter| symbol(letter, 1)).collect::<Option<Vec<_>>>()
        };
        let node = |(name, children): &(String, Vec<usize>)| {
            let symbol = symbol(name, children.len())?;
            Some(Node { symbol, children: children.iter().map(|child| *child as u32).collect() })
        };
        Some(match self {
            Self::Word(letters) => Sample::Word(word(letters)?),
            Self::Tree(nodes) => Sample::Tree(nodes.iter().map(node).collect::<Option<_>>()?),
            Self::Pumped { prefix, cycle, times, suffix }
                if times.is_zero() || cycle.is_empty() =>
            {
                Sample::Word([word(prefix)?, word(suffix)?].concat())
            }
            Self::Pumped { prefix, cycle, times, suffix } => Sample::Pumped(Pumped {
                prefix: word(prefix)?,
                cycle: word(cycle)?,
                times: times.clone(),
                suffix: word(suffix)?,
            }),
        })
    }
}

fn spell_word(word: &[String]) -> String {
    word.iter().map(|letter| token(letter, &WORD_NAME)).collect::<Vec<_>>().join(" ")
}

fn spell_tree(nodes: &Nodes) -> String {
    let (mut terms, mut definitions): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    for (index, (symbol, children)) in nodes.iter().enumerate() {
        let below: Vec<_> =
            children.iter().map(|child| terms.get(*child).map_or("?", String::as_str)).collect();
        let symbol = token(symbol, &TREE_NAME);
        let term = if below.is_empty() {
            symbol.into_owned()
        } else {
            format!("{symbol}({})", below.join(", "))
        };
        if term.len() > LONGEST_TERM && index + 1 < nodes.len() {
            definitions.push(format!("#{index} = {term}"));
            terms.push(format!("#{index}"));
        } else {
            terms.push(term);
        }
    }
    let root = terms.pop().unwrap_or_default();
    if definitions.is_empty() { root } else { format!("{root} where {}", definitions.join("; ")) }
}

impl fmt::Display for Input {
    /// Letters with spaces between them, a term, or `a (b c)^1000 d`.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&match self {
            Self::Word(word) => spell_word(word),
            Self::Tree(nodes) => spell_tree(nodes),
            Self::Pumped { prefix, cycle, times, suffix } => format!(
                "{} ({})^{times} {}",
                spell_word(prefix),
                spell_word(cycle),
                spell_word(suffix)
            )
            .trim()
            .to_owned(),
        })
    }
}
