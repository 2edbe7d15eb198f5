//! The conditions on a simulation matrix, as a system over its entries.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Algebra, Problem, Rational, System};

use super::{backward, forward};
use crate::automaton::{Automaton, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation};
use crate::semiring::Semiring;
use crate::transform::reverse;

/// A weight as a number of the system, and back. Min-plus is max-plus negated, and the Booleans are
/// max-plus with every weight 0.
fn to_system(semiring: Semiring, weight: &Rational) -> Rational {
    match semiring {
        Semiring::MinPlus => -weight,
        Semiring::Boolean => Rational::ZERO,
        Semiring::PlusTimes | Semiring::MaxPlus => weight.clone(),
    }
}

fn from_system(semiring: Semiring, value: &Rational) -> Rational {
    if semiring == Semiring::Boolean { Rational::ONE } else { to_system(semiring, value) }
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
        let weights = side
            .rules()
            .iter()
            .map(|rule| &rule.weight)
            .chain(side.initial().iter().map(|entry| &entry.1));
        table.extend(weights.map(|weight| to_system(semiring, weight)));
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
    /// With `presolve`, only the entries in the support are columns; without, all are.
    pub(crate) fn new(
        left: &Automaton,
        right: &Automaton,
        direction: Direction,
        presolve: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mirrored = direction == Direction::Backward && !left.is_tree();
        let sides =
            if mirrored { (reverse(left), reverse(right)) } else { (left.clone(), right.clone()) };
        let generate = if direction == Direction::Forward || mirrored {
            forward::generate
        } else {
            backward::generate
        };
        let Generated { system, pairs, symbols } = generate(&sides.0, &sides.1, presolve, budget)?;
        Ok(Self {
            problem: Problem::new(system),
            pairs,
            symbols,
            direction,
            sides,
            target: right.clone(),
        })
    }

    /// Whether some row asks for a constant and offers nothing: the support step has ruled out a matrix.
    pub(super) fn is_blocked(&self) -> bool {
        self.problem.system().rows().any(|row| {
            row.small.degree() == 0 && row.small.terms().len() > 0 && row.large.terms().len() == 0
        })
    }

    /// The link that a solution stands for.
    pub(super) fn link(&self, values: &[Option<Rational>]) -> Link {
        let semiring = self.target.semiring();
        let entries = self.pairs.iter().zip(values).filter_map(|((left, right), value)| {
            let (row, column) = self.direction.rows_and_columns(*left, *right);
            Some((row, column, from_system(semiring, value.as_ref()?)))
        });
        Link::new(
            self.direction,
            Relation::AtMost,
            Matrix::new(semiring, entries.collect()),
            &self.target,
        )
    }
}
