//! Words and trees as text, such as `a b` and `pair(leaf, leaf)`.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::cursor::{Cursor, MAX_DEPTH, Stops};
use super::decode::Text;
use super::fault::Parsed;
use super::read::native::{TREE_NAME, WORD_NAME, arguments};
use super::write::token;
use crate::automaton::{Alphabet, Automaton, Lasso, Node, Sample, Shape};
use crate::error::{Error, Result};
use crate::evidence::Input;
use crate::semiring::Weight;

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

impl Automaton {
    fn weigh_known(&self, sample: Option<Sample>) -> Result<Weight> {
        let Some(sample) = sample else { return Ok(self.semiring().weight(None)) };
        let value = self.for_inputs_over(&sample.symbols())?.weigh(&sample);
        Ok(self.semiring().weight(value.map_err(|long| Error::Limit(long.to_string()))?))
    }

    /// The weight of a word. A letter that the automaton lacks makes it the semiring's zero.
    pub fn weight(&self, word: &[impl AsRef<str>]) -> Result<Weight> {
        if self.is_tree() {
            return Err(Error::Invalid("a tree automaton weighs terms, not words".to_owned()));
        }
        let letters = word
            .iter()
            .map(|letter| self.alphabet().find(&letter.as_ref().nfc().collect::<String>(), 1));
        self.weigh_known(letters.collect::<Option<_>>().map(Sample::Word))
    }

    /// The weight of a tree, given as a term such as `pair(leaf, leaf)`.
    pub fn tree_weight(&self, term: &str) -> Result<Weight> {
        if !self.is_tree() {
            return Err(Error::Invalid("a word automaton weighs words, not trees".to_owned()));
        }
        let node = |(name, children): &(String, Vec<usize>)| {
            Some(Node {
                symbol: self.alphabet().find(name, children.len())?,
                children: children.iter().map(|child| *child as u32).collect(),
            })
        };
        self.weigh_known(read_term(term)?.iter().map(node).collect::<Option<_>>().map(Sample::Tree))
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

/// The prefix, the cycle and the suffix, without the whole rounds that stand next to the cycle. In
/// the first two of a tree, `□` is where the next goes.
pub(crate) fn spell_lasso(lasso: &Lasso, alphabet: &Alphabet) -> [String; 3] {
    let mut lasso = lasso.clone();
    while lasso.prefix.ends_with(&lasso.cycle) && !lasso.cycle.is_empty() {
        lasso.prefix.truncate(lasso.prefix.len() - lasso.cycle.len());
    }
    if alphabet.shape() == Shape::Word {
        let mut word = lasso.word(0);
        while word.suffix.starts_with(&word.cycle) && !word.cycle.is_empty() {
            word.suffix.drain(..word.cycle.len());
        }
        return [word.prefix, word.cycle, word.suffix]
            .map(|part| Input::of(&Sample::Word(part), alphabet).to_string());
    }
    let mut alphabet = alphabet.clone();
    let (hole, mut nodes) = (lasso.nodes.len() as u32, lasso.nodes.clone());
    nodes.push(Node { symbol: alphabet.intern("□", 0), children: [][..].into() });
    [(&lasso.prefix[..], hole), (&lasso.cycle, hole), (&[], lasso.suffix)].map(|(steps, suffix)| {
        let part =
            Lasso { nodes: nodes.clone(), prefix: steps.to_vec(), cycle: Vec::new(), suffix };
        Input::of(&part.sample(0, Shape::Tree), &alphabet).to_string()
    })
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
