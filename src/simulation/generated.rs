//! What both generators of constraints start from and return.

use simatrix_formats::{Algebra, Rational, System};

use crate::automaton::{Automaton, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation};
use crate::semiring::Semiring;

/// A weight as a number of the system, and back. Min-plus is max-plus negated, and the Booleans are
/// max-plus with every weight 0.
pub(super) fn to_system(semiring: Semiring, weight: &Rational) -> Rational {
    match semiring {
        Semiring::MinPlus => -weight,
        Semiring::Boolean => Rational::ZERO,
        Semiring::PlusTimes | Semiring::MaxPlus => weight.clone(),
    }
}

pub(super) fn from_system(semiring: Semiring, value: &Rational) -> Rational {
    if !semiring.is_weighted() { Rational::ONE } else { to_system(semiring, value) }
}

/// An automaton's weights, in the order in which they lie in a system's table.
pub(super) fn weights(automaton: &Automaton) -> impl Iterator<Item = &Rational> {
    let rules = automaton.rules().iter().map(|rule| &rule.weight);
    rules.chain(automaton.initial().iter().map(|entry| &entry.1))
}

/// The at-most link to `to` with these entries, each at a left and a right state.
pub(super) fn link_of(
    direction: Direction,
    entries: impl Iterator<Item = ((State, State), Rational)>,
    to: &Automaton,
) -> Link {
    let entries = entries.map(|((left, right), value)| {
        let (row, column) = direction.rows_and_columns(left, right);
        (row, column, value)
    });
    Link::new(direction, Relation::AtMost, Matrix::new(to.semiring(), entries.collect()), to)
}

/// Where an automaton's weights lie in a system's table.
#[derive(Clone, Copy)]
pub(super) struct Offsets {
    pub rules: u32,
    pub initial: u32,
}

/// A system with no rows, whose table has the weights of both automata.
pub(super) fn empty_system(
    left: &Automaton,
    right: &Automaton,
    columns: usize,
) -> (System, Offsets, Offsets) {
    let (semiring, mut table) = (left.semiring(), Vec::new());
    let mut add = |side: &Automaton| {
        let offsets = Offsets {
            rules: table.len() as u32,
            initial: (table.len() + side.rules().len()) as u32,
        };
        table.extend(weights(side).map(|weight| to_system(semiring, weight)));
        offsets
    };
    let (of_left, of_right) = (add(left), add(right));
    let algebra = if semiring.is_idempotent() { Algebra::Max } else { Algebra::Sum };
    (System::new(algebra, columns, table), of_left, of_right)
}

/// What a generator makes.
pub(super) struct Generated {
    pub system: System,
    /// The left and the right state of each column.
    pub pairs: Vec<(State, State)>,
    /// The symbol of each row of a forward system; none for a row about initial weights.
    pub symbols: Vec<Option<Symbol>>,
}

/// Whether some row asks for a constant and offers nothing: the support step has ruled out a matrix.
pub(super) fn is_blocked(system: &System) -> bool {
    system.rows().any(|row| {
        row.small.degree() == 0 && row.small.terms().len() > 0 && row.large.terms().len() == 0
    })
}
