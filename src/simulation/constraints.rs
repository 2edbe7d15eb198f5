//! The conditions on a simulation matrix, as a system over its entries.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Problem, Rational, Row};

use super::generated::{Generated, from_system, is_blocked, link_of};
use super::search::Search;
use super::{backward, forward};
use crate::automaton::{Automaton, State, Symbol};
use crate::evidence::{Direction, Terms};
use crate::recipe::Recipe;

/// Whether the system for a matrix is an LP or a game, whose least factor can be computed.
pub(crate) fn has_a_least_factor(left: &Automaton, direction: Direction) -> bool {
    let alphabet = left.alphabet();
    let is_unary = || alphabet.symbols().all(|symbol| alphabet.arity(symbol) <= 1);
    !left.is_tree()
        || direction == Direction::Forward && (left.semiring().is_idempotent() || is_unary())
}

/// The problem of finding a matrix between two trimmed automata.
pub(crate) struct Constraints {
    pub problem: Problem,
    /// The left and the right state of each column.
    pub pairs: Vec<(State, State)>,
    pub(super) symbols: Vec<Option<Symbol>>,
    pub(super) direction: Direction,
    /// The automata that the system is about. For backward simulation of words: the reversals.
    pub(super) sides: (Automaton, Automaton),
    target: Automaton,
}

impl Constraints {
    /// The `recipe` has the direction, whether every entry is a column, and whether a factor is sought.
    pub(crate) fn new(
        (left, right): (&Automaton, &Automaton),
        recipe: &Recipe,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let Recipe { direction, presolve, least_factor, .. } = *recipe;
        let mirrored = direction == Direction::Backward && !left.is_tree();
        let sides = if mirrored {
            (left.reversed(budget)?, right.reversed(budget)?)
        } else {
            (left.clone(), right.clone())
        };
        let generate = if direction == Direction::Forward || mirrored {
            forward::generate
        } else {
            backward::generate
        };
        let Generated { system, pairs, symbols } = generate(&sides.0, &sides.1, presolve, budget)?;
        Ok(Self {
            problem: if least_factor {
                Problem::of_least_factor(system)
            } else {
                Problem::new(system)
            },
            pairs,
            symbols,
            direction,
            sides,
            target: right.clone(),
        })
    }

    /// The same with only the rows that are `kept`.
    pub(super) fn with_rows(&self, kept: &[bool]) -> Self {
        let (symbols, mut next) = (self.symbols.iter().zip(kept), kept.iter());
        let system = self.problem.unscaled().with_rows(|_| next.next() == Some(&true));
        Self {
            problem: if self.seeks_a_factor() {
                Problem::of_least_factor(system)
            } else {
                Problem::new(system)
            },
            pairs: self.pairs.clone(),
            symbols: symbols.filter_map(|(symbol, is_kept)| is_kept.then_some(*symbol)).collect(),
            direction: self.direction,
            sides: self.sides.clone(),
            target: self.target.clone(),
        }
    }

    pub(super) fn is_blocked(&self) -> bool {
        is_blocked(self.problem.unscaled())
    }

    fn seeks_a_factor(&self) -> bool {
        self.problem.system().objective().is_some()
    }

    /// Whether exact arithmetic always decides it.
    pub(crate) fn has_a_complete_method(&self) -> bool {
        self.is_blocked() || self.problem.is_lp() || self.problem.is_game()
    }

    /// What the large sides of the `chosen` rows must be multiplied by, if anything is on their small ones.
    fn shortfall(
        &self,
        values: &[Option<Rational>],
        chosen: fn(&Row<'_>) -> bool,
    ) -> Option<Rational> {
        let (system, semiring) = (self.problem.unscaled(), self.target.semiring());
        semiring.greatest(system.rows().filter(chosen).filter_map(|row| {
            let [small, large] = [row.small, row.large]
                .map(|side| Some(from_system(semiring, &side.value(system.algebra(), values)?)));
            Some(semiring.divide(&small?, &large?))
        }))
    }

    /// The link that a solution stands for, and the factor that it needs if one is sought.
    pub(super) fn found(&self, values: &[Option<Rational>]) -> Search {
        let semiring = self.target.semiring();
        let entries = self.pairs.iter().zip(values);
        let entries = entries
            .filter_map(|(pair, value)| Some((*pair, from_system(semiring, value.as_ref()?))));
        let link = link_of(self.direction, entries, &self.target);
        if !self.seeks_a_factor() {
            return Search::Found(Terms::default(), link);
        }
        let Some(at_start) = self.shortfall(values, |row| row.small.degree() == 0) else {
            return Search::Found(Terms::of_factor(semiring.weight(None)), link);
        };
        let has_one_leaf = self.problem.unscaled().is_linear();
        let at_end = has_one_leaf.then(|| self.shortfall(values, |row| row.large.degree() == 0));
        let at_end = at_end.flatten().unwrap_or_else(|| semiring.one());
        let factor = semiring.weight(Some(semiring.times(&at_start, &at_end)));
        // The right's initial weights take the whole factor. They are the start of a forward system,
        // and the end of a backward one, which is that of the reversals.
        let at_finals = if self.direction == Direction::Forward { at_end } else { at_start };
        Search::Found(Terms::of_factor(factor), link.with_factor_in_front(&at_finals))
    }
}
