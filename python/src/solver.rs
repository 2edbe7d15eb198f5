//! Solvers by name, and Python functions as solvers.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use simatrix::solver::{
    Ability, Backend, Claim, LinearProgram, Registry, Request, Solver, SolverError, Stop,
    configured,
};

use crate::errors::{expected, translate, wrong};
use crate::job::{Caller, POLL};
use crate::values::{self, Any, fraction, record};

struct Function {
    name: String,
    function: Arc<Py<PyAny>>,
    caller: Caller,
}

/// A `simatrix.LinearProgram`.
fn of_program<'py>(py: Python<'py>, program: &LinearProgram, time: Duration) -> PyResult<Any<'py>> {
    let mut rows = Vec::new();
    for (terms, bound) in program.rows() {
        let row = PyDict::new(py);
        for (column, value) in terms {
            row.set_item(column.index(), fraction(py, value)?)?;
        }
        rows.push((row, fraction(py, bound)?));
    }
    let fields = record!(py,
        columns: program.columns(),
        rows: rows,
        binary: Vec::from_iter(program.binary_columns()),
        objective: program.objective().map(|column| column.index()),
        timeout: time.as_secs_f64(),
    );
    py.import("simatrix._solvers")?.getattr("LinearProgram")?.call((), Some(&fields))
}

fn claim(answer: &Any, columns: usize) -> PyResult<Claim> {
    if answer.is_none() {
        return Ok(Claim::Infeasible);
    }
    let given = values::each(answer, "its answer", "a list of numbers or None")?.take(columns + 1);
    let point = given.map(|value| values::number(&value?, "its answer"));
    let point = point.collect::<PyResult<Vec<_>>>()?;
    if point.len() != columns {
        return Err(expected("its answer", &format!("{columns} numbers"), answer));
    }
    Ok(Claim::Point(point, None))
}

fn crashed(py: Python<'_>, solver: String, error: &PyErr) -> SolverError {
    let trace = error.traceback(py).and_then(|trace| trace.format().ok()).unwrap_or_default();
    SolverError::Crashed { solver, status: error.to_string(), output: format!("{trace}{error}") }
}

impl Backend for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn abilities(&self) -> &[Ability] {
        &[Ability::Lp, Ability::Milp]
    }

    fn solve(&self, request: &Request<'_>) -> Result<Claim, SolverError> {
        let nonlinear = || SolverError::Unsuitable("the problem is not linear".to_owned());
        let program = request.problem().program().ok_or_else(nonlinear)?.clone();
        let (name, function) = (self.name.clone(), Arc::clone(&self.function));
        let (time, (reply, replies)) = (request.remaining(), mpsc::channel());
        self.caller.send(move |py| {
            let answer = function.bind(py).call1((of_program(py, &program, time)?,));
            match answer.and_then(|answer| claim(&answer, program.columns())) {
                Err(interruption) if !interruption.is_instance_of::<PyException>(py) => {
                    return Err(interruption);
                }
                claim => _ = reply.send(claim.map_err(|error| crashed(py, name, &error))),
            }
            Ok(())
        });
        loop {
            match replies.recv_timeout(POLL) {
                Ok(claim) => return claim,
                Err(RecvTimeoutError::Timeout) => request.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Stop::Cancelled.into()),
            }
        }
    }
}

pub fn registry(config: Option<&PathBuf>) -> PyResult<Registry> {
    configured(config.map(PathBuf::as_path)).map_err(|error| translate(error, "config"))
}

/// The solver that a name or a function stands for.
pub fn choose(given: &Any, argument: &str, known: &Registry, caller: &Caller) -> PyResult<Solver> {
    let misfit = |error| wrong(argument, error);
    if given.is_instance_of::<PyString>() {
        return known.choose(&values::name(given, argument)?).map_err(misfit);
    } else if !given.is_callable() {
        return Err(expected(argument, "a solver's name or a function", given));
    }
    let own = given.getattr_opt("__name__")?.map(|name| values::name(&name, argument));
    let name = format!("{}()", own.transpose()?.unwrap_or("function".to_owned()).replace(':', " "));
    let (mut known, function) = (known.clone(), Arc::new(given.clone().unbind()));
    known.add(Function { name: name.clone(), function, caller: caller.clone() }).map_err(misfit)?;
    known.choose(&name).map_err(misfit)
}

/// The names of the solvers that are installed.
#[pyfunction]
pub fn solvers(config: Option<Any>) -> PyResult<Vec<String>> {
    let known = registry(config.map(|path| values::path(&path, "config")).transpose()?.as_ref())?;
    let installed = known.backends().filter(|backend| backend.locate().is_ok());
    Ok(installed.map(|backend| backend.name().to_owned()).collect())
}
