//! Letters and ranked symbols.

use std::sync::Arc;

use smallvec::SmallVec;

use super::names::Interner;

/// The letter of a silent step.
pub(crate) const SILENT: &str = "<eps>";

/// Whether some tool spells a silent step like this.
pub(crate) fn may_mean_silence(letter: &str) -> bool {
    const SPELLINGS: [&str; 8] = ["ε", "ϵ", "λ", "eps", "epsilon", "#949", "#x3b5", "#955"];
    let bare = letter.trim_matches(['<', '>', '&', ';', '@', '_', '*', '[', ']', '\\', '$']);
    letter == "&lambda;" || SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(bare))
}

/// Whether an automaton reads words or trees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Word,
    Tree,
}

/// The index of a name and an arity in an [`Alphabet`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub u32);

impl Symbol {
    /// In an alphabet of words, the leaf that ends a word: a final weight is a rule for it.
    pub(crate) const END: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Symbols, each a name and an arity. A letter has arity 1.
#[derive(Debug, Clone)]
pub(crate) struct Alphabet {
    shape: Shape,
    names: Interner,
    /// The name's number and the arity of each symbol.
    symbols: Vec<(u32, usize)>,
    /// The symbols of each name.
    namesakes: Vec<SmallVec<[Symbol; 2]>>,
    /// The symbol that reads nothing, in an automaton that keeps its silent steps.
    silent: Option<Symbol>,
}

impl Alphabet {
    pub(crate) fn new(shape: Shape) -> Self {
        let mut alphabet = Self {
            shape,
            names: Interner::default(),
            symbols: Vec::new(),
            namesakes: Vec::new(),
            silent: None,
        };
        if shape == Shape::Word {
            alphabet.intern("", 0);
        }
        alphabet
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    pub(crate) fn silent(&self) -> Option<Symbol> {
        self.silent
    }

    /// Makes [`SILENT`] the symbol that reads nothing.
    pub(crate) fn add_silence(&mut self) -> Symbol {
        let silent = self.intern(SILENT, 1);
        *self.silent.insert(silent)
    }

    /// The same symbols, of which none is silent.
    pub(crate) fn without_silence(self: &Arc<Self>) -> Arc<Self> {
        match self.silent {
            Some(_) => Arc::new(Self { silent: None, ..Self::clone(self) }),
            None => Arc::clone(self),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone + use<> {
        (0..self.len() as u32).map(Symbol)
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        self.names.get(self.symbols[symbol.index()].0 as usize)
    }

    #[inline]
    pub(crate) fn arity(&self, symbol: Symbol) -> usize {
        self.symbols[symbol.index()].1
    }

    fn with_arity(&self, name: u32, arity: usize) -> Option<Symbol> {
        self.namesakes
            .get(name as usize)?
            .iter()
            .copied()
            .find(|symbol| self.arity(*symbol) == arity)
    }

    pub(crate) fn find(&self, name: &str, arity: usize) -> Option<Symbol> {
        self.with_arity(self.names.find(name)?, arity)
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &str, arity: usize) -> Symbol {
        let name = self.names.intern(name);
        self.with_arity(name, arity).unwrap_or_else(|| {
            let symbol = Symbol(self.symbols.len() as u32);
            self.symbols.push((name, arity));
            self.namesakes.resize(self.names.len(), SmallVec::new());
            self.namesakes[name as usize].push(symbol);
            symbol
        })
    }
}
