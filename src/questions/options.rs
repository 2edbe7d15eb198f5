//! What steers a search.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use simatrix_backends::{Budget, Registry, Solver};
use simatrix_formats::Rational;

use super::{Progress, Report};
use crate::error::{Error, Result};
use crate::evidence::{Direction, Input};
use crate::methods::{Family, MethodInfo, SIMULATION, methods};
use crate::parallel;
use crate::recipe::Recipe;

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
    pub(crate) timeout: Duration,
    pub(crate) steps: Option<u32>,
    pub(crate) memory: usize,
    pub(crate) solver: Option<Solver>,
    pub(crate) method: Method,
    pub(crate) direction: Option<Direction>,
    pub(crate) factor: Option<Rational>,
    pub(crate) tolerance: Option<Rational>,
    pub(crate) rate: Option<Rational>,
    pub(crate) ratio: Option<Rational>,
    pub(crate) delta: Option<Rational>,
    pub(crate) precision: Option<Rational>,
    pub(crate) loops: Vec<Input>,
    /// Its terms are those above, and its direction is an argument.
    pub(crate) recipe: Recipe,
    pub(crate) solver_timeout: Option<Duration>,
    pub(crate) legend: bool,
    pub(crate) only: Option<Vec<String>>,
    pub(crate) without: Vec<String>,
    pub(crate) jobs: Option<NonZeroUsize>,
    /// Finds z3 for the fallback, and says where files are kept, when no solver is chosen.
    pub(crate) builtin: Solver,
    pub(crate) registry: Option<Arc<Registry>>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) progress: Option<Watcher>,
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
            ratio: None,
            loops: Vec::new(),
            delta: None,
            precision: None,
            recipe: Recipe::new(Direction::Forward),
            solver_timeout: None,
            legend: false,
            only: None,
            without: Vec::new(),
            jobs: None,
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

    /// For tests: there is one job, and the time is also up once it has looked at its limits so often.
    #[doc(hidden)]
    pub fn steps(self, steps: u32) -> Self {
        Self { steps: Some(steps), ..self.jobs(NonZeroUsize::MIN) }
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

    /// Runs only the [methods](crate::methods) with these names. One that does not apply is skipped.
    pub fn only(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { only: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Leaves out the [methods](crate::methods) with these names too.
    pub fn without(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.without.extend(names.into_iter().map(Into::into));
        self
    }

    /// The most cores to use; the default is all. With one, a search that ends before its deadline
    /// gives the same report and the same evidence every time.
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// Limits [`crate::check`] to simulations of one direction, and to saturation of words from
    /// their start (forward) or from their end (backward).
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// Makes [`crate::check`] and [`crate::simulate`] ask whether `left ≤ factor ⊗ right`.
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

    /// Makes [`crate::check`] and [`crate::bound`] first multiply every weight of the right-hand side by `ratio` in
    /// max-plus, or divide it by that in min-plus.
    pub fn ratio(self, ratio: Rational) -> Self {
        Self { ratio: Some(ratio), ..self }
    }

    /// Offers a loop as a start: a word, or a tree with one leaf `□` or `_` where the next round goes. It is checked
    /// like any other.
    pub fn offer_loop(mut self, cycle: Input) -> Self {
        self.loops.push(cycle);
        self
    }

    /// How close [`crate::bound`] and [`crate::rate`] must bring their ends: relative in plus-times,
    /// and absolute elsewhere. The default is 10⁻⁶, and with 0 they search until the ends meet.
    pub fn precision(self, precision: Rational) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// The δ that [`crate::Pair::verify`] asks a file about.
    pub fn delta(self, delta: Rational) -> Self {
        Self { delta: Some(delta), ..self }
    }

    pub(super) fn closeness(&self) -> Rational {
        self.precision.clone().unwrap_or(&Rational::ONE / &Rational::from(1_000_000))
    }

    /// Makes [`crate::simulate`] first apply this many rounds of partial execution to all states.
    pub fn unfold(self, rounds: usize) -> Self {
        Self { recipe: Recipe { unfold: [rounds; 2], ..self.recipe }, ..self }
    }

    /// Whether [`crate::simulate`] takes the support step. Without it, every entry is a column.
    pub fn presolve(self, presolve: bool) -> Self {
        Self { recipe: Recipe { presolve, ..self.recipe }, ..self }
    }

    /// Whether [`crate::simulate`] first rescales and merges states, as [`crate::check`] does.
    pub fn quotient(self, quotient: bool) -> Self {
        Self { recipe: Recipe { quotient, ..self.recipe }, ..self }
    }

    /// Whether [`crate::simulate`] seeks the least factor that gives a matrix.
    pub fn least_factor(self, least_factor: bool) -> Self {
        Self { recipe: Recipe { least_factor, ..self.recipe }, ..self }
    }

    /// Takes all of a recipe but its direction, and so replaces the terms.
    pub fn recipe(self, recipe: &Recipe) -> Self {
        let Recipe { factor, rate, ratio, tolerance, .. } = recipe.clone();
        Self { factor, rate, ratio, tolerance, recipe: recipe.clone(), ..self }
    }

    /// The time that [`crate::Pair::cross_check`] gives each solver. The default is its share of what is left.
    pub fn solver_timeout(self, timeout: Duration) -> Self {
        Self { solver_timeout: Some(timeout), ..self }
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

    pub(crate) fn show(&self, progress: impl FnOnce() -> Progress) {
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
        let cores = self.jobs.map_or(usize::MAX, usize::from).min(parallel::cores());
        let mut budget = Budget::new(self.timeout, self.memory).on_cores(cores);
        if self.jobs == Some(NonZeroUsize::MIN) {
            budget = budget.counting(self.steps.map_or(u64::MAX, u64::from));
        }
        self.cancel.iter().fold(budget, |budget, flag| budget.until(flag))
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(std::sync::atomic::Ordering::Relaxed))
    }

    /// Does `work` within the limits, and on the cores that may be used.
    pub(crate) fn limiting<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let budget = self.budget();
        parallel::on(budget.cores(), || work(&budget))
    }

    /// The same for a search, once its solver and its methods are known to exist.
    pub(crate) fn search(&self, work: impl FnOnce(&Budget) -> Result<Report>) -> Result<Report> {
        self.solver.iter().try_for_each(|solver| solver.backend().locate().map(drop))?;
        let known = Vec::from_iter(methods().iter().map(|method| method.name));
        for (argument, names) in [("only", self.only.as_ref()), ("without", Some(&self.without))] {
            if let Some(name) = names.into_iter().flatten().find(|name| !known.contains(&&***name))
            {
                let cause = format!("there is no method {name:?}; there are {}", known.join(", "));
                return Err(Error::argument(argument, cause));
            }
        }
        let chosen =
            self.solver.as_ref().map(|solver| (solver.to_string(), self.allows(&SIMULATION)));
        Ok(Report { chosen, ..self.limiting(work)? })
    }

    pub(crate) fn recipe_for(&self, direction: Direction) -> Recipe {
        let Self { factor, rate, ratio, tolerance, recipe, .. } = self.clone();
        Recipe { direction, factor, rate, ratio, tolerance, ..recipe }
    }

    /// Whether [`Self::only`] and [`Self::without`] leave this method in.
    pub(crate) fn is_named(&self, method: &MethodInfo) -> bool {
        let is_in = |names: &[String]| names.iter().any(|name| name == method.name);
        self.only.as_deref().is_none_or(is_in) && !is_in(&self.without)
    }

    pub(super) fn allows(&self, method: &MethodInfo) -> bool {
        let is_of_the_family = match self.method {
            Method::Auto => true,
            Method::Simulation => matches!(method.family, Family::Simulation | Family::Inputs),
            Method::Saturation => matches!(method.family, Family::Saturation | Family::Inputs),
        };
        is_of_the_family && self.is_named(method)
    }
}
