//! The names of states.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::State;

/// Different strings, numbered in order of arrival, in one buffer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Interner {
    text: String,
    ends: Vec<usize>,
    /// A number, and enough of its string's hash to grow the table without reading the string.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// The table takes its bucket from a hash's low bits and its tag from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl Interner {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> &str {
        &self.text[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    #[inline]
    fn lookup(&self, name: &str) -> Result<u32, u32> {
        let hash = self.hasher.hash_one(name.as_bytes()) as u32;
        let found = self
            .table
            .find(widen(hash), |entry| entry.1 == hash && self.get(entry.0 as usize) == name);
        found.map(|entry| entry.0).ok_or(hash)
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.lookup(name).ok()
    }

    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        self.lookup(name).unwrap_or_else(|hash| {
            let number = self.ends.len() as u32;
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table.insert_unique(widen(hash), (number, hash), |entry| widen(entry.1));
            number
        })
    }

    /// A new string: `wish`, with a number added if that is taken.
    pub(crate) fn fresh(&mut self, wish: &str) -> u32 {
        let (mut name, new) = (Cow::Borrowed(wish), self.len() as u32);
        while self.intern(&name) != new {
            name = format!("{name}~{new}").into();
        }
        new
    }
}

/// A different name for each state. Automata inside a proof spell theirs only when asked.
#[derive(Debug)]
pub(crate) enum Names {
    Listed(Interner),
    /// This many states, named `z0`, `z1`, ….
    Numbered(usize),
    /// This many states, named `0`, `1`, ….
    Counted(usize),
    /// Each state has the name of a different state of another automaton.
    Borrowed(Arc<Names>, Vec<State>),
    /// Each state is named as the one that it is a copy of, with `@` and its depth.
    Layered(Arc<super::Truncation>),
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Listed(names) => names.len(),
            Self::Numbered(count) | Self::Counted(count) => *count,
            Self::Borrowed(_, states) => states.len(),
            Self::Layered(truncation) => truncation.states.len(),
        }
    }

    pub(crate) fn get(&self, state: State) -> Cow<'_, str> {
        match self {
            _ if state.index() >= self.len() => Cow::Borrowed("(a state that the automaton lacks)"),
            Self::Listed(names) => Cow::Borrowed(names.get(state.index())),
            Self::Numbered(_) => Cow::Owned(format!("z{}", state.0)),
            Self::Counted(_) => Cow::Owned(state.0.to_string()),
            Self::Borrowed(names, states) => names.get(states[state.index()]),
            Self::Layered(truncation) => {
                let (own, depth) = truncation.states[state.index()];
                Cow::Owned(format!("{}@{depth}", truncation.whole.name(own)))
            }
        }
    }

    /// The names in a table that finds a state by its name.
    pub(crate) fn interned(&self) -> Cow<'_, Interner> {
        if let Self::Listed(names) = self {
            return Cow::Borrowed(names);
        }
        let mut names = Interner::default();
        for state in 0..self.len() {
            names.intern(&self.get(State::at(state)));
        }
        Cow::Owned(names)
    }
}
