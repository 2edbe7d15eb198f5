//! What steers a search.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use simatrix_backends::{Budget, Registry, Solver};
use simatrix_formats::Rational;

use super::Progress;
use crate::error::{Error, Result};
use crate::evidence::{Direction, Terms};
use crate::semiring::Semiring;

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

type Watcher = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Limits and choices for a search. The default is 60 seconds, 4 GB and the built-in solver.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(super) timeout: Duration,
    pub(super) steps: Option<u32>,
    pub(super) memory: usize,
    pub(super) solver: Option<Solver>,
    pub(super) method: Method,
    pub(super) direction: Option<Direction>,
    pub(super) factor: Option<Rational>,
    pub(super) tolerance: Option<Rational>,
    pub(super) rate: Option<Rational>,
    pub(super) precision: Rational,
    pub(super) unfold: usize,
    pub(super) presolve: bool,
    pub(super) legend: bool,
    /// False where the caller has already found that the sides are not bisimilar.
    pub(super) tries_bisimulation: bool,
    /// Finds z3 for the fallback, and says where files are kept, when no solver is chosen.
    pub(super) builtin: Solver,
    pub(super) registry: Option<Arc<Registry>>,
    pub(super) cancel: Option<Arc<AtomicBool>>,
    pub(super) progress: Option<Watcher>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            steps: None,
            memory: 4 << 30,
            solver: None,
            method: Method::Auto,
            direction: None,
            factor: None,
            tolerance: None,
            rate: None,
            precision: &Rational::ONE / &Rational::from(1_000_000),
            unfold: 0,
            presolve: true,
            legend: false,
            tries_bisimulation: true,
            builtin: Solver::default(),
            registry: None,
            cancel: None,
            progress: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("timeout", &self.timeout)
            .field("solver", &self.solver)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The time after which the verdict is unknown.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// For tests: the time is also up once the search has looked at its limits so often.
    #[doc(hidden)]
    pub fn steps(self, steps: u32) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The bytes by which a search may grow the process.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// The solver for simulations. [`crate::check`] then tries it before any other way to prove.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver: Some(solver), ..self }
    }

    /// Limits the ways to prove.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits [`crate::check`] to simulations of one direction, and to saturation of words from
    /// their start (forward) or from their end (backward).
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// Makes [`crate::check`] ask whether `left ≤ factor ⊗ right`.
    pub fn factor(self, factor: Rational) -> Self {
        Self { factor: Some(factor), ..self }
    }

    /// Makes [`crate::check`] and [`crate::equiv`] relax every weight of the right-hand side: times
    /// 1 + T, plus T, or minus T for min-plus.
    pub fn tolerance(self, tolerance: Rational) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Makes [`crate::check`] multiply every transition of the right-hand side by `rate`: every rule
    /// of a tree automaton, but no initial or final weight.
    pub fn rate(self, rate: Rational) -> Self {
        Self { rate: Some(rate), ..self }
    }

    /// How close [`crate::bound`] and [`crate::rate`] must bring their ends: relative in plus-times,
    /// and absolute elsewhere. The default is 10⁻⁶, and with 0 they search until the ends meet.
    pub fn precision(self, precision: Rational) -> Self {
        Self { precision, ..self }
    }

    /// Makes [`crate::simulate`] first apply this many rounds of partial execution to all states.
    pub fn unfold(self, rounds: usize) -> Self {
        Self { unfold: rounds, ..self }
    }

    /// Whether [`crate::simulate`] takes the support step. Without it, every entry is a column.
    pub fn presolve(self, presolve: bool) -> Self {
        Self { presolve, ..self }
    }

    /// Whether [`crate::Pair::export`] says in comments which entry each column is.
    pub fn legend(self, legend: bool) -> Self {
        Self { legend, ..self }
    }

    /// The solvers that [`crate::Pair::cross_check`] asks when it is given none.
    pub fn registry(self, registry: Registry) -> Self {
        let builtin = registry.choose("builtin").unwrap_or(self.builtin);
        Self { builtin, registry: Some(Arc::new(registry)), ..self }
    }

    /// Ends the work once `flag` is set. A search then has the verdict unknown, and anything else
    /// fails with [`Error::Stopped`].
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `show` when the work starts, and often while it lasts. It should return at once.
    pub fn progress(self, show: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(show)), ..self }
    }

    pub(super) fn show(&self, progress: impl FnOnce() -> Progress) {
        if let Some(show) = &self.progress {
            show(&progress());
        }
    }

    /// Shows what is running.
    pub(crate) fn announce(&self, running: &str) {
        self.show(|| Progress {
            running: running.to_owned(),
            measure: None,
            lower: None,
            upper: None,
        });
    }

    /// The same options, with this share of their time.
    pub(crate) fn with_share_of_time(self, share: f64) -> Self {
        let timeout = Duration::try_from_secs_f64(self.timeout.as_secs_f64() * share);
        Self { timeout: timeout.unwrap_or(self.timeout), ..self }
    }

    pub(crate) fn builtin(self, builtin: Solver) -> Self {
        Self { builtin, ..self }
    }

    pub(crate) fn budget(&self) -> Budget {
        let budget = Budget::new(self.timeout, self.memory);
        let budget = self.steps.iter().fold(budget, |budget, steps| budget.counting(*steps));
        self.cancel.iter().fold(budget, |budget, flag| budget.until(flag))
    }

    /// The solver to use, once it is known to be installed.
    pub(super) fn installed_solver(&self) -> Result<&Solver> {
        let solver = self.solver.as_ref().unwrap_or(&self.builtin);
        solver.backend().locate()?;
        Ok(solver)
    }

    /// The name of a term that is set.
    pub(super) fn first_term(&self) -> Option<&'static str> {
        let terms =
            [("factor", &self.factor), ("tolerance", &self.tolerance), ("rate", &self.rate)];
        terms.into_iter().find(|term| term.1.is_some()).map(|term| term.0)
    }

    pub(super) fn equivalence_terms(&self, semiring: Semiring) -> Result<Terms> {
        match [("factor", &self.factor), ("rate", &self.rate)].iter().find(|term| term.1.is_some())
        {
            Some((term, _)) => Err(Error::argument(
                term,
                format!("a {term} applies to inclusion, not to equivalence"),
            )),
            None => self.terms(semiring),
        }
    }

    pub(super) fn terms(&self, semiring: Semiring) -> Result<Terms> {
        if self.tolerance.as_ref().is_some_and(Rational::is_negative) {
            return Err(Error::argument("tolerance", "the tolerance cannot be negative"));
        }
        let short = |term, value: &Option<Rational>| {
            value
                .clone()
                .map(|value| Terms::admit_size(term, value))
                .transpose()
                .map_err(|cause| Error::argument(term, cause))
        };
        let weight = |term: &'static str, value: Option<Rational>| {
            let wrong = |cause| Error::argument(term, format!("the {term} is wrong: {cause}"));
            value
                .map(|value| Ok(semiring.weight(semiring.admit(value, false).map_err(wrong)?)))
                .transpose() as Result<_>
        };
        Ok(Terms {
            factor: weight("factor", self.factor.clone())?,
            tolerance: short("tolerance", &self.tolerance)?,
            rate: weight("rate", short("rate", &self.rate)?)?,
        })
    }
}
