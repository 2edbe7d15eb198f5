//! The user's choices, as far as they steer the engine.

use std::sync::Arc;

use simatrix_backends::Solver;
use simatrix_formats::Rational;

use crate::evidence::{Direction, Input, Parameter};
use crate::methods::{Family, MethodInfo};
use crate::semiring::Weight;

/// Everything that steers a search, but for its limits, which are in its budget.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub selection: Selection,
    pub solvers: Solvers,
    pub offered_loops: Vec<Input>,
    /// How close the bounds of a least value have to come.
    pub precision: Rational,
    /// If this is set, bounds are also close enough once it is known whether the least value is above it.
    pub threshold: Option<Rational>,
    /// Whether a counterexample must have its exact weights, and no mere bounds on them.
    pub weighs_exactly: bool,
    pub observer: Option<Observer>,
}

/// The ways in which [`crate::check`] may prove an inclusion. It looks for a witness in all of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every way, the cheap ones first.
    #[default]
    Auto,
    /// The paper's: one matrix, after more and more partial execution.
    Simulation,
    /// The search over pairs of vectors.
    Saturation,
}

/// The methods that may run. By default, all may.
#[derive(Clone, Default)]
pub(crate) struct Selection {
    pub way_to_prove: Method,
    /// If this is set, only the methods with these names run.
    pub only: Option<Vec<String>>,
    pub without: Vec<String>,
    /// If this is set, proofs are sought in this direction alone.
    pub direction: Option<Direction>,
}

impl Selection {
    /// Whether the two lists of names leave this method in.
    pub(crate) fn names(&self, method: &MethodInfo) -> bool {
        let is_among = |names: &[String]| names.iter().any(|name| name == method.name);
        self.only.as_deref().is_none_or(is_among) && !is_among(&self.without)
    }

    pub(crate) fn allows(&self, method: &MethodInfo) -> bool {
        let is_of_the_family = match self.way_to_prove {
            Method::Auto => true,
            Method::Simulation => method.family == Family::Simulation,
            Method::Saturation => method.family == Family::Saturation,
        };
        (is_of_the_family || method.family == Family::Counterexamples) && self.names(method)
    }
}

/// Who solves the problems of simulation matrices.
#[derive(Clone, Default)]
pub(crate) struct Solvers {
    /// The solver that the user has chosen.
    pub chosen: Option<Solver>,
    /// It solves the other problems. It also finds z3 for the fallback, and says where files are kept.
    pub builtin: Solver,
}

/// It is called often while methods race, and should return at once.
pub(crate) type Observer = Arc<dyn Fn(Status) + Send + Sync>;

/// How far a search has come.
pub(crate) struct Status {
    /// The labels of the methods that are at work.
    pub running: Vec<String>,
    /// The parameter whose least value is sought, if one is.
    pub sought: Option<Parameter>,
    pub lower: Option<Weight>,
    pub upper: Option<Weight>,
}
