//! Numbers, names and choices, from Python and to it.

use std::fmt::{Display, Write};
use std::str::FromStr;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyFloat, PyInt, PyIterator, PyString, PyType};
use pyo3::{IntoPyObjectExt, intern};
use simatrix::{Direction, Input, Rational, Semiring, Weight};

use crate::errors::{expected, wrong};

pub type Any<'py> = Bound<'py, PyAny>;

const LONGEST_FLOAT: usize = "-1.2345678901234567e-308".len();

static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static REAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// Long integers pass through `Decimal`, since `int` and `str` refuse more than 4,300 digits.
fn decimal(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    DECIMAL.import(py, "decimal", "Decimal")
}

/// Lets Ctrl-C through, and turns any other failure into the complaint that `value` is not `what`.
pub fn or_expected<T>(result: PyResult<T>, name: &str, what: &str, value: &Any) -> PyResult<T> {
    result.map_err(|error| match error.is_instance_of::<PyException>(value.py()) {
        true => expected(name, what, value),
        false => error,
    })
}

pub fn get<'py, T: FromPyObjectOwned<'py>>(
    value: &Any<'py>,
    name: &str,
    what: &str,
) -> PyResult<T> {
    or_expected(value.extract::<T>().map_err(Into::into), name, what, value)
}

pub fn count<'py, T: FromPyObjectOwned<'py>>(value: &Any<'py>, name: &str) -> PyResult<T> {
    get(value, name, "a whole number that is neither negative nor huge")
}

pub fn path(value: &Any, name: &str) -> PyResult<std::path::PathBuf> {
    get(value, name, "a path")
}

pub fn text<'a>(text: &'a Bound<'_, PyString>, argument: &str) -> PyResult<&'a str> {
    or_expected(text.to_str(), argument, "a name that is valid Unicode", text)
}

/// What `str()` makes of `value`.
pub fn name(value: &Any, argument: &str) -> PyResult<String> {
    text(&value.str()?, argument).map(str::to_owned)
}

pub fn each<'py>(
    values: &Any<'py>,
    argument: &str,
    what: &str,
) -> PyResult<Bound<'py, PyIterator>> {
    if values.is_instance_of::<PyString>() || values.is_instance_of::<PyBytes>() {
        return Err(expected(argument, what, values));
    }
    or_expected(values.try_iter(), argument, what, values)
}

/// Several names, or one string.
pub fn names(values: &Any, argument: &str) -> PyResult<Vec<String>> {
    if values.is_instance_of::<PyString>() {
        return Ok(vec![name(values, argument)?]);
    }
    each(values, argument, "a list of names")?.map(|value| name(&value?, argument)).collect()
}

pub fn parsed<T: FromStr<Err: Display>>(value: &Any, argument: &str) -> PyResult<T> {
    get::<String>(value, argument, "a name")?.parse().map_err(|cause| wrong(argument, cause))
}

pub fn choice<T: Copy>(value: &Any, argument: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let given = value.extract::<String>().unwrap_or_default();
    choices.iter().find(|choice| choice.0 == given).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
        expected(argument, &names.join(" or "), value)
    })
}

pub fn direction(value: &Any) -> PyResult<Direction> {
    let choices = [("forward", Direction::Forward), ("backward", Direction::Backward)];
    choice(value, "direction", &choices)
}

fn integer(value: &Any, argument: &str) -> PyResult<Rational> {
    if let Ok(small) = value.extract::<i64>() {
        return Ok(small.into());
    }
    let long = value.call_method0("__index__").and_then(|int| decimal(value.py())?.call1((int,)));
    let digits = name(&or_expected(long, argument, "a whole number", value)?, argument)?;
    digits.parse().map_err(|cause| wrong(argument, cause))
}

/// The numerator and the denominator, if `value` has them.
fn parts<'py>(value: &Any<'py>) -> PyResult<Option<(Any<'py>, Any<'py>)>> {
    let py = value.py();
    if value.is_exact_instance(FRACTION.import(py, "fractions", "Fraction")?) {
        // Each of its two properties would cost as much as this one call.
        return value.call_method0(intern!(py, "as_integer_ratio"))?.extract().map(Some);
    }
    let above = value.getattr_opt(intern!(py, "numerator"))?;
    Ok(above.zip(value.getattr_opt(intern!(py, "denominator"))?))
}

