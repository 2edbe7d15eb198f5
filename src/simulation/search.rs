//! How a search for one matrix can end.

use std::fmt;

use crate::automaton::{State, Symbol};
use crate::evidence::{Finding, Link, Terms};

/// Why there is no matrix.
#[derive(Debug, Clone)]
pub(crate) enum Absence {
    Support,
    /// Multipliers, one a row, that were checked exactly.
    Farkas,
    /// A strategy that was checked.
    Strategy {
        /// For a left and a right state, the symbol that Challenger plays.
        moves: Vec<(State, State, Symbol)>,
        /// Its play against a deterministic right side: a word, or a loop.
        play: Option<Finding>,
    },
    /// An exact solver says so, of a problem that no exact method here decides.
    SolversWord,
    /// A float solver says so, and no proof was asked for. It may come with a play.
    Suspected(Option<Finding>),
}

impl Absence {
    pub(crate) fn is_proved(&self) -> bool {
        !matches!(self, Self::SolversWord | Self::Suspected(_))
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Support => "no matrix, by the support step",
            Self::Farkas => "no matrix, by an exactly checked Farkas vector",
            Self::Strategy { .. } => "no matrix, by a checked winning strategy of Challenger",
            Self::SolversWord => "no matrix, on the word of an exact solver",
            Self::Suspected(_) => "no matrix found",
        })
    }
}

/// How a search for one matrix ended.
pub(crate) enum Search {
    /// With the factor that it needs, if the least was sought.
    Found(Terms, Link),
    Absent(Absence),
}
