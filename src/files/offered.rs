//! Loops as users offer them: a word such as `(a)^270 b`, or a term with a hole such as `pair(_, leaf)`.

use simatrix_formats::Rational;

use super::read_word;
use crate::automaton::{Automaton, HOLE, HOLE_NAME, Lasso, Node, Pumped, Sample};
use crate::error::{Error, Result};
use crate::evidence::Input;

/// The most letters of a loop.
const LONGEST: usize = 100_000;

fn wrong<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::argument("loop", cause))
}

impl Automaton {
    /// The loop that `text` spells for this automaton, as reports spell one. In a word, `a^3` and `(a)^3` are three letters.
    pub fn read_loop(&self, text: &str) -> Result<Input> {
        if self.is_tree() {
            return Input::term(text);
        }
        let (is_letter, mut word) =
            (|name: &str| self.alphabet().find(name, 1).is_some(), Vec::new());
        for token in read_word(text) {
            let power = token.rsplit_once('^').filter(|_| !is_letter(&token));
            let power = power.and_then(|(base, times)| Some((base, times.parse().ok()?)));
            let (base, times) = power.unwrap_or((&token, 1));
            let bare = base.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            if times > LONGEST - word.len() {
                return wrong(format!(
                    "the loop has more than {LONGEST} letters, which is the limit"
                ));
            }
            word.extend(std::iter::repeat_n(
                bare.filter(|_| !is_letter(base)).unwrap_or(base).to_owned(),
                times,
            ));
        }
        Ok(Input::Word(word))
    }
}

/// The steps from the root of a term down to its one hole, over the nodes of the other subtrees.
fn context(term: &[(String, Vec<usize>)], automaton: &Automaton) -> Result<Lasso> {
    let (mut nodes, mut cycle, mut places) = (Vec::new(), Vec::new(), Vec::<u32>::new());
    let (alphabet, mut holes) = (automaton.alphabet(), Vec::<usize>::new());
    for (name, children) in term {
        let symbol =
            alphabet.find(name, children.len()).filter(|own| Some(*own) != alphabet.silent());
        let is_the_hole =
            children.is_empty() && (name == HOLE_NAME || name == "_" && symbol.is_none());
        let count = children
            .iter()
            .fold(usize::from(is_the_hole), |sum, child| sum.saturating_add(holes[*child]));
        let node = symbol.map(|symbol| Node {
            symbol,
            children: children.iter().map(|child| places[*child]).collect(),
        });
        places.push(if count > 0 { HOLE } else { nodes.len() as u32 });
        holes.push(count);
        match node {
            _ if is_the_hole => {}
            Some(node) if count > 0 => cycle.insert(0, node),
            Some(node) => nodes.push(node),
            None => {
                return wrong(format!(
                    "the loop has {name:?} with {} children, and the automata do not",
                    children.len()
                ));
            }
        }
    }
    if holes.last() != Some(&1) || cycle.is_empty() {
        return wrong("a loop in a tree has one leaf _ below its root, where the next round goes");
    }
    // Nothing reads this suffix, but there must be one.
    let leaf = alphabet.symbols().find(|own| alphabet.arity(*own) == 0);
    nodes.extend(leaf.map(|symbol| Node { symbol, children: [][..].into() }));
    let last = nodes.len().checked_sub(1).map_or_else(|| wrong("the automata have no leaf"), Ok)?;
    Ok(Lasso { nodes, prefix: Vec::new(), cycle, suffix: last as u32 })
}

impl Input {
    /// A lasso with this cycle, over the symbols of `automaton`. What comes before and after is arbitrary.
    pub(crate) fn as_a_loop(&self, automaton: &Automaton) -> Result<Lasso> {
        self.admit(automaton)?;
        match (self, self.sample(automaton)) {
            (Self::Tree(term), _) => context(term, automaton),
            (_, Some(Sample::Word(cycle))) if !cycle.is_empty() => {
                let (prefix, suffix) = Default::default();
                Ok(Lasso::of_word(&Pumped { prefix, cycle, times: Rational::ZERO, suffix }))
            }
            (Self::Word(word), None) => {
                let is_strange =
                    |letter: &&String| Self::word([letter]).sample(automaton).is_none();
                wrong(format!(
                    "the loop has the letter {:?}, and the automata do not",
                    word.iter().find(is_strange).map_or("", |own| own)
                ))
            }
            _ => wrong("a loop has at least one letter, and each is spelled out"),
        }
    }
}