/// A number, or the text of an infinity.
fn extended(value: &Any, argument: &str) -> PyResult<Result<Rational, &'static str>> {
    let py = value.py();
    let text = if let Ok(float) = value.cast::<PyFloat>() {
        let mut text = String::with_capacity(LONGEST_FLOAT);
        let _ = write!(text, "{:e}", float.value());
        text
    } else if value.is_instance_of::<PyInt>() {
        return integer(value, argument).map(Ok);
    } else if let Some((above, below)) = parts(value)? {
        let inverse = integer(&below, argument)?.reciprocal();
        let inverse = inverse.ok_or_else(|| expected(argument, "a number", value))?;
        return Ok(Ok(&integer(&above, argument)? * &inverse));
    } else if value.is_instance_of::<PyString>()
        || value.is_instance(decimal(py)?)?
        || value.is_instance(REAL.import(py, "numbers", "Real")?)?
    {
        name(value, argument)?
    } else {
        return Err(expected(argument, "an int, a Fraction, a Decimal, a str or a float", value));
    };
    text.trim().parse().map(Ok).or_else(|cause| match text.trim().to_lowercase().as_str() {
        "inf" | "+inf" | "infinity" => Ok(Err("inf")),
        "-inf" | "-infinity" => Ok(Err("-inf")),
        _ => Err(expected(argument, &format!("a number ({cause})"), value)),
    })
}

pub fn number(value: &Any, argument: &str) -> PyResult<Rational> {
    extended(value, argument)?.map_err(|_| expected(argument, "a finite number", value))
}

/// A weight, or `None` for the semiring's zero.
pub fn weight(value: &Any, semiring: Semiring, argument: &str) -> PyResult<Option<Rational>> {
    let zero = semiring.zero();
    match extended(value, argument)? {
        Ok(number) => Ok((zero.number().as_ref() != Some(&number)).then_some(number)),
        Err(infinity) if infinity == zero.to_string() => Ok(None),
        Err(_) => {
            Err(expected(argument, &format!("a {semiring} weight, whose zero is {zero}"), value))
        }
    }
}

pub fn int<'py>(py: Python<'py>, whole: &Rational) -> PyResult<Any<'py>> {
    match whole.to_i64() {
        Some(small) => small.into_bound_py_any(py),
        None => py.get_type::<PyInt>().call1((decimal(py)?.call1((whole.to_string(),))?,)),
    }
}

pub fn fraction<'py>(py: Python<'py>, number: &Rational) -> PyResult<Any<'py>> {
    let parts = (int(py, &number.numerator())?, int(py, &number.denominator())?);
    FRACTION.import(py, "fractions", "Fraction")?.call1(parts)
}

/// A `Fraction`, or a `float` for an infinity.
pub fn of_weight<'py>(py: Python<'py>, weight: &Weight) -> PyResult<Any<'py>> {
    match weight.number() {
        Some(number) => fraction(py, &number),
        None => py.get_type::<PyFloat>().call1((weight.to_string(),)),
    }
}

pub fn maybe_weight<'py>(py: Python<'py>, weight: Option<&Weight>) -> PyResult<Option<Any<'py>>> {
    weight.map(|weight| of_weight(py, weight)).transpose()
}

/// A dictionary with these keys and values.
macro_rules! record {
    ($py:expr, $($key:ident: $value:expr),* $(,)?) => {{
        let record = pyo3::types::PyDict::new($py);
        $(record.set_item(stringify!($key), $value)?;)*
        record
    }};
}
pub(crate) use record;

/// The fields of `simatrix.Input`.
pub fn of_input<'py>(py: Python<'py>, input: &Input) -> PyResult<Bound<'py, PyDict>> {
    let text = input.to_string();
    Ok(match input {
        Input::Word(letters) => record!(py, text: text, letters: letters),
        Input::Tree(nodes) => record!(py, text: text, nodes: nodes),
        Input::Pumped { prefix, cycle, times, suffix } => {
            record!(py, text: text, pumped: (prefix, cycle, int(py, times)?, suffix))
        }
        _ => record!(py, text: text),
    })
}

/// A word as its letters, or a tree as its nodes.
pub fn input(value: &Any, argument: &str) -> PyResult<Input> {
    match value.extract() {
        Ok(letters) => Ok(Input::Word(letters)),
        Err(_) => get(value, argument, "a word or a tree").map(Input::Tree),
    }
}
