//! The user's limits and choices for a question.

mod epsilon;
mod limits;
mod parameters;

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Registry, Solver};
use simatrix_base::parallel;
use simatrix_formats::Rational;

use super::{ChosenSolver, Progress, Report};
use crate::engine::{Method, Observer, Selection, Settings, Solvers};
use crate::error::{Error, Result};
use crate::evidence::{Bounds, Direction, Input};
use crate::methods::{MethodInfo, SIMULATION, methods};
use crate::recipe::Recipe;
use limits::Limits;
use parameters::Parameters;

/// Unless the user sets a precision, bounds have to agree to one part in so many.
const DEFAULT_PRECISION_PARTS: i64 = 1_000_000;

type ShowProgress = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Limits and choices for a search. The default is 60 seconds, 4 GB and the built-in solver.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) limits: Limits,
    pub(crate) parameters: Parameters,
    pub(crate) solvers: Solvers,
    pub(crate) exchange: ExchangeOptions,
    /// See [`Settings::threshold`]. Only a question sets it.
    pub(super) threshold: Option<Rational>,
    selection: Selection,
    offered_loops: Vec<Input>,
    weighs_exactly: bool,
    show_progress: Option<ShowProgress>,
}

/// What only the questions about one matrix use: `simulate`, `export` and `cross_check`.
#[derive(Clone)]
pub(crate) struct ExchangeOptions {
    /// Only its switches and rounds count. [`Options::recipe_for`] adds the parameters and the direction.
    recipe: Recipe,
    pub legend: bool,
    pub registry: Option<Arc<Registry>>,
    pub solver_timeout: Option<Duration>,
}

impl Default for ExchangeOptions {
    fn default() -> Self {
        Self {
            recipe: Recipe::new(Direction::Forward),
            legend: false,
            registry: None,
            solver_timeout: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("timeout", &self.limits.timeout)
            .field("solver", &self.solvers.chosen)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The time after which the verdict is unknown.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = timeout;
        self
    }

    /// For tests: there is one job, and the time is also up once it has looked at its limits so often.
    #[doc(hidden)]
    pub fn steps(mut self, steps: u32) -> Self {
        self.limits.steps = Some(steps);
        self.jobs(NonZeroUsize::MIN)
    }

    /// The bytes by which a search may grow the process.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// The most cores to use; the default is all. With one, a search that ends before its deadline
    /// gives the same report and the same evidence every time.
    pub fn jobs(mut self, jobs: NonZeroUsize) -> Self {
        self.limits.jobs = Some(jobs);
        self
    }

    /// Ends the work once `flag` is set. A search then has the verdict unknown, and anything else
    /// fails with [`Error::Stopped`].
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.cancel = Some(flag);
        self
    }

    /// Calls `show` when the work starts, and often while it lasts. It should return at once.
    pub fn progress(mut self, show: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.show_progress = Some(Arc::new(show));
        self
    }

