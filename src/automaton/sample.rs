//! Words and trees over an alphabet's symbols.

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;
use smallvec::SmallVec;

use super::{Shape, Symbol};

/// A symbol over earlier nodes.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub symbol: Symbol,
    pub children: SmallVec<[u32; 4]>,
}

/// The word `prefix`, then `cycle` repeated `times` times, then `suffix`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Pumped {
    pub prefix: Vec<Symbol>,
    pub cycle: Vec<Symbol>,
    /// A natural number.
    pub times: Rational,
    pub suffix: Vec<Symbol>,
}

impl Pumped {
    /// The word with its cycle repeated so often.
    pub(crate) fn with_rounds(&self, rounds: usize) -> Vec<Symbol> {
        [&self.prefix[..], &self.cycle.repeat(rounds), &self.suffix].concat()
    }

    pub(super) fn reversed(self) -> Self {
        let [prefix, cycle, suffix] =
            [self.suffix, self.cycle, self.prefix].map(|part| part.into_iter().rev().collect());
        Self { prefix, cycle, times: self.times, suffix }
    }
}

/// Something that an automaton gives a weight to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Sample {
    Word(Vec<Symbol>),
    /// Nodes that share subtrees, with the root last.
    Tree(Vec<Node>),
    Pumped(Pumped),
}

impl Sample {
    /// The input in which `letter`, which has one child, is left out.
    pub(crate) fn without(&self, letter: Symbol) -> Self {
        let word = |word: &[Symbol]| word.iter().copied().filter(|own| *own != letter).collect();
        match self {
            Self::Word(letters) => Self::Word(word(letters)),
            Self::Pumped(Pumped { prefix, cycle, times, suffix }) => Self::Pumped(Pumped {
                prefix: word(prefix),
                cycle: word(cycle),
                times: times.clone(),
                suffix: word(suffix),
            }),
            Self::Tree(nodes) => {
                let (mut forest, mut trees) = (Forest::default(), Vec::new());
                for node in nodes {
                    let below: Vec<_> =
                        node.children.iter().map(|child| trees[*child as usize]).collect();
                    trees.push(if node.symbol == letter {
                        below[0]
                    } else {
                        forest.add(node.symbol, &below)
                    });
                }
                forest.sample(trees[trees.len() - 1], Shape::Tree)
            }
        }
    }

    /// The number of its letters, or of the nodes of its tree.
    pub(crate) fn size(&self) -> Rational {
        let length = |word: &[Symbol]| Rational::from(word.len() as i64);
        match self {
            Self::Word(word) => length(word),
            Self::Pumped(own) => &length(&own.with_rounds(0)) + &(&length(&own.cycle) * &own.times),
            Self::Tree(nodes) => {
                let mut sizes = Vec::<Rational>::new();
                for node in nodes {
                    let below = node.children.iter().map(|child| &sizes[*child as usize]);
                    sizes.push(below.fold(Rational::ONE, |size, child| &size + child));
                }
                sizes.pop().unwrap_or_default()
            }
        }
    }

    /// Its symbols, perhaps with repeats.
    pub(crate) fn symbols(&self) -> Vec<Symbol> {
        match self {
            Self::Word(word) => word.clone(),
            Self::Tree(nodes) => nodes.iter().map(|node| node.symbol).collect(),
            Self::Pumped(pumped) => pumped.with_rounds(1),
        }
    }

    /// A word, read from its end.
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Word(word) => Self::Word(word.into_iter().rev().collect()),
            Self::Pumped(pumped) => Self::Pumped(pumped.reversed()),
            tree @ Self::Tree(_) => tree,
        }
    }
}

/// Trees that share their equal subtrees. A tree is the index of its root.
#[derive(Debug, Default)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    known: FxHashMap<Node, u32>,
}

impl Forest {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    pub(crate) fn node(&self, tree: u32) -> &Node {
        &self.nodes[tree as usize]
    }

    pub(crate) fn add(&mut self, symbol: Symbol, children: &[u32]) -> u32 {
        *self
            .known
            .entry(Node { symbol, children: SmallVec::from_slice(children) })
            .or_insert_with_key(|node| {
                self.nodes.push(node.clone());
                self.nodes.len() as u32 - 1
            })
    }

    /// Copies the tree at `root` from `nodes`, in which children come before their parents.
    pub(crate) fn copy<'a>(&mut self, root: u32, nodes: impl Fn(u32) -> &'a Node) -> u32 {
        let (mut copies, mut stack) = (FxHashMap::from_iter([(root, 0)]), vec![root]);
        while let Some(tree) = stack.pop() {
            stack.extend(
                nodes(tree).children.iter().filter(|child| copies.insert(**child, 0).is_none()),
            );
        }
        let mut order: Vec<_> = copies.keys().copied().collect();
        order.sort_unstable();
        for tree in order {
            let children: Vec<_> = nodes(tree).children.iter().map(|child| copies[child]).collect();
            copies.insert(tree, self.add(nodes(tree).symbol, &children));
        }
        copies[&root]
    }

    /// One tree by itself; a word if that is the `shape`.
    pub(crate) fn sample(&self, root: u32, shape: Shape) -> Sample {
        let mut own = Self::default();
        own.copy(root, |tree| self.node(tree));
        match shape {
            Shape::Tree => Sample::Tree(own.nodes),
            Shape::Word => {
                Sample::Word(own.nodes.iter().skip(1).rev().map(|node| node.symbol).collect())
            }
        }
    }
}
