//! An automaton with all that is known of it, for handing it to another process. Unlike the file
//! formats, this keeps silent steps, the order of states and letters, and the kind of model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::decode::refuse;
use crate::automaton::{Alphabet, Automaton, Interner, Names, Origin, Rule, Shape, State, Symbol};
use crate::error::{Error, Result};
use crate::semiring::Semiring;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Snapshot {
    version: u32,
    semiring: String,
    is_tree: bool,
    states: Vec<String>,
    /// Names and arities.
    symbols: Vec<(String, usize)>,
    silent: Option<u32>,
    initial: Vec<(u32, String)>,
    /// A state, a symbol, the children and the weight.
    rules: Vec<(u32, u32, Vec<u32>, String)>,
    origin: Origin,
}

impl Snapshot {
    fn alphabet(&self) -> Option<Alphabet> {
        let mut alphabet = Alphabet::new(if self.is_tree { Shape::Tree } else { Shape::Word });
        for ((name, arity), at) in self.symbols.iter().zip(0..) {
            let fits = self.is_tree || *arity == 1 || Symbol(at) == Symbol::END;
            (fits && alphabet.intern(name, *arity) == Symbol(at)).then_some(())?;
        }
        let is_silence_in_place = self.silent.is_none_or(|at| alphabet.add_silence() == Symbol(at));
        is_silence_in_place.then_some(alphabet)
    }

    fn automaton(self) -> Option<Automaton> {
        let (semiring, alphabet): (Semiring, _) = (self.semiring.parse().ok()?, self.alphabet()?);
        let mut names = Interner::default();
        self.states.iter().zip(0..).all(|(name, at)| names.intern(name) == at).then_some(())?;
        let state = |at: &u32| ((*at as usize) < self.states.len()).then_some(State(*at));
        let weight = |text: &str| semiring.read(text, true).ok()?;
        let rule = |(from, symbol, children, text): &(u32, u32, Vec<u32>, String)| {
            (self.symbols.get(*symbol as usize)?.1 == children.len()).then_some(())?;
            let children = children.iter().map(state).collect::<Option<_>>()?;
            Some(Rule {
                state: state(from)?,
                symbol: Symbol(*symbol),
                children,
                weight: weight(text)?,
            })
        };
        let initial = self.initial.iter().map(|(at, text)| state(at).zip(weight(text)));
        let (initial, rules) =
            (initial.collect::<Option<_>>()?, self.rules.iter().map(rule).collect::<Option<_>>()?);
        let names = Arc::new(Names::Listed(names));
        Some(
            Automaton::new(semiring, Arc::new(alphabet), names, initial, rules)
                .with_origin(self.origin),
        )
    }
}

impl Automaton {
    /// Bytes from which [`Self::restore`] makes the same automaton, in this release or a later one.
    pub fn snapshot(&self) -> Result<Vec<u8>> {
        let written = self.as_it_was_written();
        let alphabet = written.alphabet();
        let rule = |rule: &Rule| {
            let children = rule.children.iter().map(|child| child.0).collect();
            (rule.state.0, rule.symbol.0, children, rule.weight.to_string())
        };
        let symbol = |symbol| (alphabet.name(symbol).to_owned(), alphabet.arity(symbol));
        let snapshot = Snapshot {
            version: VERSION,
            semiring: self.semiring().to_string(),
            is_tree: self.is_tree(),
            states: written.state_names().map(Into::into).collect(),
            symbols: alphabet.symbols().map(symbol).collect(),
            silent: alphabet.silent().map(|symbol| symbol.0),
            initial: written.initial().iter().map(|(state, x)| (state.0, x.to_string())).collect(),
            rules: written.rules().iter().map(rule).collect(),
            origin: self.origin().clone(),
        };
        serde_json::to_vec(&snapshot).map_err(|error| Error::io("the snapshot", error.into()))
    }

    /// The automaton of a [`Self::snapshot`].
    pub fn restore(bytes: &[u8]) -> Result<Self> {
        let blame = |cause: String| refuse("<snapshot>", None, cause);
        let snapshot: Snapshot =
            serde_json::from_slice(bytes).map_err(|error| blame(error.to_string()))?;
        if snapshot.version != VERSION {
            return Err(blame(format!("unknown version; this release reads version {VERSION}")));
        }
        let automaton = snapshot
            .automaton()
            .ok_or_else(|| blame("its parts do not fit each other".to_owned()))?;
        Ok(automaton.settled()?)
    }
}
