//! Keyword arguments as the library's options, and back.

use pyo3::prelude::*;
use simatrix::solver::Registry;
use simatrix::{Direction, Method, Options, Recipe};

use crate::arguments::{self, boolean, count, seconds};
use crate::errors::wrong_argument;
use crate::job::Job;
use crate::numbers::number;
use crate::progress::ProgressListener;
use crate::to_python::{fraction, record};
use crate::{Any, Dict, solver};

const BYTES_PER_MEGABYTE: usize = 1 << 20;
const METHODS: [(&str, Method); 3] = [
    ("auto", Method::Auto),
    ("simulation", Method::Simulation),
    ("saturation", Method::Saturation),
];

/// Runs `work` as a job, with the options that `keywords` give. If the work finds that some value
/// is wrong, `argument` is blamed.
pub fn run_with<T: Send + 'static>(
    keywords: &Dict,
    argument: &str,
    work: impl FnOnce(&Options) -> simatrix::Result<T> + Send + 'static,
) -> PyResult<T> {
    let job = Job::new();
    let options = read(keywords, &job)?;
    job.run(keywords.py(), argument, move || work(&options))
}

/// The options for work that `job` will run. A keyword that is `None` keeps its default.
pub fn read(keywords: &Dict, job: &Job) -> PyResult<Options> {
    let mut options = Options::default().cancel_on(job.cancel_flag());
    let mut recipe = Recipe::new(Direction::Forward);
    for (key, value) in keywords {
        if value.is_none() {
            continue;
        }
        let key: &str = key.extract()?;
        options = match key {
            "timeout" => options.timeout(seconds(&value, key)?),
            "solver_timeout" => options.solver_timeout(seconds(&value, key)?),
            "memory" => {
                let megabytes: u32 = count(&value, key)?;
                options.memory((megabytes as usize).saturating_mul(BYTES_PER_MEGABYTE))
            }
            "jobs" => options.jobs(arguments::extract(&value, key, "a number of cores above 0")?),
            "precision" => options.precision(number(&value, key)?),
            "delta" => options.delta(number(&value, key)?),
            "epsilon" => options.epsilon(number(&value, key)?),
            "length" => options.length(count(&value, key)?),
            "both" if boolean(&value, key)? => options.both(),
            "method" => options.method(arguments::choice(&value, key, &METHODS)?),
            "loop" => options.offer_loop(arguments::word_or_tree(&value, key)?),
            "only" => options.only(arguments::names(&value, key)?),
            "without" => options.without(arguments::names(&value, key)?),
            "direction" => options.direction(arguments::direction(&value)?),
            "exact" if boolean(&value, key)? => options.exact(),
            "both" | "exact" => options,
            "legend" => options.legend(boolean(&value, key)?),
            "progress" => {
                let listener = ProgressListener::new(&value, job.caller())?;
                options.progress(move |progress| listener.report(progress))
            }
            "config" => options.registry(registry(keywords)?),
            "solver" => {
                options.solver(solver::choose(&value, key, &registry(keywords)?, job.caller())?)
            }
            _ => {
                set_in_recipe(&mut recipe, key, &value)?;
                options
            }
        };
    }
    Ok(options.recipe(&recipe))
}

/// The solvers that the keyword `config` sets up.
pub fn registry(keywords: &Dict) -> PyResult<Registry> {
    solver::registry(keywords.get_item("config")?.filter(|path| !path.is_none()))
}

/// Sets a part of the slack, or another part of the problem of one matrix.
fn set_in_recipe(recipe: &mut Recipe, key: &str, value: &Any) -> PyResult<()> {
    match key {
        "factor" => recipe.factor = Some(number(value, key)?),
        "tolerance" => recipe.tolerance = Some(number(value, key)?),
        "rate" => recipe.rate = Some(number(value, key)?),
        "ratio" => recipe.ratio = Some(number(value, key)?),
        "unfold" => recipe.unfold = rounds(value, key)?,
        "presolve" => recipe.presolve = boolean(value, key)?,
        "quotient" => recipe.quotient = boolean(value, key)?,
        "least_factor" => recipe.least_factor = boolean(value, key)?,
        "by_distance" => recipe.by_distance = boolean(value, key)?,
        "converse" => recipe.converse = boolean(value, key)?,
        "silent_letter" => recipe.silent_letter = boolean(value, key)?,
        _ => return Err(wrong_argument(key, "there is no such option")),
    }
    Ok(())
}

/// The rounds of partial execution on the left and on the right: two numbers, or one for both.
fn rounds(value: &Any, argument: &str) -> PyResult<[usize; 2]> {
    if let Ok([left, right]) = value.extract::<[u16; 2]>() {
        return Ok([left.into(), right.into()]);
    }
    let both: u16 = count(value, argument)?;
    Ok([both.into(), both.into()])
}

/// The keywords that export the problem of `recipe`.
pub fn export_keywords<'py>(py: Python<'py>, recipe: &Recipe) -> PyResult<Dict<'py>> {
    let keywords = record!(py, direction: recipe.direction.to_string());
    for (name, value) in recipe.terms() {
        keywords.set_item(name, fraction(py, value)?)?;
    }
    for name in recipe.switches() {
        keywords.set_item(name.replace('-', "_"), true)?;
    }
    let [left_rounds, right_rounds] = recipe.unfold;
    if left_rounds > 0 || right_rounds > 0 {
        keywords.set_item("unfold", (left_rounds, right_rounds))?;
    }
    if !recipe.presolve {
        keywords.set_item("presolve", false)?;
    }
    Ok(keywords)
}
