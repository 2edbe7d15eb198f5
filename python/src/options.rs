//! Keyword arguments as the library's options.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use simatrix::solver::Registry;
use simatrix::{Direction, Method, Options, Progress, Recipe};

use crate::errors::{expected, wrong};
use crate::job::{Caller, Job};
use crate::solver;
use crate::values::{self, Any, count, get, maybe_weight, number, record};

pub type Keywords<'py> = Bound<'py, PyDict>;

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
const METHODS: [(&str, Method); 3] = [
    ("auto", Method::Auto),
    ("simulation", Method::Simulation),
    ("saturation", Method::Saturation),
];

fn seconds(value: &Any, key: &str) -> PyResult<Duration> {
    const WHAT: &str = "a number of seconds that is not negative";
    match get::<f64>(value, key, WHAT)? {
        seconds if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err(expected(key, WHAT, value)),
    }
}

/// The name of each method, what it applies to, and what it is for.
#[pyfunction]
pub fn methods() -> Vec<[&'static str; 3]> {
    simatrix::methods().iter().map(|own| [own.name(), own.applies_to(), own.purpose()]).collect()
}

fn watcher(show: &Any, caller: Caller) -> PyResult<impl Fn(&Progress) + Send + Sync + use<>> {
    if !show.is_callable() {
        return Err(expected("progress", "a function", show));
    }
    let (show, last) = (Arc::new(show.clone().unbind()), Mutex::new(None::<Instant>));
    Ok(move |progress: &Progress| {
        let Ok(mut last) = last.lock() else { return };
        if last.is_some_and(|last| last.elapsed() < BETWEEN_REPORTS) {
            return;
        }
        *last = Some(Instant::now());
        let (show, progress) = (Arc::clone(&show), progress.clone());
        caller.send(move |py| {
            let fields = record!(py,
                text: progress.to_string(),
                running: &progress.running,
                lower: maybe_weight(py, progress.lower.as_ref())?,
                upper: maybe_weight(py, progress.upper.as_ref())?,
            );
            let class = py.import("simatrix._solvers")?.getattr("Progress")?;
            show.call1(py, (class.call((), Some(&fields))?,)).map(drop)
        });
    })
}

/// The solvers that the keyword `config` sets up.
pub fn registry(keywords: &Keywords) -> PyResult<Registry> {
    let config = keywords.get_item("config")?.filter(|path| !path.is_none());
    solver::registry(config.map(|path| values::path(&path, "config")).transpose()?.as_ref())
}

/// Sets a term, or another part of the problem of one matrix.
fn amend(recipe: &mut Recipe, key: &str, value: &Any) -> PyResult<()> {
    let switch = || get(value, key, "True or False");
    match key {
        "factor" => recipe.factor = Some(number(value, key)?),
        "tolerance" => recipe.tolerance = Some(number(value, key)?),
        "rate" => recipe.rate = Some(number(value, key)?),
        "ratio" => recipe.ratio = Some(number(value, key)?),
        "unfold" => {
            let both =
                value.extract::<[u16; 2]>().or_else(|_| count(value, key).map(|own| [own; 2]));
            recipe.unfold = both?.map(usize::from);
        }
        "presolve" => recipe.presolve = switch()?,
        "quotient" => recipe.quotient = switch()?,
        "least_factor" => recipe.least_factor = switch()?,
        "by_distance" => recipe.by_distance = switch()?,
        "converse" => recipe.converse = switch()?,
        "silent_letter" => recipe.silent_letter = switch()?,
        _ => return Err(wrong(key, "there is no such option")),
    }
    Ok(())
}

/// The keywords that export the problem of `recipe`.
pub fn of_recipe<'py>(py: Python<'py>, recipe: &Recipe) -> PyResult<Keywords<'py>> {
    let keywords = record!(py, direction: recipe.direction.to_string());
    recipe
        .terms()
        .try_for_each(|(name, term)| keywords.set_item(name, values::fraction(py, term)?))?;
    recipe.switches().try_for_each(|name| keywords.set_item(name.replace('-', "_"), true))?;
    if recipe.unfold != [0; 2] {
        keywords.set_item("unfold", <(_, _)>::from(recipe.unfold))?;
    }
    if !recipe.presolve {
        keywords.set_item("presolve", false)?;
    }
    Ok(keywords)
}

/// A job, and options that are tied to it. A keyword that is `None` keeps its default.
pub fn read(keywords: &Keywords) -> PyResult<(Job, Options)> {
    let (job, mut recipe) = (Job::new(), Recipe::new(Direction::Forward));
    let mut options = Options::default().cancel_on(Arc::clone(&job.cancel));
    for (key, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let (key, value) = (key.extract::<&str>()?, &value);
        options = match key {
            "timeout" => options.timeout(seconds(value, key)?),
            "solver_timeout" => options.solver_timeout(seconds(value, key)?),
            "memory" => options.memory((count::<u32>(value, key)? as usize) << 20),

            "precision" => options.precision(number(value, key)?),
            "delta" => options.delta(number(value, key)?),
            "method" => options.method(values::choice(value, key, &METHODS)?),
            "loop" => options.offer_loop(values::input(value, key)?),
            "only" => options.only(values::names(value, key)?),
            "without" => options.without(values::names(value, key)?),
            "jobs" => options.jobs(get(value, key, "a number of cores above 0")?),
            "direction" => options.direction(values::direction(value)?),

            "legend" => options.legend(get(value, key, "True or False")?),
            "progress" => options.progress(watcher(value, job.caller.clone())?),
            "config" => options.registry(registry(keywords)?),
            "solver" => {
                options.solver(solver::choose(value, key, &registry(keywords)?, &job.caller)?)
            }
            _ => amend(&mut recipe, key, value).map(|()| options)?,
        };
    }
    Ok((job, options.recipe(&recipe)))
}
