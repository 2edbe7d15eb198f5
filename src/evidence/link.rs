//! One step of a proof: a simulation matrix, and the automaton that it leads to.

use std::fmt;
use std::sync::Arc;

use simatrix_formats::Rational;

use crate::automaton::{Automaton, Lists, State};
use crate::semiring::Semiring;

/// The two kinds of simulation matrix from an automaton S to an automaton T.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// X has T's states as rows: `α_S ≤ α_T·X` and `X·M_S ≤ M_T·X^⊗n`.
    Forward,
    /// X has S's states as rows: `α_S·X ≤ α_T` and `M_S·X^⊗n ≤ X·M_T`.
    Backward,
}

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }

    /// Of a link's source and target, the one with the matrix's rows and the one with its columns.
    pub(crate) fn rows_and_columns<T>(self, source: T, target: T) -> (T, T) {
        if self == Self::Forward { (target, source) } else { (source, target) }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Forward { "forward" } else { "backward" })
    }
}

/// Whether a link's conditions hold with ≤ or with =.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    Equal,
}

/// A sparse matrix, by rows. Each row is a [`crate::automaton::Vector`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Matrix(Arc<Lists<(State, Rational)>>);

impl Matrix {
    /// The matrix with these entries. Repeated ones add up.
    pub(crate) fn new(semiring: Semiring, entries: Vec<(State, State, Rational)>) -> Self {
        let count = entries.iter().map(|entry| entry.0.index() + 1).max().unwrap_or(0);
        let grouped = Lists::group_by(count, entries, |entry| entry.0.index());
        let row = |index| {
            grouped.get(index).iter().map(|(_, column, weight)| (*column, weight.clone())).collect()
        };
        Self::from_rows(semiring, (0..count).map(row))
    }

    /// The matrix with these rows.
    pub(crate) fn from_rows(
        semiring: Semiring,
        rows: impl Iterator<Item = Vec<(State, Rational)>>,
    ) -> Self {
        let mut lists = Lists::default();
        rows.for_each(|row| lists.push(semiring.total(row)));
        Self(lists.into())
    }

    /// The matrix whose row i has the semiring's one in the column that `images` gives it, if any.
    pub(crate) fn function(
        semiring: Semiring,
        images: impl Iterator<Item = Option<State>>,
    ) -> Self {
        let mut lists = Lists::default();
        images.for_each(|image| lists.push(image.map(|column| (column, semiring.one()))));
        Self(lists.into())
    }

    /// Rows from here on are empty.
    pub(crate) fn height(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn row(&self, state: State) -> &[(State, Rational)] {
        self.0.get(state.index())
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (State, State, &Rational)> + Clone {
        let rows = (0..self.height()).map(State::at);
        rows.flat_map(|row| {
            self.row(row).iter().map(move |(column, weight)| (row, *column, weight))
        })
    }

    /// `vector` times the matrix.
    pub(crate) fn after(
        &self,
        semiring: Semiring,
        vector: &[(State, Rational)],
    ) -> Vec<(State, Rational)> {
        let terms = vector.iter().flat_map(|(row, weight)| {
            self.row(*row).iter().map(move |(column, x)| (*column, semiring.times(weight, x)))
        });
        semiring.total(terms.collect())
    }

    /// The matrix with the `image` of each entry.
    pub(crate) fn mapped(&self, semiring: Semiring, image: impl Fn(&Rational) -> Rational) -> Self {
        let row = |row| self.0.get(row).iter().map(|(column, x)| (*column, image(x))).collect();
        Self::from_rows(semiring, (0..self.height()).map(row))
    }

    /// The matrix of so many `rows` and `columns`, with an identity of `size` in further ones.
    pub(crate) fn beside_an_identity(
        &self,
        semiring: Semiring,
        (rows, columns): (usize, usize),
        size: usize,
    ) -> Self {
        let identity = (0..size).map(|at| vec![(State::at(columns + at), semiring.one())]);
        Self::from_rows(semiring, (0..rows).map(|row| self.0.get(row).to_vec()).chain(identity))
    }

    pub(crate) fn transposed(&self) -> Self {
        let width = self.0.items().iter().map(|entry| entry.0.index() + 1).max().unwrap_or(0);
        Self(
            Lists::group(
                width,
                self.entries().map(|(row, column, weight)| (column.index(), (row, weight.clone()))),
            )
            .into(),
        )
    }
}

/// How a link treats silent steps.
#[derive(Debug, Clone)]
pub(crate) enum Silence {
    /// Like any other symbol.
    Letter,
    /// Where sums are maxima: they may come before an answer, and may need none.
    Weak,
    /// In plus-times: this matrix Z, of the same shape as X, stands for X before the rules of the columns.
    Exits(Matrix),
}

/// A claim that `matrix` is a simulation from the automaton before to `to`.
#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub direction: Direction,
    pub relation: Relation,
    pub matrix: Matrix,
    pub silence: Silence,
    /// The checker ignores this in the last link of a chain.
    pub to: Automaton,
}

impl Link {
    pub(crate) fn new(
        direction: Direction,
        relation: Relation,
        matrix: Matrix,
        to: &Automaton,
    ) -> Self {
        Self { direction, relation, matrix, silence: Silence::Letter, to: to.clone() }
    }

    pub(crate) fn is_weak(&self) -> bool {
        !matches!(self.silence, Silence::Letter)
    }

    /// A link to a word automaton whose final weights were multiplied by `factor`, as the link to
    /// the one that has this factor on its initial weights instead.
    pub(crate) fn with_factor_in_front(&self, factor: &Rational) -> Self {
        let semiring = self.to.semiring();
        let by = match self.direction {
            Direction::Forward => semiring.divide(&semiring.one(), factor),
            Direction::Backward => factor.clone(),
        };
        Self::new(
            self.direction,
            self.relation,
            self.matrix.mapped(semiring, |x| semiring.times(x, &by)),
            &self.to,
        )
    }

    /// The link that pairs each state of `to` with the state of the same index before it.
    pub(crate) fn identity(relation: Relation, to: &Automaton) -> Self {
        Self::new(
            Direction::Backward,
            relation,
            Matrix::function(to.semiring(), to.states().map(Some)),
            to,
        )
    }
}
