//! The rules by symbol, by child and by leaf. Each index is made when it is first needed.

use std::sync::OnceLock;

use simatrix_formats::Rational;
use smallvec::SmallVec;

use super::{Automaton, Lists, Node, Rule, State, Symbol, next_tuple, run_of};
use simatrix_backends::{Budget, Stop};

/// A table by state and symbol is made if it has at most so many cells for each rule.
const CELLS_A_RULE: usize = 8;
/// An index of so many rules takes some tens of milliseconds.
const QUICKLY_INDEXED: usize = 300_000;

/// A place where a state is a child.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Occurrence {
    pub symbol: Symbol,
    pub position: u32,
    /// An index into [`Automaton::rules`].
    pub rule: u32,
}

#[derive(Debug)]
pub(super) struct Rules {
    pub by_state: Lists<Rule>,
    by_child: OnceLock<Lists<Occurrence>>,
    leaves: OnceLock<Lists<(State, Rational)>>,
    /// Where the rules of each state and symbol start, unless such a table would be mostly empty.
    by_symbol: OnceLock<Option<(usize, Vec<u32>)>>,
    has_negative: bool,
}

impl Rules {
    pub(super) fn new(by_state: Lists<Rule>, has_negative: bool) -> Self {
        Self {
            by_state,
            by_child: OnceLock::new(),
            leaves: OnceLock::new(),
            by_symbol: OnceLock::new(),
            has_negative,
        }
    }
}

impl Automaton {
    /// Whether some weight is a negative number.
    pub(crate) fn has_a_negative_weight(&self) -> bool {
        self.rules.has_negative || self.initial.iter().any(|own| own.1.is_negative())
    }

    /// Whether some plus-times weight is negative. Such an automaton can be weighed, and asked about equivalence.
    pub fn is_signed(&self) -> bool {
        self.semiring.is_linear() && self.has_a_negative_weight()
    }

    fn symbol_table(&self) -> Option<(usize, Vec<u32>)> {
        let width = self.alphabet.len();
        let cells = self.state_count().saturating_mul(width);
        (cells <= CELLS_A_RULE * self.rules().len()).then(|| {
            let mut starts = Vec::with_capacity(cells + 1);
            for (rule, index) in self.rules().iter().zip(0..) {
                starts.resize(rule.state.index() * width + rule.symbol.index() + 1, index);
            }
            starts.resize(cells + 1, self.rules().len() as u32);
            (width, starts)
        })
    }

    /// The indices in [`Self::rules`] of a state's rules for one symbol.
    #[inline]
    pub(crate) fn symbol_range(&self, state: State, symbol: Symbol) -> std::ops::Range<usize> {
        if let Some((width, starts)) = self.rules.by_symbol.get_or_init(|| self.symbol_table()) {
            let at = state.index() * width + symbol.index();
            let ends = starts.get(at..at + 2).filter(|_| symbol.index() < *width);
            return ends.map_or(0..0, |ends| ends[0] as usize..ends[1] as usize);
        }
        let (start, run) = (
            self.rule_range(state).start,
            run_of(self.rules_of(state), &symbol, |rule| rule.symbol),
        );
        start + run.start..start + run.end
    }

    #[inline]
    pub(crate) fn rules_for(&self, state: State, symbol: Symbol) -> &[Rule] {
        &self.rules()[self.symbol_range(state, symbol)]
    }

    /// The weight with which a word ends in `state`, if one may.
    #[inline]
    pub(crate) fn final_weight(&self, state: State) -> Option<&Rational> {
        self.rules_for(state, Symbol::END).first().map(|end| &end.weight)
    }

    /// Whether a word may end in `state`.
    #[inline]
    pub(crate) fn is_final(&self, state: State) -> bool {
        self.rules_of(state).first().is_some_and(|rule| rule.symbol == Symbol::END)
    }

    fn child_index(&self, budget: &Budget) -> Result<Lists<Occurrence>, Stop> {
        let places = self.rules().iter().zip(0..).flat_map(|(each, rule)| {
            let place = move |position| Occurrence { symbol: each.symbol, position, rule };
            each.children
                .iter()
                .zip(0..)
                .map(move |(child, position)| (child.index(), place(position)))
        });
        let mut index = Lists::group_within(self.state_count(), places, budget)?;
        index.for_each_mut(budget, <[Occurrence]>::sort_unstable)?;
        Ok(index)
    }

    /// Does now, under `budget`, the pass that the first call of [`Self::occurrences`] would take.
    pub(crate) fn index_children(&self, budget: &Budget) -> Result<(), Stop> {
        if self.rules().len() > QUICKLY_INDEXED && self.rules.by_child.get().is_none() {
            let _ = self.rules.by_child.set(self.child_index(budget)?);
        }
        Ok(())
    }

    /// Where `child` occurs, in order of symbol and position.
    #[inline]
    pub(crate) fn occurrences(&self, child: State) -> &[Occurrence] {
        self.rules
            .by_child
            .get_or_init(|| Budget::without_limits(|budget| self.child_index(budget)))
            .get(child.index())
    }

    /// The weight of a leaf at each state.
    pub(crate) fn leaf(&self, symbol: Symbol) -> &[(State, Rational)] {
        let index = self.rules.leaves.get_or_init(|| {
            let leaves = self.rules().iter().filter(|rule| rule.children.is_empty());
            Lists::group(
                self.alphabet.len(),
                leaves.map(|rule| (rule.symbol.index(), (rule.state, rule.weight.clone()))),
            )
        });
        index.get(symbol.index())
    }

    /// The places of a state. Those of one letter come together, since they make the same node of a tree.
    pub(crate) fn places_by_node(&self, state: State) -> impl Iterator<Item = &[Occurrence]> {
        self.occurrences(state)
            .chunk_by(|a, b| a.symbol == b.symbol && self.alphabet.arity(a.symbol) == 1)
    }

    /// The nodes that some rule makes with the tree `newest` at one of its `states`, and with one of the `trees` of
    /// each other child. `admits` is asked before each, with how many there are. A node may come twice.
    pub(crate) fn parents<E>(
        &self,
        (newest, states): (u32, impl Iterator<Item = State>),
        trees: &[Vec<u32>],
        mut admits: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Vec<Node>, E> {
        let mut nodes = Vec::new();
        for place in states.flat_map(|state| self.places_by_node(state)).map(|run| run[0]) {
            let (children, only) = (&self.rules()[place.rule as usize].children, [newest]);
            let choices = |at: usize| {
                if at == place.position as usize { &only[..] } else { &trees[children[at].index()] }
            };
            let mut picks = SmallVec::<[usize; 4]>::from_elem(0, children.len());
            let mut is_left = (0..children.len()).all(|at| !choices(at).is_empty());
            while is_left {
                let children = picks.iter().enumerate().map(|(at, pick)| choices(at)[*pick]);
                let node = Node { symbol: place.symbol, children: children.collect() };
                if nodes.last() != Some(&node) {
                    admits(nodes.len())?;
                    nodes.push(node);
                }
                is_left = next_tuple(&mut picks, |at| choices(at).len());
            }
        }
        Ok(nodes)
    }
}
