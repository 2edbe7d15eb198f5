//! Everything that ends a command with exit code 2.

use std::fmt;

use simatrix_backends::{SolverError, Stop};

/// The result of anything that can be given bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a question could not be asked. Not reaching an answer is no error: see [`crate::Verdict`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content is wrong.
    #[error(transparent)]
    Input(Box<InputError>),
    /// A file could not be read or written.
    #[error("{path}: {source}")]
    Io {
        /// The file.
        path: String,
        /// What the system said.
        source: std::io::Error,
    },
    /// The arguments do not fit each other.
    #[error("{0}")]
    Invalid(String),
    /// A letter is to be renamed or hidden that neither side has.
    #[error("there is no letter {letter:?}{}", suggest(nearest))]
    UnknownLetter {
        /// The letter as it was named.
        letter: String,
        /// A few letters that are spelled much like it.
        nearest: Vec<String>,
    },
    /// A solver is missing, failed, or does not suit the problem.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// A construction reached its limit of time or size.
    #[error("{0}")]
    Limit(String),
}

fn suggest(nearest: &[String]) -> String {
    let quoted: Vec<_> = nearest.iter().map(|letter| format!("{letter:?}")).collect();
    if quoted.is_empty() {
        String::new()
    } else {
        format!("; the nearest are {}", quoted.join(", "))
    }
}

impl Error {
    pub(crate) fn io(path: impl fmt::Display, source: std::io::Error) -> Self {
        Self::Io { path: path.to_string(), source }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Limit(format!("the construction was given up: {stop}"))
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Input(Box::new(error))
    }
}

/// A fault in a file, and its place.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1, unless the fault is in the file as a whole.
    pub line: Option<usize>,
    /// What is wrong, and what was expected.
    pub cause: String,
    /// The line, and under it a mark at the place.
    pub(crate) excerpt: Option<String>,
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, self.cause)?,
            None => write!(out, "{}: {}", self.file, self.cause)?,
        }
        self.excerpt.as_ref().map_or(Ok(()), |excerpt| write!(out, "\n{excerpt}"))
    }
}
