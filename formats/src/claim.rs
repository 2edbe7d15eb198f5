//! What a solver says. None of it is a fact until it has been checked.

use crate::Rational;

/// Which columns, and which rows' slacks, are basic.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Basis {
    /// One flag a column.
    pub columns: Vec<bool>,
    /// One flag a row. A row whose slack is not basic holds with equality.
    pub rows: Vec<bool>,
}

/// A solver's answer, before any check.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// "This point solves the linear program": one value a column, perhaps rounded.
    Point(Vec<Rational>, Option<Basis>),
    /// "This solves the SMT problem": one value a matrix entry, with `None` for the semiring's
    /// zero. An irrational value has been replaced by a rational next to it.
    Model(Vec<Option<Rational>>),
    /// "There is no solution."
    Infeasible,
    /// "These rows alone have no solution", from a method that is linked in.
    #[doc(hidden)]
    Conflict(Vec<usize>),
    /// The solver ended without deciding, in these words.
    Undecided(String),
}

impl Claim {
    /// Whether it says that there is a solution, if it says either.
    #[doc(hidden)]
    pub fn is_feasible(&self) -> Option<bool> {
        match self {
            Self::Point(..) | Self::Model(_) => Some(true),
            Self::Infeasible | Self::Conflict(_) => Some(false),
            Self::Undecided(_) => None,
        }
    }
}