    /// The solver for simulations. [`crate::check`] then tries it before any other way to prove.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.solvers.chosen = Some(solver);
        self
    }

    /// Limits the ways to prove.
    pub fn method(mut self, method: Method) -> Self {
        self.selection.way_to_prove = method;
        self
    }

    /// Runs only the [methods](crate::methods) with these names. One that does not apply is skipped.
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.selection.only = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Leaves out the [methods](crate::methods) with these names too.
    pub fn without(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.selection.without.extend(names.into_iter().map(Into::into));
        self
    }

    /// Limits [`crate::check`] to simulations of one direction, and to saturation of words from
    /// their start (forward) or from their end (backward).
    pub fn direction(mut self, direction: Direction) -> Self {
        self.selection.direction = Some(direction);
        self
    }

    /// Offers a loop as a start: a word, or a tree with one leaf `□` or `_` where the next round goes. It is checked
    /// like any other.
    pub fn offer_loop(mut self, cycle: Input) -> Self {
        self.offered_loops.push(cycle);
        self
    }

    /// Makes [`crate::check`] and [`crate::simulate`] ask whether `left ≤ factor ⊗ right`.
    pub fn factor(mut self, factor: Rational) -> Self {
        self.parameters.factor = Some(factor);
        self
    }

    /// Makes [`crate::check`] and [`crate::equiv`] relax every weight of the right-hand side: times
    /// 1 + T, plus T, or minus T for min-plus.
    pub fn tolerance(mut self, tolerance: Rational) -> Self {
        self.parameters.tolerance = Some(tolerance);
        self
    }

    /// Makes [`crate::check`] multiply every transition of the right-hand side by `rate`: every rule
    /// of a tree automaton, but no initial or final weight.
    pub fn rate(mut self, rate: Rational) -> Self {
        self.parameters.rate = Some(rate);
        self
    }

    /// Makes [`crate::check`] and [`crate::bound`] first multiply every weight of the right-hand side by `ratio` in
    /// max-plus, or divide it by that in min-plus.
    pub fn ratio(mut self, ratio: Rational) -> Self {
        self.parameters.ratio = Some(ratio);
        self
    }

    /// Lets each set of words weigh this much more on the left, in [`crate::check`], [`crate::bound`] and
    /// [`crate::Pair::verify`].
    pub fn delta(mut self, delta: Rational) -> Self {
        self.parameters.delta = Some(delta);
        self
    }

    /// Stands for the [factor](Self::factor) e^ε, in [`crate::check`], [`crate::delta`] and [`crate::Pair::verify`].
    /// A proof has that rounded down to 12 digits, and a refutation has it rounded up.
    pub fn epsilon(mut self, epsilon: Rational) -> Self {
        self.parameters.epsilon = Some(epsilon);
        self
    }

    /// Makes [`crate::check`], [`crate::bound`] and [`crate::delta`] ask in both directions, and report the worse
    /// one. A certificate then covers both, and [`crate::Pair::verify`] demands that.
    pub fn both(mut self) -> Self {
        self.parameters.is_both_ways = true;
        self
    }

    /// Limits [`crate::check`], [`crate::bound`], [`crate::delta`] and [`crate::Pair::verify`] to the words of
    /// exactly so many letters. Unlike [`crate::Reader::length`], it copies no state unless a method needs that.
    pub fn length(mut self, length: u32) -> Self {
        self.parameters.length = Some(length);
        self
    }

    /// How close [`crate::bound`] and [`crate::rate`] must bring their bounds: relative in plus-times,
    /// and absolute elsewhere. The default is 10⁻⁶, and with 0 they search until the bounds meet.
    pub fn precision(mut self, precision: Rational) -> Self {
        self.parameters.precision = Some(precision);
        self
    }

    /// Computes with exact weights, however long they get. Otherwise those of a witness may be
    /// certified bounds: see [`crate::Witness::is_exact`].
    pub fn exact(mut self) -> Self {
        self.weighs_exactly = true;
        self
    }

    /// Makes [`crate::simulate`] first apply this many rounds of partial execution to all states.
    pub fn unfold(mut self, rounds: usize) -> Self {
        self.exchange.recipe.unfold = [rounds, rounds];
        self
    }

    /// Whether the problem of [`crate::simulate`] is simplified first. That leaves out the entries that must be
    /// zero, and for an outside solver it scales an LP and presolves a game. Without it, every entry is a column.
    pub fn presolve(mut self, presolve: bool) -> Self {
        self.exchange.recipe.presolve = presolve;
        self
    }

    /// Whether [`crate::simulate`] first rescales and merges states, as [`crate::check`] does.
    pub fn quotient(mut self, quotient: bool) -> Self {
        self.exchange.recipe.quotient = quotient;
        self
    }

    /// Whether [`crate::simulate`] seeks the least factor that gives a matrix.
    pub fn least_factor(mut self, least_factor: bool) -> Self {
        self.exchange.recipe.least_factor = least_factor;
        self
    }

    /// Takes all of a recipe but its direction, and so replaces the factor, the rate, the ratio and the tolerance.
    pub fn recipe(mut self, recipe: &Recipe) -> Self {
        self.parameters.factor = recipe.factor.clone();
        self.parameters.rate = recipe.rate.clone();
        self.parameters.ratio = recipe.ratio.clone();
        self.parameters.tolerance = recipe.tolerance.clone();
        self.exchange.recipe = recipe.clone();
        self
    }

    /// The time that [`crate::Pair::cross_check`] gives each solver. The default is its share of what is left.
    pub fn solver_timeout(mut self, timeout: Duration) -> Self {
        self.exchange.solver_timeout = Some(timeout);
        self
    }

    /// Whether [`crate::Pair::export`] says in comments which entry each column is.
    pub fn legend(mut self, legend: bool) -> Self {
        self.exchange.legend = legend;
        self
    }

    /// The solvers that [`crate::Pair::cross_check`] asks when it is given none.
    pub fn registry(mut self, registry: Registry) -> Self {
        if let Ok(builtin) = registry.choose("builtin") {
            self.solvers.builtin = builtin;
        }
        self.exchange.registry = Some(Arc::new(registry));
        self
    }
}

