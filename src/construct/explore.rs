//! An automaton from a successor function.

use std::collections::{HashMap, VecDeque};
use std::fmt::Debug;
use std::hash::Hash;

use simatrix_formats::Rational;

use super::{Builder, StateId};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::questions::Options;

/// The states between two reports of progress.
const BETWEEN_REPORTS: usize = 4_096;

/// What one state can do, as [`Builder::explore`] is told.
#[derive(Debug)]
pub struct Moves<S> {
    ends: Vec<Rational>,
    rules: Vec<(String, Vec<S>, Rational)>,
}

impl<S> Moves<S> {
    /// A word may end here, with this weight.
    pub fn end(&mut self, weight: impl Into<Rational>) {
        self.ends.push(weight.into());
    }

    /// A transition.
    pub fn step(&mut self, letter: impl ToString, successor: S, weight: impl Into<Rational>) {
        self.rule(letter, [successor], weight);
    }

    /// A rule of a tree automaton.
    pub fn rule(
        &mut self,
        symbol: impl ToString,
        children: impl IntoIterator<Item = S>,
        weight: impl Into<Rational>,
    ) {
        self.rules.push((symbol.to_string(), children.into_iter().collect(), weight.into()));
    }
}

/// The states met so far, and those of them that are yet to be visited.
struct Frontier<S> {
    names: HashMap<S, StateId>,
    open: VecDeque<(S, StateId)>,
    limit: usize,
}

impl<S: Clone + Debug + Eq + Hash> Frontier<S> {
    fn name(&mut self, state: S, builder: &mut Builder) -> Result<StateId> {
        if let Some(name) = self.names.get(&state) {
            return Ok(*name);
        } else if self.names.len() >= self.limit {
            return Err(Error::TooManyStates { limit: self.limit });
        }
        let name = builder.new_state(&format!("{state:?}"));
        self.names.insert(state.clone(), name);
        self.open.push_back((state, name));
        Ok(name)
    }
}

impl Builder {
    /// Adds all that can be reached from the `initial` states, and finishes. `visit` says once for
    /// each state what it can do. A state is named as it prints with `{:?}`.
    ///
    /// ```
    /// use simatrix::{Builder, Options, Semiring};
    ///
    /// let clock = Builder::words(Semiring::MaxPlus).explore([(0, 0)], 100, &Options::default(), |hour, moves| {
    ///     moves.end(*hour);
    ///     moves.step("tick", (hour + 1) % 12, 0);
    /// })?;
    /// assert_eq!(clock.weight(&["tick"; 15])?.to_string(), "3");
    /// # Ok::<(), simatrix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are more than `max_states` states, or `options` stop it; and as for the parts.
    pub fn explore<S: Clone + Debug + Eq + Hash>(
        mut self,
        initial: impl IntoIterator<Item = (S, impl Into<Rational>)>,
        max_states: usize,
        options: &Options,
        mut visit: impl FnMut(&S, &mut Moves<S>),
    ) -> Result<Automaton> {
        let mut frontier =
            Frontier { names: HashMap::new(), open: VecDeque::new(), limit: max_states };
        for (state, weight) in initial {
            let name = frontier.name(state, &mut self)?;
            self.initial(name, weight)?;
        }
        let (budget, mut moves) = (options.budget(), Moves { ends: Vec::new(), rules: Vec::new() });
        for visited in 0.. {
            let Some((state, name)) = frontier.open.pop_front() else { break };
            if visited % BETWEEN_REPORTS == 0 {
                options.announce(&format!("exploration, at {visited} states"));
            }
            budget.check()?;
            visit(&state, &mut moves);
            for weight in moves.ends.drain(..) {
                self.final_weight(name, weight)?;
            }
            for (symbol, children, weight) in moves.rules.drain(..) {
                if !self.parts.semiring.is_zero(&weight) {
                    let children =
                        children.into_iter().map(|child| frontier.name(child, &mut self));
                    let children = children.collect::<Result<Vec<_>>>()?;
                    self.rule(name, &symbol, &children, weight)?;
                }
            }
        }
        self.finish()
    }
}