/// What the rest of the crate does with options.
impl Options {
    /// Replaces the built-in solver by one that is set up differently.
    #[cfg(feature = "cli")]
    pub(crate) fn builtin(mut self, builtin: Solver) -> Self {
        self.solvers.builtin = builtin;
        self
    }

    pub(crate) fn without_progress(mut self) -> Self {
        self.show_progress = None;
        self
    }

    /// The same options, with this share of their time.
    pub(crate) fn with_share_of_time(self, share: f64) -> Self {
        match Duration::try_from_secs_f64(self.limits.timeout.as_secs_f64() * share) {
            Ok(timeout) => self.timeout(timeout),
            Err(_) => self,
        }
    }

    /// The same options, less the time that has passed since `start`.
    pub(super) fn with_time_left_since(self, start: Instant) -> Self {
        let time_left = self.limits.timeout.saturating_sub(start.elapsed());
        self.timeout(time_left)
    }

    /// The options for a pair that has been unrolled, in a question whose δ is at most 0.
    pub(super) fn for_each_input(&self) -> Self {
        let parameters = Parameters { delta: None, length: None, ..self.parameters.clone() };
        Self { parameters, ..self.clone() }
    }

    /// Whether a `report` on a least value leaves nothing to seek.
    pub(super) fn is_settled_by(&self, report: &Report) -> bool {
        let are_enough = |bounds: &Bounds| {
            bounds.interval().is_enough(&report.precision, self.threshold.as_ref())
        };
        report.refutation().is_some() || report.bounds().is_some_and(are_enough)
    }

    /// The problem of one matrix that these options describe.
    pub(crate) fn recipe_for(&self, direction: Direction) -> Recipe {
        let Parameters { factor, rate, ratio, tolerance, .. } = self.parameters.clone();
        Recipe { direction, factor, rate, ratio, tolerance, ..self.exchange.recipe.clone() }
    }

    /// Whether [`Self::only`] and [`Self::without`] leave this method in.
    pub(crate) fn is_named(&self, method: &MethodInfo) -> bool {
        self.selection.names(method)
    }

    /// Shows as progress what is running.
    pub(crate) fn announce(&self, running: &str) {
        if let Some(show) = &self.show_progress {
            show(&Progress::of_step(running));
        }
    }

    /// A budget whose time starts now.
    pub(crate) fn budget(&self) -> Budget {
        self.limits.budget()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.limits.is_cancelled()
    }

    /// Does `work` within the limits, and on the cores that may be used.
    pub(crate) fn limiting<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let budget = self.budget();
        parallel::on(budget.cores(), || work(&budget))
    }

    /// The same for a search, once its solver and its methods are known to exist.
    pub(crate) fn search(&self, work: impl FnOnce(&Budget) -> Result<Report>) -> Result<Report> {
        if let Some(solver) = &self.solvers.chosen {
            solver.backend().locate()?;
        }
        refuse_unknown_methods("only", self.selection.only.as_deref().unwrap_or_default())?;
        refuse_unknown_methods("without", &self.selection.without)?;

        let mut report = self.limiting(work)?;
        report.chosen_solver = self.solvers.chosen.as_ref().map(|solver| ChosenSolver {
            name: solver.to_string(),
            is_simulation_allowed: self.selection.allows(&SIMULATION),
        });
        Ok(report)
    }

    /// The part of the options that steers the engine.
    pub(super) fn settings(&self) -> Settings {
        let default_precision = || &Rational::ONE / &Rational::from(DEFAULT_PRECISION_PARTS);
        Settings {
            selection: self.selection.clone(),
            solvers: self.solvers.clone(),
            offered_loops: self.offered_loops.clone(),
            precision: self.parameters.precision.clone().unwrap_or_else(default_precision),
            threshold: self.threshold.clone(),
            weighs_exactly: self.weighs_exactly,
            observer: self.observer(),
        }
    }

    fn observer(&self) -> Option<Observer> {
        let show = self.show_progress.clone()?;
        Some(Arc::new(move |status| show(&Progress::of_search(status))))
    }
}

fn refuse_unknown_methods(argument: &'static str, names: &[String]) -> Result<()> {
    let known: Vec<&str> = methods().iter().map(|method| method.name).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        let cause = format!("there is no method {name:?}; there are {}", known.join(", "));
        return Err(Error::argument(argument, cause));
    }
    Ok(())
}
